"""Asks about columns and sheets that would be left out, where they look as if they bear on the plan."""

import re
from collections.abc import Iterator

from taktik.sheets import ASIDE, Answer, Book, Field, Table, are_twins, folded, groups_of, rough_number, split_names
from taktik.wording import quoted
from taktik_scheduling.tables.columns import Shape
from taktik_scheduling.tables.roles import PROGRESS, ROLES, TABLE_ROLES, column_for, fields_with, suits
from taktik_scheduling.tables.task_columns import numbers_steps

_SAMPLE = 500
# What a header may hint at, and the roles to offer for it.
_HINTS = {
    **{role: (role,) for role in ("setup", "quantity", "family", "wait", "max_wait", "after", "before", "unit_time")},
    **{role: (role,) for role in ("release", "due", "deadline", "speed", "count", "pausable", *PROGRESS)},
    "capacity": ("capacity", "count"),
    "efficiency": ("speed",),
    "cavities": ("base_quantity",),
    "move": ("wait_after", "wait"),
    "cleaning": ("setup",),
    "lag": ("wait", "lag"),
    "step": ("step",),
    "person": ("needs",),
    "needs": ("needs",),
    "resource": ("needs",),
    "date": ("due", "release"),
}
_BEARING = {
    *PROGRESS,
    "setup",
    "after",
    "before",
    "release",
    "due",
    "deadline",
    "break",
    "capacity",
    "unit_time",
    "wait",
}
_HARMLESS = (ASIDE, "description", "ordered", "outline", "summary", "derived", "unit")
_DONE = re.compile(r"done|complete[d]?|finished|closed|cancell?ed|fertig|erledigt|termine|terminado|100 ?%")


class Doubts:
    def __init__(self, book: Book, shape: Shape) -> None:
        self._book, self._shape = book, shape
        tasks = shape.tasks
        self._tasks = _names(fields_with(tasks, "task", "label") or fields_with(tasks, "job"))
        self._jobs = _names(fields_with(tasks, "job", "product"))
        self._machines = _names([one for one in book.fields if one.role and one.role.name in ("machine", "centre")])
        self._machines |= {one.header for matrix in shape.matrices.values() for one in matrix.times}

    def ask(self) -> None:
        kinds = {table: kind for kind, tables in self._shape.tables.items() for table in tables}
        for table in self._book.tables:
            if not table.role:
                self._about_sheet(table, kinds.get(table))
            for one in table.free if table.role else ():
                if one.told:
                    cause = f"{table.title} holds {table.role}, so this column cannot also be the {one.told}"
                    self._refuse_told(one, table, cause)
                elif one.filled and kinds.get(table) in TABLE_ROLES and not table.is_astray(one):
                    self._about_column(table, kinds[table], one)

    def _refuse_told(self, one: Field, table: Table, cause: str) -> None:
        """A header may stand in several sheets, of which one takes the role."""
        if not any(other.told == one.told and other.header == one.header for other in self._book.fields):
            self._book.fault(cause, table.place(None, one))

    def _about_column(self, table: Table, kind: str, one: Field) -> None:
        if advice := self._advice(table, kind, one):
            self._book.ask(f"{quoted(one.header)} has no role. {advice}", one.ignored(), place=table.place(None, one))
            return
        is_speed = kind == "machines" and bool(one.sense.words & {"efficiency", "speed"})
        if one.meaning in _HARMLESS and not is_speed:
            if any(_DONE.fullmatch(folded(text)) for text in one.names.values()) and kind in ("tasks", "orders"):
                self._book.warn(
                    f"{quoted(one.header)} is left out, so rows that it calls done are planned all the same"
                )
            return
        if self._is_settled(table, one):
            return
        reasons = dict(self._of_tasks(table, one) if kind == "tasks" else ())
        hints = [
            *_HINTS.get(one.sense.meaning or "", ()),
            *({"after", "before"} & one.sense.words),
            *["speed"] * is_speed,
        ]
        for role in hints:
            is_open = role in TABLE_ROLES[kind] and (not table[role] or role in ("after", "before"))
            is_open = is_open and (role != "base_quantity" or bool(table["unit_time"]))
            if is_open and _could_be(one, kind, role) and not self._changes_nothing(one, role):
                reasons.setdefault(role, "its header suggests that it bears on the plan")
        why = next(iter(reasons.values()), None)
        if why is None and one.meaning in _BEARING and one.meaning not in TABLE_ROLES[kind]:
            why = None if self._changes_nothing(one, one.meaning) else f"{table.title} has no place for it"
        if why is None and one.meaning not in ("name", "id", "group") and not one.is_numeric:
            why = self._whose_names(one, self._tasks if kind != "orders" else self._jobs)
        if why:
            answers = [one.answer(role, _meaning_of(role)) for role in reasons]
            if table in self._shape.matrices and one.is_numeric:
                answers.append(one.answer("machine_time", "it is a machine"))
            text = f"{quoted(one.header)} has no role, but {why}. What is it?"
            self._book.ask(text, *answers, one.ignored(), place=table.place(None, one))

    def _advice(self, table: Table, kind: str, one: Field) -> str | None:
        """For a column that bears on the plan, in a way that no role can hold."""
        if kind == "shifts" and one.sense.meaning == "break" and not self._changes_nothing(one, "break"):
            return "For a daily break, split the shift into two rows."
        is_daily = one.unit in ("days", "weeks") and "rate" in one.sense.words and one.is_numeric
        if kind == "machines" and is_daily and one.meaning != ASIDE and not self._shape.tables["shifts"]:
            return "Without a table of shifts, with days, from and to, the machines work round the clock."
        owners = table[self._shape.owner]
        if kind == "tasks" and one.meaning == "revision" and owners:
            mixed = len(set(zip(owners.texts, one.texts, strict=True))) > len(owners.filled)
            return "Some routings have several; delete the rows of those that do not apply." if mixed else None
        return None

    def _is_settled(self, table: Table, one: Field) -> bool:
        """Whether it repeats a column that is read, or has lost its role to one that the user named."""
        read = [other for other in table.fields if other.role]
        if any(other.told and one.meaning and other.sense.meaning == one.meaning for other in read):
            return True
        if any(other.texts == one.texts for other in read):
            return True
        alike = [other for other in read if one.sense.meaning and other.sense.meaning == one.sense.meaning]
        may_be_a_name = len(one.filled) < len(table) and not one.is_dated and one.sense.meaning not in _HINTS
        alike += fields_with(table, "job", "product") if may_be_a_name else []
        return any(are_twins(one, other) for other in alike if other.role and other.role.kind == "text")

    def _changes_nothing(self, one: Field, role: str) -> bool:
        if role == "step" and self._shape.has_links:
            return True
        numbers = {rough_number(cell) for cell in one.filled}
        is_factor = role in ("count", "capacity", "speed", "base_quantity")
        return numbers == {int(is_factor)} or (role == "speed" and "%" in one.header and numbers == {100})

    def _of_tasks(self, table: Table, one: Field) -> Iterator[tuple[str, str]]:
        shape, is_unknown = self._shape, one.meaning is None
        is_loose = is_unknown or one.meaning in ("group", "lot", "id", "name")
        if is_unknown and self._refers_to_other_tasks(table, one):
            yield from ((role, "it holds the names of tasks") for role in ("after", "before"))
            return
        if not one.is_numeric and table not in shape.matrices and _mostly_in(one, self._machines):
            yield "machines", "it holds the names of machines"
        if is_loose and not self._jobs and not shape.is_in_steps and self._groups_rows(table, one):
            yield "job", "it groups the rows as a job would"
        if (is_unknown or one.meaning == "group") and not one.unit and self._numbers_rows(table, one):
            yield "step", "it numbers each job's rows in another order"
        is_anyones = one.sense.meaning in ("machine", "centre") or (
            is_unknown and not one.is_numeric and not one.is_dated
        )
        is_staffed = any("tool" not in other.sense.words for other in fields_with(table, "needs"))
        if is_anyones and not shape.has_machines and not is_staffed and len(one.filled) < max(3, len(table)):
            yield "machine", "no other column names a machine"
        if one.meaning == "level" and one.is_numeric and shape.is_project and len(one.filled) > 1:
            yield "level", "it may tell summary rows from tasks"
        if is_unknown and one.is_dated and not table["due"] and not table["deadline"]:
            yield from ((role, "it holds dates") for role in ("due", "release") if not table[role])
        ends = [other for other in table.fields if other.meaning in ("start", "end")]
        if ends == [one] and not shape.is_project:
            roles = ("release", "pinned_start") if one.meaning == "start" else ("due", "deadline")
            yield from ((role, "it may bind the tasks") for role in roles if not table[role])

    def _refers_to_other_tasks(self, table: Table, one: Field) -> bool:
        own = table["task"] or table["job"]
        if own is None or not _mostly_in(one, self._tasks):
            return False
        if not one.is_numeric:
            return True
        # Small numbers are IDs by chance. But the first task follows none, and none follows itself.
        is_sparse = None in one.texts or "0" in one.texts
        return (
            is_sparse and not self._shape.has_links and all(map(str.__ne__, map(str, own.texts), map(str, one.texts)))
        )

    def _groups_rows(self, table: Table, one: Field) -> bool:
        tasks, machines = table["task"], table["machine"]
        names = tasks.texts if tasks else range(len(table))
        groups = list(groups_of(one.texts[:_SAMPLE]).values())
        sizes = [len({names[at] for at in rows}) for rows in groups]
        shares_names = bool(tasks) and sum(sizes) > len(set(names[:_SAMPLE]))
        if len(groups) < 2 or max(sizes) < 2 or one.is_dated or (self._shape.has_links and not shares_names):
            return False
        is_contiguous = all(rows[-1] - rows[0] < len(rows) for rows in groups)
        visits = [len({machines.texts[at] for at in rows}) if machines else 0 for rows in groups]
        is_routed = sum(visits) >= 0.8 * sum(sizes) and 2 * sum(size > 1 for size in sizes) >= len(sizes)
        if one.meaning == "group":
            return is_routed and (is_contiguous or shares_names)
        return not one.is_numeric or is_contiguous or is_routed or shares_names

    def _numbers_rows(self, table: Table, one: Field) -> bool:
        jobs = table[self._shape.owner]
        if not jobs or self._shape.has_links or table["step"] or not numbers_steps(one, jobs.texts):
            return False
        runs = ([rough_number(one.cells[at]) or 0 for at in rows] for rows in groups_of(jobs.texts).values())
        return any(run != sorted(run) for run in runs)

    def _whose_names(self, one: Field, own: set[str]) -> str | None:
        if _mostly_in(one, self._machines):
            return "it holds the names of machines"
        return "it holds the names of tasks or jobs" if _mostly_in(one, own) else None

    def _about_sheet(self, table: Table, kind: str | None) -> None:
        if kind in ("rivals", "nothing") or not len(table) or self._book.hints.sheet:
            return
        if kind == "old plans" and [one.header for one in table.fields[:1]] == ["task"]:
            return
        keys = [
            one for one in table.fields if not one.is_numeric or one.meaning in ("task", "job", "machine", "product")
        ]
        why = next(filter(None, (self._whose_names(one, self._tasks | self._jobs) for one in keys)), None)
        if why is None and len(self._machines.intersection(one.header for one in table.fields)) > 1:
            why = "its headers are the names of machines"
        if why is None and any(one.meaning in ("date", "days", "from", "to", "calendar") for one in table.fields):
            why = "it looks like a calendar"
        if why and (len(table.fields) > 1 or table.meaning("date")):
            answers = [one.answer("date", "these days are closed") for one in table.meaning("date")]
            if table in self._shape.tables["machine matrix"] or (
                self._shape.matrices and len(table) == len(self._shape.tasks)
            ):
                answers.append(
                    Answer(
                        "it has each step's machine", (("--column", f"machine={table.name}:"), ("--layout", "job-shop"))
                    )
                )
            text = f"{table.title} is of no known kind, but {why}; {table.found()}."
            self._book.ask(f"{text} Name them with --column, or leave it out.", *answers, table.ignored())


def _meaning_of(role: str) -> str:
    sentence = ROLES[role].help.split(". ")[0].rstrip(".")
    return sentence[0].lower() + sentence[1:]


def _names(fields: list[Field]) -> set[str]:
    return {name for one in fields for name in one.names.values()}


def _mostly_in(one: Field, names: set[str]) -> bool:
    cells = [split_names(text, names) for text in list(one.names.values())[:_SAMPLE] if text != "0"]
    cells = [parts for parts in cells if parts]
    return 2 * sum(map(names.issuperset, cells)) > len(cells)


def _could_be(one: Field, kind: str, role: str) -> bool:
    column = column_for(kind, role)
    if column.kind == "moment":
        return one.is_dated or one.is_numeric
    return one.is_numeric if column.kind in ("number", "share", "time", "lag") else suits(one, column)
