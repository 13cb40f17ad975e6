"""Shifts and breaks, and the moments `start` and `now`."""

import re
from datetime import date, datetime, time
from typing import Any

from taktik.sheets import INDEX, TABLE, WEEKDAY_NAMED, Answer, Book, Field, Record, Spans, folded
from taktik.wording import listed, quoted
from taktik_scheduling.tables.columns import Shape
from taktik_scheduling.tables.plant import Plant
from taktik_scheduling.tables.roles import fields_with
from taktik_scheduling.values import DAYS

_WEEKS = {
    range(7): "all|daily|every ?day|24/7|taglich|tous les jours|todos|diario",
    range(5): "weekdays?|work ?days|working days|werktags?|wochentags|laborables",
    range(5, 7): "weekends?|wochenende",
}
_THROUGH = r"\s*(?:[-–—]|\.\.|\b(?:to|through|thru|bis|au|a)\b)\s*"
# A spreadsheet counts days from 1900, so a date of our time that has lost its format is one of these.
_SERIAL_DAYS = range(36_526, 73_051)
_DAY_ZERO = date(1899, 12, 30).toordinal()


def moments_of(book: Book, *roles: str) -> list[date]:
    fields = [
        one
        for one in book.fields
        if one.role and one.role.kind == "moment" and one.role.name in (roles or [one.role.name])
    ]
    return [value for one in fields for value in book.parsed(one).values() if isinstance(value, date)]


def is_on_calendar(book: Book, shape: Shape) -> bool:
    has_shifts = any(map(len, shape.tables["shifts"]))
    return (
        has_shifts or "start" in book.settings or isinstance(book.settings.get("now"), date) or bool(moments_of(book))
    )


def settle_start(book: Book, shape: Shape) -> None:
    """Without `start`, it is the earliest release date. Actual times need `now`."""
    actual = sorted(map(_with_time, moments_of(book, "actual_start")))
    if is_on_calendar(book, shape) and "start" not in book.settings:
        if releases := moments_of(book, "release"):
            book.settings["start"] = min(map(_with_time, releases))
            book.note(f"The plan starts at the earliest release, {book.settings['start']:%Y-%m-%d %H:%M}.")
        else:
            first = min(map(_with_time, moments_of(book) or [date.today()])).date()
            example = Answer("or any other date and time", (("--set", f"start={first}T00:00"),))
            book.ask("there are dates or shifts, but no start and no release date. When does the plan start?", example)
    starts = [one for one in book.fields if one.role and one.role.name == "actual_start" and one.filled]
    if starts and "now" not in book.settings:
        numbers = (value[0].amount for value in book.parsed(starts[0]).values() if isinstance(value, Spans))
        latest = f"{actual[-1]:%Y-%m-%dT%H:%M:%S}".removesuffix(":00") if actual else str(max(numbers, default=0))
        example = Answer("the latest actual start, or any later moment", (("--set", f"now={latest}"),))
        book.ask("actual times need 'now', before which nothing else starts. What time is it?", example)
    for one in book.fields:
        if one.role and one.role.kind == "moment":
            _doubt_numbers(book, shape, one)


def _doubt_numbers(book: Book, shape: Shape, one: Field) -> None:
    """Numbers in a column of moments count from the start, which dates that have lost their form do not."""
    spans = {cell: value[0] for cell, value in book.parsed(one).items() if isinstance(value, Spans)}
    table = next(table for table in book.tables if one in table.fields)
    is_of_dates = "date" in one.sense.words or len(spans) < len(one.filled)
    for cell, span in spans.items() if is_on_calendar(book, shape) else ():
        if span.is_clock and table.role != "breaks":
            book.fault("this is a time without its day; give the date too", table.place(one.cells.index(cell), one))
    amounts = [int(span.amount) for span in spans.values() if not span.unit]
    if amounts and all(
        amount in _SERIAL_DAYS or re.fullmatch(r"20\d\d[01]\d[0-3]\d", str(amount)) for amount in amounts
    ):
        cause = f"numbers such as {amounts[0]} look like dates that have lost their form"
        if (is_of_dates or _are_days_near_start(book, amounts)) and not one.told and is_on_calendar(book, shape):
            times = one.answer(one.role.name if one.role else "", "times").paste
            cause += f"; write them as 2027-01-04, or give {times} if they are times since the start"
            book.fault(cause, table.place(one.cells.index(next(iter(spans))), one))
        else:
            book.warn(f"under {quoted(one.header)}, {cause}, but they count as times since the start")


def _are_days_near_start(book: Book, amounts: list[int]) -> bool:
    start = book.settings.get("start")
    return isinstance(start, date) and all(abs(_DAY_ZERO + amount - start.toordinal()) <= 366 for amount in amounts)


def _with_time(moment: date) -> datetime:
    return moment if isinstance(moment, datetime) else datetime.combine(moment, time())


def shifts_of(book: Book, shape: Shape, plant: Plant) -> list[dict[str, Any]]:
    shifts = []
    records = [record for table in shape.tables["shifts"] for record in book.records(table)]
    patterns = {record.get("calendar") for record in records}
    if records and (missing := plant.calendars.keys() - patterns):
        book.fault(
            f"machines or resources follow {listed(sorted(missing))}, but no shift has that name",
            shape.tables["shifts"][0].place(),
        )
    for record in records:
        owners = plant.owners_in(record)
        if plant.calendars and owners is None and record.get("calendar"):
            if record["calendar"] not in plant.calendars:
                book.warn(f"nothing follows the shift {quoted(record['calendar'])}, so it is left out")
                continue
            owners = plant.calendars[record["calendar"]]
        _require(book, record, "from", "to")
        shift = {
            "for": owners,
            "days": _ticked_days(book, record) if "weekday" in record else _days(book, record),
            **{key: record.get(key) for key in ("from", "to", "capacity")},
        }
        shifts.append({key: value for key, value in shift.items() if value is not None})
    return shifts


def _ticked_days(book: Book, record: Record) -> list[str]:
    ticked = (one for one in fields_with(record[TABLE], "weekday") if book.values(one)[record[INDEX]])
    return [DAYS[WEEKDAY_NAMED[folded(one.header).rstrip(".")]] for one in ticked]


def _days(book: Book, record: Record) -> list[str] | None:
    if (text := record.get("days")) is None:
        return None
    days: list[int] = []
    for part in re.split(
        r"\s*(?:[,;/&+]|\b(?:and|und|et|y)\b)\s*", re.sub(_THROUGH, "-", folded(text).replace("24/7", "all"))
    ):
        named = next((week for week, words in _WEEKS.items() if re.fullmatch(words, part)), None)
        for word in part.replace(".", " ").replace(" -", "-").split() if named is None and part != "none" else ():
            ends = [WEEKDAY_NAMED.get(end, WEEKDAY_NAMED.get(end.removesuffix("s"), -1)) for end in word.split("-")]
            if -1 in ends or len(ends) > 2:
                book.refuse(record, "days", f"{quoted(text)} are no days of the week such as Mon-Fri or Sat, Sun")
            days += [(ends[0] + later) % 7 for later in range((ends[-1] - ends[0]) % 7 + 1)]
        days += named or ()
    return [DAYS[day] for day in dict.fromkeys(days)]


def breaks_of(book: Book, shape: Shape, plant: Plant) -> list[dict[str, Any]]:
    breaks = [{"for": names, "from": 0, "to": moment} for names, moment in plant.late_starts]
    for table in shape.tables["breaks"]:
        clocks = {
            role: [
                isinstance(value, Spans) and value[0].is_clock and float(value[0].amount)
                for value in map(book.parsed(one).get, one.cells)
            ]
            for role in ("from", "to")
            if (one := table[role])
        }
        for at, record in enumerate(book.records(table)):
            owners, day = plant.owners_in(record), record.get("date")
            ends = {
                role: _moment(book, record, role, day, clocks[role][at] if role in clocks else False)
                for role in ("from", "to")
            }
            if isinstance(ends["from"], str) and ends["to"] is None and len(ends["from"]) == len("2027-01-04"):
                ends["to"] = ends["from"]
            _require(book, record | ends, "from", "to")
            breaks.append({**({} if owners is None else {"for": owners}), **ends})
    return breaks


def _moment(book: Book, record: Record, role: str, day: str | None, seconds: float | bool) -> Any:
    if seconds is False:
        return day if record.get(role) is None else record[role]
    if not isinstance(day, str):
        book.refuse(record, role, "a break needs its date; for one that comes every day, split the shift into two rows")
        return 0
    return f"{day[:10]}T{int(seconds) // 3600:02}:{int(seconds) // 60 % 60:02}"


def _require(book: Book, record: Record, *roles: str) -> None:
    for role in roles:
        if record.get(role) is None:
            book.refuse(record, role, f"'{role}' is empty")
