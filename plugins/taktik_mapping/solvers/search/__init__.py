"""Simulated annealing on a norm of the loads."""

from pydantic import Field

import taktik
from taktik_mapping.data import data_of
from taktik_mapping.generate import GeneratorOptions, generate
from taktik_mapping.instance import Mapping
from taktik_mapping.placing import quick_mapping, without_overflow


class Search(taktik.Solver):
    """Anneal with moves that change tasks' machines and machines' types.

    It keeps each task on one machine, even where `split` is set.
    """

    name = "search"
    problem = "mapping"
    method = "search"
    parallel = True

    class Options(taktik.Options):
        iterations: int | None = Field(default=None, ge=0, description="The most moves that each worker tries.")

    def solve(self, instance: Mapping, options: Options, run: taktik.Run) -> None:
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

    def warm_up(self) -> None:
        taktik.solve(generate(GeneratorOptions(), 0), self.name, workers=1, options={"iterations": 1})
