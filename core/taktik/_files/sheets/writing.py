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
_LONGEST_NAME, _LONGEST_TITLE = 31, 100
_STYLES: dict[str, dict[str, Any]] = {
    "header": {"bold": True, "bottom": 1, "bg_color": "#E8EEF4", "num_format": "@"},
    "plain": {},
    "text": {"num_format": "@"},
    "percent": {"num_format": "0.00%"},
    "whole": {"num_format": "0"},
    "day": {"num_format": "yyyy-mm-dd"},
    "minute": {"num_format": "yyyy-mm-dd hh:mm"},
    "second": {"num_format": "yyyy-mm-dd hh:mm:ss"},
}
_FOR_PRINT = {"align": "left", "valign": "top", "text_wrap": True, "font_size": 10, "bottom": 1}
# In characters: what a landscape page holds at full size, and the columns of a list on it.
_PAGE_WIDTH, _PRINTED_WIDTHS, _NARROWEST_TEXT = 132, (7, 40), 11


def workbook_bytes(
    tables: Sequence[Table],
    exact: bool = True,
    notes: Mapping[tuple[str, str], str] | None = None,
    handouts: Sequence[Table] = (),
    subtitle: str = "",
) -> bytes:
    """A sheet a table. Text is always written as text, never as a formula, number or link.

    A workbook keeps 16 digits. A longer number is written as text if it is whole, or if `exact`.
    `notes` are shown at the headers, by the table's and the column's name. `handouts` are laid out for printing,
    each under its name and the `subtitle`.
    """
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        styles = {name: workbook.add_format(style) for name, style in _STYLES.items()}
        printed = {name: workbook.add_format(style | _FOR_PRINT) for name, style in _STYLES.items()} if handouts else {}
        names = _sheet_names([table.name for table in (*tables, *handouts)])
        for number, (table, name) in enumerate(zip((*tables, *handouts), names, strict=True)):
            if len(table.rows) > _MOST_ROWS or len(table.columns) > _MOST_COLUMNS:
                raise InputError(f"the table '{table.name}' is too large for a workbook; write CSV or JSON")
            sheet = workbook.add_worksheet(name)
            sheet.set_landscape()
            sheet.set_paper(9)  # A4
            sheet.repeat_rows(0)
            _fill(sheet, table, styles if number < len(tables) else printed, exact)
            if number >= len(tables):
                _lay_out_for_print(sheet, table, subtitle)
            else:
                sheet.fit_to_pages(1, 0)
            for at, header in enumerate(table.columns):
                if note := (notes or {}).get((table.name, header)):
                    sheet.write_comment(0, at, note, {"x_scale": 2})
    return content.getvalue()


def _sheet_names(wanted: Sequence[str]) -> list[str]:
    """Excel forbids some signs, tells no names apart by case, and keeps History for itself."""
    names, taken = [], {"history"}
    for text in wanted:
        stem = re.sub(r"[\[\]:*?/\\\x00-\x1f\ufffe\uffff]", " ", _shortened(text, _LONGEST_NAME))
        stem = stem.encode("utf-16-le", "replace")[: 2 * _LONGEST_NAME].decode("utf-16-le", "ignore")
        name = stem = stem.strip("' ") or "sheet"
        number = 1
        while name.lower() in taken or name.casefold() in taken:
            number += 1
            name = f"{stem[: 24 if stem.isascii() else 12]} ({number})"
        taken |= {name.lower(), name.casefold()}
        names.append(name)
    return names


def _lay_out_for_print(sheet: Any, table: Table, subtitle: str) -> None:
    """At full size, since to fit a page's width could take the type below 9 points. Long cells wrap instead."""
    title = re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", _shortened(table.name, _LONGEST_TITLE)).replace("&", "&&")
    sheet.set_header(f'&L&16&"-,Bold"{title}&R&10&"-,Regular"{subtitle}\nPage &P of &N')
    sheet.set_margins(left=0.4, right=0.4, top=0.9)
    least, most = _PRINTED_WIDTHS
    widths = [min(max(_longest(table, at) + 1, least), most) for at in range(len(table.columns))]
    # A date or a number that is too wide would be shown as ####.
    texts = [at for at in range(len(widths)) if all(isinstance(row[at], str | None) for row in table.rows)]
    while (
        texts and sum(widths) > _PAGE_WIDTH and widths[widest := max(texts, key=widths.__getitem__)] > _NARROWEST_TEXT
    ):
        widths[widest] -= 1
    for at, width in enumerate(widths):
        sheet.set_column(at, at, width)
    if sum(widths) <= _PAGE_WIDTH * 10 / 9:
        sheet.set_print_scale(min(100, 100 * _PAGE_WIDTH // sum(widths)))
    else:
        sheet.repeat_columns(0, min(3, len(widths) - 1))


def _shortened(text: str, most: int) -> str:
    """Long names mostly differ at their ends."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[most // 2 + 1 - most :]}"


def _longest(table: Table, column: int) -> int:
    return max(len(_shown(row[column])) for row in [table.columns, *table.rows[:_ROWS_MEASURED]])


def _fill(sheet: Any, table: Table, styles: dict[str, Any], exact: bool) -> None:
    for at, header in enumerate(table.columns):
        sheet.set_column(at, at, min(max(_longest(table, at) + 3, _WIDTHS[0]), _WIDTHS[1]))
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
                    shares[at] or (styles["whole"] if abs(cell) >= 1e11 and cell == int(cell) else styles["plain"]),
                )
            elif cell is not None:
                sheet.write_string(number, at, repr(cell))
    sheet.freeze_panes(1, 0)


def _shown(cell: object) -> str:
    if isinstance(cell, datetime):
        return date_text(cell)
    return f"{cell:.10g}" if isinstance(cell, float) else str(cell or "")
