"""Simulated annealing on a norm of the loads."""

from pydantic import Field

import taktik
from taktik_mapping.generate import GeneratorOptions, generate
from taktik_mapping.line import line_of
from taktik_mapping.model import Mapping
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
        line = line_of(instance)
        start = quick_mapping(instance, run.should_stop)
        if start is None:
            return
        if run.best is not None and line.tasks:
            start = min(without_overflow(instance, line.machines_in(run.best)), start, key=line.period)
        run.offer(line.plan(start))
        if line.period(start) > 0 and not run.should_stop():
            from taktik_engines.slices import search_in_slices
            from taktik_mapping.solvers.search.worker import Record, Worker

            record = Record((line.period(start), start))
            search_in_slices(run, lambda index: Worker(instance, record, run, index).advance, options.iterations)

    def warm_up(self) -> None:
        taktik.solve(generate(GeneratorOptions(), 0), self.name, workers=1, options={"iterations": 1})


@taktik.hookimpl
def taktik_solvers() -> list[type[taktik.Solver]]:
    return [Search]
