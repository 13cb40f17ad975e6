"""Dates as people type them, with one order of day and month for the whole file."""

import contextlib
import functools
import re
from collections.abc import Callable, Iterable
from datetime import date, datetime, time, timedelta
from typing import Any

from taktik._reading import Answer
from taktik._tables.numbers import CellError, in_ascii
from taktik._tables.units import clock_seconds
from taktik._tables.words import folded
from taktik.dates import parse_date
from taktik.wording import quoted

ORDERS = ("dmy", "mdy")
_MONTHS = (
    "jan january januar janner janv janvier ene enero",
    "feb february februar fev fevr fevrier febrero",
    "mar march marz mrz maerz mars marzo",
    "apr april avr avril abr abril",
    "may mai mayo",
    "jun june juni juin junio",
    "jul july juli juil juillet julio",
    "aug august aout ago agosto",
    "sep sept september septembre septiembre",
    "oct october okt oktober octobre octubre",
    "nov november novembre noviembre",
    "dec december dez dezember decembre dic diciembre",
)
_WEEKDAYS = (
    "mon monday mo montag lu lun lundi lunes",
    "tue tues tuesday tu di dienstag ma mar mardi martes",
    "wed wednesday we mi mittwoch me mer mercredi mie miercoles",
    "thu thur thurs thursday th do donnerstag je jeu jeudi ju jue jueves",
    "fri friday fr freitag ve ven vendredi vi vie viernes",
    "sat saturday sa samstag sonnabend sam samedi sab sabado",
    "sun sunday su so sonntag dim dimanche dom domingo",
)
WEEKDAY_NAMED = {name: day for day, names in enumerate(_WEEKDAYS) for name in names.split()}
_MONTH = "(?:" + "|".join(" ".join(_MONTHS).split()) + r")\.?"
_YEAR = r"(?:\d{4}|\d\d)"
_TIME = r"\d\d?(?::\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]\.? ?m\.?)?| ?[ap]\.?m\.?|h\d\d)"
_DATE = re.compile(
    rf"(?:(?P<weekday>{'|'.join(WEEKDAY_NAMED)})\.?,? +)?"
    rf"(?P<day>(?P<numbers>\d\d?[./-] ?\d\d?[./-] ?{_YEAR})|\d{{4}}[./-]\d\d?[./-]\d\d?"
    rf"|\d\d?(?:st|nd|rd|th|er|\.)?[ /-]*(?:de )?{_MONTH},?[ /-]*(?:de )?{_YEAR}"
    rf"|{_MONTH} *\d\d?(?:st|nd|rd|th)?,? +{_YEAR})"
    rf"(?:(?:,? +|t)(?P<time>{_TIME})(?: uhr)?(?P<zone> ?(?:z|[+-]\d\d(?::?\d\d)?|[a-z]{{3,4}}))?)?"
)
_LONGEST = 60


def _match(cell: object) -> re.Match[str] | None:
    is_possible = isinstance(cell, str) and 5 < len(cell) < _LONGEST
    return _DATE.fullmatch(" ".join(folded(in_ascii(str(cell))).split())) if is_possible else None


def is_date(cell: object) -> bool:
    return (isinstance(cell, date) and clock_seconds(cell) is None) or _match(cell) is not None


def seconds_of_day(cell: object) -> int | None:
    """Of a time of day such as 06:00, 2 PM or 6h30."""
    seconds = clock_seconds(cell)
    if seconds is None and isinstance(cell, str):
        text = " ".join(in_ascii(cell).casefold().removesuffix("uhr").split())
        seconds = clock_seconds(text)
        if seconds is None and re.fullmatch(_TIME, text):
            with contextlib.suppress(ValueError):
                at = _parser().parse(text.replace("h", ":").replace(".", "").replace(" m", "m")).time()
                seconds = clock_seconds(at)
    return None if seconds is None or seconds > 86400 else round(seconds)


@functools.cache
def _parser() -> Any:
    from dateutil.parser import parser, parserinfo

    months = [tuple(names.split()) for names in _MONTHS]
    words = {"MONTHS": months, "WEEKDAYS": [], "JUMP": [*parserinfo.JUMP, "de", "er"]}
    return parser(type("Languages", (parserinfo,), words)())


def _readings(found: re.Match[str]) -> dict[str, date]:
    """The day under each order that allows it. A weekday before it may rule one out."""
    readings = {}
    for order in ORDERS:
        with contextlib.suppress(ValueError, OverflowError):
            if found["numbers"]:
                first, second, year = map(int, re.findall(r"\d+", found["numbers"]))
                day, month = (first, second) if order == "dmy" else (second, first)
                readings[order] = date(year + 2000 * (year < 100), month, day)
            elif re.match(r"\d{4}", found["day"]):
                readings[order] = date(*map(int, re.findall(r"\d+", found["day"])))
            else:
                readings[order] = _parser().parse(found["day"].replace(".", " "), dayfirst=True).date()
    fitting = {order: day for order, day in readings.items() if day.weekday() == WEEKDAY_NAMED.get(found["weekday"])}
    return fitting or readings


class DateReader:
    def __init__(self, order: str | None, all_cells: Callable[[], Iterable[object]]) -> None:
        self._stated_order = order
        self._all_cells = all_cells

    @functools.cached_property
    def _witnesses(self) -> dict[str, object]:
        """For each order, a date of the file that allows no other."""
        witnesses: dict[str, object] = {}
        for cell in self._all_cells():
            if (found := _match(cell)) and len(readings := _readings(found)) == 1:
                witnesses.setdefault(next(iter(readings)), cell)
        return witnesses

    def read(self, cell: object) -> date:
        """A `datetime`, or a `date` where the cell has no time. A date cell at midnight has none."""
        if isinstance(cell, datetime):
            cell = (cell + timedelta(milliseconds=500)).replace(microsecond=0)
            return cell.date() if cell.time() == time() else cell
        if isinstance(cell, date):
            return cell
        with contextlib.suppress(ValueError):
            return parse_date(str(cell))
        if not (found := _match(cell)):
            raise CellError(f"{quoted(cell)} is no date such as 2027-01-04 or 4 Jan 2027 06:00")
        if found["zone"]:
            raise CellError(f"{quoted(cell)} has a time zone; times are those of the wall clock, so leave it out")
        day = self._day(cell, found)
        if not found["time"]:
            return day
        if (seconds := seconds_of_day(found["time"])) is None or day == date.max:
            raise CellError(f"{quoted(found['time'])} is no time of day")
        return datetime.combine(day, time()) + timedelta(seconds=seconds)

    def _day(self, cell: object, found: re.Match[str]) -> date:
        readings = _readings(found)
        if not readings:
            raise CellError(f"{quoted(cell)} is no day of the calendar")
        if self._stated_order:
            if self._stated_order not in readings:
                raise CellError(f"{quoted(cell)} is no date in the order {self._stated_order}")
            return readings[self._stated_order]
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if len(self._witnesses) == 1:
            return readings[next(iter(self._witnesses))]
        if self._witnesses:
            day_first, month_first = (quoted(self._witnesses[order]) for order in ORDERS)
            raise CellError(f"{quoted(cell)} is unclear: {day_first} has the day first, but {month_first} the month")
        answers = [Answer(f"it is {day.day} {day:%B %Y}", (("--dates", order),)) for order, day in readings.items()]
        raise CellError(f"no date tells the day from the month. Which comes first in {quoted(cell)}?", *answers)
