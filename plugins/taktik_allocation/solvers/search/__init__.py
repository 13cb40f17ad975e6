"""Annealing over chains of task moves, in which the units follow the tasks."""

import taktik
from taktik_allocation.data import data_of
from taktik_allocation.listing import starting_assignment
from taktik_allocation.model import Allocation
from taktik_engines.solver import CompiledSearch


class Search(CompiledSearch):
    """Anneal chains of task moves, in which each machine buys the units it needs to beat the best plan.

    The price of a unit follows the demand for units, and a machine that stays late pays ever more
    for it. A machine that loses its last task gives up its units.
    """

    name = "search"
    problem = "allocation"

    def solve(self, instance: Allocation, options: CompiledSearch.Options, run: taktik.Run) -> None:
        data = data_of(instance)
        start = starting_assignment(data, run)
        if start is None or data.objective(start) == 0 or data.able.sum() == data.tasks or run.should_stop():
            return
        from taktik_allocation.solvers.search.worker import Annealer
        from taktik_engines.search import Team

        team = Team(run, data, start, options.iterations)
        team.search(lambda index: Annealer(instance, team, index))
