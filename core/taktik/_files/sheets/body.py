"""The rows under a header, read a column at a time."""

import math
import re
import unicodedata
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, filterfalse, repeat
from typing import Any

from taktik._errors import Fault, InputError, TaktikWarning
from taktik._files.hints import Hints
from taktik._files.sheets.cells import NUMERIC_KINDS, CellReader, is_date, is_unreadable, plain_texts, text_of
from taktik._files.sheets.escaping import NOTHING
from taktik._files.sheets.grid import is_blank
from taktik._files.sheets.headers import Match, normalised, spellings, unit_in
from taktik._files.sheets.numbers import CellError, NumberReader, is_clock, looks_numeric
from taktik._interfaces.model import MOST_FAULTS
from taktik.tables import Column, Row
from taktik.wording import counted, listed, quoted

# Columns of numbers that planners keep beside the data, and that never name a resource.
_SIDE_COLUMN = re.compile(
    r"(.* )?(due|duedate|deadline|date|priority|prio|notes?|comments?|remarks?|description|termin|fällig\w*)( .*)?"
    r"|#|no|nr|number|index|row|line no|unnamed \d+|qty|quantity|amount|cost|price|weight|status|customer"
    r"|total|sum|min|max|mean|average|start|end|finish|latest (start|finish|end)|setup( time)?|slack"
)
_SPARSEST = 20
_TOTALS = ("total", "totals", "sum", "grand total", "summe", "gesamt")

Tag = Callable[[Any, str, str], Any]
"""Wraps a value with the place of its row and of its cell."""


class Body:
    """Reading it raises one error with every faulty cell."""

    def __init__(self, match: Match, hints: Hints, warn_of_others: bool = True) -> None:
        self._match, self._grid = match, match.grid
        self._in_csv = match.grid.separator is not None
        self._faults: list[tuple[int, Fault]] = []
        header = match.grid.rows[match.row]
        self._row_numbers = [
            number
            for number, row in enumerate(match.grid.rows[match.row + 1 :], match.row + 1)
            if not all(map(is_blank, row)) and row != header
        ]
        self._drop_totals()
        by_column = _transposed([header, *map(self._grid.rows.__getitem__, self._row_numbers)])
        self._headers = [text_of(cells[0], self._in_csv) for cells in by_column]
        self._cells = [cells[1:] for cells in by_column]
        self._distinct = [dict.fromkeys(cells) for cells in self._cells]
        declared = {match.columns[c.name]: c for c in match.sheet.columns if c.name in match.columns}
        others = dict(self._other_columns(declared, warn_of_others))
        reader = self._cell_reader(declared | others, hints)
        self._declared = {column.name: (at, self._values(at, column, reader)) for at, column in declared.items()}
        self._others = {column.name: (at, self._values(at, column, reader)) for at, column in others.items()}
        if self._faults:
            raise InputError(fault for _, fault in sorted(self._faults, key=lambda numbered: numbered[0]))

    def rows(self, tag: Tag | None = None) -> list[Row]:
        prefix = self._grid.place(0).removesuffix("1")
        places = [f"{prefix}{number + 1}" for number in self._row_numbers]

        def records(columns: dict[str, tuple[int, list[Any]]]) -> Iterator[dict[str, Any]]:
            values = [cells if tag is None else self._tagged(at, cells, places, tag) for at, cells in columns.values()]
            if not values:
                return ({} for _ in places)
            return map(dict, map(zip, repeat(list(columns)), zip(*values, strict=True)))

        return list(map(Row, records(self._declared), records(self._others), places))

    def _tagged(self, at: int, values: list[Any], places: list[str], tag: Tag) -> list[Any]:
        column = self._grid.place(0, at, self._headers[at]).removeprefix(self._grid.place(0))
        return [tag(value, place, place + column) for value, place in zip(values, places, strict=True)]

    def _drop_totals(self) -> None:
        """A last row called Total goes, but only if it does add up a column."""
        if len(self._row_numbers) < 3:
            return
        *rows, last = (self._grid.rows[number] for number in self._row_numbers)
        if not any(isinstance(cell, str) and normalised(cell) in _TOTALS for cell in last):
            return
        for at, total in enumerate(map(_rough_number, last)):
            if total and math.isclose(
                total, sum(_rough_number(row[at]) for row in rows if at < len(row)), rel_tol=1e-3
            ):
                _warn(f"{self._grid.place(self._row_numbers.pop())} adds up the rows above it, and is ignored")
                return

    def _other_columns(self, declared: dict[int, Column], warn: bool) -> Iterator[tuple[int, Column]]:
        """Those of the further columns whose headers are names from the instance."""
        sheet, ignored = self._match.sheet, []
        aliases = {name for column in sheet.columns for name in spellings(column)}
        seen = {self._headers[at].casefold() for at in declared}
        names = set()
        for at, (header, cells) in enumerate(zip(self._headers, self._cells, strict=True)):
            further = () if at in declared else self._distinct[at]
            filled = [cell for cell in further if not is_blank(cell) and str(cell).strip() not in NOTHING]
            if at in declared or not (header or filled):
                continue
            if not header and (
                at >= len(self._grid.rows[self._match.row])
                or (sheet.others and at > min(declared) and all(map(looks_numeric, filled)))
            ):
                row = self._row_numbers[next(index for index, cell in enumerate(cells) if not is_blank(cell))]
                hint = "; put a value that holds the separator in quotes" if self._in_csv else ""
                self._fault(row, at, f"this cell has no header above it{hint}")
            elif header in names or header.casefold() in seen:
                self._fault(self._match.row, at, f"the header {quoted(header)} is used twice")
            elif sheet.others and header and _holds_numbers(header, filled, aliases):
                names.add(header)
                yield at, Column(header, sheet.others, required=False)
            else:
                ignored.append(header or self._grid.place(0, at).rpartition(" ")[2])
        if ignored and warn:
            where = f"the sheet {quoted(self._grid.name)}" if self._grid.name else "the table"
            _warn(f"ignored {counted(len(ignored), 'column')} of {where}: {listed(ignored, 30)}")

    def _cell_reader(self, columns: dict[int, Column], hints: Hints) -> CellReader:
        def distinct(kinds: Sequence[str]) -> set[Any]:
            return set().union(*(self._distinct[at] for at, column in columns.items() if column.kind in kinds))

        units = {unit_in(self._headers[at]) for at, column in columns.items() if column.kind == "time"} - {None}
        if len(units) > 1 and not hints.time_unit:
            self._fault(
                self._match.row,
                None,
                f"the headers state the different units {listed(sorted(map(str, units)))}; use one",
            )
        unit = hints.time_unit or next(iter(units), None)
        numbers = NumberReader(distinct(NUMERIC_KINDS), self._grid.separator, hints.decimal, unit)
        times = distinct(["time"])
        mixed = any(map(is_clock, times)) and any(_rough_number(cell) for cell in times)
        keys = self._match.columns.get(self._match.sheet.columns[0].name)
        is_needed = any(c.kind == "names" or (c.kind == "text" and c.may_be_empty) for c in columns.values())
        cells = self._distinct[keys] if keys is not None and is_needed else {}
        names = set(plain_texts(cells))
        names |= {text_of(cell, self._in_csv) for cell in filterfalse(names.__contains__, cells)}
        return CellReader(numbers, self._in_csv, names, mixed, hints.timescale)

    def _values(self, at: int, column: Column, reader: CellReader) -> list[Any]:
        cells, distinct = self._cells[at], self._distinct[at]
        values = reader.plain_values(distinct, column)
        causes: dict[Any, str] = {}
        for cell in filterfalse(values.__contains__, distinct):
            try:
                values[cell] = reader.value(cell, column)
            except CellError as error:
                causes[cell] = str(error)
        if column.kind == "text":
            self._warn_of_lookalikes(at, values.values())
        if causes:
            faulty = [(row, causes[cell]) for row, cell in zip(self._row_numbers, cells, strict=True) if cell in causes]
            for row, cause in faulty[:MOST_FAULTS]:
                self._fault(row, at, cause)
        return list(map(values.get, cells))

    def _warn_of_lookalikes(self, at: int, names: Iterable[str | None]) -> None:
        """Names are kept as typed, so a slip such as `Lathe` for `lathe` would silently add a machine."""
        typed = list(dict.fromkeys(filter(None, names)))
        together = unicodedata.normalize("NFKC", "\0".join(typed)).casefold()  # at once, for speed
        folded = " ".join(together.split()).replace(".\0", "\0").removesuffix(".").split("\0")
        if len(set(folded)) < len(folded) == len(typed):
            first: dict[str, str] = {}
            pairs = ((first.setdefault(key, name), name) for key, name in zip(folded, typed, strict=True))
            both = " and ".join(map(quoted, next(pair for pair in pairs if pair[0] != pair[1])))
            _warn(f"the column {quoted(self._headers[at])} has both {both}, which count as two names")

    def _fault(self, row: int, at: int | None, cause: str) -> None:
        place = self._grid.place(row, at, "" if at is None else self._headers[at])
        self._faults.append((row, Fault(cause, place=place)))


def _transposed(rows: list[Sequence[Any]]) -> list[list[Any]]:
    width = max(map(len, rows))
    if width * len(rows) > _SPARSEST * sum(map(len, rows)) + 10**6:
        raise InputError(f"one row has {width:,} cells, far more than the others; is a separator or a quote astray?")
    cells = list(chain.from_iterable(row if len(row) == width else [*row, *[""] * (width - len(row))] for row in rows))
    return [cells[at::width] for at in range(width)]


def _holds_numbers(header: str, filled: list[Any], aliases: set[str]) -> bool:
    if normalised(header) in aliases or _SIDE_COLUMN.fullmatch(normalised(header)):
        return False
    if filled and all(map(is_date, filled)):
        return False
    # A value such as `3 h` is a mistyped number, to be reported; it does not make the column one of notes.
    return not filled or any(
        looks_numeric(c) or is_unreadable(c) or re.fullmatch(r"[\d.,]+ ?\w{0,7}", str(c)) for c in filled
    )


def _rough_number(cell: object) -> float:
    try:
        return float(str(cell).replace(",", "."))
    except ValueError:
        return 0.0


def _warn(message: str) -> None:
    warnings.warn(message, TaktikWarning, stacklevel=2)
