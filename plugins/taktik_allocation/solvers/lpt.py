"""The paper's baseline: longest processing time first, with equal units."""

import numpy as np

import taktik
from taktik_allocation.equal_units import CITATION, equal_times, longest_first, place_on_least_loaded, too_few_units
from taktik_allocation.model import Allocation
from taktik_allocation.plant import plant_of


class Lpt(taktik.Solver):
    """Split the units evenly, and give the longest task to the least loaded machine."""

    name = "lpt"
    problem = "allocation"
    method = "heuristic"
    citation = CITATION
    label = "LPT"
    auto = False

    def declines(self, instance: Allocation) -> str | None:
        return too_few_units(instance)

    def solve(self, instance: Allocation, options: taktik.Options, run: taktik.Run) -> None:
        plant = plant_of(instance)
        each, extra = divmod(plant.units, max(1, plant.machines))
        held = each + (np.arange(plant.machines) < extra)
        times = equal_times(plant)
        assignment = np.zeros(plant.tasks, np.int64)
        if place_on_least_loaded(times, longest_first(times), np.zeros(plant.machines), assignment, run):
            run.offer(plant.plan(assignment, held))


@taktik.hookimpl
def taktik_solvers() -> list[type[taktik.Solver]]:
    return [Lpt]
