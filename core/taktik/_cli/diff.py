"""`taktik diff`."""

import sys
from dataclasses import replace
from typing import Annotated, Any

import typer

from taktik._api.comparing import compared
from taktik._api.reading import read
from taktik._cli import arguments as arg
from taktik._cli.solving import show_report
from taktik._cli.source import Source, reads_instance
from taktik._cli.wildcards import only_file
from taktik._files.content import content_of, is_json


@reads_instance
def diff(
    source: Source,
    result_file: arg.ResultFile,
    other: Annotated[str, typer.Argument(metavar="OTHER", help="The plan to set beside it.")],
    other_shop: Annotated[
        str | None, typer.Option(metavar="FILE", help="The instance of OTHER, if it differs.")
    ] = None,
    as_json: arg.Json = False,
) -> None:
    """Set two plans side by side: their measures, the orders that gain and lose, and the moves."""
    instance = source.read()
    other_instance = instance if other_shop is None else _read_alike(source, only_file(other_shop))
    report = compared(instance, only_file(result_file), other_instance, only_file(other), source.hints)
    show_report(report, as_json, sys.stdout)


def _read_alike(source: Source, path: str) -> Any:
    """Another export is read with the same flags. A state in JSON needs none."""
    content = content_of(path, source.hints)
    if isinstance(content, str) and is_json(content):
        return read(path)
    return replace(source, file=path, further_files=(), save_reading=None).read()
