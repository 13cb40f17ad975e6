"""`taktik lists`."""

from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Annotated

import typer
from rich.text import Text

from taktik._api.comparing import valid_solution
from taktik._api.plugins import registry
from taktik._cli import arguments as arg
from taktik._cli.console import console
from taktik._cli.source import Source, reads_instance
from taktik._cli.wildcards import only_file
from taktik._errors import InputError
from taktik._files.saving import require_writable, save
from taktik._files.sheets.writing import workbook_bytes
from taktik._report.lists import lists_page, pdf_of, period_of
from taktik._report.printable import printable
from taktik._report.summary import cell_text
from taktik._report.terminal import show_rows
from taktik.dates import parse_date
from taktik.views import ListRequest, Table
from taktik.wording import unknown

_SUFFIXES = (".html", ".pdf", ".xlsx")


@reads_instance
def lists(
    source: Source,
    result_file: arg.ResultFile,
    day: Annotated[str | None, typer.Option(metavar="DATE", help="Only the work of this day.")] = None,
    week: Annotated[
        str | None, typer.Option(metavar="DATE", help="Only that of this date's week, from Monday.")
    ] = None,
    info: Annotated[list[str] | None, typer.Option(metavar="HEADER", help="A carried column to show, or none.")] = None,
    outputs: Annotated[
        list[str] | None, typer.Option("--output", "-o", metavar="FILE", help="Write .html, .pdf or .xlsx.")
    ] = None,
) -> None:
    """Make a work list for each machine and each person, for the shop floor."""
    request, result_file = _request(day, week, info), only_file(result_file)
    paths = list(map(Path, outputs or ()))
    for path in paths:
        if path.suffix.lower() not in _SUFFIXES:
            raise InputError(unknown("extension", path.suffix, _SUFFIXES), str(path))
        require_writable(path, [*source.files, result_file])
    instance = source.read()
    solution = valid_solution(instance, result_file, source.hints)
    tables = list(registry().problem(instance.problem).work_lists(instance, solution, request))
    period = period_of(request)
    for path in sorted(paths, key=lambda path: path.suffix.lower() == ".pdf"):  # only that one may fail
        if path.suffix.lower() == ".xlsx":
            save(path, workbook_bytes([], exact=False, handouts=tables, subtitle=period))
        else:
            page = lists_page(tables, period)
            save(path, pdf_of(page) if path.suffix.lower() == ".pdf" else page.encode())
    for table in () if paths else tables:
        _show(table, period)


def _request(day: str | None, week: str | None, info: list[str] | None) -> ListRequest:
    headers = [] if info == ["none"] else info or None
    if day is not None and week is not None:
        raise InputError("give only one of --day and --week")
    if week is not None:
        first = _date("--week", week)
        return ListRequest(first - timedelta(days=first.weekday()), 7, headers)
    return ListRequest(None if day is None else _date("--day", day), 1, headers)


def _date(flag: str, text: str) -> date:
    try:
        day = parse_date(text)
    except ValueError as error:
        raise InputError(f"{flag}: {error}") from None
    return day.date() if isinstance(day, datetime) else day


def _show(table: Table, period: str) -> None:
    screen = console()
    screen.print(Text(printable(f"{table.name}: {period}"), "bold"), soft_wrap=True)
    if table.rows:  # the last column is for a tick on paper
        show_rows(screen, table.columns[:-1], [list(map(cell_text, row[:-1])) for row in table.rows], widest=None)
    else:
        screen.print("No work is planned.")
    screen.print()
