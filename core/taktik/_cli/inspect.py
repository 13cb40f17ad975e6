"""`taktik inspect`."""

import dataclasses
import json
from typing import Any

import typer

from taktik._cli import arguments as arg
from taktik._cli.console import Exit, complain, console, write_json
from taktik._cli.source import Source, reads_instance
from taktik._reading import Reading
from taktik._report.printable import printable
from taktik._report.terminal import show_table
from taktik.views import Table
from taktik.wording import counted, quoted


@reads_instance
def inspect(source: Source, as_json: arg.Json = False) -> None:
    """Show how the files are read, without solving."""
    reading = source.reading()
    if as_json:
        write_json(json.dumps(_json_form(reading), indent=2) + "\n")
    else:
        _show(reading)
    for fault in reading.faults:
        complain(fault)
    if not reading.complete:
        raise typer.Exit(Exit.BAD_INPUT)


def _json_form(reading: Reading) -> dict[str, Any]:
    data = {"complete": reading.complete, **dataclasses.asdict(reading)}
    for question, stored in zip(reading.questions, data["questions"], strict=True):
        stored["answers"] = [dataclasses.asdict(answer) | {"paste": answer.paste} for answer in question.answers]
    return data


def _show(reading: Reading) -> None:
    output = console()
    for line in reading.lines(with_columns=False):
        print(printable(line))
    for sheet in (sheet for sheet in reading.sheets if sheet.columns):
        where = f"The sheet {quoted(sheet.name)}" if sheet.name else "The table"
        use = f"holds {sheet.role}" if sheet.role else "is left out"
        print(
            printable(f"\n{where} {use}. It has {counted(sheet.rows, 'row')} under row {sheet.header_row}.", keep="\n")
        )
        rows = [[column.header, column.role or "left out", column.unit] for column in sheet.columns]
        show_table(output, Table("", ["column", "role", "unit"], rows))
    remarks = [f"Warning: {warning}" for warning in reading.warnings]
    for remark in remarks + [f"Question: {question.fault()}" for question in reading.questions]:
        print("\n" + printable(remark, keep="\n"))
