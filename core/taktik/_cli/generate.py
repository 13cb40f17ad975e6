"""`taktik generate`."""

from pathlib import Path
from typing import Annotated

import typer

from taktik._api.plugins import registry
from taktik._api.solving import verify_limits
from taktik._api.writing import save_instance
from taktik._cli import arguments as arg
from taktik._cli.console import write_json
from taktik._errors import InputError
from taktik._files.instances import instance_json


def generate(
    problem: Annotated[str, typer.Argument(metavar="PROBLEM")],
    settings: arg.Settings = None,
    seed: arg.Seed = 0,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="Write .json, .xlsx or .csv instead.")
    ] = None,
) -> None:
    """Print a random instance. `taktik info PROBLEM` lists the options."""
    kind = registry().problem(problem)
    verify_limits(1, 1, seed)
    try:
        options = kind.generator_options.parse(arg.options_for(kind.generator_options, arg.pairs(settings, "-O")))
    except InputError as error:
        raise InputError(error.faults, f"the {problem} generator") from None
    instance = kind.generate(options, seed)
    if output is None:
        write_json(instance_json(instance))
    else:
        save_instance(instance, Path(output))
