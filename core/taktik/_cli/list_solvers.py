"""`taktik list`."""

import json
from typing import Annotated, Any

import typer

from taktik._api.plugins import registry
from taktik._cli import arguments as arg
from taktik._cli.console import console, reserved_stdout, write_json
from taktik._interfaces.solver import summary
from taktik._report.terminal import show_rows

_COLUMNS = ("problem", "name", "method", "package", "summary")


def list_solvers(
    problem: Annotated[str | None, typer.Argument(metavar="[PROBLEM]", help="Only this problem's solvers.")] = None,
    as_json: arg.Json = False,
) -> None:
    """List the installed solvers, and any plugins that are broken."""
    with reserved_stdout() as stdout:
        entries: list[dict[str, Any]] = [
            {
                "name": solver.name,
                "problem": solver.problem,
                "method": solver.method,
                "package": registry().package_of(solver),
                "summary": summary(solver),
            }
            for solver in registry().solvers(problem)
        ]
        for broken in registry().broken(problem):
            prefix, _, name = broken.name.rpartition(".")
            entries.append(
                {
                    "name": name,
                    "problem": prefix,
                    "method": "broken",
                    "package": broken.package,
                    "summary": f"broken: {broken.cause}",
                }
            )
        if as_json:
            write_json(json.dumps(entries, indent=2) + "\n", stdout)
        else:
            show_rows(console(stdout), _COLUMNS, [[entry[column] for column in _COLUMNS] for entry in entries])
