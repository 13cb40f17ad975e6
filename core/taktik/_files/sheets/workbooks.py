"""XLSX bytes to grids."""

import io
import posixpath
import re
import zipfile
from typing import Any

from taktik._errors import InputError
from taktik._files.sheets.grid import Grid, Unreadable

LARGEST_UNPACKED = 2**29
MOST_CELLS = 50_000_000

_WIDE_CELL = re.compile(rb'c r="([A-Z]{2,3})[0-9]+"[^>/]*>')
_ROW = re.compile(rb'row r="([0-9]+)"[^>/]*>\s*<(?:\w+:)?c [^>/]*>')
_FLAWED_CELL = re.compile(
    rb'c r="([A-Z]+)([0-9]+)"([^>]*)>\s*(<f\b(?:[^>]*/>|[^<]*</f>))?\s*(?:<v>(#[^<]*)</v>|<v\s*/>|<v></v>)?\s*</c>'
)


def workbook_grids(data: bytes) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if not data.startswith(b"PK"):
        raise InputError("this is an old .xls file, or one with a password; save it as .xlsx without a password")
    try:
        flaws = _inspect(zipfile.ZipFile(io.BytesIO(data)))
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = []
        for entry in workbook.sheets_metadata:
            if entry.typ == SheetTypeEnum.WorkSheet:
                sheet = workbook.get_sheet_by_name(entry.name)
                rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
                _repeat_merged(rows, sheet.merged_cell_ranges or ())
                _mark(rows, flaws.get(entry.name, {}))
                grids.append(Grid(entry.name, rows, hidden=entry.visible != SheetVisibleEnum.Visible))
        return grids
    except InputError:
        raise
    except BaseException as error:  # the reader is in Rust, and its panics are no `Exception`
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise InputError(f"the workbook is damaged or cut short, or is no .xlsx file: {error}") from None


def _inspect(archive: zipfile.ZipFile) -> dict[str, dict[tuple[int, int], Unreadable]]:
    """Refuse what would not fit in memory, and find the cells that the reader would show as empty."""
    from defusedxml.ElementTree import fromstring

    if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
        raise InputError(f"the workbook unpacks to more than the limit of {LARGEST_UNPACKED // 2**20} MiB")
    # Python's reader stops at the declared size and verifies the checksum, so a false size fails here.
    if damaged := archive.testzip():
        raise InputError(f"the workbook is damaged, in its part {damaged}")
    targets = {link.get("Id"): link.get("Target") for link in fromstring(archive.read("xl/_rels/workbook.xml.rels"))}
    flaws, cells = {}, 0
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
        xml = archive.read(posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"))
        width = max(map(_column_number, set(_WIDE_CELL.findall(xml))), default=25) + 1
        cells += width * max(map(int, _ROW.findall(xml)), default=0)
        if cells > MOST_CELLS:
            raise InputError(f"the sheets span more than the limit of {MOST_CELLS:,} cells; delete far-off cells")
        flaws[sheet.get("name")] = _flawed_cells(xml) if b't="e"' in xml or re.search(rb"<f[ >]", xml) else {}
    return flaws


def _flawed_cells(xml: bytes) -> dict[tuple[int, int], Unreadable]:
    flaws = {}
    for letters, row, attributes, formula, error in _FLAWED_CELL.findall(xml):
        place = int(row) - 1, _column_number(letters)
        if b't="e"' in attributes:
            flaws[place] = Unreadable(f"the cell holds the error {error.decode(errors='replace')}")
        elif formula and b't="str"' not in attributes:
            flaws[place] = Unreadable(
                "the formula has no stored value; open and save the file in a spreadsheet program"
            )
    return flaws


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1


def _repeat_merged(rows: list[list[Any]], ranges: Any) -> None:
    """A cell merged down one column, such as a job beside its tasks, holds for each of its rows."""
    for (top, left), (bottom, right) in ranges:
        if left == right and top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]


def _mark(rows: list[list[Any]], flaws: dict[tuple[int, int], Unreadable]) -> None:
    for (row, column), flaw in flaws.items():
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = flaw
