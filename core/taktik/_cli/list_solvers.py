"""`taktik list`."""

import json
from typing import Annotated

import typer

from taktik._api.plugins import known_features, registry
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
        plugins = registry()
        solvers = plugins.solvers(problem)
        rows = [(s.problem, s.name, s.method, plugins.package_of(s), summary(s)) for s in solvers]
        features = [known_features(solver) for solver in solvers]
        for broken in plugins.broken(problem):
            prefix, _, name = broken.name.rpartition(".")
            rows.append((prefix, name, "broken", broken.package, f"broken: {broken.cause}"))
            features.append([])
        if as_json:
            entries = [
                dict(zip(_COLUMNS, row, strict=True), features=own) for row, own in zip(rows, features, strict=True)
            ]
            write_json(json.dumps(entries, indent=2) + "\n", stdout)
        else:
            show_rows(console(stdout), _COLUMNS, rows)
