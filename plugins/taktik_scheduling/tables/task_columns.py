"""The roles of the columns in a table of tasks, where headers alone do not settle them."""

import math
import re
from itertools import pairwise

from taktik.sheets import Book, Field, Table, are_twins, groups_of, rough_number, split_names
from taktik.wording import quoted, unknown
from taktik_scheduling.tables.matrix import TASK_HEADERS, Matrix, plain_header
from taktik_scheduling.tables.roles import MACHINE_MEANINGS, TIMES, assign, choose, fields_with, give, meant

_SAMPLE = 500
_MOST_OFFERS = 6
_LAG = re.compile(r"(?i):?\s*(FS|SS|FF|SF|EA|AA|EE|AE)\b.*$|\s*\+.*$")


def assign_task_columns(book: Book, table: Table, kind: str, matrix: Matrix | None, references: set[str]) -> None:
    """`references` are the texts by which other tables name tasks."""
    for one in table.free:
        if one.sense.meaning in ("after", "before") and not one.meaning and _is_numbered(one):
            give(one, one.sense.meaning)
    _assign_order_as_step(table)
    if kind == "tasks":
        _assign_names(book, table, references)
    _assign_people(book, table)
    if matrix is None:
        _assign_duration(book, table)
    else:
        for one in meant(table, "quantity"):
            each = one.answer("quantity", "the times are for each piece")
            book.ask("are the times for each piece?", each, one.answer("ignore", "they are for the whole row"))
    _assign_units(table)
    assign(book, table, kind)


def _is_numbered(one: Field) -> bool:
    return len(one.sense.words) <= 3 and any(word.isdigit() for word in one.sense.words)


def _assign_order_as_step(table: Table) -> None:
    """Beside a job, a column Order or Phase that numbers its rows is their sequence."""
    jobs = table.meaning("job", "lot", "product")
    for one in meant(table, "job", "group"):
        others = [other for other in jobs if other is not one]
        is_bare = one.sense.words in ({"order"}, {"phase"}) and not table.meaning("step")
        if is_bare and others and numbers_steps(one, others[0].texts):
            give(one, "step")


def numbers_steps(one: Field, jobs: list[str | None]) -> bool:
    """Whether its numbers count each job's rows up from one start, as 1, 2, 3 or 10, 20, 30 do."""
    numbers = [rough_number(cell) for cell in one.cells[:_SAMPLE]]
    if None in numbers:
        return False
    runs = [sorted({numbers[at] or 0 for at in rows}) for rows in groups_of(jobs[:_SAMPLE]).values()]
    runs = [run for run in runs if len(run) > 1]
    if not runs or 2 * sum(map(len, runs)) < min(len(numbers), len(set(jobs)) * 2):
        return False
    gaps = [later - earlier for run in runs for earlier, later in pairwise(run)]
    is_even = 3 * max(map(gaps.count, set(gaps))) >= 2 * len(gaps)
    return all(run[0] in (0, 1, 5, 10, 100) for run in runs) and (
        is_even or len({run[0] for run in runs}) == 1 < len(runs)
    )


def _assign_names(book: Book, table: Table, references: set[str]) -> None:
    """The column that tells tasks apart, and the one that gives their names if that is another."""
    if table["task"]:
        return
    steps = [one for one in meant(table, "step") if "sequence" not in one.sense.words and not one.is_numeric]
    processes = [one for one in meant(table, "process") if not one.is_numeric]
    found = [*table.meaning("task"), *steps, *processes, *meant(table, "name", "id", "outline")]
    if not table.meaning("task") and not table.meaning("job", "lot", "product", "name"):
        found = meant(table, "step")[:1] + found
    jobs = table.meaning("job", "lot", "product")
    # Beside a job's ID, a bare name that goes with it is the job's.
    found = [one for one in found if one.meaning not in ("name", "id") or not any(_names_job(one, job) for job in jobs)]
    found.sort(key=lambda one: (not one.told, _rank(one), one.meaning != "task", one.meaning in ("id", "outline")))
    if not found:
        return
    references = references | _referred_to(table, {name for one in found for name in one.names.values()})
    first = key = found[0]
    if not first.told:
        key = max(found, key=lambda one: len(references.intersection(one.names.values())))
        if key is first and (numbered := _finer_id(book, table, first, found)):
            key = numbered
    give(key, "task", required=True)
    labels = [one for one in found if one is not key and not _is_id(one) and not one.told]
    labels += meant(table, "description") if key.is_numeric and not table.meaning(*MACHINE_MEANINGS) else []
    if labels and (key is not first or _is_id(key)) and not table.meaning("label"):
        give(labels[0], "label")
    numbers = [one for one in found if one.role is None and one.meaning == "task" and one.is_numeric]
    if numbers and jobs and not table.meaning("step") and not table["step"] and not key.is_numeric:
        give(numbers[0], "step")


def _rank(one: Field) -> int:
    header = plain_header(one)
    return TASK_HEADERS.index(header) if header in TASK_HEADERS[:-2] else len(TASK_HEADERS)


def _is_id(one: Field) -> bool:
    return bool(one.sense.words & {"id", "number", "wbs"}) or one.is_numeric


def _names_job(one: Field, job: Field) -> bool:
    return are_twins(one, job) and len(job.filled) < len(job.cells)


def _referred_to(table: Table, names: set[str]) -> set[str]:
    columns = table.meaning("after", "before") + fields_with(table, "after", "before")
    parts = {
        part for one in columns for text in list(one.names.values())[:_SAMPLE] for part in split_names(text, names)
    }
    return {part if part in names else _LAG.sub("", part).removesuffix(".0") for part in parts}


def _finer_id(book: Book, table: Table, names: Field, found: list[Field]) -> Field | None:
    """An ID under which rows of one name are different tasks. A bare one may only number a task's alternatives."""
    jobs = [job.texts for job in table.meaning("job", "lot", "product", "step")]
    count = len(set(zip(names.texts, *jobs, strict=True))) if len(found) > 1 else len(table)
    for one in found[1:] if count < len(table) else ():
        if None not in one.texts and len(set(zip(one.texts, *jobs, strict=True))) > count:
            machines = [machine.texts for machine in table.meaning("machine", "centre", "resource", "person")]
            if one.meaning == "task" or len(set(zip(names.texts, *jobs, *machines, strict=True))) < len(table):
                return one
            if names.meaning == "name":
                apart = one.answer("task", "each row is a task of its own")
                alike = names.answer("task", "they are alternatives for one task")
                book.ask(f"some rows have the same {quoted(names.header)}. What are they?", apart, alike)
    return None


def _assign_people(book: Book, table: Table) -> None:
    """One resource or person in each row is the machine, unless there is a machine. Several are needed together."""
    for one in meant(table, "resource", "person", "needs"):
        has_machine = bool(table.meaning("machine", "centre", "machines"))
        is_list = one.meaning == "needs" or (one.sense.is_plural and one.header.casefold() != "machines")
        if one.header == "needs":
            give(one, "needs")
        elif one.is_numeric and (
            is_list or (has_machine and one.meaning == "person" and not one.sense.words & {"id", "number"})
        ):
            named = one.answer("needs", "its numbers are their names")
            counted = one.answer("amount", "it says how many are needed; a table of resources says how many there are")
            answers = [named, *[counted] * (len(book.tables) > 1), one.ignored()]
            book.ask(f"what do the numbers under {quoted(one.header)} say?", *answers, place=table.place(None, one))
        elif is_list:
            give(one, "needs")


def _assign_duration(book: Book, table: Table) -> None:
    if told := [one for one in table.meaning("duration") if one.told]:
        give(told[-1], "duration")
        return
    headed = meant(table, "duration", "lot_time")
    found = [one for one in headed if one.is_numeric] or [one for one in headed if one.sense.words and not one.is_dated]
    if not found and not table.meaning("unit_time", "rate"):
        found = meant(table, "likely") or [one for one in table.free if _is_some_time(one)]
    if found:
        give(choose(book, table, "duration", found), "duration")


def _is_some_time(one: Field) -> bool:
    has_number = any(word.isdigit() for word in one.sense.words)
    is_time = one.meaning == "process" or (not one.meaning and one.sense.meaning == "duration")
    return is_time and one.is_numeric and not has_number


def _assign_units(table: Table) -> None:
    for left, one in pairwise(table.fields):
        is_named = one.told == "unit" or (not one.told and "unit" in one.sense.words)
        if is_named and one.holds_units and (left.is_numeric or table["duration"]):
            (left if left.is_numeric else table["duration"] or left).take_units(one)
            give(one, "unit")


def require_time(book: Book, table: Table) -> None:
    if fields_with(table, *TIMES, "machine_time"):
        return
    numbers = [one for one in table.fields if one.is_numeric and not one.told]
    likely = [one for one in numbers if not one.role or one.role.name == "quantity"] or numbers[1:]
    answers = [one.answer("duration", f"it is {quoted(one.header)}") for one in likely[:_MOST_OFFERS]]
    if table["quantity"] or any(other.meaning("quantity") for other in book.tables):
        each = [one for one in likely[:_MOST_OFFERS] if one is not table["quantity"]]
        answers += [
            one.answer("rate", f"{quoted(one.header)} is what is made in that time")
            if "rate" in one.sense.words
            else one.answer("unit_time", f"{quoted(one.header)} is the time for each piece")
            for one in each
        ]
    near = [hint for one in table.free if "did you mean" in (hint := unknown("column", one.header, ["duration"]))]
    cause = "; ".join([f"no column is a time, so 'duration' is missing; {table.found()}", *near[:1]])
    if answers:
        book.ask(f"{cause.removesuffix('?')}. Which is the duration?", *answers, place=table.place())
    else:
        book.fault(f"{cause}. If one holds the times, give --column duration=HEADER", table.place())
    book.stop()


def settle_quantities(book: Book, table: Table, quantities: list[Field]) -> None:
    """Whether a time is for each piece or for the whole lot."""
    duration, each = table["duration"], table["unit_time"] or table["rate"]
    several = [one for one in quantities if any(rough_number(cell) != 1 for cell in one.filled)]
    if len(several) > 1:
        answers = [
            other.answer("ignore", f"it is {quoted(one.header)}") for one, other in (several[:2], several[1::-1])
        ]
        book.ask("both the orders and their tasks have a quantity. Which counts?", *answers)
    elif duration and not duration.told and each and ("total" in duration.sense.words or _is_product(table)):
        extra, total = (
            duration.answer("duration", "it comes on top of them"),
            duration.answer("ignore", "it sums them up"),
        )
        book.ask(f"how does {quoted(duration.header)} relate to the times for each piece?", extra, total)
    elif duration and not duration.told and not each and several and duration.meaning != "lot_time":
        text = f"there is a quantity, {quoted(several[0].header)}. Is {quoted(duration.header)} for each piece?"
        answers = [duration.answer("unit_time", "for each piece"), duration.answer("duration", "for the whole lot")]
        book.ask(text, *answers, place=table.place(None, duration))
    elif each and not quantities:
        tables = [one for one in book.tables if one is table or one.role == "orders"]
        if numbers := [one for own in tables for one in own.free if one.is_numeric and not one.meaning]:
            answers = [one.answer("quantity", f"it is {quoted(one.header)}") for one in numbers[:_MOST_OFFERS]]
            single = each.answer("duration", "each task makes one piece")
            text = f"{quoted(each.header)} is a time for each piece. Which column is the quantity?"
            book.ask(
                text, *answers, single if not duration else numbers[0].answer("ignore", "each task makes one piece")
            )
        else:
            book.warn(f"{quoted(each.header)} is for each piece, but no column is a quantity, so each task makes one")


def _is_product(table: Table) -> bool:
    """Whether the duration is just the time for all pieces, with or without the setup."""
    columns = [table[role] for role in ("duration", "unit_time", "quantity", "setup")]
    cells = [one.cells[:_SAMPLE] if one else [0] * len(table) for one in columns]
    rows = [[rough_number(cell) or 0 for cell in row] for row in zip(*cells, strict=False)]
    return any(row[0] for row in rows) and any(
        all(math.isclose(total, each * count + setup * share, rel_tol=0.01) for total, each, count, setup in rows)
        for share in (0, 1)
    )
