"""The rows under a header, as columns that can be given roles."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import cached_property
from itertools import chain, filterfalse, islice
from typing import Any

from taktik._errors import InputError
from taktik._reading import Answer, ColumnReading, SheetReading
from taktik._tables.cells import is_empty, is_unreadable, plain_texts, text_of
from taktik._tables.grid import Formatted, Grid, Place, column_letters, is_blank
from taktik._tables.hints import IGNORE, INFO
from taktik._tables.notes import Notes
from taktik._tables.numbers import CellError, is_number, looks_numeric
from taktik._tables.totals import total_rows
from taktik._tables.typed_dates import is_date
from taktik._tables.units import unit_named
from taktik._tables.words import Sense, Vocabulary, folded, per_how_many
from taktik.tables import Column
from taktik.views import Cell
from taktik.wording import listed, quoted

DATES = "dates"
"""The unit of numbers that stand for days of the calendar."""
NO_HEADER = -1
"""The header row of a table that begins with its data."""
_SPARSEST, _MERGED = 20, 3
_SAMPLE, _SAMPLES_SHOWN, _LONGEST_SAMPLE = 200, 3, 40
_IN_UNIT = re.compile(r"(?i)\b(?:in|en) (\w{3,8})\b(?! ?\d)|[(\[](?:in |en )?(h|\w{3,8})[)\]]")


class Field:
    """A column as it was found. `role` says how it is read; without one, it is left out."""

    def __init__(self, grid: Grid, at: int, header: str, cells: list[Any], sense: Sense) -> None:
        self.grid, self.at, self.cells, self.sense = grid, at, cells, sense
        self.has_header = bool(header)
        self.header = header or f"column {column_letters(at)}"
        self.address = " ".join(self.header.split())
        """How `--column` names it."""
        self.unit = sense.unit
        self.per = per_how_many(header)
        """For how many pieces or units of time its numbers hold."""
        self.factor = 1
        """How many of `unit` a bare number of time stands for."""
        self.role: Column | None = None
        self.told: str | None = None
        """The role that the user gave it."""
        self.told_unit: str | None = None
        self.is_filtered = False
        """Whether `--where` has chosen rows by it."""
        self.is_carried = False
        """Whether it has no role, but goes with the plan as text."""
        self.reason = ""
        """Why it has its role."""
        self.candidates: list[str] = []
        """The other roles that it would fit, the likeliest first."""

    @property
    def meaning(self) -> str | None:
        """What the user said, or else what the header says beyond doubt."""
        return self.told or (self.sense.meaning if self.sense.is_exact else None)

    @cached_property
    def distinct(self) -> dict[Any, None]:
        return dict.fromkeys(self.cells)

    @cached_property
    def plain(self) -> dict[Any, str]:
        """The cells that are their own text."""
        texts = plain_texts(self.distinct)
        return dict(zip(texts, texts, strict=True))

    @cached_property
    def filled(self) -> list[Any]:
        """The distinct cells that are not empty."""
        plain = self.plain
        return [cell for cell in self.distinct if cell in plain or not is_empty(cell)]

    @cached_property
    def names(self) -> dict[Any, str]:
        """The text of each filled cell."""
        others, in_csv = filterfalse(self.plain.__contains__, self.distinct), self.grid.separator is not None
        return self.plain | {cell: text_of(cell, in_csv) for cell in others if not is_empty(cell)}

    @cached_property
    def texts(self) -> list[str | None]:
        return list(map(self.names.get, self.cells))

    @cached_property
    def is_numeric(self) -> bool:
        """Whether most of its cells are numbers or lengths of time."""
        return _mostly(looks_numeric(cell) or is_unreadable(cell) for cell in self.filled[:_SAMPLE])

    @cached_property
    def is_dated(self) -> bool:
        return _mostly(map(is_date, self.filled[:_SAMPLE]))

    @property
    def samples(self) -> tuple[str, ...]:
        texts = (text_of(cell, self.grid.separator is not None) for cell in self.distinct if not is_empty(cell))
        shown = (text if len(text) <= _LONGEST_SAMPLE else f"{text[:_LONGEST_SAMPLE]}..." for text in texts)
        return tuple(islice(shown, _SAMPLES_SHOWN))

    @property
    def holds_units(self) -> bool:
        return bool(self.filled) and all(unit_named(str(cell)) for cell in self.filled)

    def take_units(self, units: "Field") -> None:
        """Read each number in the unit that stands in its row of the other column."""
        if len(units.filled) == 1:
            self.unit = unit_named(str(units.filled[0]))
        else:
            rows = zip(self.cells, self.texts, units.texts, strict=True)
            self.replace([f"{text} {unit}" if unit and is_number(cell) else cell for cell, text, unit in rows])

    def replace(self, cells: list[Any]) -> None:
        self.cells = cells
        for derived in ("distinct", "plain", "filled", "names", "texts", "is_numeric", "is_dated"):
            vars(self).pop(derived, None)

    def answer(self, role: str, meaning: str = "") -> Answer:
        return Answer(meaning or "leave it out", (("--column", f"{role}={self.address}"),))

    def ignored(self) -> Answer:
        return self.answer(IGNORE)

    def reading(self) -> ColumnReading:
        role, candidates = self.role.name if self.role else None, tuple(self.candidates)
        return ColumnReading(
            self.header, role, self.unit, self.address, self.samples, candidates, self.reason, self.is_carried
        )


class Table:
    """A sheet from its header down, without empty rows, repeated headers, a row of units and rows of totals."""

    def __init__(self, grid: Grid, header_row: int, vocabulary: Vocabulary | None, notes: Notes) -> None:
        self.grid, self.name, self.header_row, self._notes = grid, grid.name, header_row, notes
        self.role: str | None = None
        self.told: str | None = None
        self.kind: str | None = None
        """What a saved reading is to give it as `told`."""
        header = self._header = grid.rows[header_row] if header_row != NO_HEADER else [""] * max(map(len, grid.rows))
        self.row_numbers = [
            number
            for number, row in enumerate(grid.rows[header_row + 1 :], header_row + 1)
            if not all(map(is_empty, row)) and (row != header or len(header) == 1)
        ]
        while self.row_numbers and _is_merged_down(header, grid.rows[self.row_numbers[0]]):
            del self.row_numbers[0]
        self._remarks: list[str] = []
        units = self._take_units()
        self._drop_totals()
        self.fields = list(self._fields(vocabulary))
        for field in self.fields:
            if field.at in units:
                field.unit, field.per = units[field.at][0], max(field.per, units[field.at][1])
        repeats = Counter(folded(field.address) for field in self.fields)
        for field in self.fields:
            if repeats[folded(field.address)] > 1:
                field.address = f"column {column_letters(field.at)}"

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __getitem__(self, role: str) -> Field | None:
        return next((field for field in self.fields if field.role and field.role.name == role), None)

    @property
    def free(self) -> list[Field]:
        """The columns that have no role, and that the user has not told to leave out."""
        return [field for field in self.fields if field.role is None and field.told not in (IGNORE, INFO)]

    @property
    def title(self) -> str:
        return f"the sheet {quoted(self.name)}" if self.name else "the table"

    def meaning(self, *meanings: str) -> list[Field]:
        """The free columns with these meanings, in that order."""
        return [field for meaning in meanings for field in self.free if field.meaning == meaning]

    def place(self, index: int | None = None, field: Field | None = None) -> str:
        """Of a row, by its index among the table's rows; without one, of the header."""
        row = max(self.header_row, 0) if index is None else self.row_numbers[index]
        text = self.grid.place(row, field.at if field else None, field.header if field and field.has_header else "")
        if index is None:
            return text
        place = Place(text)
        place.sheet, place.row, place.column = self.name, row, field.at if field else None
        return place

    def with_hint(self, index: int, cause: str | CellError) -> str | CellError:
        cells = [cell for cell in self.grid.rows[self.row_numbers[index]] if not is_empty(cell)]
        if str(cause) == "the cell is empty" and len(set(cells)) == 1 and len(self.fields) > 2:
            return f"{cause}; if the row with {quoted(cells[0])} is only a note, delete it or give --skip-bad-rows"
        return cause

    @property
    def unit_in_title(self) -> str | None:
        """As in "All times in hours", above the header."""
        lines = (cell for row in self.grid.rows[: max(self.header_row, 0)] for cell in row if isinstance(cell, str))
        units = {unit_named(found[1] or found[2]) for line in lines for found in _IN_UNIT.finditer(line)} - {None}
        return units.pop() if len(units) == 1 else None

    def found(self) -> str:
        return f"its columns are {listed((field.header for field in self.fields), 30)}"

    def ignored(self) -> Answer:
        return Answer("leave the sheet out", (("--column", f"{IGNORE}={self.name}:"),))

    def keep(self, indices: Sequence[int]) -> None:
        """Drop all other rows."""
        if len(indices) == len(self):
            return
        self.row_numbers = [self.row_numbers[index] for index in indices]
        for field in self.fields:
            field.replace([field.cells[index] for index in indices])

    def as_found(self) -> tuple[list[str], dict[int, list[Cell]]]:
        """The headers, and the cells of each filled row below them by its number. No row is left out or changed."""
        rows = {
            number: [_as_found(row[field.at]) if field.at < len(row) else None for field in self.fields]
            for number, row in enumerate(self.grid.rows[self.header_row + 1 :], self.header_row + 1)
            if not all(map(is_blank, row))
        }
        return [field.header for field in self.fields], rows

    def reading(self) -> SheetReading:
        columns = tuple(field.reading() for field in self.fields)
        return SheetReading(self.name, self.role, len(self), self.header_row + 1, columns, self.grid.hidden)

    def is_astray(self, field: Field) -> bool:
        """Whether it lies beyond the header's last cell, as the rest of a cell that holds the separator does."""
        return field.at >= len(self._header)

    def review(self) -> None:
        """Report what is odd about a table that is read."""
        for remark in self._remarks:
            self._notes.warn(remark)
        if rows := sorted(set(self.grid.hidden_rows).intersection(self.row_numbers)):
            shown = listed((row + 1 for row in rows), 20).replace("'", "")
            self._notes.warn(f"{self.title} has hidden rows, which are read all the same: {shown}")
        if columns := [field.header for field in self.fields if field.at in self.grid.hidden_columns]:
            self._notes.warn(f"{self.title} has hidden columns, which are read like the others: {listed(columns, 20)}")
        for field in self.free:
            if self.is_astray(field) and field.filled:
                cause = "this cell has no header above it; put a value that holds the separator in quotes"
                index = field.cells.index(field.filled[0])
                self._notes.fault(cause, self.place(index, field), self.row_numbers[index])

    def _fields(self, vocabulary: Vocabulary | None) -> Iterator[Field]:
        previous = None
        for at, cells in enumerate(_transposed([self._header, *map(self.grid.rows.__getitem__, self.row_numbers)])):
            is_merged_into_previous = cells == previous and self.grid.separator is None
            previous = cells
            if not is_merged_into_previous and not (is_blank(cells[0]) and all(map(is_empty, cells))):
                header = text_of(cells[0], self.grid.separator is not None)
                yield Field(self.grid, at, header, cells[1:], vocabulary.sense(header) if vocabulary else Sense())

    def _take_units(self) -> dict[int, tuple[str, int]]:
        if len(self.row_numbers) < 2 or len(self._header) < 2:
            return {}
        first, *later = (self.grid.rows[number] for number in self.row_numbers[:_SAMPLE])
        named = {at: re.split(r"/| per ", cell)[0] for at, cell in enumerate(first) if isinstance(cell, str)}
        units = {at: (unit, per_how_many(first[at])) for at, text in named.items() if (unit := unit_named(text))}
        below = [cell for row in later for at, cell in enumerate(row) if at in units and not is_empty(cell)]
        if not units or any(looks_numeric(cell) or is_date(cell) for cell in first):
            return {}
        if not below or not all(map(looks_numeric, below)):
            return {}
        del self.row_numbers[0]
        return units

    def _drop_totals(self) -> None:
        totals = [self.row_numbers[at] for at in total_rows([self.grid.rows[number] for number in self.row_numbers])]
        if totals:
            self.row_numbers = sorted(set(self.row_numbers) - set(totals))
            others = f", as are {len(totals) - 1:,} more such rows" if totals[1:] else ""
            self._remarks.append(f"{self.grid.place(totals[0])} adds up the rows above it, and is left out{others}")


def _as_found(cell: object) -> Cell:
    if isinstance(cell, Formatted):
        return cell.text
    if isinstance(cell, str | int | float | date):
        return None if cell == "" else cell
    return None if is_unreadable(cell) else text_of(cell, False)


def _is_merged_down(header: Sequence[Any], row: Sequence[Any]) -> bool:
    """Whether it is the lower half of a header of two rows, whose first cells span both."""
    pairs = [(above, below) for above, below in zip(header, row, strict=False) if not is_blank(above)][:_MERGED]
    return len(pairs) == _MERGED and all(isinstance(above, str) and above == below for above, below in pairs)


def _mostly(verdicts: Iterable[bool]) -> bool:
    counts = Counter(verdicts)
    return counts[True] > 0 and counts[True] >= counts[False]


def _transposed(rows: list[Sequence[Any]]) -> list[list[Any]]:
    width = max(map(len, rows))
    if width * len(rows) > _SPARSEST * sum(map(len, rows)) + 10**6:
        raise InputError(f"one row has {width:,} cells, far more than the others; is a separator or a quote astray?")
    cells = list(chain.from_iterable(row if len(row) == width else [*row, *[""] * (width - len(row))] for row in rows))
    return [cells[at::width] for at in range(width)]
