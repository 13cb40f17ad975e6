"""For formats: text files that are lines of numbers, with errors that give the line."""

import math
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from taktik._errors import Fault, InputError
from taktik.fields import LARGEST_AMOUNT, MOST_RECORDS
from taktik.wording import counted, quoted

__all__ = ["Line", "Lines", "opening"]

_LINE = re.compile(r"^.*$", re.MULTILINE)
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_MOST_DIGITS = 30


class Line(NamedTuple):
    """A line that holds data, split at white space."""

    number: int
    words: list[str]

    def error(self, cause: str) -> InputError:
        return InputError(Fault(cause, place=f"line {self.number}"))

    def is_numbers(self) -> bool:
        return all(map(_NUMBER.fullmatch, self.words))

    def amount(self, index: int, what: str) -> float:
        """The word at `index` as a time or size."""
        if index >= len(self.words):
            raise self.error(f"the line ends where {what} should be; is the file cut short?")
        word = self.words[index]
        if len(word) < 16 and word.isascii() and word.isdigit():
            return int(word)
        value = float(word) if len(word) <= _MOST_DIGITS and _NUMBER.fullmatch(word) else math.nan
        if not 0 <= value <= LARGEST_AMOUNT:
            raise self.error(f"{what} must be a finite number from 0 to 10^15, not {quoted(word)}")
        return int(value) if value.is_integer() else value

    def whole(self, index: int, what: str, most: int = MOST_RECORDS) -> int:
        """The word at `index` as a count or an index."""
        value = self.amount(index, what)
        if not isinstance(value, int):
            raise self.error(f"{what} must be a whole number, not {value}")
        if value > most:
            raise self.error(f"{what} is {value:,}, above the limit of {most:,}")
        return value

    def expect(self, count: int, what: str) -> None:
        """Require exactly `count` words."""
        if len(self.words) != count:
            hint = "; is the file cut short?" if len(self.words) < count else ""
            raise self.error(f"{what} needs {counted(count, 'number')}, but the line has {len(self.words)}{hint}")


class Lines:
    """The data lines of a text, read on demand. Blank lines and `#` comments are skipped."""

    def __init__(self, text: str) -> None:
        self._lines = _data_lines(text)
        self._last = 0

    def __iter__(self) -> Iterator[Line]:
        for line in self._lines:
            self._last = line.number
            yield line

    def take(self, what: str) -> Line:
        """The next line, which must hold `what`."""
        for line in self:
            return line
        raise InputError(Fault(f"the file ends before {what}; is it cut short?", place=f"line {self._last + 1}"))

    def finish(self, what: str) -> None:
        """Require that nothing follows `what`."""
        for line in self:
            raise line.error(f"more data follows {what}; is the count in the header too small?")


def opening(text: str, count: int) -> list[Line]:
    """The first data lines, for `Format.likelihood`."""
    return list(islice(_data_lines(text), count))


def _data_lines(text: str) -> Iterator[Line]:
    for number, match in enumerate(_LINE.finditer(text), 1):
        if words := match.group().partition("#")[0].split():
            yield Line(number, words)
