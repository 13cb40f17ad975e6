"""An exact method for small instances, and bounds for large ones."""

from pydantic import Field

import taktik
from taktik_allocation.generate import GeneratorOptions, generate
from taktik_allocation.listing import starting_assignment
from taktik_allocation.model import Allocation
from taktik_allocation.plant import plant_of

# Up to here the program is done before the relaxation's kernel has loaded.
_FEW_PAIRS = 100
# Beyond this a machine's knapsacks take too long to be stopped, and add little to the quick bound.
_MOST_TASKS_TO_RELAX = 20_000


class MixedInteger(taktik.Solver):
    """Bound by a knapsack a machine, then solve a program over ever finer ranges of units.

    An instance whose program would have more than `variables` gets the bound and a greedy plan only.
    """

    name = "mip"
    problem = "allocation"
    method = "mip"
    exact = True

    class Options(taktik.Options):
        variables: int = Field(default=30_000, ge=0, description="The largest program to build; 0 for the bound alone.")

    def role(self, instance: Allocation) -> taktik.Role:
        return taktik.Role("proof", options={"variables": 9000})

    def solve(self, instance: Allocation, options: Options, run: taktik.Run) -> None:
        plant = plant_of(instance)
        if starting_assignment(plant, run) is None or run.should_stop():
            return
        if not run.best_objective:
            run.raise_bound(0)
            return
        if (plant.fixed.size > _FEW_PAIRS or not options.variables) and plant.tasks <= _MOST_TASKS_TO_RELAX:
            from taktik_allocation.solvers.mip.relaxation import raise_bound

            raise_bound(instance, run)
        if run.should_stop():
            return
        from taktik_allocation.solvers.mip import refinement

        starts = refinement.first_starts(plant, plant.assignment_of(run.best))
        if refinement.size(plant, starts, float(run.best_objective)) <= options.variables:
            refinement.prove(plant, starts, run)

    def warm_up(self) -> None:
        import numpy as np

        from taktik_allocation.solvers.mip.bids import bid, new_bids

        plant = plant_of(generate(GeneratorOptions(tasks=2, machines=2), seed=0))
        bid(new_bids(plant, 1.0), 0, 0, np.ones(plant.tasks), 1.0, 1.0, 0.0)


@taktik.hookimpl
def taktik_solvers() -> list[type[taktik.Solver]]:
    return [MixedInteger]
