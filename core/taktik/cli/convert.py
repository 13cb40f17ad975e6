"""`taktik convert`."""

from pathlib import Path
from typing import Annotated

import typer

from taktik.cli import arguments as arg
from taktik.cli.console import write_json
from taktik.files.hints import Hints
from taktik.files.instances import instance_json, save_instance


def convert(
    file: arg.File,
    output: Annotated[str, typer.Argument(metavar="OUT", help="A .json, .xlsx or .csv file, or - to print JSON.")],
    fields: arg.Fields = None,
    format: arg.Format = None,
    encoding: arg.Encoding = None,
    decimal: arg.Decimal = None,
    time_unit: arg.TimeUnit = None,
    sheet: arg.SheetName = None,
) -> None:
    """Write an instance as JSON, a workbook or CSV, without loss."""
    instance = arg.document(file, format, fields, Hints(encoding, decimal, time_unit, sheet)).instance
    if output == "-":
        write_json(instance_json(instance))
    else:
        save_instance(instance, Path(output), [file])
