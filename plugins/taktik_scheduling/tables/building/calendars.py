"""Shifts, overtime and breaks, and the moments `start` and `now`."""

from datetime import date, datetime, time, timedelta
from typing import Any

from taktik.dates import Timescale, parse_date
from taktik.sheets import INDEX, TABLE, WEEKDAY_NAMED, Answer, Book, Record, Spans, folded, weekdays_in
from taktik.wording import listed, quoted
from taktik_scheduling.model.values import DAYS
from taktik_scheduling.tables.building.plant import EVERY, Plant
from taktik_scheduling.tables.roles import INFO, fields_with
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.vocabulary import sheet_named

_DAY = 86400

NO_NOW = "none"
"""As the setting `now`, it says that the plan begins at 0 although there are actual times."""


def moments_of(book: Book, *roles: str) -> list[date]:
    fields = [
        field
        for field in book.fields
        if field.role and field.role.kind == "moment" and field.role.name in (roles or [field.role.name])
    ]
    return [value for field in fields for value in book.parsed(field).values() if isinstance(value, date)]


def is_on_calendar(book: Book, shape: Shape) -> bool:
    is_dated = "start" in book.settings or isinstance(book.settings.get("now"), date)
    return shape.has_shifts or is_dated or bool(moments_of(book))


def settle_start(book: Book, shape: Shape) -> None:
    """Without `start`, it is the earliest release date."""
    _ask_for_now(book)
    if book.settings.get("now") == NO_NOW:
        del book.settings["now"]
    if not is_on_calendar(book, shape):
        return
    if "start" not in book.settings and (releases := moments_of(book, "release")):
        book.settings["start"] = min(map(_with_time, releases))
        book.note(f"The plan starts at the earliest release, {book.settings['start']:%Y-%m-%d %H:%M}.")
    elif "start" not in book.settings and not book.reading.questions:  # an answer may change the dates
        first = min(map(_with_time, moments_of(book) or [date.today()])).date()
        example = Answer("or any other date and time", (("--set", f"start={first}T00:00"),))
        book.ask("there are dates or shifts, but no start and no release date. When does the plan start?", example)
    for table in (table for table in shape.read if table.kind not in ("breaks", "overtime")):
        for field in (field for field in table.fields if field.role and field.role.kind == "moment"):
            values = book.parsed(field).items()
            for cell in (cell for cell, value in values if isinstance(value, Spans) and value[0].is_clock):
                book.fault(
                    "this is a time without its day; give the date too", table.place(field.cells.index(cell), field)
                )


def _ask_for_now(book: Book) -> None:
    """Where every row has its actual times, the table is a record of past work, and nothing would be left to plan."""
    columns = [field for field in book.fields if field.role and field.role.name.startswith("actual_")]
    starts = [field for field in columns if field.role and field.role.name == "actual_start" and field.filled]
    if not starts or "now" in book.settings or book.reading.questions:
        return
    dates = sorted(map(_with_time, moments_of(book, "actual_start")))
    numbers = (value[0].amount for value in book.parsed(starts[0]).values() if isinstance(value, Spans))
    latest = f"{dates[-1]:%Y-%m-%dT%H:%M:%S}".removesuffix(":00") if dates else str(max(numbers, default=0))
    answers = [
        Answer("the latest actual start, or any later moment", (("--set", f"now={latest}"),)),
        Answer("plan all of the work anew", tuple(field.answer(INFO).flags[0] for field in columns)),
    ]
    is_record = None not in starts[0].texts and any(starts[0] in t.fields for t in book.tables if t.kind != "progress")
    text = "actual times need 'now', before which nothing else starts. What time is it?"
    book.ask(text, *(answers[::-1] if is_record else answers))


def _with_time(moment: date) -> datetime:
    return moment if isinstance(moment, datetime) else datetime.combine(moment, time())


def moment_number(book: Book, moment: float | str, end_of_day: bool = False) -> float:
    if not isinstance(moment, str):
        return moment
    try:
        origin = _with_time(parse_date(str(book.settings["start"])))
    except ValueError:
        return 0  # the shop's own rules refuse such a start
    return Timescale(origin, book.scale.unit or "minutes").number(parse_date(moment), end_of_day)


def common_shifts(book: Book, shape: Shape, plant: Plant) -> list[dict[str, Any]]:
    """Those of the shop's own calendar. They are needed before the tasks have named all machines and resources."""
    records = (record for table in shape.tables["shifts"] for record in book.records(table))
    return [
        _hours(book, record)
        for record in records
        if folded(record.get("for") or EVERY[0]) in EVERY and not (plant.calendars and record.get("calendar"))
    ]


def shifts_of(book: Book, shape: Shape, plant: Plant) -> list[tuple[dict[str, Any], Record]]:
    """Each with its first row. The rows of a roster that differ only in their date are one shift."""
    shifts: dict[object, tuple[dict[str, Any], Record]] = {}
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
        shift = ({} if owners is None else {"for": owners}) | _hours(book, record)
        key = repr((shift | {"dates": None}, record.get("entry"))) if "dates" in shift else id(record)
        if key in shifts:
            shifts[key][0]["dates"] += shift["dates"]
        else:
            shifts[key] = shift, record
    return list(shifts.values())


def _hours(book: Book, record: Record) -> dict[str, Any]:
    hours = {key: record.get(key) for key in ("from", "to", "capacity")}
    if isinstance(day := record.get("date"), str):
        hours["dates"] = [day.removesuffix("T00:00")]  # a column of days beside it only names the date's
    elif day is not None:
        book.refuse(record, "date", "must be a date")
    else:
        hours["days"] = _ticked_days(book, record) if "weekday" in record else _days(book, record)
    return {key: value for key, value in hours.items() if value is not None}


def _ticked_days(book: Book, record: Record) -> list[str]:
    ticked = (field for field in fields_with(record[TABLE], "weekday") if book.values(field)[record[INDEX]])
    return [DAYS[WEEKDAY_NAMED[folded(field.header).rstrip(".")]] for field in ticked]


def _days(book: Book, record: Record) -> list[str] | None:
    if (text := record.get("days")) is None:
        return None
    if (days := weekdays_in(text)) is None:
        book.refuse(record, "days", f"{quoted(text)} are no days of the week such as Mon-Fri or Sat, Sun")
    return [DAYS[day] for day in days or ()]


def breaks_of(book: Book, shape: Shape, plant: Plant) -> list[tuple[dict[str, Any], Record | None]]:
    breaks: list[tuple[dict[str, Any], Record | None]] = [
        ({"for": names, "from": 0, "to": moment}, None) for names, moment in plant.late_starts
    ]
    for record in (record for table in shape.tables["breaks"] for record in book.records(table)):
        breaks.append((closed := _stretch(book, plant, record, "amount"), record))
        crews = [name for name in closed.get("for", ()) if plant.resources.get(name, {}).get("capacity", 1) > 1]
        if crews and "amount" not in record and sheet_named(record[TABLE].name) == "absences":
            book.warn(f"an absence takes all of {quoted(crews[0])}; a column 'amount' would say how many are away")
    return breaks


def overtime_of(book: Book, shape: Shape, plant: Plant) -> list[tuple[dict[str, Any], Record]]:
    records = [record for table in shape.tables["overtime"] for record in book.records(table)]
    for record in records:
        if record.get("from") is None and record.get("to") is None:
            book.refuse(record, "date", "overtime needs the times 'from' and 'to'")
    return [(_stretch(book, plant, record, "capacity"), record) for record in records]


def _stretch(book: Book, plant: Plant, record: Record, count: str) -> dict[str, Any]:
    owners, (begin, end) = plant.owners_in(record), _ends(book, record)
    _require(book, record | {"from": begin, "to": end}, "from", "to")
    optional = {"for": owners, count: record.get(count)}
    return {key: value for key, value in optional.items() if value is not None} | {"from": begin, "to": end}


def _ends(book: Book, record: Record) -> list[Any]:
    """On one date, an end at or before the beginning lies on the next day."""
    day, (begin, end) = record.get("date"), (_clock(book, record, role) for role in ("from", "to"))
    if not isinstance(day, str) and (begin is not None or end is not None):
        cause = "a break needs its date; for one that comes every day, split the shift into two rows"
        if record[TABLE].kind == "overtime":
            cause = "overtime needs its date; for hours that come every week, add a shift"
        book.refuse(record, "from" if begin is not None else "to", cause)
        return [0, 0]
    end = end + _DAY if end is not None and end <= (begin or 0) else end
    ends = []
    for role, seconds in (("from", begin), ("to", end)):
        if seconds is None:
            ends.append(day if record.get(role) is None else record[role])
        else:
            midnight = datetime.fromisoformat(str(day)[:10])
            ends.append(f"{midnight + timedelta(seconds=seconds):%Y-%m-%dT%H:%M}")
    is_one_day = isinstance(ends[0], str) and ends[1] is None and "T" not in ends[0]
    return [ends[0], ends[0]] if is_one_day else ends


def _clock(book: Book, record: Record, role: str) -> float | None:
    """The seconds of a cell that holds only a time of day."""
    field = record[TABLE][role]
    value = book.parsed(field).get(field.cells[record[INDEX]]) if field else None
    return float(value[0].amount) % _DAY if isinstance(value, Spans) and value[0].is_clock else None


def _require(book: Book, record: Record, *roles: str) -> None:
    for role in roles:
        if record.get(role) is None:
            book.refuse(record, role, f"'{role}' is empty")
