"""What a sheet shows beyond its values."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import timedelta

from taktik._errors import InputError

MOST_CELLS = 50_000_000
NEVER_CALCULATED = "the formula has no stored value; open and save the file in a spreadsheet program"
Place = tuple[int, int]
"""A row and a column, from 0."""


@dataclass
class Display:
    numbers: dict[Place, Callable[[float], str | None]] = field(default_factory=dict)
    """How a cell shows its number."""
    times: dict[Place, timedelta] = field(default_factory=dict)
    """Lengths of time that the reader of values leaves as text."""
    flaws: dict[Place, str] = field(default_factory=dict)
    """Why a cell has no value that can be used."""
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    merged: list[tuple[Place, Place]] = field(default_factory=list)


def require_few_cells(count: int) -> None:
    if count > MOST_CELLS:
        raise InputError(f"the sheets span more than the limit of {MOST_CELLS:,} cells; delete far-off cells")
