"""`taktik warmup`."""

import sys
import time
from typing import Annotated

import typer

from taktik._api.plugins import registry
from taktik._cli.console import Exit, complain
from taktik._errors import explain
from taktik._interfaces.solver import Solver, full_name


def warmup(
    problem: Annotated[str | None, typer.Argument(metavar="[PROBLEM]", help="Only this problem's kernels.")] = None,
) -> None:
    """Compile the solvers' kernels now, so that no solve has to."""
    failed = False
    for solver in registry().solvers(problem):
        if solver.warm_up is Solver.warm_up:
            continue
        print(f"compiling {full_name(solver)}, unless it is cached", file=sys.stderr, flush=True)
        began = time.monotonic()
        try:
            solver().warm_up()
            print(f"{full_name(solver)}: ready in {time.monotonic() - began:.1f} s", flush=True)
        except Exception as error:
            complain(
                f"the solver '{solver.name}' from the package {registry().package_of(solver)} raised {explain(error)}"
            )
            failed = True
    if failed:
        raise typer.Exit(Exit.SOLVER_FAILED)
