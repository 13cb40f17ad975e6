"""From rows to tasks: which rows are one task, how other tables find it, and what it is called."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from taktik.sheets import INDEX, Answer, Book, Record, Table, split_names
from taktik.wording import figure, quoted
from taktik_scheduling.tables.building.matrix import rows_of_matrix
from taktik_scheduling.tables.building.rows import Gone, repeated_rows
from taktik_scheduling.tables.roles import aliases, fields_with
from taktik_scheduling.tables.shape import Shape

_LISTS = ("after", "before", "needs", "machines")
_LONGEST_NAME = 200
_LIST_MARK = re.compile(r'[,;"\n]')


class Lot(NamedTuple):
    """Some of an order's pieces."""

    number: int
    before: Fraction
    """The pieces of the earlier lots."""
    quantity: Fraction
    total: Fraction

    @property
    def share(self) -> Fraction:
        return self.quantity / self.total


@dataclass(slots=True, eq=False)
class Step:
    """A task of a job, or of a product's routing."""

    owner: str | None
    key: str
    rows: list[Record]
    """Its rows in the table of tasks."""
    ways: list[Record]
    """The rows that give its machines and times."""
    links: list[tuple["Step", dict[str, Any] | None]]
    """What it follows, and by which link if not simply after it."""
    name: str = ""
    lot: Lot | None = None


def records_of(book: Book, shape: Shape, table: Table) -> list[Record]:
    """Roles that several columns may have come as lists of their texts."""
    records = book.records(
        table, without=("machine_time", "step_machine", "amount" if table is shape.tasks else "", *_LISTS)
    )
    for role in _LISTS:
        if columns := [book.values(field) for field in fields_with(table, role)]:
            for record, texts in zip(records, zip(*columns, strict=True), strict=True):
                record[role] = [text for text in texts if text is not None] if None in texts else texts
    for field in fields_with(table, "amount") if table is shape.tasks else ():
        for record, amount in zip(records, book.values(field), strict=True):
            record.setdefault("amounts", {}).update({field.header: amount} if amount else {})
    return rows_of_matrix(book, shape.matrices[table], records) if table in shape.matrices else records


def steps_of(book: Book, shape: Shape, records: list[Record]) -> list[Step]:
    """Rows of one job, step and task are alternatives."""
    owner, table = shape.owner, shape.tasks
    naming = next((role for role in ("task", "step", owner) if records and role in records[0]), None)
    matrix = shape.matrices.get(table)
    is_one_each = matrix is not None and not matrix.machines
    if naming in (owner, None) and not matrix:
        is_one_each = _rows_are_steps(book, shape)
    elif naming == "step" and shape.has_links and not matrix:
        is_one_each = _names_machines(records)
    by_owner = naming != "task" or not shape.has_links or _has_shared_names(records, owner)
    repeats = {at for own in repeated_rows(table) for at in own[1:]} if book.hints.repeats == "each" else ()
    steps: dict[object, Step] = {}
    for record in records:
        key = record[naming] if naming else f"row {table.row_numbers[record[INDEX]] + 1}"
        if key is None:
            book.refuse(record, naming, "the cell is empty")
            key = f"row {table.row_numbers[record[INDEX]] + 1}"
        is_apart = is_one_each or record[INDEX] in repeats
        identity = (
            id(record) if is_apart else (by_owner and record.get(owner), record.get("step"), key, record.get("branch"))
        )
        if identity in steps:
            step = steps[identity]
            step.rows.append(record)
            step.owner = record.get(owner) if step.owner is None else step.owner
        else:
            rows = [record]
            steps[identity] = Step(record.get(owner), key if isinstance(key, str) else figure(key or 0), rows, rows, [])
    if len(steps) < len(records) and table["machine"] and not matrix:
        first = next(step for step in steps.values() if len(step.rows) > 1)
        where = "" if first.owner in (None, first.key) else f" of {quoted(first.owner)}"
        book.note(f"The rows of one task, such as {quoted(first.key)}{where}, are alternatives: only one is done.")
    if is_one_each and naming == owner and not matrix:
        numbers: Counter[str | None] = Counter()
        for step in steps.values() if len({step.owner for step in steps.values()}) < len(steps) else ():
            numbers[step.owner] += 1
            step.key = str(numbers[step.owner])
    return list(steps.values())


def _names_machines(records: list[Record]) -> bool:
    """Where predecessors are named by their machines, each row is a task, whatever its step."""
    machines = {str(record.get("machine")) for record in records}
    named = {name for record in records for text in record.get("after", ()) for name in split_names(text, machines)}
    return bool(named) and named <= machines and not any(map(str.isdigit, named))


def _has_shared_names(records: list[Record], owner: str) -> bool:
    pairs = {(record["task"], record[owner]) for record in records if record.get(owner) is not None}
    return len({task for task, _ in pairs}) < len(pairs)


def _rows_are_steps(book: Book, shape: Shape) -> bool:
    """Without a task or a step, several rows of one job are either its steps or the alternatives of its one task."""
    table = shape.tasks
    jobs, machines = table[shape.owner], table["machine"]
    if jobs is None or len(jobs.filled) == len(table) or book.hints.layout in ("flow", "job-shop"):
        return True
    if book.hints.layout == "wide":
        return False
    could_be_one = machines is not None and len(set(zip(jobs.texts, machines.texts, strict=True))) == len(table)
    if not could_be_one and (shape.owner == "job" or shape.tables["orders"]):
        return True
    answers = [Answer("they are its steps, in this order", (("--layout", "job-shop"),))]
    answers += [Answer("they are alternatives, of which one will do", (("--layout", "wide"),))] * could_be_one
    if shape.owner == "product":
        answers.append(jobs.answer("family", "they are separate lots of one product"))
    book.ask(
        f"several rows have the same {quoted(jobs.header)}. What are they?", *answers, place=table.place(None, jobs)
    )
    book.stop(at_faults=False)
    return True


class StepIndex:
    """Finds the task that a cell names: in the same job first, and by its key before its other names."""

    def __init__(self, shape: Shape, steps: list[Step], gone: Gone, owner: str | None = None) -> None:
        self._book, self._owner, self._steps, self._gone = shape.book, owner or shape.owner, steps, gone
        self._tables: dict[int, dict[object, Step | None]] = {}
        twins = {key: alias for alias, key in aliases(shape.tasks, "task")}
        self._namings: list[Callable[[Step], object]] = [
            lambda step: step.key,
            lambda step: step.name or None,
            lambda step: step.rows[0].get("label") or twins.get(step.key),
            lambda step: None if (number := step.rows[0].get("step")) is None else figure(number),
            lambda step: step.rows[0].get("machine"),
        ][: -1 if shape.tasks["task"] else None]

    def __contains__(self, text: object) -> bool:
        is_name = any(text in self._by(naming) for naming in range(len(self._namings)))
        return is_name or self.of_job_and_step(str(text)) is not None or self._is_gone(str(text), None)

    @cached_property
    def _owners(self) -> dict[str | None, None]:
        return dict.fromkeys(step.owner for step in self._steps)

    @cached_property
    def _gone_names(self) -> set[str]:
        joined = (f"{owner}{mark}{name}" for owner, name in self._gone.tasks for mark in "._")
        return {*(name for _, name in self._gone.tasks), *joined}

    def _is_gone(self, text: str, owner: str | None) -> bool:
        if not self._gone.tasks and not self._gone.jobs:
            return False
        jobs = (text[: end.start()] for end in re.finditer(r"[._]|$", text))
        is_nowhere = not any(text in self._by(naming) for naming in range(len(self._namings)))
        return (owner, text) in self._gone.tasks or (
            is_nowhere and (text in self._gone_names or not self._gone.jobs.isdisjoint(jobs))
        )

    def of_job_and_step(self, text: str) -> Step | None:
        """For a name such as `W1.10` or `W1_cut`."""
        for mark in re.finditer(r"[._]", text[:_LONGEST_NAME]):
            owner, name = text[: mark.start()], text[mark.end() :]
            for naming in (0, 3, 2) if owner in self._owners else ():
                if step := self._within(naming).get((owner, name)) or self._within(naming).get(
                    (owner, name.lstrip("0"))
                ):
                    return step
        return None

    def with_key(self, text: str) -> Step | None:
        """The one task that has this key, unless the text could as well be a list or a task that is left out."""
        return None if _LIST_MARK.search(text) or self._gone.tasks else self._by(0).get(text)

    def _by(self, naming: int) -> dict[object, Step | None]:
        """None stands for a name that several tasks have."""
        if naming not in self._tables:
            found = self._tables[naming] = {}
            for step, name in zip(self._steps, map(self._namings[naming], self._steps), strict=True):
                found[name] = None if name in found else step
        return self._tables[naming]

    def _within(self, naming: int) -> dict[object, Step | None]:
        if ~naming not in self._tables:
            found = self._tables[~naming] = {}
            for step, name in zip(self._steps, map(self._namings[naming], self._steps), strict=True):
                found[step.owner, name] = None if (step.owner, name) in found else step
        return self._tables[~naming]

    def find(self, record: Record, role: str, text: str, owner: str | None, strictly: bool = False) -> Step | None:
        """With `strictly`, a task of another job will not do. What is not found is a fault of the cell."""
        if self._is_gone(text, owner):
            self._leave_out(record, role, text)
            return None
        is_shared = False
        for name in (text, text.removesuffix(".0"), text.lstrip("0")):
            for naming in range(len(self._namings)):
                if name in (everywhere := self._by(naming)):
                    step = everywhere[name] or self._within(naming).get((owner, name))
                    if step and not (strictly and owner is not None and step.owner != owner):
                        return step
                    is_shared |= step is None and (
                        owner is None or not strictly or (owner, name) in self._within(naming)
                    )
        if (step := self.of_job_and_step(text)) and not (strictly and owner not in (None, step.owner)):
            return step
        if is_shared:
            cause = f"several tasks are called {quoted(text)}; give its job and step too, or write JOB.TASK"
        elif strictly and owner is not None and owner not in self._owners:
            role, cause = self._owner, self._book.unknown(self._owner, owner, map(str, self._owners))
        else:
            own = (step.key for step in self._steps if not strictly or owner in (None, step.owner))
            cause = self._book.unknown("task", text, own)
        self._book.refuse(record, role, cause)
        return None

    def _leave_out(self, record: Record, role: str, text: str) -> None:
        """A link to work that is done holds nothing up. One to a row that could not be read may well."""
        if role in ("after", "before") and self._book.bad_rows:
            message = f"Links to rows that are left out are lost, as to {quoted(text)} in {self._book.place(record)}."
            self._book.doubt("lost-links", message, Answer("that is right", (("--accept", "lost-links"),)))
        elif role in ("after", "before"):
            self._book.note("Links to rows that are left out are left out too.")

    def of_row(self, record: Record) -> Step | None:
        """The task that a row of another table is about."""
        owner = record.get(self._owner) or record.get("job")
        if record.get("step") is not None and (step := self._within(3).get((owner, figure(record["step"])))):
            return step
        role = next((role for role in ("task", "step", "job", "product") if record.get(role) is not None), None)
        if role is None:
            self._book.refuse(record, "task", "the row names no task")
            return None
        text = record[role] if role != "step" else figure(record[role])
        return self.find(record, role, text, owner if role in ("task", "step") else None, strictly=True)


def name_steps(steps: list[Step], by_job: bool, repeats: bool) -> None:
    """A name that repeats within a job gets its step or ID. If jobs share a name, all become `job.task`."""
    for step in steps:
        step.name = step.rows[0].get("label") or step.key
    if not by_job and len({step.name for step in steps}) == len(steps):
        return
    for step in (step for step in steps if step.rows[0].get("branch") is not None):
        step.name = f"{step.rows[0]['branch']}.{step.name}"
    uses = Counter((step.owner, step.name) for step in steps)
    for step in steps:
        if uses[step.owner, step.name] > 1:
            number = step.rows[0].get("step")
            mark = step.key if step.key != step.name else None if number is None else figure(number)
            mark = step.rows[0].get("machine") if mark == step.name else mark
            step.name += f" ({mark})" if mark is not None else ""
    if by_job or len({step.name for step in steps}) < len({(step.owner, step.name) for step in steps}):
        for step in steps:
            step.name = (
                step.name if step.owner is None or (by_job and step.owner == step.name) else f"{step.owner}.{step.name}"
            )
    turns: Counter[str] = Counter()
    for step in steps if repeats else ():
        turns[step.name] += 1
        step.name += f" ({turns[step.name]})" if turns[step.name] > 1 else ""


def agreed(book: Book, rows: list[Record], role: str) -> Any:
    """The value that some rows of a task give, and that none contradicts."""
    value = rows[0].get(role)
    for row in rows[1:]:
        if value is None:
            value = row.get(role)
        elif row.get(role) not in (None, value):
            book.refuse(row, role, f"{row[role]!r} contradicts {value!r} in an earlier row")
    return value
