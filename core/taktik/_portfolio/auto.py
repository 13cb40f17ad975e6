"""The solver `auto`, which every problem has."""

import functools
from typing import Any, ClassVar

from pydantic import Field

from taktik._interfaces import model
from taktik._interfaces.run import Run
from taktik._interfaces.solver import Solver, why_declined
from taktik._interfaces.supervisor import Supervisor
from taktik._portfolio.member import Member
from taktik._portfolio.stages import run_in_order, run_openers, run_side_by_side
from taktik._registry.registry import Registry


class Auto(Solver):
    """A quick solution at once, then search and an exact method side by side."""

    name = "auto"
    method = "search"
    auto = False
    parallel = True
    registry: ClassVar[Registry]

    class Options(model.Options):
        iterations: int | None = Field(
            default=None,
            ge=0,
            description="Run the solvers in order, each with this cap on effort, so that a seed repeats.",
        )

    def solve(self, instance: Any, options: Options, run: Run) -> None:
        members = self._enlist(instance, options.iterations, run.supervisor)
        if options.iterations is None:
            run_side_by_side(run, members, run_openers(run, members))
        else:
            run_in_order(run, members)

    def _enlist(self, instance: Any, iterations: int | None, supervisor: Supervisor) -> list[Member]:
        """The solvers that take part, the highest priority first."""
        members, reasons, has_failures = [], [], False
        for solver in self.registry.solvers(self.problem):
            try:
                if reason := why_declined(solver, self.registry.problem(self.problem), instance):
                    reasons.append(f"{solver.name}: {reason}")
                elif (role := solver().role(instance)) is not None:
                    capped = iterations is not None and "iterations" in solver.Options.model_fields
                    cap = {"iterations": iterations} if capped else {}
                    members.append(Member(solver, role, solver.Options.parse({**role.options, **cap})))
            except Exception as error:
                supervisor.blame(solver, error)
                has_failures = True
        for name, package, cause in self.registry.broken(self.problem):
            if name.startswith(f"{self.problem}."):
                supervisor.warn(f"the plugin '{name}' from the package {package} is left out: {cause}")
        if not members and not has_failures:
            supervisor.decline(
                "\n  ".join([f"no installed solver of {self.problem} takes this instance in `auto`", *reasons])
            )
        return sorted(members, key=lambda member: -member.role.priority)


@functools.cache
def auto_for(registry: Registry, problem: str) -> type[Solver]:
    return type("Auto", (Auto,), {"problem": problem, "registry": registry, "__doc__": Auto.__doc__})
