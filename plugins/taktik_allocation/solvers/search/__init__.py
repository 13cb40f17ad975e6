"""Annealing over chains of task moves, in which the units follow the tasks."""

from pydantic import Field

import taktik
from taktik_allocation.generate import GeneratorOptions, generate
from taktik_allocation.listing import starting_assignment
from taktik_allocation.model import Allocation
from taktik_allocation.plant import plant_of


class Search(taktik.Solver):
    """Anneal chains of task moves, in which each machine buys the units it needs to beat the best plan.

    The price of a unit follows the demand for units, and a machine that stays late pays ever more
    for it. A machine that loses its last task gives up its units.
    """

    name = "search"
    problem = "allocation"
    method = "search"
    parallel = True

    class Options(taktik.Options):
        iterations: int | None = Field(default=None, ge=0, description="The most chains that each worker tries.")

    def solve(self, instance: Allocation, options: Options, run: taktik.Run) -> None:
        plant = plant_of(instance)
        start = starting_assignment(plant, run)
        if start is None or plant.makespan(start) == 0 or plant.able.sum() == plant.tasks or run.should_stop():
            return
        from taktik_allocation.solvers.search.worker import Worker
        from taktik_engines.slices import search_in_slices

        search_in_slices(run, lambda index: Worker(instance, start, run, index).advance, options.iterations)

    def warm_up(self) -> None:
        from taktik_allocation.solvers.search.annealing import anneal
        from taktik_allocation.solvers.search.setup import new_state

        instance = generate(GeneratorOptions(tasks=2, machines=2), seed=0)
        anneal(new_state(instance, plant_of(instance).fixed.argmin(axis=1), seed=0, worker=0), 0)


@taktik.hookimpl
def taktik_solvers() -> list[type[taktik.Solver]]:
    return [Search]
