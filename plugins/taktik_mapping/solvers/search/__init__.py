"""Simulated annealing on a norm of the loads."""

import taktik
from taktik_engines.solver import CompiledSearch
from taktik_mapping.data import data_of
from taktik_mapping.instance import Mapping
from taktik_mapping.placing import quick_mapping, without_overflow


class Search(CompiledSearch):
    """Anneal with moves that change tasks' machines and machines' types.

    It keeps each task on one machine, even where `split` is set.
    """

    name = "search"
    problem = "mapping"

    def solve(self, instance: Mapping, options: CompiledSearch.Options, run: taktik.Run) -> None:
        data = data_of(instance)
        start = quick_mapping(instance, run.should_stop)
        if start is None:
            return
        if run.best is not None and data.tasks:
            start = min(without_overflow(instance, data.encode(run.best)), start, key=data.objective)
        run.offer(data.decode(start))
        if data.objective(start) > 0 and not run.should_stop():
            from taktik_engines.search import Team
            from taktik_mapping.solvers.search.worker import Annealer

            team = Team(run, data, start, options.iterations)
            team.search(lambda index: Annealer(instance, team, index))
