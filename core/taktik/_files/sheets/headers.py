"""Finds the header row of a sheet, and which column is which."""

import functools
import re
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from taktik._files.sheets.grid import Grid, is_blank
from taktik._files.sheets.numbers import looks_numeric, unit_named
from taktik.tables import Column, Sheet

_ROWS_SEARCHED = 50
_BRACKETED = re.compile(r"[(\[]([^)\]]*)[)\]]\s*$")


class Match(NamedTuple):
    """A row taken as the header of a declared sheet."""

    grid: Grid
    sheet: Sheet
    row: int
    columns: dict[str, int]
    score: int

    @property
    def missing(self) -> list[str]:
        return [column.name for column in self.sheet.columns if column.required and column.name not in self.columns]


@functools.lru_cache(maxsize=4096)
def normalised(header: str) -> str:
    """Without letter case, stray spaces, punctuation or a unit in brackets."""
    return " ".join(re.sub(r"[_\-?*:.%]", " ", _BRACKETED.sub("", header.casefold()) or header).split())


def unit_in(header: str) -> str | None:
    """The unit of a header such as `duration (min)`, `time in hours` or `minutes`."""
    bracketed = _BRACKETED.search(header)
    last_word = normalised(header).rpartition(" ")[2]
    return unit_named(bracketed[1] if bracketed else last_word if len(last_word) > 1 else "")


def spellings(column: Column) -> list[str]:
    return [normalised(name) for name in (column.name, *column.aliases, f"{column.name}s")]


def opening_rows(grid: Grid) -> Iterator[tuple[int, Sequence[object]]]:
    filled = ((number, row) for number, row in enumerate(grid.rows) if not all(map(is_blank, row)))
    return islice(filled, _ROWS_SEARCHED)


def best_match(grid: Grid, sheet: Sheet, reserved: Collection[str] = ()) -> Match | None:
    """The row that fits best. `reserved` headers rule out a sheet whose further columns are names."""
    best, best_merit = None, (0, 0)
    rows = list(opening_rows(grid))
    first_words = {name.partition(" ")[0] for column in sheet.columns for name in spellings(column)}
    for position, (number, row) in enumerate(rows):
        headers = [normalised(cell) if isinstance(cell, str) else str(cell) for cell in row]
        if first_words.isdisjoint(header.partition(" ")[0] for header in headers):
            continue
        width = sum(map(bool, headers))
        columns, score = _assign(sheet, headers)
        if not columns or width < min(2, len(sheet.columns) + bool(sheet.others)):
            continue
        if sheet.others:
            further = [at for at, header in enumerate(headers) if header and at not in columns.values()]
            below = [later[at] for _, later in rows[position + 1 :] for at in further if at < len(later)]
            if any(headers[at] in reserved for at in further) or (len(rows) > 1 and not any(map(looks_numeric, below))):
                continue
        if best is None or (score, width) > best_merit:
            best, best_merit = Match(grid, sheet, number, columns, score), (score, width)
    return best


def _assign(sheet: Sheet, headers: list[str]) -> tuple[dict[str, int], int]:
    """Each column's position. A column's own name scores 2, another name for it 1, its lack -2."""
    columns: dict[str, int] = {}
    score = 0
    without_units = [re.sub(r"( in)? \w+$", "", header) if unit_in(header) else header for header in headers]
    for points in (2, 1):
        for column in sheet.columns:
            names = spellings(column)[:1] if points == 2 else spellings(column)
            places = (
                at for name in names for at, both in enumerate(zip(headers, without_units, strict=True)) if name in both
            )
            if (
                column.name not in columns
                and (place := next((at for at in places if at not in columns.values()), None)) is not None
            ):
                columns[column.name] = place
                score += points
    return columns, score - 2 * sum(column.required and column.name not in columns for column in sheet.columns)
