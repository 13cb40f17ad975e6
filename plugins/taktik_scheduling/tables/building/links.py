"""What each task waits for: from lists of predecessors, a table of precedences, or the order of a job's steps."""

import math
import re
from collections.abc import Iterator
from itertools import groupby, pairwise
from string import ascii_letters, digits
from typing import Any

from taktik.sheets import TABLE, Book, CellError, Record, Spans, Table, folded, groups_of, rough_number, split_names
from taktik.wording import quoted
from taktik_scheduling.tables.building.steps import Step, StepIndex, agreed, records_of
from taktik_scheduling.tables.building.working_time import Length, WorkingTime
from taktik_scheduling.tables.roles import fields_with
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.vocabulary import plain_header

# As project tools write them in English, German, French and Spanish.
_SPELLINGS = {"FS": "FS EA FD FC", "SS": "SS AA DD CC", "FF": "FF EE", "SF": "SF AE DF CF"}
_KINDS = {spelling: kind for kind, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_LAG = r"(?:[+-]|(?<=[A-Z]{2}[ :]))\s*[\d.]+\s*[^\W\d]*\.?\??"
_NOTATION = re.compile(rf"(?i)(.+?):?\s*({'|'.join(_KINDS)})?[\s:]*({_LAG})?")
_NO_TASK = ("0", "0.0", "start", "end", "finish", "-", "none", "na", "nan")
_LETTERED = re.compile(r"[0-9]{1,30}[A-Za-z]{0,2}")
_LONGEST, _JOBS_COMPARED = 200, 1000


def lags_in_lists(book: Book, shape: Shape) -> Iterator[Spans]:
    """Those with a unit, since they bear on the unit of the instance."""
    tables = [table for table in (shape.tasks, *shape.tables["precedences"]) if fields_with(table, "after", "before")]
    columns = fields_with(shape.tasks, "task", "label", "job") if tables else []
    names = {name for field in columns for name in field.names.values()}
    for table in tables:
        for field in fields_with(table, "after", "before"):
            for text in (
                text for text in field.names.values() if text not in names and re.search(r"([+-]|[A-Z][ :])\s*\d", text)
            ):
                for part in (part for part in split_names(text, names) if part not in names):
                    lag = found[3] if len(part) < _LONGEST and (found := _NOTATION.fullmatch(part)) else None
                    try:
                        spans = book.reader(table.grid).spans(lag.replace(" ", "")) if lag else None
                    except CellError:
                        continue  # reported with its row, when the list is read
                    if spans and spans[0].unit:
                        yield spans


def link_steps(book: Book, shape: Shape, steps: list[Step], index: StepIndex, clock: WorkingTime) -> None:
    columns = fields_with(shape.tasks, "after", "before")
    if not shape.has_links or (book.hints.layout == "job-shop" and not columns and not shape.matrices):
        _chain(book, shape, steps)
    if shape.has_links:
        sources = [quoted(field.header) for field in columns] + [table.title for table in shape.task_links]
        book.note(f"The order of the tasks comes from {' and '.join(sources)}.")
        for step in steps if columns else ():
            for row in step.rows:
                _link_row(book, row, step, index, clock, None)
        for step in steps if len(columns) > 1 else ():  # one column may list a pair, and another detail its link
            detailed = {earlier for earlier, link in step.links if link}
            step.links = [(earlier, link) for earlier, link in step.links if link or earlier not in detailed]
        add_precedences(book, shape, shape.task_links, index, clock)
    if fields_with(shape.tasks, "wait", "max_wait", "wait_after"):
        _add_waits(book, steps, clock)


def add_precedences(book: Book, shape: Shape, tables: list[Table], index: StepIndex, clock: WorkingTime) -> None:
    for row in (row for table in tables for row in records_of(book, shape, table)):
        if (row.get("after") or row.get("before")) and (own := index.of_row(row)):
            _link_row(book, row, own, index, clock, _stated_link(book, row, clock))


def _link_row(
    book: Book, row: Record, step: Step, index: StepIndex, clock: WorkingTime, stated: dict[str, Any] | None
) -> None:
    for role in ("after", "before"):
        for text in row.get(role, ()):
            if role == "after" and not step.links and (only := index.with_key(text)):  # by far the commonest
                step.links.append((only, stated))
                continue
            for part in split_names(text, index):
                name, link = (
                    (part, stated) if part in index else _in_notation(book, row, role, part, index, clock, stated)
                )
                if name is not None and (other := index.find(row, role, name, step.owner)):
                    earlier, later = (other, step) if role == "after" else (step, other)
                    if (earlier, link) not in later.links[-_LONGEST:]:
                        later.links.append((earlier, link))


def _in_notation(
    book: Book, row: Record, role: str, part: str, index: StepIndex, clock: WorkingTime, stated: dict[str, Any] | None
) -> tuple[str | None, dict[str, Any] | None]:
    """A predecessor such as 3SS+2d."""
    if folded(part) in _NO_TASK:
        return None, None
    found = _NOTATION.fullmatch(part) if len(part) < _LONGEST else None
    # Without a kind, a plus or a unit, the end of a name such as A-12 is no lag.
    if not found or found[1] not in index or not (found[2] or re.search(r"\+|[a-z]", found[3] or "")):
        return part, stated
    link: dict[str, Any] = {"kind": _KINDS[found[2].upper()]} if found[2] else {}
    try:
        spans = book.reader(row[TABLE].grid).spans(found[3].replace(" ", "")) if found[3] else None
    except CellError as error:
        book.refuse(row, role, error)
        return None, None
    if spans and spans[0].amount:
        is_elapsed = re.search(r"(?i)\d\s*e(h|min)", found[3])  # these have no unit of their own
        link |= _lags(
            book, row, Length(book.scale.number(*spans), False) if is_elapsed else clock.of_spans(spans), None
        )
    return found[1], None if link in ({}, {"kind": "FS"}) else link


def _lags(book: Book, row: Record, least: Length | None, most: Length | None) -> dict[str, Any]:
    lengths = {key: length for key, length in (("min", least), ("max", most)) if length is not None}
    clocks = {length.on_shift for length in lengths.values() if length.time}
    if len(clocks) > 1:
        book.refuse(row, None, "one limit of this lag counts working time and the other elapsed time; make them alike")
    return {key: length.time for key, length in lengths.items()} | ({"on_shift": True} if True in clocks else {})


def _stated_link(book: Book, row: Record, clock: WorkingTime) -> dict[str, Any] | None:
    link = _lags(book, row, clock.of_cell(row, "lag"), clock.of_cell(row, "max_lag"))
    link |= {} if row.get("on_shift") is None else {"on_shift": row["on_shift"]}
    link |= {"transfer": row} if row.get("transfer") else {}  # the pieces may depend on the order
    if text := row.get("link"):
        ends = re.findall(r"finish|start|end", folded(text))
        kind = "".join("S" if end == "start" else "F" for end in ends) or text.upper().removeprefix("PR_")
        if kind not in _KINDS:
            book.refuse(row, "link", f"{quoted(text)} must be FS, SS, FF or SF")
        return {"kind": _KINDS.get(kind, "FS"), **link}
    return None if link in ({}, {"min": 0}) else link


def _chain(book: Book, shape: Shape, steps: list[Step]) -> None:
    """A job's tasks run in the order of their steps, of their operation numbers, or of their rows."""
    table = shape.tasks
    column, tasks = table["step"], table["task"]
    is_one_job = column is not None and not table[shape.owner] and not shape.is_in_steps and _is_one_job(book, shape)
    jobs = [
        [steps[at] for at in rows]
        for owner, rows in groups_of([s.owner for s in steps]).items()
        if owner is not None or is_one_job
    ]
    if table["branch"]:
        branches = ((job, groups_of([step.rows[0]["branch"] for step in job])) for job in jobs)
        jobs = [[job[at] for at in rows] for job, groups in branches for rows in groups.values()]
    if all(len(job) == 1 for job in jobs):
        return book.note("No task waits for another.")
    numbers: dict[Step, Any] = {}
    if column or shape.is_in_steps:
        numbers = {step: step.rows[0]["step"] for job in jobs for step in job if len(job) > 1}
        for step in (step for step, number in numbers.items() if number is None):
            book.refuse(step.rows[0], "step", "the cell is empty")
            numbers[step] = math.inf
    elif tasks:
        are_steps = plain_header(tasks.header) != "task" and all(name[0].isdigit() for name in tasks.names.values())
        # Where the rows give the order, the numbers are only compared with them, and the first jobs will do.
        compared = jobs if are_steps else jobs[:_JOBS_COMPARED]
        numbers = _operation_numbers([step for job in compared for step in job])
        column = tasks if numbers and are_steps else None
        if numbers and (job := next((job for job in compared if job != sorted(job, key=numbers.__getitem__)), None)):
            used = "numbers" if column else "rows"
            where = f"in {quoted(job[0].owner)}, the numbers under {quoted(tasks.header)}"
            book.warn(f"{where} and the rows disagree; the {used} give the order")
        numbers = numbers if column else {}
    source = "the columns" if shape.is_in_steps else quoted(column.header) if column else "the rows"
    book.note(f"The order of each job's tasks comes from {source}.")
    for job in jobs:
        if numbers and len(job) > 1:
            job.sort(key=numbers.__getitem__)
        if not numbers or len(set(map(numbers.get, job))) == len(job):
            for earlier, later in pairwise(job):
                later.links.append((earlier, None))
            continue
        stages = [list(stage) for _, stage in groupby(job, numbers.__getitem__)]
        for before, stage in pairwise([[], *stages]):
            if len(stage) > 1:
                _ask_about_ties(book, shape, stage)
            for step in stage:
                step.links += [(earlier, None) for earlier in before]
    return None


def _is_one_job(book: Book, shape: Shape) -> bool:
    column = shape.tasks["step"]
    if column and not column.told:
        chained = column.answer("step", "all rows are one job, and run in this order")
        text = f"{quoted(column.header)} numbers the tasks, but no column is a job. Does it give their order?"
        book.ask(
            text, chained, column.answer("ignore", "the tasks are independent"), place=shape.tasks.place(None, column)
        )
    return True


def _operation_numbers(steps: list[Step]) -> dict[Step, Any]:
    """Of names such as 10, 10A, 1.5 or OP20; nothing unless all are such."""
    keys = {step.key for step in steps}
    if not all(map(str.isdecimal, keys)) and all(map(_LETTERED.fullmatch, keys)):
        return {step: (int(step.key.rstrip(ascii_letters)), step.key.lstrip(digits)) for step in steps}
    stem, *other_stems = {key.rstrip("0123456789.,") for key in keys}
    if other_stems or not all(key[-1:].isdigit() for key in keys):
        return {}
    ends = {key: key[len(stem) :].strip(".,") for key in keys}
    numbers: dict[str, Any] = {
        key: float(text) if text.isdecimal() else rough_number(text) for key, text in ends.items()
    }
    is_outline = any("." in key and re.search(r"\.\d0$", key) for key in keys)
    if is_outline or None in numbers.values() or len(set(numbers.values())) < len(keys):
        numbers = {key: tuple(map(int, re.findall(r"\d{1,30}", text))) for key, text in ends.items()}
    return {step: numbers[step.key] for step in steps}


def _ask_about_ties(book: Book, shape: Shape, stage: list[Step]) -> None:
    column, tasks = shape.tasks["step"], shape.tasks["task"]
    are_named = len({step.key for step in stage}) > 1 and stage[0].rows[0].get("step") is not None
    if column and tasks and not column.told and are_named:
        answers = [
            column.answer("step", "they may run side by side"),
            tasks.answer("ignore", "they are alternatives, of which one will do"),
            column.answer("ignore", "they run in the order of their rows"),
        ]
        text = f"{quoted(stage[0].key)} and {quoted(stage[1].key)} have the same step in one job. What does that mean?"
        book.ask(text, *answers, place=book.place(stage[1].rows[0], "step"))


def _add_waits(book: Book, steps: list[Step], clock: WorkingTime) -> None:
    def length(step: Step, role: str) -> Length | None:
        is_stated = agreed(book, step.rows, role) is not None
        return clock.of_cell(next(row for row in step.rows if row.get(role) is not None), role) if is_stated else None

    for step in steps:
        wait, most = length(step, "wait"), length(step, "max_wait")
        if wait and wait.time and not any(earlier.owner == step.owner for earlier, _ in step.links):
            later = step.rows[0][TABLE]["wait"].answer("wait_after", "later").paste
            book.warn(f"a wait before a job's first step has no effect; if it comes after the step, give {later}")
        for at, (earlier, stated) in enumerate(step.links):
            if stated is None and earlier.owner == step.owner:
                parts = [part for part in (wait, length(earlier, "wait_after")) if part and part.time]
                least = Length(sum(part.time for part in parts), any(part.on_shift for part in parts))
                step.links[at] = earlier, _lags(book, step.rows[0], least if least.time else None, most) or None
