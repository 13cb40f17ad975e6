"""A sheet's raw cells, and how to name a place among them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple


class Unreadable(NamedTuple):
    """A cell that holds an error, or a formula with no stored value."""

    cause: str


@dataclass(frozen=True, eq=False)
class Grid:
    name: str
    """Empty for a lone CSV file."""
    rows: Sequence[Sequence[Any]]
    separator: str | None = None
    """None in a workbook."""
    hidden: bool = False

    def place(self, row: int, column: int | None = None, header: object = "") -> str:
        """As a spreadsheet program shows it; `row` and `column` count from 0."""
        parts = [f"sheet '{self.name}'"] if self.name else []
        parts.append(f"row {row + 1}")
        if column is not None:
            parts.append(f"column {column_letters(column)}" + (f" ('{header}')" if header != "" else ""))
        return ", ".join(parts)


def column_letters(column: int) -> str:
    rest, letter = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + letter)


def is_blank(cell: object) -> bool:
    return isinstance(cell, str) and (not cell or cell.isspace())
