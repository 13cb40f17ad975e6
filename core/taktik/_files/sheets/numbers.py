"""Numbers as people type them: either decimal mark, thousands separators, percentages and 1:30."""

import datetime
import re
import unicodedata
import warnings
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from taktik._errors import InputError, TaktikWarning
from taktik.dates import SECONDS_IN
from taktik.exact import plain
from taktik.wording import quoted, unknown

_UNIT_WORDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), "seconds"),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), "minutes"),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), "hours"),
    **dict.fromkeys(("d", "day", "days"), "days"),
}
_MARKS = {"point": ".", ".": ".", "comma": ",", ",": ","}
_CLOCK = re.compile(r"([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?")
_SPACES = " \xa0\u202f\u2009'’"
_LONGEST = 60


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    thousands = rf"[1-9][0-9]{{0,2}}(?:[{grouping}{_SPACES}][0-9]{{3}})+"
    lakhs = rf"[1-9][0-9]?(?:[{grouping}][0-9]{{2}})+[{grouping}][0-9]{{3}}"
    grouped = f"{thousands}|{lakhs}"
    return re.compile(rf"[+-]?(?:(?:{grouped}|[0-9]+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]{{1,3}})?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


class CellError(Exception):
    """A cell's value cannot be used; the table reader adds the place."""


def unit_named(word: str) -> str | None:
    return _UNIT_WORDS.get(word.strip().casefold())


def is_clock(cell: object) -> bool:
    return isinstance(cell, datetime.time | datetime.timedelta) or (
        isinstance(cell, str) and ":" in cell and _CLOCK.fullmatch(cell.strip()) is not None
    )


def looks_numeric(cell: object) -> bool:
    if isinstance(cell, str):
        return bool(_readings(cell)) or is_clock(cell)
    return (isinstance(cell, int | float) and not isinstance(cell, bool)) or is_clock(cell)


def _readings(text: str) -> dict[str, Decimal]:
    """The text's value under each decimal mark that allows it."""
    text = unicodedata.normalize("NFKC", text) if text.strip().isdecimal() else text
    text = text.strip().removesuffix("%").rstrip().replace("−", "-")
    marks = [mark for mark, pattern in _PATTERNS.items() if len(text) < _LONGEST and pattern.fullmatch(text)]
    return {mark: Decimal(re.sub(rf"[^0-9eE+\-{mark}]", "", text).replace(",", ".")) for mark in marks}


class NumberReader:
    """Reads the number cells of one sheet, all by one decimal mark and one unit of time."""

    def __init__(self, cells: Iterable[object], separator: str | None, decimal: str | None, unit: str | None) -> None:
        if decimal is not None and decimal not in _MARKS:
            raise InputError(unknown("decimal mark", decimal, ["point", "comma"]))
        if unit is not None and unit_named(unit) is None:
            raise InputError(unknown("time unit", unit, SECONDS_IN))
        self._separator = separator
        self.unit = unit and unit_named(unit)
        self._stated_mark = _MARKS.get(decimal or "")
        marked = (cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell))
        self._marks_seen = {next(iter(readings)) for readings in map(_readings, marked) if len(readings) == 1}
        self._warned: set[str] = set()

    def number(self, cell: object, is_share: bool = False) -> float:
        if isinstance(cell, str):
            if cell.isascii() and cell.isdigit() and len(cell) < _LONGEST:
                return int(cell)
            value = self._decimal(cell)
            if "%" in cell and not is_share:
                raise CellError(f"{quoted(cell)} is a percentage, but this must be a plain number")
            return plain(Fraction(value) / (100 if "%" in cell else 1))
        if isinstance(cell, datetime.date):
            raise CellError(f"the date {cell} must be a number; format the cell as one, and type the value again")
        if isinstance(cell, bool) or not isinstance(cell, int | float):
            raise CellError(f"{quoted(cell)} must be a plain number")
        return int(cell) if float(cell).is_integer() else cell

    def clock(self, cell: object, beside_plain_numbers: bool) -> float:
        """Hours:minutes, or hours:minutes:seconds, in the stated unit."""
        if isinstance(cell, datetime.timedelta):
            seconds = cell.total_seconds()
        else:
            parts = str(cell).strip().replace(",", ".").split(":")
            seconds = sum(float(part) * weight for part, weight in zip(parts, (3600, 60, 1), strict=False))
        if self.unit is None:
            if beside_plain_numbers:
                raise CellError(
                    f"{quoted(cell)} stands beside plain numbers of an unknown unit; "
                    "state it with --time-unit hours, minutes or seconds"
                )
            self._warn(
                "clock",
                f"times such as {quoted(cell)} are read as h:mm and counted in minutes; --time-unit changes that",
            )
        return plain(round(seconds / SECONDS_IN[self.unit or "minutes"], 6))

    def _decimal(self, text: str) -> Decimal:
        readings = _readings(text)
        if not readings or max(readings.values()).adjusted() > 300:
            raise CellError(f"{quoted(text.strip())} is not a finite number")
        if self._stated_mark is not None:
            if self._stated_mark not in readings:
                raise CellError(f"{quoted(text)} is no number with the decimal mark '{self._stated_mark}'")
            return readings[self._stated_mark]
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        return readings[self._mark_for(text, readings)]

    def _mark_for(self, text: str, readings: dict[str, Decimal]) -> str:
        """For a number such as 1,250: as the sheet's other numbers show, or as goes with the separator."""
        if len(self._marks_seen) == 1:
            return next(iter(self._marks_seen))
        if not self._marks_seen and "." in text and self._separator != ";":
            return "."
        if not self._marks_seen and "," in text and self._separator in (",", ";"):
            mark = "." if self._separator == "," else ","
            self._warn("mark", f"numbers such as {quoted(text)} are read as {readings[mark]}; --decimal changes that")
            return mark
        raise CellError(
            f"{quoted(text)} is ambiguous: it is {readings['.']} with --decimal point, "
            f"and {readings[',']} with --decimal comma; say which"
        )

    def _warn(self, topic: str, message: str) -> None:
        if topic not in self._warned:
            self._warned.add(topic)
            warnings.warn(message, TaktikWarning, stacklevel=2)
