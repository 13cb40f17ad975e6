"""How the sheets of an .xlsx file show their cells, through openpyxl's parser."""

import io
import posixpath
import re
import warnings
import zipfile
from collections import deque
from collections.abc import Callable
from typing import Any

from defusedxml.ElementTree import fromstring

from taktik._files.workbooks.display import NEVER_CALCULATED, Display, require_few_cells
from taktik._files.workbooks.number_formats import formatter

Formatters = dict[str, Callable[[float], str | None]]
"""By the number of a cell's style."""

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_STRICT = "http://purl.oclc.org/ooxml/spreadsheetml/main"
# Parsing a long sheet takes seconds. These only rule out that it is needed, and that the sheet is too large for it.
_MAY_HAVE_SURPRISES = re.compile(rb"""hidden\s*=\s*["'][1t]"""), re.compile(rb"</(?:\w+:)?f>")
_WIDE_CELL = re.compile(rb'c r="([A-Z]{2,3})[0-9]+"[^>/]*>')
_ROW = re.compile(rb'row r="([0-9]+)"[^>/]*>\s*<(?:\w+:)?c [^>/]*>')


def displays(archive: zipfile.ZipFile) -> dict[str, Display]:
    workbook = fromstring(archive.read("xl/workbook.xml"))
    targets = {link.get("Id"): link.get("Target") for link in fromstring(archive.read("xl/_rels/workbook.xml.rels"))}
    # A program that writes formulas without calculating them stores 0, and asks for a calculation on loading.
    distrusts_zero = any(_is_on(one.get("fullCalcOnLoad")) for one in workbook.iterfind("{*}calcPr"))
    formatters, found, cells = _formatters(archive), {}, 0
    for sheet in workbook.iterfind(".//{*}sheet"):
        target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
        xml = archive.read(posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"))
        width = max(map(_column_number, set(_WIDE_CELL.findall(xml))), default=26)
        require_few_cells(cells := cells + width * max(map(int, _ROW.findall(xml)), default=0))
        marks = [f"={quote}e{quote}" for quote in "\"'"] + [f"s={q}{style}{q}" for style in formatters for q in "\"'"]
        if any(mark.encode() in xml for mark in marks) or any(sign.search(xml) for sign in _MAY_HAVE_SURPRISES):
            found[sheet.get("name")] = _display(xml, formatters, distrusts_zero)
    return found


def _formatters(archive: zipfile.ZipFile) -> Formatters:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = fromstring(archive.read("xl/styles.xml"))
    codes = {one.get("numFmtId"): one.get("formatCode") for one in styles.iterfind("{*}numFmts/{*}numFmt")}
    used = [style.get("numFmtId", "0") for style in styles.iterfind("{*}cellXfs/{*}xf")]
    if set(used) - codes.keys() - {"0", "1", "49"}:
        from openpyxl.styles.numbers import BUILTIN_FORMATS

        codes = {str(number): code for number, code in BUILTIN_FORMATS.items()} | codes
    return {str(at): shown for at, number in enumerate(used) if (shown := formatter(codes.get(number) or ""))}


def _display(xml: bytes, formatters: Formatters, distrusts_zero: bool) -> Display:
    from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

    display = Display()

    def parse_cell(cell: Any) -> None:
        """In place of the parser's own, which would convert every value."""
        kind, shown, formula = cell.get("t", "n"), formatters.get(cell.get("s", "0")), cell.find(FORMULA_TAG)
        parser.col_counter += 1
        if kind != "e" and not shown and formula is None:
            return
        name = cell.get("r", "").rstrip("0123456789").encode()
        place = parser.row_counter - 1, (_column_number(name) if name else parser.col_counter) - 1
        stored = cell.findtext(VALUE_TAG) or ""
        if kind == "e":
            display.flaws[place] = f"the cell holds the error {stored}"
        elif formula is not None and ((not stored and kind != "str") or (stored == "0" and distrusts_zero)):
            display.flaws[place] = NEVER_CALCULATED
        elif shown and kind == "n":
            display.numbers[place] = shown

    parser = WorkSheetParser(io.BytesIO(xml.replace(_STRICT.encode(), _MAIN.encode(), 1)), ())
    parser.parse_cell = parse_cell
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of extensions that it would drop on saving
        deque(parser.parse(), maxlen=0)
    display.hidden_rows = [int(row) - 1 for row, own in parser.row_dimensions.items() if _is_on(own.get("hidden"))]
    for column in parser.column_dimensions.values():
        if _is_on(column.get("hidden")):
            display.hidden_columns += range(int(column["min"]) - 1, min(int(column["max"]), 2**14))
    return display


def _is_on(attribute: str | None) -> bool:
    return attribute in ("1", "true")


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number
