"""`taktik template`."""

from pathlib import Path
from typing import Annotated

import typer

from taktik._api.plugins import registry
from taktik._api.writing import save_template
from taktik._errors import InputError

_USUAL_PROBLEM = "scheduling"


def template(
    words: Annotated[
        list[str], typer.Argument(metavar="[PROBLEM] FILE.xlsx", help=f"The problem is {_USUAL_PROBLEM} by default.")
    ],
    example: Annotated[
        str | None,
        typer.Option(metavar="NAME", help=f"Another example: for {_USUAL_PROBLEM}, furnace, food or project."),
    ] = None,
) -> None:
    """Write a small workbook to start from, filled in and with help."""
    if len(words) > 2:
        raise InputError("give the name of one workbook, and before it at most a problem")
    problem, file = [_USUAL_PROBLEM, *words][-2:]
    save_template(registry().problem(problem), Path(file), example)
