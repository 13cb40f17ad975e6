"""The value of a cell that holds a list of numbers."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Runs:
    """A list that is not yet written out, since `999999999*1` must be refused first."""

    counts: tuple[int, ...]
    entries: tuple[Any, ...]

    def written_out(self) -> list[Any]:
        return [entry for count, entry in zip(self.counts, self.entries, strict=True) for _ in range(count)]


def each(cell: Any, change: Callable[[Any], Any]) -> Any:
    """Change a cell, or every entry of its list."""
    return Runs(cell.counts, tuple(map(change, cell.entries))) if isinstance(cell, Runs) else change(cell)


def entries_of(cells: Iterable[Any]) -> Iterator[Any]:
    """The cells, with the entries of a list in its place."""
    for cell in cells:
        yield from cell.entries if isinstance(cell, Runs) else (cell,)
