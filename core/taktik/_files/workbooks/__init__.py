"""The bytes of an .xlsx, .xls or .ods workbook to grids that hold what a person sees.

Calamine reads the values, since it is quick. It does not tell how they are shown, so each format has a module for that.
"""

import io
import zipfile
from pathlib import Path

from taktik._errors import InputError
from taktik._files.workbooks.display import Display
from taktik._files.workbooks.showing import shown_grid
from taktik._tables.grid import Grid

LARGEST_UNPACKED = 2**29
RESULT_SHEET = "summary"
"""The first sheet of a result."""


def workbook_grids(data: bytes) -> list[Grid]:
    try:
        return _archive_grids(data) if data.startswith(b"PK") else _xls_grids(data)
    except InputError:
        raise
    except BaseException as error:  # the reader is in Rust, and its panics are no `Exception`
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise InputError(f"the workbook is damaged or cut short, or has a password: {error}") from None


def sheet_names(path: Path) -> list[str]:
    """A file that cannot be read has none."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        return CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes())).sheet_names
    except (CalamineError, OSError):
        return []


def _xls_grids(data: bytes) -> list[Grid]:
    from taktik._files.workbooks import xls

    return _grids(data, xls.displays(data))


def _archive_grids(data: bytes) -> list[Grid]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    # Python's reader stops at the declared size and verifies the checksum, so a false size fails as damage.
    if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
        raise InputError(f"the workbook unpacks to more than the limit of {LARGEST_UNPACKED // 2**20} MiB")
    if "content.xml" not in archive.namelist():
        from taktik._files.workbooks import xlsx

        return xlsx.grids(archive)
    if damaged := archive.testzip():
        raise InputError(f"the workbook is damaged, in its part {damaged}")
    from taktik._files.workbooks import ods

    return _grids(data, ods.displays(archive))


def _grids(data: bytes, displays: dict[str, Display]) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        shown_grid(
            sheet.name,
            workbook.get_sheet_by_name(sheet.name, load_merged_cells=False).to_python(skip_empty_area=False),
            displays.get(sheet.name, Display()),
            is_hidden=sheet.visible != SheetVisibleEnum.Visible,
        )
        for sheet in workbook.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]
