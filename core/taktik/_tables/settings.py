"""Top-level fields and flags beside the tables: in a sheet `settings`, or in rows above a header."""

import re
from collections.abc import Collection, Iterable, Iterator
from typing import Any, NamedTuple

from taktik._errors import InputError
from taktik._tables.cells import text_of
from taktik._tables.grid import Grid, is_blank
from taktik._tables.hints import Hints, told_columns
from taktik._tables.numbers import MARKS
from taktik._tables.typed_dates import ORDERS
from taktik._tables.units import unit_named
from taktik._tables.words import folded
from taktik.dates import SECONDS_IN
from taktik.tables import Column
from taktik.wording import unknown

SETTINGS_SHEET, HELP_SHEET = "settings", "help"
FLAG_SETTINGS = ("time unit", "layout", "dates", "decimal")
COMMON_SETTINGS = tuple(Column(name, required=False) for name in ("problem", "name", "description", "$schema"))


class Pair(NamedTuple):
    """A setting as it was found."""

    key: str
    cell: Any
    place: str
    grid: Grid

    @property
    def text(self) -> str:
        return text_of(self.cell, self.grid.separator is not None)

    @property
    def is_flag(self) -> bool:
        return self.key in FLAG_SETTINGS or self.key.startswith("column ")


def key_of(text: object) -> str:
    return " ".join(re.sub(r"\(.*\)|[_\-?*:.]", " ", folded(str(text))).split())


def is_settings(grid: Grid) -> bool:
    return key_of(grid.name) == SETTINGS_SHEET and not grid.hidden


def pairs_in(grid: Grid, end: int, keys: Collection[str]) -> Iterator[Pair]:
    """Names beside their values; in the sheet `settings` they may also stand above them."""
    rows = [
        (number, {at: cell for at, cell in enumerate(row) if not is_blank(cell)})
        for number, row in enumerate(grid.rows[:end])
    ]
    rows = [(number, cells) for number, cells in rows if cells]
    if is_settings(grid) and len(rows) == 2 and all(key_of(cell) in keys for cell in rows[0][1].values()):
        (_, names), (number, values) = rows
        for at in names.keys() & values.keys():
            yield Pair(key_of(names[at]), values[at], grid.place(number, at, names[at]), grid)
        return
    for number, cells in rows:
        if len(set(cells.values())) == 2 or (len(cells) > 1 and is_settings(grid)):
            key = next(iter(cells.values()))
            at, cell = next(((at, cell) for at, cell in cells.items() if cell != key), [*cells.items()][1])
            if key_of(cell) not in ("value", "values") or key_of(key) in keys:
                yield Pair(key_of(key), cell, grid.place(number, at, key), grid)


def with_settings(hints: Hints, pairs: Iterable[Pair]) -> Hints:
    """The flags that the file holds, under those that the user gave."""
    flags = [pair for pair in pairs if pair.is_flag]
    stored = {pair.key.replace(" ", "_"): pair.text for pair in flags if pair.key in FLAG_SETTINGS}
    columns = told_columns(f"{p.key.removeprefix('column ')}={p.text}" for p in flags if p.key not in FLAG_SETTINGS)
    stated: dict[str, Any] = {name: getattr(hints, name) or text for name, text in stored.items()}
    return verified(hints._replace(columns=columns + hints.columns, **stated))


def verified(hints: Hints) -> Hints:
    unit, dates, decimal = (text and text.strip().casefold() for text in (hints.time_unit, hints.dates, hints.decimal))
    if unit is not None and unit_named(unit) not in SECONDS_IN:
        raise InputError(unknown("time unit", unit, SECONDS_IN))
    if dates is not None and dates not in ORDERS:
        raise InputError(f"--dates takes dmy or mdy, not '{dates}'")
    if decimal is not None and decimal not in MARKS:
        raise InputError(unknown("decimal mark", decimal, ["point", "comma"]))
    layout = hints.layout and hints.layout.strip().casefold().replace(" ", "-").replace("_", "-")
    return hints._replace(time_unit=unit and unit_named(unit), dates=dates, decimal=decimal, layout=layout)
