"""`taktik convert`."""

from pathlib import Path
from typing import Annotated

import typer

from taktik._api.writing import save_instance
from taktik._cli.console import write_json
from taktik._cli.source import Source, reads_instance
from taktik._files.instances import instance_json


@reads_instance
def convert(
    source: Source,
    output: Annotated[str, typer.Argument(metavar="OUT", help="A .json, .xlsx or .csv file, or - to print JSON.")],
) -> None:
    """Write an instance as JSON, a workbook or CSV, without loss."""
    instance = source.read()
    if output == "-":
        write_json(instance_json(instance))
    else:
        save_instance(instance, Path(output), source.files)
