"""Working days. In a project, and under a header that says so, they are as long as the shop's day and keep to it."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from taktik.dates import SECONDS_IN
from taktik.exact import plain
from taktik.sheets import INDEX, TABLE, Book, Record, Spans
from taktik.wording import figure
from taktik_scheduling.model.values import DAYS, seconds_of_day
from taktik_scheduling.tables.building.columns import is_in_working_days
from taktik_scheduling.tables.shape import Shape

OFFICE_WEEK = {"days": list(DAYS[:5]), "from": "08:00", "to": "16:00"}
_DAY, _WORKING_DAYS_A_MONTH = 86400, 20
_LONG_UNITS = {"days", "weeks", "months"}


class Length(NamedTuple):
    time: float
    on_shift: bool


def counts_days_as_shifts(book: Book, further: Iterable[Spans]) -> bool:
    """Of a project: whether a day has 8 hours. Where all times are plain days, it is simply the unit."""
    units = (_units_in(book) | {span.unit for spans in further for span in spans}) - {None}
    return "working days" in units or bool(units & _LONG_UNITS and units != {"days"})


def _units_in(book: Book) -> set[str | None]:
    timed = (field for field in book.fields if field.role and field.role.kind in ("time", "lag"))
    values = (value for field in timed for value in book.parsed(field).values() if isinstance(value, Spans))
    return {span.unit for spans in values for span in spans if span.amount} | {book.hints.time_unit}


class WorkingTime:
    def __init__(self, shape: Shape, shifts: list[dict[str, Any]]) -> None:
        """`shifts` are those of the shop's own calendar."""
        self._book, self._has_shifts = shape.book, shape.has_shifts
        # Steps that are all timed in minutes are a process, in which resin cures at night too.
        self._is_project = shape.is_project and not _units_in(shape.book) <= {"minutes", "seconds", None}
        hours = _open_seconds(shifts)
        self._day = Counter(hours.values()).most_common(1)[0][0] if hours else None
        self._days_a_week = sum(day in DAYS for day in hours) or len(OFFICE_WEEK["days"])

    def of_cell(self, row: Record, role: str) -> Length | None:
        """None for an empty cell."""
        if (time := row.get(role)) is None:
            return None
        field = row[TABLE][role]
        spans = self._book.parsed(field).get(field.cells[row[INDEX]]) if field else None
        if not isinstance(spans, Spans):  # it comes from a matrix, or from another table
            return Length(time, self._is_project and self._day is not None)
        return self.of_spans(spans, is_in_working_days(field))

    def of_spans(self, spans: Spans, says_working: bool = False) -> Length:
        book, units = self._book, {span.unit for span in spans}
        is_working = says_working or self._is_project or "working days" in units
        if not is_working or units & {"elapsed days", "elapsed weeks"} or not any(span.amount for span in spans):
            return Length(book.scale.number(*spans), False)
        if self._day is None:
            if self._has_shifts:
                book.warn(
                    "every shift names its machines or people, so working days of other tasks "
                    "run round the clock; add a shift without 'for'"
                )
            return Length(book.scale.number(*spans), False)
        day, own = self._day, book.scale.unit or "minutes"
        seconds = SECONDS_IN | {
            "days": day,
            "working days": day,
            "weeks": self._days_a_week * day,
            "months": _WORKING_DAYS_A_MONTH * day,
        }
        named = [span.unit or book.scale.bare_unit or own for span in spans]
        if not SECONDS_IN.keys() - {"days"} >= set(named):
            book.note(f"Working days keep to the shifts, and each has {figure(Fraction(day, 3600))} hours.")
        total = sum(Fraction(str(span.amount)) * seconds[unit] for span, unit in zip(spans, named, strict=True))
        return Length(plain(round(Fraction(total, SECONDS_IN[own]), 6)), True)

    def without_a_machine(self, row: Record) -> tuple[Record, bool]:
        """The row with the duration that it then has, and whether that keeps to the shop's calendar."""
        if row.get("lead_time"):
            length = self.of_cell(row, "lead_time")
            row = row | {"unit_time": None, "rate": None}
        else:
            length = None if isinstance(row.get("duration"), str) else self.of_cell(row, "duration")
        if length is None:
            return row, self._is_project and self._day is not None
        return row | {"duration": length.time}, length.on_shift

    def work(self, row: Record, role: str, task: dict[str, Any]) -> float:
        """A part of the task's duration, which is counted in the same way."""
        field = row[TABLE][role]
        spans = self._book.parsed(field)[field.cells[row[INDEX]]]
        time: float = self.of_spans(spans, says_working=True).time if task.get("on_shift") else row[role]
        return time


def _open_seconds(shifts: list[dict[str, Any]]) -> dict[str, int]:
    """By day of the week or date, the time that the shifts which begin on it cover."""
    stretches: dict[str, list[tuple[int, int]]] = {}
    for shift in (shift for shift in shifts if "from" in shift and "to" in shift):
        opens, closes = seconds_of_day(shift["from"]), seconds_of_day(shift["to"])
        for day in shift.get("dates") or shift.get("days", DAYS):
            stretches.setdefault(day, []).append((opens, closes + _DAY * (closes <= opens)))
    covered = {}
    for day, own in stretches.items():
        total = reached = 0
        for opens, closes in sorted(own):
            total += max(0, closes - max(opens, reached))
            reached = max(reached, closes)
        covered[day] = min(total, _DAY)
    return covered
