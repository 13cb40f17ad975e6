"""Applies `--column` to tables."""

from collections.abc import Collection, Sequence

from taktik._errors import InputError
from taktik._tables.escaping import normal
from taktik._tables.grid import Grid, column_letters
from taktik._tables.hints import IGNORE, Hints
from taktik._tables.table import Table
from taktik.wording import listed, quoted, unknown


def same(text: object) -> str:
    return " ".join(normal(str(text)).casefold().split())


def told_role(hints: Hints, grid: Grid, header: object, at: int | None = None) -> str | None:
    """The role that the user gave a header; for the header "", the one that they gave the sheet."""
    headers = (
        [same(header), *([same(f"column {column_letters(at)}")] if at is not None else [])] if hints.columns else []
    )
    addresses = {*headers, *(f"{same(grid.name)}:{own}" for own in headers)}
    return next((role for role, address in reversed(hints.columns) if same(address) in addresses), None)


def tell(tables: Sequence[Table], grids: Sequence[Grid], hints: Hints, roles: Collection[str]) -> None:
    """Mark what the user told, and refuse what names nothing."""
    known = {f"{same(grid.name)}:" for grid in grids}
    for table in tables:
        table.told = told_role(hints, table.grid, "")
        for field in table.fields:
            field.told = told_role(hints, table.grid, field.header, field.at)
            for header in (same(field.header), same(f"column {column_letters(field.at)}")):
                known |= {header, f"{same(table.name)}:{header}"}
    left_out = tuple(f"{same(grid.name)}:" for grid in grids if all(grid is not table.grid for table in tables))
    for role, address in hints.columns:
        if role not in roles and role != IGNORE:
            raise InputError(f"--column: {unknown('role', role, [*roles, IGNORE])}")
        if same(address) not in known and not (role == IGNORE and same(address).startswith(left_out)):
            headers = dict.fromkeys(field.header for table in tables for field in table.fields)
            raise InputError(f"--column {role}: no column is called {quoted(address)}; there are {listed(headers, 30)}")
    if len(tables) > 1:
        owners: dict[str, int] = {}
        for field in (field for table in tables for field in table.fields):
            owners[same(field.address)] = owners.get(same(field.address), 0) + 1
        for table in tables:
            for field in table.fields:
                if owners[same(field.address)] > 1 or field.address.startswith("column "):
                    field.address = f"{table.name}:{field.address}"
