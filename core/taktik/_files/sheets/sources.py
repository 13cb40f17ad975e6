"""The grids of workbooks, CSV files and folders of them."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from taktik._errors import InputError
from taktik._files.content import Content, blaming, content_of, is_json
from taktik._files.sheets.csv_files import csv_grid
from taktik._files.workbooks import RESULT_SHEET, workbook_grids
from taktik._tables.grid import Grid
from taktik._tables.hints import Hints
from taktik._tables.settings import is_settings
from taktik.wording import listed, unknown

Fit = Callable[[Grid], float]
"""How well a header fits, to choose a CSV file's separator by."""

_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


def grids_of(content: Content | Sequence[Path], hints: Hints, fit: Fit) -> list[Grid]:
    if isinstance(content, str):
        return [csv_grid(content, "", fit)]
    if isinstance(content, bytes):
        grids = workbook_grids(content)
    else:
        grids = _of_files([content] if isinstance(content, Path) else content, hints, fit)
    if hints.sheet is not None and hints.sheet not in [grid.name for grid in grids]:
        raise InputError(unknown("sheet", hints.sheet, [grid.name for grid in grids]))
    return grids


def tables_in(folder: Path) -> list[Path]:
    paths = sorted(folder.iterdir())
    return [path for path in paths if path.suffix.lower() in _SUFFIXES and not path.name.startswith((".", "~$"))]


def _of_files(paths: Sequence[Path], hints: Hints, fit: Fit) -> list[Grid]:
    """A file of one sheet gives it its name."""
    files = dict.fromkeys(file for path in paths for file in (tables_in(path) if path.is_dir() else [path]))
    if not files:
        raise InputError("this is a folder, and it holds no CSV files or workbooks")
    found: list[tuple[Path, Grid]] = []
    for path in files:
        with blaming(str(path)):
            content = content_of(str(path), hints)
            if isinstance(content, str) and is_json(content):
                raise InputError(f"this is JSON; only tables can be read together, as {listed(files)} would be")
            grids = [grid for grid in grids_of(content, hints._replace(sheet=None), fit) if grid.rows]
        if path not in paths and grids and grids[0].name == RESULT_SHEET:  # a result that was saved into the folder
            grids = [replace(grids[0], rows=[[""]], separator=None)]
        is_alone = len(grids) == 1 and not is_settings(grids[0])
        found += [(path, replace(grid, name=path.stem) if is_alone else grid) for grid in grids]
    uses = Counter(grid.name for _, grid in found)
    return [
        replace(grid, name=f"{path.name} {grid.name}" if grid.name != path.stem else str(path))
        if uses[grid.name] > 1 and not is_settings(grid)
        else grid
        for path, grid in found
    ]
