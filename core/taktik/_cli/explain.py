"""`taktik explain`."""

import json
from typing import Annotated

import typer

from taktik._api.comparing import valid_solution
from taktik._api.plugins import registry
from taktik._cli import arguments as arg
from taktik._cli.console import write_json
from taktik._cli.source import Source, reads_instance
from taktik._cli.wildcards import only_file
from taktik._report.printable import printable


@reads_instance
def explain(
    source: Source,
    result_file: arg.ResultFile,
    job: Annotated[str | None, typer.Argument(metavar="[JOB]", help="By default, every late order.")] = None,
    as_json: arg.Json = False,
) -> None:
    """Say why orders are late, and which machines and resources cause it."""
    instance = source.read()
    solution = valid_solution(instance, only_file(result_file), source.hints)
    explanation = registry().problem(instance.problem).explain(instance, solution, job)
    if as_json:
        write_json(json.dumps(explanation.data, indent=2) + "\n")
    else:
        print("\n\n".join("\n  ".join(map(printable, paragraph)) for paragraph in explanation.paragraphs))
