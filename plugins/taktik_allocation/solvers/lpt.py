"""The paper's baseline: longest processing time first, with equal units."""

import numpy as np

import taktik
from taktik_allocation.data import data_of
from taktik_allocation.equal_units import equal_times, longest_first, place_on_least_loaded, too_few_units
from taktik_allocation.model import Allocation
from taktik_allocation.paper import CITATION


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
        data = data_of(instance)
        each, extra = divmod(data.units, max(1, data.machines))
        held = each + (np.arange(data.machines) < extra)
        times = equal_times(data)
        assignment = np.zeros(data.tasks, np.int64)
        if place_on_least_loaded(times, longest_first(times), np.zeros(data.machines), assignment, run):
            run.offer(data.decode(assignment, held))
