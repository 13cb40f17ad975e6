"""`taktik generate`."""

from pathlib import Path
from typing import Annotated

import typer

from taktik.cli import arguments as arg
from taktik.cli.console import write_json
from taktik.errors import InputError
from taktik.files.instances import instance_json, save_instance
from taktik.registry import registry
from taktik.solving.solve import verify_limits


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
