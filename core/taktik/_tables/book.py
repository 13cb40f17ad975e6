"""All the sheets of one instance, with the settings beside them and what the user told."""

import functools
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain, repeat
from typing import Any

from taktik._reading import Reading, SheetReading
from taktik._tables.escaping import split_names
from taktik._tables.filters import keep_wanted_rows, skip_rows
from taktik._tables.fractions_of_hours import cut_off, has_odd_minutes, in_whole_minutes
from taktik._tables.grid import Grid, opening_rows
from taktik._tables.header_row import header_of
from taktik._tables.hints import IGNORE, Hints
from taktik._tables.lists import take_lists
from taktik._tables.notes import Notes
from taktik._tables.numbers import CellError, marks_in
from taktik._tables.qualifiers import qualify_times
from taktik._tables.runs import entries_of
from taktik._tables.scaling import scale_of
from taktik._tables.settings import (
    COMMON_SETTINGS,
    FLAG_SETTINGS,
    HELP_SHEET,
    SHEET_SETTINGS,
    Pair,
    is_settings,
    key_of,
    pairs_in,
    with_settings,
)
from taktik._tables.table import Field, Table
from taktik._tables.told import tell, told_role
from taktik._tables.typed_dates import DateReader
from taktik._tables.units import Scale
from taktik._tables.values import NUMERIC_KINDS, TIME_KINDS, CellReader, Spans, on_scale, parsed
from taktik._tables.words import Vocabulary
from taktik.tables import Column
from taktik.wording import quoted, unknown

Record = dict[str, Any]
"""A row's values by role, None where a cell is empty. Under `TABLE` and `INDEX` it has where it stands."""
TABLE, INDEX = "@table", "@index"


class Book(Notes):
    """A layout gives the tables' columns their roles, chooses the unit, and then takes the values."""

    def __init__(self, grids: Sequence[Grid], hints: Hints, given: Mapping[str, Any], reading: Reading) -> None:
        super().__init__(reading)
        self.grids, self.given = grids, given
        self.hints = self._flags = hints
        self.tables: list[Table] = []
        self.settings: dict[str, Any] = {}
        """From the file and from `--set`. Until the unit is chosen, a time is still as it was typed."""
        self.setting_places: dict[str, str] = {}
        self.scale = Scale(None)
        self._readers: dict[Grid, CellReader] = {}
        self._parsed: dict[Field, dict[Any, Any]] = {}
        self.bad_rows: Collection[tuple[str, int]] = ()
        """The sheets and numbers of the rows that an earlier try could not read, and that this one leaves out."""
        self._is_filtered = False
        self.settled: list[str] = []
        """Further names that a saved reading is to accept."""
        if "time_unit" in given and not hints.time_unit:
            hints = self._flags = hints._replace(time_unit=str(given["time_unit"]))
        self.hints = with_settings(hints, self.pairs([], ()))

    @property
    def shown(self) -> list[Grid]:
        """The sheets that may hold tables."""
        grids = (grid for grid in self.grids if not grid.hidden or grid.name == self.hints.sheet)
        return [
            grid for grid in grids if not is_settings(grid) and key_of(grid.name) != HELP_SHEET and opening_rows(grid)
        ]

    @property
    def visible(self) -> list[Grid]:
        """Those of them that the user has not told to leave out."""
        return [grid for grid in self.shown if told_role(self.hints, grid, "") != IGNORE]

    def headers(self, vocabulary: Vocabulary, settings: Sequence[Column]) -> dict[Grid, tuple[int, set[str]]]:
        found = ((grid, header_of(grid, vocabulary, self.hints, _keys(settings))) for grid in self.visible)
        return {grid: header for grid, header in found if header}

    def pairs(self, headers: Iterable[tuple[Grid, int]], settings: Sequence[Column]) -> list[Pair]:
        sources = [*headers, *((grid, len(grid.rows)) for grid in self.grids if is_settings(grid))]
        return [pair for grid, end in sources for pair in pairs_in(grid, max(end, 0), _keys(settings))]

    def open(
        self,
        headers: Mapping[Grid, int],
        vocabulary: Vocabulary | None,
        roles: Collection[str],
        settings: Sequence[Column],
    ) -> None:
        """Take the tables under these headers, and the settings around them."""
        pairs = self.pairs(headers.items(), settings)
        self.hints = with_settings(self._flags, pairs)
        self.tables = [Table(grid, row, vocabulary, self) for grid, row in headers.items()]
        tell(self.tables, self.grids, self.hints, roles)
        self.dates = DateReader(self.hints.dates, lambda: chain(self._all_cells(), (pair.cell for pair in pairs)))
        self._read_settings([pair for pair in pairs if not pair.is_flag], settings)

    def reader(self, grid: Grid) -> CellReader:
        def marks() -> set[str]:
            numeric = [field for field in self.fields if field.role and field.role.kind in NUMERIC_KINDS]
            own = marks_in(cell for field in numeric if field.grid is grid for cell in entries_of(field.distinct))
            return own or marks_in(cell for field in numeric for cell in entries_of(field.distinct))

        if grid not in self._readers:
            self._readers[grid] = CellReader(grid.separator, self.hints, self, self.dates, marks)
        return self._readers[grid]

    @property
    def fields(self) -> list[Field]:
        """The columns that are read."""
        return [field for table in self.tables if table.role for field in table.fields if field.role]

    def filter_rows(self) -> None:
        """Leave out the rows that the user has ruled out. `parse` does so, unless a layout has done it earlier."""
        if not self._is_filtered:
            self._is_filtered = True
            keep_wanted_rows(self.tables, self.hints.where, self)
            skip_rows(self.tables, self.bad_rows)

    def parse(self) -> None:
        """Read the cells of every column that has a role. Faults are gathered."""
        self.filter_rows()
        take_lists([table for table in self.tables if table.role], self.hints, self)
        for table in self.tables:
            if table.role:
                table.review()
                qualify_times(table, self, use_title=not self.hints.time_unit)
                for field in table.fields:
                    if field.role and field not in self._parsed:
                        self._parsed[field] = parsed(table, field, self.reader(table.grid), self)

    def parsed(self, field: Field) -> dict[Any, Any]:
        """The value of each distinct cell, before the unit is chosen."""
        return self._parsed[field]

    def choose_unit(
        self,
        further: Iterable[Spans] = (),
        working_days: bool = False,
        on_calendar: bool = False,
        in_shifts: bool = False,
        at_faults: bool = True,
        per_piece: Collection[str] = (),
    ) -> None:
        """Raises the questions so far, and with `at_faults` the faults.

        `further` are times inside texts. `per_piece` are the roles whose times are multiplied by a quantity.
        """
        columns: dict[str, list[Any]] = {"the lags": list(further)}
        for field in self.fields:
            if field.role and field.role.kind in TIME_KINDS:
                values = list(self._parsed[field].values())
                if on_calendar and field.role.kind == "moment":  # a time of day says nothing about the unit
                    values = [value for value in values if not (isinstance(value, Spans) and value[0].is_clock)]
                columns.setdefault(field.header, []).extend(entries_of(values) if field.role.may_be_list else values)
        columns |= {name: [value] for name, value in self.settings.items() if isinstance(value, Spans)}
        self.scale = scale_of(columns, self.hints.time_unit, self, working_days, on_calendar)
        if in_shifts:
            self._fit_to_shifts(per_piece)
        self.stop(at_faults)
        self.reading.unit = self.scale.unit
        self.settings = {name: on_scale(value, self.scale) for name, value in self.settings.items()}

    def _fit_to_shifts(self, per_piece: Collection[str]) -> None:
        """Neither a shift in days nor a third of an hour is a round number. Minutes hold both."""
        scale, is_told = self.scale, bool(self.hints.time_unit)
        bare_unit, is_rounded = scale.bare_unit or scale.unit, False
        for field in self.fields:
            if field.role is None or field.role.kind != "time":
                continue
            values = self._parsed[field]
            if is_told and scale.unit in ("hours", "days"):
                values |= cut_off(values) if scale.unit == "hours" else {}
                continue
            is_rounded = is_rounded or has_odd_minutes(values)
            if changed := in_whole_minutes(values, bare_unit, field.role.name in per_piece):
                values |= changed
                is_rounded, (cell, spans) = True, next(iter(changed.items()))
                example = f"{field.names[cell]} under {quoted(field.header)} is taken as {spans[0].amount} minutes"
                self.note(
                    f"Rounded fractions count in full: {example}. --time-unit hours keeps them as they are typed."
                )
        moments = [self._parsed[field].values() for field in self.fields if field.role and field.role.kind == "moment"]
        counts_moments = any(isinstance(value, Spans) for value in chain(self.settings.values(), *moments))
        is_in_days = scale.unit == "days" and (not is_told or (scale.working_days and not counts_moments))
        if is_in_days or (is_rounded and scale.unit == "hours"):
            self.scale = Scale("minutes", scale.working_days, bare_unit)

    def values(self, field: Field) -> list[Any]:
        values = self._parsed[field]
        if field.role and (field.role.kind in TIME_KINDS or field.role.may_be_list):
            values = {cell: on_scale(value, self.scale) for cell, value in values.items()}
        return list(map(values.get, field.cells))

    def records(self, table: Table, without: Collection[str] = ()) -> list[Record]:
        fields = {f.role.name: f for f in reversed(table.fields) if f.role and f.role.name not in without}
        columns = [repeat(table), range(len(table)), *map(self.values, fields.values())]
        return list(map(dict, map(zip, repeat([TABLE, INDEX, *fields]), zip(*columns, strict=False))))

    def place(self, record: Record, role: str | None = None) -> str:
        table: Table = record[TABLE]
        return table.place(record[INDEX], table[role] if role else None)

    def refuse(self, record: Record, role: str | None, cause: str | CellError) -> None:
        table, index = record[TABLE], record[INDEX]
        self.fault(table.with_hint(index, cause), self.place(record, role), table.row_numbers[index])

    def sheets(self) -> list[SheetReading]:
        read = {table.grid: table.reading() for table in self.tables}
        shown = (grid for grid in self.grids if grid.rows and not is_settings(grid))
        return [read.get(grid) or SheetReading(grid.name, None, hidden=grid.hidden) for grid in shown]

    def _all_cells(self) -> Iterator[Any]:
        return (cell for table in self.tables for field in table.fields if field.is_dated for cell in field.distinct)

    def _read_settings(self, pairs: Sequence[Pair], columns: Sequence[Column]) -> None:
        known = _by_key(columns)
        for pair in pairs:
            if column := known.get(pair.key):
                self._read_setting(column, pair.cell, pair.grid, pair.place)
            elif is_settings(pair.grid):
                names = sorted(
                    {*(column.name for column in known.values()), *FLAG_SETTINGS, *SHEET_SETTINGS, "column job"}
                )
                self.fault(unknown("setting", pair.key, names), pair.place)
        defaults = {name: value for name, value in self.hints.defaults if name in known and name not in self.settings}
        for name, value in (pair for pair in {**defaults, **self.given}.items() if pair[0] != "time_unit"):
            column = known.get(key_of(name))
            if column and column.kind == "names" and isinstance(value, str):
                self.settings[name] = split_names(value, ())
            elif column and column.kind in TIME_KINDS and isinstance(value, str):
                self._read_setting(column, value, Grid("", (), ","), f"--{'set ' * (name in self.given)}{name}")
            else:
                self.settings[name] = value
                self.setting_places.pop(name, None)
        for grid in self.grids:
            if grid.hidden and grid.rows and grid.name != self.hints.sheet:
                self.warn(f"the hidden sheet {quoted(grid.name)} is left out")

    def _read_setting(self, column: Column, cell: Any, grid: Grid, place: str) -> None:
        reader = CellReader(grid.separator, self.hints, self, self.dates, functools.partial(marks_in, [cell]))
        try:
            if (value := reader.value(cell, column)) is not None:
                self.settings[column.name], self.setting_places[column.name] = value, place
        except CellError as error:
            self.fault(error, place)


def _by_key(settings: Sequence[Column]) -> dict[str, Column]:
    columns = (*COMMON_SETTINGS, *settings)
    return {key_of(name): column for column in columns for name in (f"{column.name}s", *column.aliases, column.name)}


def _keys(settings: Sequence[Column]) -> set[str]:
    return {*_by_key(settings), *FLAG_SETTINGS}
