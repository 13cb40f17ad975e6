"""The bytes of an .xlsx, .xls or .ods workbook to grids that hold what a person sees.

Calamine reads the values, since it is quick. It does not tell how they are shown, so each format has a module for that.
"""

import io
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from taktik._errors import InputError
from taktik._files.workbooks.display import Display, require_few_cells
from taktik._tables.cells import text_of
from taktik._tables.grid import Formatted, Grid, Unreadable

LARGEST_UNPACKED = 2**29
RESULT_SHEET = "summary"
"""The first sheet of a result."""


def workbook_grids(data: bytes) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        displays = _displays(data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = []
        for entry in workbook.sheets_metadata:
            if entry.typ == SheetTypeEnum.WorkSheet:
                sheet = workbook.get_sheet_by_name(entry.name)
                rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
                display = displays.get(entry.name, Display())
                _show(rows, display)
                _repeat_merged(rows, display.merged or sheet.merged_cell_ranges or ())
                is_hidden = entry.visible != SheetVisibleEnum.Visible
                grids.append(Grid(entry.name, rows, None, is_hidden, display.hidden_rows, display.hidden_columns))
        return grids
    except InputError:
        raise
    except BaseException as error:  # the reader is in Rust, and its panics are no `Exception`
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise InputError(f"the workbook is damaged or cut short, or has a password: {error}") from None


def first_sheet(path: Path) -> str | None:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        return CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes())).sheet_names[0]
    except (CalamineError, OSError, IndexError):
        return None


def _displays(data: bytes) -> dict[str, Display]:
    if not data.startswith(b"PK"):
        from taktik._files.workbooks import xls

        return xls.displays(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
        raise InputError(f"the workbook unpacks to more than the limit of {LARGEST_UNPACKED // 2**20} MiB")
    # Python's reader stops at the declared size and verifies the checksum, so a false size fails here.
    if damaged := archive.testzip():
        raise InputError(f"the workbook is damaged, in its part {damaged}")
    if "content.xml" in archive.namelist():
        from taktik._files.workbooks import ods

        return ods.displays(archive)
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError("this archive is no .xlsx or .ods workbook")
    from taktik._files.workbooks import xlsx

    return xlsx.displays(archive)


def _show(rows: list[list[Any]], display: Display) -> None:
    if display.flaws:  # they arrive as empty cells, and so may lie outside the rows
        height, width = (max(place[axis] for place in display.flaws) + 1 for axis in (0, 1))
        require_few_cells(max(height, len(rows)) * max(width, len(rows[0]) if rows else 0))
        rows += [[""] * len(rows[0] if rows else ()) for _ in range(height - len(rows))]
        for row in rows if width > len(rows[0]) else ():
            row += [""] * (width - len(row))
    for (row_number, column), cause in display.flaws.items():
        rows[row_number][column] = Unreadable(cause)
    for (row_number, column), time in display.times.items():
        rows[row_number][column] = time
    for (row_number, column), shown in display.numbers.items():
        if row_number < len(rows) and column < len(rows[row_number]):
            rows[row_number][column] = _formatted(rows[row_number][column], shown)


def _formatted(cell: object, shown: Callable[[float], str | None]) -> object:
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        return cell
    text = shown(cell)
    return Formatted(cell, text) if text and text != text_of(cell, in_csv=False) else cell


def _repeat_merged(rows: list[list[Any]], ranges: Any) -> None:
    """A merged cell holds for all that it covers."""
    for (top, left), (bottom, right) in ranges:
        if top < len(rows) and left < len(rows[top]):
            for row in rows[top : bottom + 1]:
                row[left : right + 1] = [rows[top][left]] * len(row[left : right + 1])
