"""From rows to tasks: which rows are one task, how other tables find it, and what it is called."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from taktik.sheets import INDEX, Answer, Book, Record, Table, split_names
from taktik.wording import figure, quoted, unknown
from taktik_scheduling.tables.columns import Shape
from taktik_scheduling.tables.matrix import rows_of_matrix
from taktik_scheduling.tables.roles import aliases, fields_with

_LISTS = ("after", "before", "needs", "machines")
_LIST_MARK = re.compile(r'[,;"\n]')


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


def records_of(book: Book, shape: Shape, table: Table) -> list[Record]:
    """Roles that several columns may have come as lists of their texts."""
    records = book.records(table, without=("machine_time", "amount" if table is shape.tasks else "", *_LISTS))
    for role in _LISTS:
        if columns := [book.values(one) for one in fields_with(table, role)]:
            for record, texts in zip(records, zip(*columns, strict=True), strict=True):
                record[role] = [text for text in texts if text is not None] if None in texts else texts
    for one in fields_with(table, "amount") if table is shape.tasks else ():
        for record, amount in zip(records, book.values(one), strict=True):
            record.setdefault("amounts", {}).update({one.header: amount} if amount else {})
    return rows_of_matrix(book, shape.matrices[table], records) if table in shape.matrices else records


def steps_of(book: Book, shape: Shape, records: list[Record]) -> list[Step]:
    """Rows of one job, step and task are alternatives."""
    owner, table = shape.owner, shape.tasks
    naming = next((role for role in ("task", "step", owner) if records and role in records[0]), None)
    is_one_each = table in shape.matrices and not shape.matrices[table].machines
    if naming in (owner, None) and table not in shape.matrices:
        is_one_each = _rows_are_steps(book, shape)
    elif naming == "step" and shape.has_links and table not in shape.matrices:
        is_one_each = _names_machines(records)
    by_owner = naming != "task" or not shape.has_links or _has_shared_names(records, owner)
    steps: dict[object, Step] = {}
    for record in records:
        key = record[naming] if naming else f"row {table.row_numbers[record[INDEX]] + 1}"
        if key is None:
            book.refuse(record, naming, "the cell is empty")
        identity = id(record) if is_one_each else (by_owner and record.get(owner), record.get("step"), key)
        if identity in steps:
            step = steps[identity]
            step.rows.append(record)
            step.owner = record.get(owner) if step.owner is None else step.owner
        else:
            rows = [record]
            steps[identity] = Step(record.get(owner), key if isinstance(key, str) else figure(key or 0), rows, rows, [])
    book.stop()
    if len(steps) < len(records) and table["machine"] and table not in shape.matrices:
        first = next(step for step in steps.values() if len(step.rows) > 1)
        where = "" if first.owner in (None, first.key) else f" of {quoted(first.owner)}"
        book.note(f"The rows of one task, such as {quoted(first.key)}{where}, are alternatives: only one is done.")
    if is_one_each and naming == owner and table not in shape.matrices:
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
    book.stop()
    return True


class StepIndex:
    """Finds the task that a cell names: in the same job first, and by its key before its other names."""

    def __init__(self, book: Book, shape: Shape, steps: list[Step], owner: str | None = None) -> None:
        self._book, self._owner, self._steps = book, owner or shape.owner, steps
        self._tables: dict[int, dict[object, Step | None]] = {}
        twins = {key: alias for alias, key in aliases(shape.tasks, "task")}
        self._namings: list[Callable[[Step], object]] = [
            lambda step: step.key,
            lambda step: step.name or None,
            lambda step: step.rows[0].get("label") or twins.get(step.key),
            lambda step: None if (number := step.rows[0].get("step")) is None else figure(number),
            lambda step: f"{step.owner}.{step.key}",
            lambda step: None if shape.tasks["task"] else step.rows[0].get("machine"),
        ]

    def __contains__(self, text: object) -> bool:
        return any(text in self._by(naming) for naming in range(len(self._namings)))

    def with_key(self, text: str) -> Step | None:
        """The one task that has this key, unless the text could as well be a list."""
        return None if _LIST_MARK.search(text) else self._by(0).get(text)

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
        if is_shared:
            cause = f"several tasks are called {quoted(text)}; give its job and step too, or write JOB.TASK"
        elif strictly and owner is not None and all(step.owner != owner for step in self._steps):
            role, cause = self._owner, unknown(self._owner, owner, dict.fromkeys(str(s.owner) for s in self._steps))
        else:
            own = (step.key for step in self._steps if not strictly or owner in (None, step.owner))
            cause = unknown("task", text, own)
        self._book.refuse(record, role, cause)
        return None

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


def name_steps(steps: list[Step], by_job: bool) -> None:
    """A name that repeats within a job gets its step or ID. If jobs share a name, all become `job.task`."""
    for step in steps:
        step.name = step.rows[0].get("label") or step.key
    if not by_job and len({step.name for step in steps}) == len(steps):
        return
    uses = Counter((step.owner, step.name) for step in steps)
    for step in steps:
        if uses[step.owner, step.name] > 1:
            number = step.rows[0].get("step")
            mark = step.key if step.key != step.name else None if number is None else figure(number)
            mark = step.rows[0].get("machine") if mark == step.name else mark
            step.name += f" ({mark})" * (mark is not None)
    if by_job or len({step.name for step in steps}) < len({(step.owner, step.name) for step in steps}):
        for step in steps:
            step.name = (
                step.name if step.owner is None or (by_job and step.owner == step.name) else f"{step.owner}.{step.name}"
            )


def agreed(book: Book, rows: list[Record], role: str) -> Any:
    """The value that some rows of a task give, and that none contradicts."""
    value = rows[0].get(role)
    for row in rows[1:]:
        if value is None:
            value = row.get(role)
        elif row.get(role) not in (None, value):
            book.refuse(row, role, f"{row[role]!r} contradicts {value!r} in an earlier row")
    return value
