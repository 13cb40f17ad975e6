"""Completes the cells of a column from its header and its neighbours, before they are parsed."""

import re
from datetime import date
from itertools import accumulate, pairwise

from taktik.sheets import DATES, Book, Field, Spans, Table, folded, rough_number, seconds_of_day
from taktik.wording import listed, quoted
from taktik_scheduling.tables.cells import compact_date, middle_estimate, serial_date
from taktik_scheduling.tables.roles import fields_with
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.vocabulary import HEADER_WORDS

_MEASURE = re.compile(r"[(\[]\s*(t|kg|g|lb|l|hl|ml|m|km|ft)\s*[)\]/]")
_NO_DATE = re.compile(r"0+[./-]0+[./-]0+( 00:00(:00)?)?")
_YEARS_OF_OUR_TIME = range(2015, 2046)


def complete_columns(shape: Shape) -> None:
    book = shape.book
    _fill_down(book, shape)
    _complete_start(book)
    for table in shape.read:
        for field in table.fields:
            if field.role and field.role.kind == "moment":
                _restore_dates(book, field)
        for left, field in pairwise(table.fields):
            _join_neighbours(book, table, left, field)
        for field in fields_with(table, "duration", "unit_time", "setup", "machine_time"):
            _take_middle_estimates(book, field)
        for field in table.fields if shape.has_shifts or shape.is_project else ():
            if field.role and field.role.kind in ("time", "lag") and not field.told_unit:
                _count_days(shape, table, field)
        for field in fields_with(table, "unit_time"):
            if field.per > 1:
                book.note(f"The times under {quoted(field.header)} are for {field.per:,} pieces.")
        for field in fields_with(table, "speed"):
            if "%" in field.header and any((rough_number(cell) or 0) > 2 for cell in field.filled):
                field.replace([text and f"{text.removesuffix('%')}%" for text in field.texts])
    for table in shape.tables["setup_matrix"]:
        for field in fields_with(table, "time"):
            field.unit = field.unit or next((key.unit for key in fields_with(table, "from", "to")), None)
    _require_one_measure(book)


def _fill_down(book: Book, shape: Shape) -> None:
    """Many write a job only beside its first task."""
    jobs = shape.tasks[shape.owner]
    if jobs is None or None not in jobs.texts[1:] or jobs.texts[0] is None or shape.has_links:
        return
    cells: list[object] = list(accumulate(jobs.cells, lambda above, cell: cell if str(cell).strip() else above))
    if len(jobs.filled) == len(cells) - jobs.texts.count(None) and cells != jobs.cells:
        if amounts := shape.tasks["quantity"]:
            filled = list(amounts.cells)
            for at in range(1, len(filled)):
                filled[at] = filled[at - 1] if jobs.texts[at] is amounts.texts[at] is None else filled[at]
            amounts.replace(filled)
        jobs.replace(cells)
        book.warn(f"an empty cell under {quoted(jobs.header)} is taken to repeat the one above it")


def _complete_start(book: Book) -> None:
    for name in ("start", "now"):
        value = book.settings.get(name)
        number = value[0].amount if isinstance(value, Spans) and not value[0].unit else value
        if day := compact_date(str(number)) or (serial_date(number) if name == "start" else None):
            book.settings[name] = day


def _restore_dates(book: Book, field: Field) -> None:
    """Exports write 20270115 for a date, or its number in a spreadsheet, and 0 or 00000000 for none."""
    if nothing := {cell for cell, text in field.names.items() if _NO_DATE.fullmatch(text)}:
        field.replace(["" if cell in nothing else cell for cell in field.cells])
    numbers = {cell: text for cell, text in field.names.items() if rough_number(cell) is not None}
    stated = {cell: text for cell, text in numbers.items() if rough_number(cell)}
    if not stated or (field.unit != DATES and field.told_unit):
        return
    days = {cell: compact_date(text) or serial_date(cell) for cell, text in stated.items()}
    known = [day for day in days.values() if day]
    is_said = field.unit == DATES or len(numbers) < len(field.filled)
    if not is_said and len(known) < len(days):
        return
    if is_said or all(map(compact_date, stated.values())) or _are_serials(book, field, known):
        dates = {cell: day for cell, day in days.items() if day}
        if len(numbers) == len(field.filled):
            dates, field.unit = dict.fromkeys(numbers.keys() - stated.keys(), "") | dates, DATES  # type: ignore[assignment]
        field.replace([dates.get(cell, cell) for cell in field.cells])
    else:
        cause = f"numbers such as {next(iter(stated.values()))} look like dates, but count as times since the start"
        book.warn(f"under {quoted(field.header)}, {cause}; --unit {field.address}={DATES} changes that")


def _are_serials(book: Book, field: Field, days: list[date]) -> bool:
    start = book.settings.get("start")
    is_near = isinstance(start, date) and all(abs(day.toordinal() - start.toordinal()) <= 366 for day in days)
    is_recent = all(day.year in _YEARS_OF_OUR_TIME for day in days)
    return not field.unit and ("date" in field.sense.words or is_near or is_recent)


def _join_neighbours(book: Book, table: Table, left: Field, field: Field) -> None:
    if field.role and field.role.name == "unit" and field.filled:
        timed = left if left.is_numeric else table["duration"]
        is_time = timed and timed.role and timed.role.kind in ("time", "lag", "moment")
        if timed and (is_time or (field.holds_units and len(field.filled) == 1)):
            timed.take_units(field)
        elif timed and timed is table["rate"]:
            cause = f"a rate needs one unit of time for all its rows, but there are {listed(field.filled)}"
            book.fault(cause, table.place(None, field))
    elif field.role and field.role.name == "time_of_day":
        left.replace(list(map(_at_time, left.cells, left.texts, map(seconds_of_day, field.cells))))


def _at_time(cell: object, text: str | None, seconds: int | None) -> object:
    if text is None or seconds is None:
        return cell
    day = cell.isoformat()[:10] if isinstance(cell, date) else text
    return f"{day} {seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def _take_middle_estimates(book: Book, field: Field) -> None:
    texts = (cell for cell in field.distinct if isinstance(cell, str) and len(cell) > 4)
    if middles := {cell: middle for cell in texts if (middle := middle_estimate(cell.strip()))}:
        book.note(f"Of three estimates under {quoted(field.header)}, the middle one counts.")
        field.replace([middles.get(cell, cell) for cell in field.cells])


def is_in_working_days(field: Field) -> bool:
    return field.unit == "working days" or any(words in folded(field.header) for words in HEADER_WORDS["working_days"])


def _count_days(shape: Shape, table: Table, field: Field) -> None:
    """Where there are shifts, a day of 24 hours would take several."""
    says_working = is_in_working_days(field) and field.unit in ("days", "working days", None)
    field.unit = "working days" if says_working else field.unit
    if shape.is_project or field not in fields_with(table, "duration", "unit_time", "setup", "machine_time"):
        return
    if not says_working and field.unit in ("days", "weeks"):
        cause = "is 24 hours of work, however short the shifts"
        shape.book.warn(f"a day under {quoted(field.header)} {cause}; else give hours")
    elif says_working and _is_used_on_a_machine(table, field):
        shape.book.warn(f"on a machine, a working day under {quoted(field.header)} counts as 8 hours; else give hours")


def _is_used_on_a_machine(table: Table, field: Field) -> bool:
    machines = fields_with(table, "machine", "machines", "centre")
    rows = zip(field.texts, *(column.texts for column in machines), strict=True)
    return not machines or any(rough_number(time) and any(names) for time, *names in rows)


def _require_one_measure(book: Book) -> None:
    found = {
        field.role.name: (field, stated[1])
        for field in book.fields
        if field.role and field.role.name in ("quantity", "rate") and (stated := _MEASURE.search(field.header.lower()))
    }
    if len({measure for _, measure in found.values()}) > 1:
        headers = " and ".join(quoted(field.header) for field, _ in found.values())
        book.fault(f"{headers} count in different units; convert one of them", found["rate"][0].grid.name)
