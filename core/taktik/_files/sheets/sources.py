"""The grids of a workbook, a CSV file or a folder of CSV files."""

from collections.abc import Callable
from pathlib import Path

from taktik._errors import InputError
from taktik._files.content import Content
from taktik._files.hints import Hints
from taktik._files.sheets.csv_files import csv_grid
from taktik._files.sheets.grid import Grid
from taktik._files.sheets.settings import is_settings
from taktik._files.sheets.workbooks import workbook_grids
from taktik._files.text import decode, load
from taktik.wording import unknown

"""A folder, a workbook, or the text of a CSV file."""


def grids_of(content: Content, hints: Hints, fit: Callable[[Grid], float]) -> list[Grid]:
    if isinstance(content, str):
        return [csv_grid(content, "", fit)]
    grids = workbook_grids(content) if isinstance(content, bytes) else _folder_grids(content, hints, fit)
    if hints.sheet is None:
        return grids
    if hints.sheet not in [grid.name for grid in grids]:
        raise InputError(unknown("sheet", hints.sheet, [grid.name for grid in grids]))
    return [grid for grid in grids if grid.name == hints.sheet or is_settings(grid)]


def _folder_grids(folder: Path, hints: Hints, fit: Callable[[Grid], float]) -> list[Grid]:
    grids = []
    for path in sorted(folder.iterdir()):
        if path.suffix.lower() in (".csv", ".tsv") and not path.name.startswith("."):
            try:
                grids.append(csv_grid(decode(load(str(path)), hints.encoding), path.stem, fit))
            except InputError as error:
                raise InputError(error.faults, str(path)) from None
    if not grids:
        raise InputError("this is a folder, and it holds no CSV files")
    return grids
