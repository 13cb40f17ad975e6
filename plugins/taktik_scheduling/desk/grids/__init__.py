"""The shop as grids of text that a planner edits."""

from collections.abc import Sequence
from typing import Any

import taktik
from taktik import Fault, InputError
from taktik.sheets import CellError
from taktik.wording import unknown
from taktik_scheduling.desk.draft import Draft
from taktik_scheduling.desk.edits import Edited, edited
from taktik_scheduling.desk.grids import means, orders
from taktik_scheduling.desk.grids.cells import Cells
from taktik_scheduling.desk.grids.grid import Grid, RowGrid
from taktik_scheduling.desk.state import Record, State

GRIDS: dict[str, type[Grid]] = {
    "orders": orders.Orders,
    "routings": orders.Routings,
    "machines": means.Machines,
    "changeovers": means.Changeovers,
    "people": means.People,
    "shifts": means.Shifts,
    "breaks": means.Breaks,
    "overtime": means.Overtime,
    "materials": means.Materials,
    "deliveries": means.Deliveries,
}


class RowChange(taktik.Model):
    key: str | Record | None = None
    """None for a new row."""
    cells: dict[str, str] | None = None
    """By field, those that have changed. None removes the row."""


def grid_of(state: State, name: str) -> Record:
    grid = _grid(state, name)
    cells, records = Cells(grid.draft), list(grid.records())
    return {
        "columns": [column._asdict() for column in grid.columns],
        "keys": list(map(grid.key, records)),
        "rows": [[cells.text(record.get(one.field), one.kind) for one in grid.columns] for record in records],
    }


def edited_in_grid(state: State, name: str, changes: Sequence[RowChange]) -> Edited:
    """The path of each fault has the number of the change, and the field of the cell or None."""
    grid, edits, origins, faults = _grid(state, name), list[Record](), list[int](), list[Fault]()
    reader = _RowReader(grid, [text for change in changes for text in (change.cells or {}).values()])
    for at, change in enumerate(changes):
        try:
            edits += (own := reader.edits(change))
            origins += [at] * len(own)
        except InputError as error:
            faults += [_at_cell(grid, fault, at, fault.path) for fault in error.faults]
    if faults:
        raise InputError(faults)
    try:
        return edited(state, edits)
    except InputError as error:
        raise InputError(_at_cell(grid, one, origins[int(one.path[1])], one.path[2:]) for one in error.faults) from None


class _RowReader:
    def __init__(self, grid: Grid, texts: list[str]) -> None:
        self._grid, self._cells = grid, Cells(grid.draft, texts)
        self._columns = {column.field: column for column in grid.columns if not column.is_fixed}
        self._names = {column.field: grid.names_for(column) for column in grid.columns}

    def edits(self, change: RowChange) -> list[Record]:
        grid, key = self._grid, change.key
        if not isinstance(key, dict if isinstance(grid, RowGrid) else str) and (key is not None or not change.cells):
            raise InputError("this is no row of the grid")
        if change.cells is None:
            return grid.removed(key)
        fields, faults = dict[str, Any](), []
        for field, text in change.cells.items():
            try:
                if field not in self._columns:
                    raise CellError(unknown("column", field, self._columns))
                fields[field] = self._cells.value(text, self._columns[field].kind, self._names[field])
            except CellError as error:
                faults.append(Fault(str(error), (field,)))
        if faults:
            raise InputError(faults)
        return grid.added(fields) if key is None else grid.changed(key, fields)


def _grid(state: State, name: str) -> Grid:
    if name not in GRIDS:
        raise InputError(unknown("grid", name, GRIDS))
    return GRIDS[name](Draft(state))


def _at_cell(grid: Grid, fault: Fault, at: int, fields: Sequence[object]) -> Fault:
    column = grid.column_of(fields[0]) if fields else None
    return Fault(fault.cause, ("changes", at, *filter(None, [column])))
