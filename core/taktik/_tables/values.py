"""From the cells of a column to the values of its role's kind."""

import functools
import unicodedata
from collections.abc import Callable, Container, Iterable, Sequence
from datetime import date, datetime
from itertools import filterfalse
from typing import Any

from taktik._reading import Reading
from taktik._tables.cells import flag_of, is_empty, is_unreadable, text_of
from taktik._tables.escaping import split_names
from taktik._tables.grid import Formatted, Unreadable, is_blank
from taktik._tables.hints import Hints
from taktik._tables.notes import Notes
from taktik._tables.numbers import (
    CellError,
    NotANumberError,
    NumberReader,
    in_ascii,
    is_number,
    looks_numeric,
    marks_in,
)
from taktik._tables.runs import Runs, each
from taktik._tables.table import DATES, Field, Table
from taktik._tables.typed_dates import DateReader, is_date, seconds_of_day
from taktik._tables.units import Scale, Span, clock_seconds, parts_with_units
from taktik.tables import Column, Kind
from taktik.wording import figure, quoted

TIME_KINDS = ("time", "lag", "moment")
NUMERIC_KINDS = ("number", "count", "share", *TIME_KINDS)


class Spans(tuple[Span, ...]):
    """The parts of a length of time, before the unit is chosen."""


class CellReader:
    """Reads the cells of one sheet."""

    def __init__(
        self, separator: str | None, hints: Hints, notes: Notes, dates: DateReader, marks: Callable[[], set[str]]
    ) -> None:
        self._in_csv = separator is not None
        self._timescale, self._dates = hints.timescale, dates
        self._numbers = NumberReader(functools.cache(marks), separator, hints.decimal, notes.warn)
        self.names: Container[str] = ()
        """Names that are not split, and not taken for an empty cell."""
        self.as_typed = False

    def value(self, cell: object, column: Column, unit: str | None = None) -> Any:
        """None for an empty cell. A time is still `Spans` or a date."""
        is_name = self.as_typed and column.kind in ("text", "names") and isinstance(cell, str)
        if is_unreadable(cell) and not is_name:  # a plan's names are checked against its instance
            raise CellError(cell.cause if isinstance(cell, Unreadable) else f"the cell holds the error {cell}")
        optional = column.may_be_empty or not column.required
        if is_blank(cell):
            if optional:
                return None
            raise CellError("the cell is empty")
        text = text_of(cell, self._in_csv, self.as_typed)
        if text.casefold() in column.words:
            return text.casefold()
        if optional and is_empty(cell) and (column.kind != "text" or text not in self.names):
            return None
        if column.kind == "text":
            return text
        if column.kind == "names":
            return split_names(text, self.names) or None
        if column.kind == "flag":
            return flag_of(text)
        if column.kind == "clock":
            return self._clock(cell)
        if column.kind == "moment":
            return self._moment(cell, unit)
        if column.kind in TIME_KINDS:
            return self.spans(cell, unit, may_be_negative=column.kind == "lag")
        if self._timescale is not None and is_date(cell):
            return self._timescale.number(self._dates.read(cell))
        return self._numbers.number(cell, is_share=column.kind == "share")

    def spans(self, cell: object, unit: str | None = None, may_be_negative: bool = True) -> Spans:
        if unit == DATES:
            raise CellError(f"{quoted(text_of(cell, self._in_csv))} is under the unit {DATES}, but is read as no date")
        if isinstance(cell, str):
            cell = in_ascii(cell)
        if (seconds := clock_seconds(cell)) is not None:
            spans = [Span(seconds, "seconds", is_clock=True), *[Span(0, unit)] * bool(unit)]
        elif isinstance(cell, Formatted) and (shown := parts_with_units(cell.text.replace(" ", ""))):
            spans = [Span(cell.number, shown[0][1])]
        elif isinstance(cell, str) and not cell.isdigit() and (parts := parts_with_units(cell)):
            spans = [Span(self._numbers.number(number), own) for number, own in parts]
        else:
            spans = [Span(self._numbers.number(cell), unit)]
        if spans[0].amount < 0 and not may_be_negative:
            raise CellError(f"must be a time of 0 or more, not {figure(spans[0].amount)}")
        return Spans(
            spans[:1] + [part._replace(amount=-part.amount) if spans[0].amount < 0 else part for part in spans[1:]]
        )

    def _moment(self, cell: object, unit: str | None) -> Spans | date:
        return self.spans(cell, unit) if looks_numeric(cell) else self._dates.read(cell)

    def _clock(self, cell: object) -> str:
        seconds = seconds_of_day(cell)
        if seconds is None and (text := in_ascii(text_of(cell, self._in_csv)).removesuffix("h")).isdigit():
            seconds = seconds_of_day(f"{text}:00" if len(text) < 3 else f"{text[:-2]}:{text[-2:]}")
        if seconds is None:
            raise CellError(f"{quoted(text_of(cell, self._in_csv))} is no time of day from 00:00 to 24:00")
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}" + f":{seconds % 60:02}" * bool(seconds % 60)


class TypedCells:
    """Reads cells that belong to no file, such as those of a form. All of them tell the order of dates."""

    def __init__(self, texts: Sequence[str], time_unit: str) -> None:
        dates, self._scale = DateReader(None, lambda: texts), Scale(time_unit)
        self._reader = CellReader(None, Hints(), Notes(Reading()), dates, lambda: marks_in(texts))

    def value(self, text: str, kind: Kind) -> Any:
        """In the JSON form. A `CellError` says what is wrong."""
        try:
            return on_scale(self._reader.value(text, Column("", kind)), self._scale)
        except CellError as error:
            plainly = "as in 2027-01-04" if kind == "moment" else "without a separator of thousands"
            raise (
                CellError(f"{quoted(text)} can be read in two ways; write it {plainly}") if error.answers else error
            ) from None


def parsed(table: Table, field: Field, reader: CellReader, notes: Notes) -> dict[Any, Any]:
    """The value of each distinct cell. Faulty ones are noted, and have none."""
    column = field.role
    assert column is not None
    values: dict[Any, Any] = dict(field.plain) if column.kind == "text" and not column.words else {}
    causes: dict[Any, CellError] = {}

    def value(cell: object) -> Any:
        read = reader.value(cell, column, field.unit)
        if field.factor != 1 and is_number(cell):
            return Spans(span._replace(amount=span.amount * field.factor) for span in read)
        return read

    for cell in filterfalse(values.__contains__, field.distinct):
        try:
            values[cell] = each(cell, value)
        except CellError as error:
            is_near_list = column.may_be_list and isinstance(error, NotANumberError)
            causes[cell] = CellError(f"{error}, nor a list such as '3; 5' or '18*32'") if is_near_list else error
    for index, cell in enumerate(field.cells if causes else ()):
        if cell in causes:
            notes.fault(table.with_hint(index, causes[cell]), table.place(index, field), table.row_numbers[index])
    if column.kind == "text" and (both := _lookalikes(values.values())):
        notes.warn(f"the column {quoted(field.header)} has both {both}, which count as two names")
    return values


def on_scale(value: Any, scale: Scale) -> Any:
    """A time as a number, and a date as its text in the JSON form. A list is written out."""
    if isinstance(value, Spans):
        return scale.number(*value)
    if isinstance(value, Runs):
        return each(value, lambda entry: on_scale(entry, scale)).written_out()
    if isinstance(value, datetime):
        return value.isoformat("T", "auto" if value.second or value.microsecond else "minutes")
    return value.isoformat() if isinstance(value, date) else value


def _lookalikes(names: Iterable[str | None]) -> str | None:
    """Names are kept as typed, so a slip such as `Lathe` for `lathe` would silently add a machine."""
    typed = list(dict.fromkeys(filter(None, names)))
    together = unicodedata.normalize("NFKC", "\0".join(typed)).casefold()  # at once, for speed
    keys = " ".join(together.split()).replace(".\0", "\0").removesuffix(".").split("\0")
    if not len(set(keys)) < len(keys) == len(typed):
        return None
    first: dict[str, str] = {}
    pairs = ((first.setdefault(key, name), name) for key, name in zip(keys, typed, strict=True))
    return " and ".join(map(quoted, next(pair for pair in pairs if pair[0] != pair[1])))
