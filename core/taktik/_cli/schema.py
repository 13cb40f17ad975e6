"""`taktik schema`."""

import json
from typing import Annotated

import typer

from taktik._api.plugins import registry
from taktik._cli.console import write_json


def schema(
    problem: Annotated[str, typer.Argument(metavar="PROBLEM")],
    solution: Annotated[bool, typer.Option("--solution", help="The schema of a solution instead.")] = False,
) -> None:
    """Print the JSON Schema of a problem's instances."""
    kind = registry().problem(problem)
    document = (kind.solution_model if solution else kind.instance_model).model_json_schema()
    if not solution:  # optional in Python, where the class says it, but not in a file
        document["required"] = sorted({"problem", *document.get("required", ())})
    write_json(json.dumps({"$schema": "https://json-schema.org/draft/2020-12/schema", **document}, indent=2) + "\n")
