"""The solver `auto`, which every problem has."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Any, cast

from pydantic import Field

from taktik import model
from taktik.errors import DeclinedError, explain
from taktik.portfolio.member import Member
from taktik.portfolio.stages import run_in_order, run_openers, run_side_by_side
from taktik.run import Run
from taktik.solver import Solver

if TYPE_CHECKING:
    from taktik.solving.runner import SolverRun


class Auto(Solver):
    """A quick solution at once, then search and an exact method side by side."""

    name = "auto"
    method = "search"
    auto = False
    parallel = True

    class Options(model.Options):
        iterations: int | None = Field(
            default=None,
            ge=0,
            description="Run the solvers in order, each with this cap on effort, so that a seed repeats.",
        )

    def solve(self, instance: Any, options: Options, run: Run) -> None:
        lead = cast("SolverRun", run)
        members, refusals = _enlist(lead, options.iterations)
        if not members and not lead.session.ledger.failures:
            lead.objection = DeclinedError(
                "\n  ".join([f"no installed solver of {self.problem} takes this instance in `auto`", *refusals])
            )
            raise lead.objection
        if options.iterations is None:
            run_openers(lead, [member for member in members if member.role.stage == "start"])
            run_side_by_side(lead, members)
        else:
            run_in_order(lead, members)


@functools.cache
def auto_for(problem: str) -> type[Solver]:
    return type("Auto", (Auto,), {"problem": problem, "__doc__": Auto.__doc__})


def _enlist(lead: SolverRun, iterations: int | None) -> tuple[list[Member], list[str]]:
    """The members, the highest priority first, and the reasons of the solvers that decline."""
    session = lead.session
    members, refusals = [], []
    for solver in session.registry.solvers(lead.solver.problem):
        try:
            if reason := solver().declines(session.instance):
                refusals.append(f"{solver.name}: {reason}")
                continue
            if (role := solver().role(session.instance)) is None:
                continue
            capped = iterations is not None and "iterations" in solver.Options.model_fields
            cap = {"iterations": iterations} if capped else {}
            members.append(Member(solver, role, solver.Options.parse({**role.options, **cap})))
        except Exception as error:
            session.ledger.fail(session.author(solver), f"raised {explain(error)}")
    session.warnings += [
        f"the plugin '{broken.name}' from the package {broken.package} is left out: {broken.cause}"
        for broken in session.registry.broken(lead.solver.problem)
        if broken.name.startswith(f"{lead.solver.problem}.")
    ]
    return sorted(members, key=lambda member: -member.role.priority), refusals
