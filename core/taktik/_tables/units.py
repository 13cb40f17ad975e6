"""Lengths of time as people type them, and the one unit in which an instance counts them."""

import datetime
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from taktik.dates import SECONDS_IN
from taktik.exact import plain

_SPELLINGS = {
    "seconds": "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundo segundos",
    "minutes": "m mn min mins minute minutes minuten minuto minutos",
    "hours": "h hr hrs hour hours std stunde stunden heure heures hora horas",
    "days": "d dy dys day days tag tage tagen j jour jours dia dias día días",
    "weeks": "w wk wks week weeks woche wochen sem semaine semaines semana semanas",
}
UNIT_WORDS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_ELAPSED = {**SECONDS_IN, "weeks": 7 * 86400}
_WORKING = {**SECONDS_IN, "days": 8 * 3600, "weeks": 40 * 3600}
_CLOCK = re.compile(r"([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?")
_PART = re.compile(r"([+\-−]?[\d.,]{1,30})\s*([^\W\d_]+)\.?\??\s*")
# A spreadsheet keeps a time as days since one of these, so one past 24 hours arrives as a date.
_EPOCHS = {1900: datetime.datetime(1899, 12, 31), 1904: datetime.datetime(1904, 1, 1)}
_FALSE_LEAP_DAY = datetime.datetime(1900, 3, 1)


class Span(NamedTuple):
    amount: float | Fraction
    unit: str | None = None
    """None for a bare number."""
    is_clock: bool = False
    """Typed as 1:30, which says nothing of the unit that its writer counts in."""


def unit_named(word: str) -> str | None:
    return UNIT_WORDS.get(word.strip(" .()[]").casefold())


def clock_seconds(cell: object) -> Fraction | None:
    """Of hours:minutes, or hours:minutes:seconds, as text or as a spreadsheet's time."""
    if isinstance(cell, datetime.date) and cell.year in _EPOCHS:
        moment = cell if isinstance(cell, datetime.datetime) else datetime.datetime(cell.year, cell.month, cell.day)
        cell = moment - _EPOCHS[cell.year] + datetime.timedelta(days=cell.year == 1900 and moment >= _FALSE_LEAP_DAY)
    if isinstance(cell, datetime.timedelta):
        return Fraction(round(cell.total_seconds() * 1000), 1000)
    text = str(cell).strip() if isinstance(cell, str | datetime.time) else ""
    if ":" not in text or not (found := _CLOCK.fullmatch(text)):
        return None
    return 3600 * int(found[1]) + 60 * int(found[2]) + Fraction((found[3] or "0").replace(",", "."))


def parts_with_units(text: str) -> list[tuple[str, str]]:
    """The numbers and units of a text such as `1.5h` or `1 h 30 min`; none if it is no such text."""
    text = re.sub(r"^(\d+) ?h ?([0-5]\d)$", r"\1h \2min", text.strip())
    parts, at = [], 0
    while (found := _PART.match(text, at)) and (unit := unit_named(found[2])):
        parts.append((found[1], unit))
        at = found.end()
    return parts if at == len(text) else []


@dataclass(frozen=True)
class Scale:
    """Counts spans in `unit`, which is also that of bare numbers."""

    unit: str | None
    working_days: bool = False
    """Whether a day has 8 hours, and a week 5 days."""
    bare_unit: str | None = None
    """That of bare numbers, where it is another."""

    def number(self, *parts: Span) -> float:
        seconds = _WORKING if self.working_days else _ELAPSED
        amount, unit, _ = parts[0]
        if len(parts) == 1 and (unit or self.bare_unit or self.unit) == self.unit:
            return plain(amount)
        own = self.unit or "minutes"
        total = sum(Fraction(str(part.amount)) * seconds[part.unit or self.bare_unit or own] for part in parts)
        counted = Fraction(total, seconds[own])
        return plain(round(counted, 6) if parts[0].is_clock else counted)
