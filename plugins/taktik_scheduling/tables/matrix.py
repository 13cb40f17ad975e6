"""A matrix of times: a row for each task or job, and a column for each machine or step."""

import math
import re
import statistics
from collections.abc import Callable
from dataclasses import dataclass, field

from taktik.sheets import ASIDE, INDEX, Answer, Book, Field, Record, Table, folded, rough_number
from taktik.wording import listed, quoted, unknown
from taktik_scheduling.tables.roles import MACHINE_MEANINGS, ROLES, give, meant

LAYOUTS = ("wide", "flow", "job-shop")
TASK_HEADERS = ("task", "tasks", "operation", "op", "activity", "step", "task name", "task id", "name", "id")
"""Those under which a matrix is wide unless told otherwise, in the order in which they name the tasks."""
_WRITTEN_HEADERS = ["task", "job", "after", "release"]
_TIMES = ("duration", "lot_time", "unit_time", "rate", "likely")
_NO_MACHINES = (
    "setup",
    "due",
    "release",
    "deadline",
    "priority",
    "weight",
    "quantity",
    "wait",
    "after",
    "before",
    "date",
)
_KEYS = ("task", "job", "lot", "product", "step", "name", "id", "process")
# Other words of a role, such as Delivery, could as well name a stage of the line.
_SURE_ROLES = re.compile(
    r"\b(task|job|id|due|deadline|release|ready|arrival|earliest|set.?up|change.?over|prio|weight|qty|quantity|wait|"
    r"after|pred|succ|depend|preceded|follows|requires|order|name|op|step|pausable)|"
    r"date|termin|frist|fallig|rue?stz|freigabe|menge|vorganger|gewicht|echeance|fecha|cantidad|quantite"
)
_MEANINGS = {
    "wide": "each {each} runs on one of the {others}",
    "flow": "each {each} passes through all the {others} in order",
    "job-shop": "each {each} passes through the machines that are named for it",
}


@dataclass
class Matrix:
    table: Table
    times: list[Field]
    layout: str = "wide"
    machines: list[Field] = field(default_factory=list)
    """Where cells name the machines: the column that goes with each of `times`."""
    machine_table: Table | None = None
    is_turned: bool = False
    """Whether the rows are the machines."""


def plain_header(one: Field) -> str:
    return " ".join(re.sub(r"\(.*\)|[_\-?*:.]", " ", one.header.casefold()).split())


def matrix_in(book: Book, table: Table, machine_table: Table | None) -> Matrix | None:
    """Gives the columns of times their role. None where the table has a column for the duration instead."""
    if book.hints.layout not in (None, *LAYOUTS):
        book.fault(unknown("layout", book.hints.layout, LAYOUTS), "--layout")
        book.stop()
    headers = [one.header.casefold() for one in table.fields]
    if headers[:4] == _WRITTEN_HEADERS and not {"machine", "duration"} & set(headers) and headers[4:]:
        times = [one for one in table.free if one.at > table.fields[3].at and one.told in (None, "machine_time")]
        matrix = Matrix(table, times) if times and not any(one.told == "duration" for one in table.fields) else None
    else:
        matrix = _in_pairs(table) or _in_columns(book, table)
    if matrix is None:
        return None
    for one in matrix.times:
        give(one, "machine_time")
    for one in matrix.machines:
        give(one, "machine")
    if machine_table and not matrix.machines:
        _add_machines(book, matrix, machine_table)
    _choose_layout(book, matrix)
    return matrix


def _in_pairs(table: Table) -> Matrix | None:
    """Columns such as Machine 1, Time 1, Machine 2, Time 2."""

    def numbered(*meanings: str) -> dict[str, Field]:
        fields = [one for one in table.free if not one.meaning and one.sense.meaning in meanings]
        return {" ".join(re.findall(r"\d+", one.header)): one for one in fields if re.search(r"\d", one.header)}

    machines, times = numbered(*MACHINE_MEANINGS), numbered("duration")
    if len(times) < 2 or machines.keys() != times.keys():
        return None
    return Matrix(table, list(times.values()), machines=[machines[number] for number in times])


def _in_columns(book: Book, table: Table) -> Matrix | None:
    first = table.fields[0]
    keys = [one for one in table.meaning(*_KEYS) if one is first or one.told or not one.is_numeric]
    keys = keys or [one for one in table.meaning(*_KEYS) if first.meaning in _NO_MACHINES][:1]
    told = table.meaning("machine_time")
    free = [one for one in table.free if not one.told and (one.is_numeric or not one.filled)]
    free = [one for one in free if one is not first or (keys and one.meaning is None)]
    unknown = [one for one in free if not one.meaning and one.sense.meaning not in _NO_MACHINES]
    times = told + [one for one in free if one.has_header and (one in unknown or one.meaning == "process")]
    for total in meant(table, "lot_time"):
        if _is_derived(total, times):
            total.told = "ignore"
    owners = table.meaning(*MACHINE_MEANINGS, "machines")
    is_turned = not keys and len(times) > 1 and (owners == [first] or (not owners and _has_jobs_across(first, times)))
    is_placed = any(not one.is_numeric or one.told or "machine" in one.sense.words for one in owners) and not is_turned
    is_timed = bool(table.meaning(*_TIMES)) or (len(times) == 1 and times[0].sense.meaning in (*_TIMES, "process"))
    if (
        not times
        or (is_placed and is_timed and not told)
        or ((is_placed or is_timed) and not told and not book.hints.layout)
    ):
        return None
    times += [one for one in free if one not in times and _is_machine_after_all(book, table, one, times)]
    for one in table.free:
        if not one.has_header and one.is_numeric and one is not first:
            book.fault("this cell has no header above it", table.place(one.cells.index(one.filled[0]), one))
        elif one in times and sum(one.header == other.header for other in times) > 1:
            book.fault(f"the header {quoted(one.header)} is used twice", table.place())
    if not keys:
        give(first, "machine" if is_turned else "task", required=True)
    return Matrix(table, sorted(times, key=lambda one: one.at), is_turned=is_turned)


def _has_jobs_across(first: Field, times: list[Field]) -> bool:
    are_machines = all(re.fullmatch(r"(?i)(m|machine|maschine|m.quina)[ _]?\d+", name) for name in first.names.values())
    return are_machines and not any(re.match(r"(?i)m", one.header) for one in times)


def _is_machine_after_all(book: Book, table: Table, one: Field, times: list[Field]) -> bool:
    """For a column of numbers whose header has a meaning, but could also be the name of a machine or a person."""
    if not one.filled or not one.has_header:
        return False
    as_machine = one.answer("machine_time", "it is a machine")
    if one.meaning == "derived" and one.sense.words & {"max", "minimum"} and not _is_derived(one, times):
        return True
    is_key = one.meaning in _KEYS and one.at < min(other.at for other in times)
    is_old_plan = one.meaning in ("start", "end") and table.meaning("start") and table.meaning("end")
    if one.meaning in (ASIDE, "ordered") or is_old_plan or (one.meaning == "derived" and _is_derived(one, times)):
        book.warn(f"{quoted(one.header)} is taken for no machine; if it is one, give {as_machine.paste}")
    elif not (is_key or _SURE_ROLES.search(folded(one.header))):
        roles = [one.answer(role, f"it is the {role}") for role in [one.meaning] if role and role in ROLES]
        text = f"is {quoted(one.header)} a machine?"
        book.ask(text, as_machine, *roles, one.ignored(), place=table.place(None, one))
    return False


def _is_derived(one: Field, times: list[Field]) -> bool:
    """Whether it is the sum, the mean, the least or the most of the other times in each row."""
    rows = zip(*([rough_number(cell) for cell in other.cells[:100]] for other in (one, *times)), strict=True)
    pairs = [(own or 0, [time for time in others if time is not None] or [0]) for own, *others in rows]
    summaries: list[Callable[[list[float]], float]] = [sum, min, max, statistics.fmean]
    holds = (all(math.isclose(own, of(row), rel_tol=0.02) for own, row in pairs) for of in summaries)
    return len(times) > 1 and any(holds)


def _add_machines(book: Book, matrix: Matrix, other: Table) -> None:
    headers = {one.header: one for one in other.fields}
    if all(one.header in headers for one in matrix.times):
        matrix.machines = [headers[one.header] for one in matrix.times]
    else:
        matrix.machines = other.fields[-len(matrix.times) :]
    if len(other) != len(matrix.table) or len(other.fields) <= len(matrix.times):
        book.fault(f"the matrix of machines must have the rows and columns of {matrix.table.title}", other.place())
        book.stop()
    other.role, matrix.machine_table = "the machines of the steps", other
    give(other.fields[0], "job", required=True)
    for one in matrix.machines:
        give(one, "machine")


def _choose_layout(book: Book, matrix: Matrix) -> None:
    table = matrix.table
    named = [header for header in TASK_HEADERS for one in table.fields if plain_header(one) == header and not one.told]
    offered = ["job-shop", *["wide"] * (not matrix.machine_table)] if matrix.machines else ["flow", "wide"]
    each, others = ("column", "rows") if matrix.is_turned else ("row", "columns")
    meanings = {name: text.format(each=each, others=others) for name, text in _MEANINGS.items()}
    answers = [Answer(meanings[name], (("--layout", name),)) for name in offered]
    as_durations = [one.answer("duration", f"{quoted(one.header)} is the duration") for one in matrix.times]
    # Letters such as p, r and d are more often a textbook's symbols than machines.
    if len(matrix.times) == 1 or all(one.header.isalpha() and len(one.header) < 3 for one in matrix.times):
        answers += as_durations[:4]
    if book.hints.layout == "job-shop" and not matrix.machines:
        cause = "the layout job-shop needs a second matrix with each cell's machine; --column machine=SHEET: names it"
        book.fault(cause, table.place())
    elif book.hints.layout:
        matrix.layout = book.hints.layout
    elif matrix.machines or not (named or any(one.told == "task" for one in table.fields)):
        text = f"the columns {listed(one.header for one in matrix.times)} hold times. How are they meant?"
        book.ask(text, *answers, place=table.place())
    elif len(matrix.times) == 1 and named[:1] != ["task"] and table.meaning("after", "before"):
        book.warn(
            f"{quoted(matrix.times[0].header)} is taken for a machine; if it is not, give {as_durations[0].paste}"
        )
    elif named and named[0] in ("name", "id"):
        book.warn(f"{meanings['wide']}. If it passes through all of them in order, give --layout flow")
    book.stop()
    book.note(f"The layout is {matrix.layout}.")


def rows_of_matrix(book: Book, matrix: Matrix, records: list[Record]) -> list[Record]:
    """In a wide matrix each record gets its `times` by machine. In the others it becomes a record for each step."""
    names = [one.header for one in matrix.times]
    times = list(zip(*map(book.values, matrix.times), strict=True))
    if matrix.is_turned:
        machines = [record["machine"] for record in records]
        records = [{**records[0], "machine": None, "task": name} for name in names] if records else []
        names, times = machines, list(zip(*times, strict=True))
    if matrix.layout == "wide" and not matrix.machines:
        for record, row in zip(records, times, strict=True):
            record["times"] = {name: time for name, time in zip(names, row, strict=True) if time is not None}
        return records
    lines = []
    for record, row, placed in zip(records, times, _machines_by_row(book, matrix, records, names), strict=True):
        name = record.get("task") or record.get("job") or record.get("product")
        shared = record if matrix.layout == "wide" else record | {_owner(record): record.get(_owner(record)) or name}
        for step, (time, machine) in enumerate(zip(row, placed, strict=True)):
            if time is not None and machine is None:
                book.refuse(record, None, f"the time under {quoted(names[step])} has no machine")
            elif time is not None or (machine is not None and matrix.machines):
                own = {} if matrix.layout == "wide" else {"task": machine, "label": None, "step": step + 1}
                lines.append(shared | own | {"machine": machine, "duration": time})
        if all(time is None for time in row):
            book.refuse(record, None, f"{quoted(name)} has no time in any column")
    return lines


def _owner(record: Record) -> str:
    return "product" if "product" in record and "job" not in record else "job"


def _machines_by_row(
    book: Book, matrix: Matrix, records: list[Record], names: list[str]
) -> list[tuple[str | None, ...]]:
    if not matrix.machines:
        return [tuple(names)] * len(records)
    rows = list(zip(*map(book.values, matrix.machines), strict=True))
    if not matrix.machine_table:
        return rows
    own, others = matrix.table.fields[0].texts, matrix.machine_table.fields[0].texts
    by_name = dict(zip(others, rows, strict=True))
    for record in records:
        if own[record[INDEX]] not in by_name:
            book.refuse(record, None, f"{matrix.machine_table.title} has no row {quoted(own[record[INDEX]])}")
    book.stop()
    return [by_name[name] for name in own]
