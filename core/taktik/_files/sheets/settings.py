"""Top-level fields beside the tables: in a sheet `settings`, or in rows above a header."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from taktik._errors import Fault, InputError
from taktik._files.hints import Hints
from taktik._files.sheets.cells import CellReader, text_of
from taktik._files.sheets.grid import Grid, is_blank
from taktik._files.sheets.headers import Match, normalised, spellings
from taktik._files.sheets.numbers import CellError, NumberReader
from taktik.tables import Column
from taktik.wording import unknown

SETTINGS_SHEET = "settings"
TIME_UNIT = "time_unit"
COMMON_SETTINGS = tuple(
    Column(name, required=False) for name in ("problem", "name", "description", "$schema", TIME_UNIT)
)


class Setting(NamedTuple):
    value: Any
    place: str


def is_settings(grid: Grid) -> bool:
    return normalised(grid.name) == SETTINGS_SHEET


def read_settings(
    grids: Sequence[Grid], matches: Sequence[Match], columns: Sequence[Column], hints: Hints
) -> dict[str, Setting]:
    known = {name: column for column in (*COMMON_SETTINGS, *columns) for name in spellings(column)}
    sources = [(match.grid, match.row) for match in matches] + [(g, len(g.rows)) for g in grids if is_settings(g)]
    found: dict[str, Setting] = {}
    faults = []
    for grid, end in sources:
        for key, cell, place in _pairs(grid, end, known):
            column = known.get(normalised(key))
            if column is None:
                if is_settings(grid) and normalised(str(cell)) not in ("value", "values"):
                    faults.append(Fault(unknown("setting", key, sorted({c.name for c in known.values()})), place=place))
                continue
            unit = hints.time_unit or (found[TIME_UNIT].value if TIME_UNIT in found else None)
            reader = CellReader(NumberReader([cell], grid.separator, hints.decimal, unit), grid.separator is not None)
            try:
                if (value := reader.value(cell, column)) is not None:
                    found[column.name] = Setting(value, place)
            except CellError as error:
                faults.append(Fault(str(error), place=place))
    if faults:
        raise InputError(faults)
    return found


def _pairs(grid: Grid, end: int, known: dict[str, Column]) -> Iterator[tuple[str, Any, str]]:
    """Names beside their values; in the sheet `settings` they may also stand above them."""
    rows = [
        (number, {at: cell for at, cell in enumerate(row) if not is_blank(cell)})
        for number, row in enumerate(grid.rows[:end])
    ]
    rows = [(number, cells) for number, cells in rows if cells]
    in_csv = grid.separator is not None
    if is_settings(grid) and len(rows) == 2 and all(normalised(str(cell)) in known for cell in rows[0][1].values()):
        (_, names), (number, values) = rows
        yield from (
            (str(names[at]), cell, grid.place(number, at, names[at])) for at, cell in values.items() if at in names
        )
        return
    for number, cells in sorted(rows, key=lambda row: normalised(str(next(iter(row[1].values())))) != "time unit"):
        if len(cells) == 2 or (len(cells) > 2 and is_settings(grid)):
            (_, key), (at, cell), *_ = cells.items()
            yield text_of(key, in_csv), cell, grid.place(number, at, key)
