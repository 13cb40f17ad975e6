"""The compiled search for independent tasks."""

from pydantic import Field

import taktik
from taktik_scheduling.assignment.independent import Assignments, first_assignment, why_not_independent
from taktik_scheduling.data import data_of
from taktik_scheduling.generate import GeneratorOptions, generate
from taktik_scheduling.model import Scheduling


class Rebalance(taktik.Solver):
    """Move, swap and eject independent tasks between machines, guided by the machines' prices."""

    name = "rebalance"
    problem = "scheduling"
    method = "search"
    parallel = True

    class Options(taktik.Options):
        iterations: int | None = Field(default=None, ge=0, description="Stop after this many chains a worker.")

    def declines(self, instance: Scheduling) -> str | None:
        return why_not_independent(instance)

    def solve(self, instance: Scheduling, options: Options, run: taktik.Run) -> None:
        data, start = data_of(instance), first_assignment(instance, run)
        Assignments(data).offer(run, start)
        if data.tasks and not run.should_stop():
            from taktik_scheduling.assignment.rebalancing import rebalance

            rebalance(instance, start, run, options.iterations)

    def warm_up(self) -> None:
        instance = generate(GeneratorOptions(tasks=60, machines=12, precedences=0, longest=1000), seed=0)
        taktik.solve(instance, self.name, workers=1, options={"iterations": 1})
