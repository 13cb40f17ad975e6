"""`taktik explain`."""

import json
from typing import Annotated

import typer

from taktik._api.plugins import registry
from taktik._cli import arguments as arg
from taktik._cli.console import write_json
from taktik._cli.source import Source, reads_instance
from taktik._cli.wildcards import only_file
from taktik._errors import InvalidSolutionError
from taktik._files.content import blaming
from taktik._files.results import read_plan, solution_in
from taktik._report.printable import printable
from taktik._solving.ledger import checked


@reads_instance
def explain(
    source: Source,
    result_file: Annotated[str, typer.Argument(metavar="RESULT", help="A result: JSON, or a table, edited or not.")],
    job: Annotated[str | None, typer.Argument(metavar="[JOB]", help="By default, every late order.")] = None,
    as_json: arg.Json = False,
) -> None:
    """Say why orders are late, and which machines and resources cause it."""
    instance, result_file = source.read(), only_file(result_file)
    problem = registry().problem(instance.problem)
    with blaming(result_file):
        stored = read_plan(result_file, problem, instance, source.hints._replace(sheet=None))
        try:
            solution, _ = checked(problem, instance, solution_in(stored, problem.name))
        except InvalidSolutionError as error:
            hint = "; after `replan`, name the instance that --save wrote" * ("replanning" in stored)
            raise InvalidSolutionError(f"{result_file} is invalid: {error}{hint}") from None
    explanation = problem.explain(instance, solution, job)
    if as_json:
        write_json(json.dumps(explanation.data, indent=2) + "\n")
    else:
        print("\n\n".join("\n  ".join(map(printable, paragraph)) for paragraph in explanation.paragraphs))
