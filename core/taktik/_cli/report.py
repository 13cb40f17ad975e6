"""`taktik report`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.console import Console

from taktik._cli import arguments as arg
from taktik._cli.console import console
from taktik._cli.wildcards import only_file
from taktik._errors import InputError
from taktik._files.saving import require_writable, save
from taktik._report.terminal import MOST_ROWS, show_table
from taktik.wording import unknown

if TYPE_CHECKING:
    from taktik._bench.known import KnownValues
    from taktik._bench.records import Record


def report(
    runs: Annotated[str, typer.Argument(metavar="RUNS", help="A file that `taktik bench` wrote.")],
    outputs: Annotated[
        list[str] | None, typer.Option("--output", "-o", metavar="FILE", help="Write .csv or .html; may be repeated.")
    ] = None,
    bounds: arg.Bounds = None,
    each_run: Annotated[bool, typer.Option("--runs", help="List every run too; in a CSV file, only them.")] = False,
) -> None:
    """Show gaps, wins, proofs, failures and times by solver."""
    from taktik._bench.charts import report_page
    from taktik._bench.known import KnownValues
    from taktik._bench.records import read_runs
    from taktik._bench.standings import entrants, run_table, standings
    from taktik._files.sheets.csv_files import csv_bytes

    runs, bounds = only_file(runs), bounds and only_file(bounds)
    paths = [Path(output) for output in outputs or ()]
    for path in paths:
        if path.suffix.lower() not in (".csv", ".html"):
            raise InputError(unknown("extension", path.suffix, [".csv", ".html"]), str(path))
        require_writable(path, [runs, *filter(None, [bounds])])
    records, known = read_runs(runs), KnownValues(bounds)
    if not records:
        raise InputError("the file holds no runs", runs)
    field = entrants(records, known)
    table = run_table(field) if each_run else standings(field)
    for path in paths:
        is_page = path.suffix.lower() == ".html"
        save(path, report_page(field).encode() if is_page else csv_bytes([table.columns, *table.rows]))
    if each_run:
        show_table(console(), table)
        console().print()
    show_standings(console(), records, known)


def show_standings(output: Console, records: Sequence["Record"], known: "KnownValues") -> None:
    from taktik._bench.standings import METHOD, entrants, failure_table, standings

    field = entrants(records, known)
    show_table(output, standings(field))
    if (failures := failure_table(field)).rows:
        output.print()
        show_table(output, failures, MOST_ROWS)
    output.print(f"\n{METHOD}", style="dim")
