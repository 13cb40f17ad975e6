"""Tables to a workbook."""

import io
import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import Any

from taktik._errors import InputError
from taktik._tables.escaping import escaped
from taktik.dates import date_text
from taktik.views import Table

_MOST_ROWS = 1_048_575
_MOST_COLUMNS = 16_384
_LONGEST_TEXT = 32_767
_FIRST_YEAR = 1900
_WIDTHS = (9, 120)
_ROWS_MEASURED = 1000


def workbook_bytes(
    tables: Sequence[Table], exact: bool = True, notes: Mapping[tuple[str, str], str] | None = None
) -> bytes:
    """A sheet a table. Text is always written as text, never as a formula, number or link.

    A workbook keeps 16 digits. A longer number is written as text if it is whole, or if `exact`.
    `notes` are shown at the headers, by the table's and the column's name.
    """
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        styles = {
            "header": workbook.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EEF4", "num_format": "@"}),
            "text": workbook.add_format({"num_format": "@"}),
            "percent": workbook.add_format({"num_format": "0.00%"}),
            "whole": workbook.add_format({"num_format": "0"}),
            "day": workbook.add_format({"num_format": "yyyy-mm-dd"}),
            "minute": workbook.add_format({"num_format": "yyyy-mm-dd hh:mm"}),
            "second": workbook.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"}),
        }
        for table in tables:
            if len(table.rows) > _MOST_ROWS or len(table.columns) > _MOST_COLUMNS:
                raise InputError(f"the table '{table.name}' is too large for a workbook; write CSV or JSON")
            sheet = workbook.add_worksheet(re.sub(r"[\[\]:*?/\\]", " ", table.name)[:31])
            _fill(sheet, table, styles, exact)
            for at, header in enumerate(table.columns):
                if note := (notes or {}).get((table.name, header)):
                    sheet.write_comment(0, at, note, {"x_scale": 2})
    return content.getvalue()


def _fill(sheet: Any, table: Table, styles: dict[str, Any], exact: bool) -> None:
    for at, header in enumerate(table.columns):
        longest = max(len(_shown(row[at])) for row in [table.columns, *table.rows[:_ROWS_MEASURED]])
        sheet.set_column(at, at, min(max(longest + 3, _WIDTHS[0]), _WIDTHS[1]))
        sheet.write_string(0, at, escaped(header, in_csv=False, exact=exact), styles["header"])
    shares = [styles["percent"] if header in table.percent else None for header in table.columns]
    for number, row in enumerate(table.rows, 1):
        for at, cell in enumerate(row):
            if isinstance(cell, str):
                text = escaped(cell, in_csv=False, exact=exact)
                if len(text) > _LONGEST_TEXT:
                    raise InputError(
                        f"a cell of the table '{table.name}' is too long for a workbook; write CSV or JSON"
                    )
                sheet.write_string(number, at, text, styles["text"])
            elif isinstance(cell, datetime):
                if cell.microsecond or cell.year <= _FIRST_YEAR:  # a date cell would not hold it
                    sheet.write_string(number, at, date_text(cell), styles["text"])
                else:
                    sheet.write_datetime(number, at, cell, styles["second" if cell.second else "minute"])
            elif isinstance(cell, date):
                sheet.write_datetime(number, at, cell, styles["day"])
            elif isinstance(cell, bool):
                sheet.write_boolean(number, at, cell)
            elif cell is not None and (float(f"{cell:.16G}") == cell or (isinstance(cell, float) and not exact)):
                sheet.write_number(
                    number,
                    at,
                    cell,
                    shares[at] or (styles["whole"] if abs(cell) >= 1e11 and cell == int(cell) else None),
                )
            elif cell is not None:
                sheet.write_string(number, at, repr(cell))
    sheet.freeze_panes(1, 0)


def _shown(cell: object) -> str:
    return f"{cell:.10g}" if isinstance(cell, float) else str(cell or "")
