"""One thread's search, and its dealings with the run."""

import taktik
from taktik_allocation.model import Allocation
from taktik_allocation.plant import plant_of
from taktik_allocation.solvers.search.annealing import anneal
from taktik_allocation.solvers.search.setup import new_state
from taktik_allocation.split import Ints


class Worker:
    def __init__(self, instance: Allocation, start: Ints, run: taktik.Run, index: int) -> None:
        self._plant, self._run = plant_of(instance), run
        if index and run.best_objective:  # it may join late, when a better plan is known
            start = self._plant.assignment_of(run.best)
        self._scale = self._plant.makespan(start)
        self._state = new_state(instance, start, run.seed, index)

    def advance(self, chains: int) -> int:
        control = self._state.control
        before = control["best"].item()
        anneal(self._state, chains)
        if (best := control["best"].item()) < before:
            assignment = self._state.best_machine_of.copy()
            self._run.offer_later(lambda: self._plant.plan(assignment), best * self._scale)
        return chains
