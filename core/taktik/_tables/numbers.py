"""Numbers as people type them: either decimal mark, thousands separators and percentages."""

import datetime
import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction

from taktik._reading import Answer
from taktik._tables.grid import Formatted
from taktik._tables.units import clock_seconds, parts_with_units
from taktik.exact import plain
from taktik.wording import quoted

MARKS = {"point": ".", ".": ".", "comma": ",", ",": ","}
_SPACES = " \xa0\u202f\u2009'’"
_LONGEST = 60
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {ord("−"): ord("-")}


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    thousands = rf"[1-9][0-9]{{0,2}}(?:[{grouping}{_SPACES}][0-9]{{3}})+"
    lakhs = rf"[1-9][0-9]?(?:[{grouping}][0-9]{{2}})+[{grouping}][0-9]{{3}}"
    grouped = f"{thousands}|{lakhs}"
    return re.compile(rf"[+-]?(?:(?:{grouped}|[0-9]+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]{{1,3}})?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


class CellError(Exception):
    """A cell's value cannot be used; the table adds the place. With answers, it is a question."""

    def __init__(self, cause: str, *answers: Answer) -> None:
        super().__init__(cause)
        self.answers = answers


class NotANumberError(CellError):
    """The text has no reading as a finite number."""


def in_ascii(text: str) -> str:
    """With full-width and other scripts' digits as plain ones."""
    if text.isascii():
        return text
    return "".join(str(unicodedata.decimal(letter, letter)) for letter in text.translate(_FULL_WIDTH))


def is_number(cell: object) -> bool:
    if isinstance(cell, str):
        return cell.isdecimal() or bool(readings_of(cell))
    return isinstance(cell, int | float | Formatted) and not isinstance(cell, bool)


def looks_numeric(cell: object) -> bool:
    """A number, or a length of time."""
    return is_number(cell) or clock_seconds(cell) is not None or (type(cell) is str and bool(parts_with_units(cell)))


def rough_number(cell: object) -> float | None:
    """For evidence only: it takes a comma for the decimal mark."""
    if isinstance(cell, Formatted):
        return cell.number
    try:
        return float(str(cell).replace(",", ".")) if is_number(cell) else None
    except ValueError:
        return None


def readings_of(text: str) -> dict[str, Decimal]:
    """The text's value under each decimal mark that allows it."""
    text = in_ascii(text).strip().removesuffix("%").rstrip()
    marks = [mark for mark, pattern in _PATTERNS.items() if len(text) < _LONGEST and pattern.fullmatch(text)]
    return {mark: Decimal(re.sub(rf"[^0-9eE+\-{mark}]", "", text).replace(",", ".")) for mark in marks}


def marks_in(cells: Iterable[object]) -> set[str]:
    """The decimal marks of those numbers that allow only one."""
    marked = (in_ascii(cell) for cell in cells if isinstance(cell, str) and not cell.isdigit())
    numbers = (text for cell in marked for text, _ in parts_with_units(cell) or [(cell, "")])
    return {next(iter(readings)) for readings in map(readings_of, numbers) if len(readings) == 1}


class NumberReader:
    """Reads the number cells of one sheet, all by one decimal mark."""

    def __init__(
        self,
        marks_seen: Callable[[], set[str]],
        separator: str | None,
        decimal: str | None,
        warn: Callable[[str], None],
    ) -> None:
        self._marks_seen = marks_seen
        self._separator = separator
        self._stated_mark = MARKS.get(decimal or "")
        self._warn = warn
        self._has_warned = False

    def number(self, cell: object, is_share: bool = False) -> float:
        if isinstance(cell, str):
            if cell.isascii() and cell.isdigit() and len(cell) < _LONGEST:
                return int(cell)
            value = self._decimal(cell := in_ascii(cell))
            if "%" in cell and not is_share:
                raise CellError(f"{quoted(cell)} is a percentage, but this must be a plain number")
            return plain(Fraction(value) / (100 if "%" in cell else 1))
        if isinstance(cell, Formatted):
            cell = cell.number
        if isinstance(cell, datetime.date):
            raise CellError(f"the date {cell} must be a number; format the cell as one, and type the value again")
        if isinstance(cell, bool) or not isinstance(cell, int | float):
            raise CellError(f"{quoted(cell)} must be a plain number")
        return int(cell) if float(cell).is_integer() else cell

    def _decimal(self, text: str) -> Decimal:
        readings = readings_of(text)
        if not readings or max(readings.values()).adjusted() > 300:
            raise NotANumberError(f"{quoted(text.strip())} is not a finite number")
        if self._stated_mark is not None:
            if self._stated_mark not in readings:
                raise CellError(f"{quoted(text)} is no number with the decimal mark '{self._stated_mark}'")
            return readings[self._stated_mark]
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        return readings[self._mark_for(text, readings)]

    def _mark_for(self, text: str, readings: dict[str, Decimal]) -> str:
        """For a number such as 1,250: as the other numbers show, or as goes with the separator."""
        seen = self._marks_seen()
        if len(seen) == 1:
            return next(iter(seen))
        if not seen and "." in text and self._separator != ";":
            return "."
        if not seen and "," in text and self._separator in (",", ";"):
            mark = "." if self._separator == "," else ","
            if not self._has_warned:
                self._warn(f"numbers such as {quoted(text)} are read as {readings[mark]}; --decimal changes that")
                self._has_warned = True
            return mark
        answers = [Answer(f"it is {readings[MARKS[name]]}", (("--decimal", name),)) for name in ("point", "comma")]
        raise CellError(f"{quoted(text)} is ambiguous. Which is the decimal mark?", *answers)
