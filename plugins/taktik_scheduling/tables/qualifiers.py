"""What headers and neighbouring columns say about a column, beyond its role."""

import re
from datetime import date
from itertools import pairwise

from taktik.sheets import Book, Field, Table, folded, rough_number, seconds_of_day
from taktik.wording import quoted
from taktik_scheduling.tables.roles import fields_with, give

_COMPACT_DATE = re.compile(r"(20\d\d)(0[1-9]|1[0-2])([0-3]\d)")
_WORKING_DAYS = re.compile(r"(work(ing)?|business|man|person)[ -]?days?|arbeitstag|werktag|ouvre|ouvrable|habil|labora")
_WEEK_NUMBER = re.compile(r"\b([kc]w|wk|week|\w*woche|semaine|semana)\b")
_MEASURE = re.compile(r"[(\[]\s*(t|kg|g|lb|l|hl|ml|m|km|ft)\s*[)\]/]")
_MOMENTS = ("release", "due", "deadline", "actual_start", "actual_end", "pinned_start")
_HOURS_A_DAY = 8


def complete_dates(table: Table) -> None:
    """Exports write 20270115 for a date, and its time of day in the next column."""
    for one in table.meaning(*_MOMENTS):
        if "date" in one.sense.words and all(map(_COMPACT_DATE.fullmatch, one.names.values())):
            one.replace([_COMPACT_DATE.sub(r"\1-\2-\3", text or "") for text in one.texts])
    for day, clock in pairwise(table.fields):
        is_paired = day.sense.meaning in _MOMENTS and clock.meaning in (day.sense.meaning, "time_of_day")
        is_paired = (is_paired and not clock.told) or clock.told == "time_of_day"
        if is_paired and day.is_dated and clock.filled and None not in map(seconds_of_day, clock.filled):
            day.replace(list(map(_joined, day.cells, day.texts, map(seconds_of_day, clock.cells))))
            give(clock, "time_of_day")


def _joined(cell: object, text: str | None, seconds: int | None) -> object:
    if text is None or seconds is None:
        return cell
    day = cell.isoformat()[:10] if isinstance(cell, date) else text
    return f"{day} {seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def qualify(book: Book, counts_working_time: bool) -> None:
    """`counts_working_time` says that a day of work would take several shifts."""
    for table in (table for table in book.tables if table.role):
        for one in fields_with(table, "unit_time"):
            if one.per > 1:
                book.note(f"The times under {quoted(one.header)} are for {one.per:,} pieces.")
        for one in fields_with(table, "base_quantity") if not table["unit_time"] else ():
            one.role = None
        for one in fields_with(table, "speed"):
            if "%" in one.header and any((rough_number(cell) or 0) > 2 for cell in one.filled):
                one.replace([text and f"{text.removesuffix('%')}%" for text in one.texts])
        for one in fields_with(table, "duration", "unit_time", "setup") if counts_working_time else ():
            _count_days(book, one)
        for one in fields_with(table, *_MOMENTS):
            if not one.told and one.is_numeric and _WEEK_NUMBER.search(folded(one.header)):
                _ask_about_weeks(book, table, one)
    _require_one_measure(book)


def _count_days(book: Book, one: Field) -> None:
    if _WORKING_DAYS.search(folded(one.header)) and one.unit in ("days", None):
        one.unit, one.factor = "hours", _HOURS_A_DAY
        book.warn(f"a working day under {quoted(one.header)} counts as {_HOURS_A_DAY} hours; else give hours")
    elif one.unit in ("days", "weeks"):
        book.warn(f"a day under {quoted(one.header)} is 24 hours of work, however short the shifts; else give hours")


def _ask_about_weeks(book: Book, table: Table, one: Field) -> None:
    counted = [one.answer(one.role.name, "they are weeks since the start")] if one.role and one.unit == "weeks" else []
    text = f"what do the numbers under {quoted(one.header)} count? For weeks of the calendar, write dates instead."
    book.ask(text, *counted, one.ignored(), place=table.place(None, one))


def _require_one_measure(book: Book) -> None:
    found = {
        one.role.name: (one, stated[1])
        for one in book.fields
        if one.role and one.role.name in ("quantity", "rate") and (stated := _MEASURE.search(one.header.lower()))
    }
    if len({measure for _, measure in found.values()}) > 1:
        headers = " and ".join(quoted(one.header) for one, _ in found.values())
        book.fault(f"{headers} count in different units; convert one of them", found["rate"][0].grid.name)
