"""The stored texts and numbers of the sheets, through calamine.

It is handed a workbook of just the cells, with its parts in the usual places, and styles that only mark the dates.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook

from taktik._errors import InputError
from taktik._files.workbooks.display import MOST_CELLS, Place, require_few_cells
from taktik._files.workbooks.xlsx.markup import CELL, attributes, column_of

_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_APART = re.compile(CELL + rb'([^<>]*? t="[ed]"[^<>]*+)>(?:(?<=/>)|((?:[^<]++|<(?!/?c[\s>]))*+)</c\s*>)')
_APART_MARK = re.compile(rb' t="[ed]"')
_VALUE = re.compile(rb"<v\b[^<>]*>([^<]*)")
_LOOSE_VALUE = re.compile(rb"<v(?: ?/>|>(\s[^<]*+|[^<]*+(?<=[\s>]))</v>)")
_EMPTY_STRING = re.compile(rb"<si\s*(?:/>|>\s*</si>)")
_FILLED = rb'"[^<>/]*+>(?!</c>)'
_FAR_RIGHT = re.compile(rb'<c r="([A-Z]{2,}+)[0-9]++' + _FILLED)


def stored_rows(sheets: list[bytes], strings: bytes, dates: set[int], from_1904: bool) -> Iterator[list[list[Any]]]:
    """For the cells of each sheet, without those that are `apart`. `dates` are the styles that show one."""
    try:
        workbook = CalamineWorkbook.from_filelike(_bare_workbook(sheets, strings, dates, from_1904))
    except CalamineError:  # of the file's own parts, it has read only the strings so far
        raise InputError("the workbook is damaged, in the part with its texts") from None
    spanned = 0
    for number, cells in enumerate(sheets):
        _require_small_span(cells)
        sheet = workbook.get_sheet_by_index(number, load_merged_cells=False)
        bottom, right = sheet.end or (-1, -1)
        require_few_cells(spanned := spanned + (bottom + 1) * (right + 1))
        yield sheet.to_python(skip_empty_area=False)


def apart(cells: bytes) -> Iterator[tuple[Place, dict[bytes, bytes], bytes]]:
    """Errors and written dates, with their attributes and stored texts. Calamine knows only some of either."""
    for letters, row, tag, content in _APART.findall(cells) if _APART_MARK.search(cells) else ():
        stored = _VALUE.search(content)
        yield (int(row) - 1, column_of(letters)), attributes(tag), stored[1] if stored else b""


def _require_small_span(cells: bytes) -> None:
    """Calamine takes memory for the whole rectangle at once. Few cells are far enough out to matter."""
    width = max(map(column_of, set(_FAR_RIGHT.findall(cells))), default=0) + 1
    digits = len(str(MOST_CELLS // max(width, 26)))
    if far_down := re.findall(rb'<c r="[A-Z]++([0-9]{%d,}+)' % digits + _FILLED, cells):
        width = max(map(column_of, set(re.findall(rb'<c r="([A-Z]++)[0-9]++' + _FILLED, cells)))) + 1
        require_few_cells(width * max(map(int, far_down)))


def _bare_workbook(sheets: list[bytes], strings: bytes, dates: set[int], from_1904: bool) -> io.BytesIO:
    numbers, file = range(len(sheets)), io.BytesIO()
    listed = "".join(f'<sheet name="{number}" sheetId="{number + 1}" r:id="r{number}"/>' for number in numbers)
    workbook = f'<workbookPr date1904="{from_1904:d}"/><sheets>{listed}</sheets>'
    styles = "".join(f'<xf numFmtId="{22 if style in dates else 0}"/>' for style in range(max(dates, default=0) + 1))
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("_rels/.rels", _links([("officeDocument", "xl/workbook.xml")]))
        archive.writestr("xl/workbook.xml", f'<workbook xmlns:r="{_OFFICE}">{workbook}</workbook>')
        archive.writestr("xl/styles.xml", f"<styleSheet><cellXfs>{styles}</cellXfs></styleSheet>")
        archive.writestr("xl/_rels/workbook.xml.rels", _links([("worksheet", f"worksheets/{n}.xml") for n in numbers]))
        # Calamine would pass over a string without a text, and so shift all that follow.
        archive.writestr("xl/sharedStrings.xml", _EMPTY_STRING.sub(b"<si><t></t></si>", strings))
        for number, cells in enumerate(sheets):
            with archive.open(f"xl/worksheets/{number}.xml", "w") as part:
                part.write(b"<worksheet><sheetData>")
                part.write(_bare_cells(cells))
                part.write(b"</sheetData></worksheet>")
    file.seek(0)
    return file


def _bare_cells(cells: bytes) -> bytes:
    """Some releases of calamine take an empty value for true, and a padded one for the first string."""
    if _APART_MARK.search(cells):
        cells = _APART.sub(rb'<c r="\1\2"/>', cells)
    return _LOOSE_VALUE.sub(lambda found: b"<v>%s</v>" % text if (text := (found[1] or b"").strip()) else b"", cells)


def _links(targets: list[tuple[str, str]]) -> str:
    links = (
        f'<Relationship Id="r{number}" Type="{_OFFICE}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(targets)
    )
    return f"<Relationships>{''.join(links)}</Relationships>"
