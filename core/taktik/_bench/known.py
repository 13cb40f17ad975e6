"""Best known values, from a CSV file with the columns `file` and `best`."""

import math
from collections import defaultdict
from pathlib import Path, PurePosixPath

from taktik._errors import InputError
from taktik._files.content import blaming
from taktik._files.sheets.body import plain_rows
from taktik._files.sheets.choosing import matches_of, missing_columns
from taktik._files.sheets.csv_files import csv_grid
from taktik._files.sheets.headers import Matching
from taktik._files.text import decode, load
from taktik._tables.grid import Grid
from taktik._tables.hints import Hints
from taktik.tables import Column, Sheet

_SHEET = Sheet(
    "bounds",
    [
        Column("file", aliases=["instance", "name"]),
        Column("best", "number", may_be_empty=True, aliases=["best known", "upper", "upper bound", "optimum"]),
    ],
)


class KnownValues:
    def __init__(self, path: str | None) -> None:
        self._by_name: defaultdict[str, list[tuple[tuple[str, ...], float]]] = defaultdict(list)
        if path is None:
            return
        with blaming(path):
            matches = matches_of(_SHEET, [csv_grid(decode(load(path)), "", _fit)], Matching())
            if not matches:
                raise InputError("the bounds need the columns 'file' and 'best'")
            if matches[0].missing:
                raise InputError(missing_columns(matches[0], "the bounds"))
            for row in plain_rows(matches[0], Hints()):
                parts = PurePosixPath(row["file"].replace("\\", "/")).parts
                if row["best"] is not None and parts:
                    self._by_name[parts[-1]].append((parts, row["best"]))

    def best(self, file: str) -> float | None:
        """That of the row with the longest path that ends the file's own; its extension may be left out."""
        path = Path(file).absolute()
        for own in (path.parts, (*path.parts[:-1], path.stem)):
            fitting = [(len(parts), best) for parts, best in self._by_name[own[-1]] if own[-len(parts) :] == parts]
            if fitting:
                return max(fitting)[1]
        return None


def _fit(grid: Grid) -> float:
    return max((match.score for match in matches_of(_SHEET, [grid], Matching())), default=-math.inf)
