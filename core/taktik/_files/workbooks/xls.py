"""How the sheets of an old .xls file show their cells, through xlrd."""

import io

import xlrd

from taktik._files.workbooks.display import Display, require_few_cells
from taktik._files.workbooks.number_formats import formatter


def displays(data: bytes) -> dict[str, Display]:
    workbook = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    require_few_cells(sum(sheet.nrows * sheet.ncols for sheet in workbook.sheets()))
    codes = {key: number_format.format_str for key, number_format in workbook.format_map.items()}
    formatters = [formatter(codes.get(style.format_key) or "") for style in workbook.xf_list]
    found = {}
    for sheet in workbook.sheets():
        display = found[sheet.name] = Display(
            hidden_rows=[row for row, own in sheet.rowinfo_map.items() if own.hidden],
            hidden_columns=[column for column, own in sheet.colinfo_map.items() if own.hidden],
            merged=[((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells],
        )
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    display.flaws[row, column] = f"the cell holds the error {xlrd.error_text_from_code[cell.value]}"
                elif cell.ctype == xlrd.XL_CELL_NUMBER and (shown := formatters[cell.xf_index]):
                    display.numbers[row, column] = shown
    return found
