"""The entry point of the scheduling problem."""

from collections.abc import Sequence
from fractions import Fraction

import taktik
from taktik.tables import Layout
from taktik_scheduling import bounds, layouts, samples
from taktik_scheduling.check import makespan
from taktik_scheduling.data import data_of
from taktik_scheduling.describe import describe
from taktik_scheduling.formats.dag import Dag
from taktik_scheduling.formats.fjsp import Fjsp
from taktik_scheduling.formats.jsp import Jsp
from taktik_scheduling.formats.matrix import Matrix
from taktik_scheduling.formats.taillard import Taillard
from taktik_scheduling.generate import GeneratorOptions, generate
from taktik_scheduling.model import Schedule, Scheduling


class SchedulingProblem(taktik.Problem[Scheduling, Schedule]):
    """Who does which task, and when."""

    name = "scheduling"
    instance_model = Scheduling
    solution_model = Schedule
    objective_name = "makespan"
    generator_options = GeneratorOptions
    starter = "taktik_scheduling.starter"
    check = staticmethod(makespan)
    lower_bound = staticmethod(bounds.lower_bound)
    describe = staticmethod(describe)
    generate = staticmethod(generate)
    tiny_instances = staticmethod(samples.tiny_instances)
    near_ties = staticmethod(samples.near_ties)
    hard_instances = staticmethod(samples.hard_instances)
    brute_force = staticmethod(samples.brute_force)

    def objective_step(self, instance: Scheduling) -> Fraction:
        return data_of(instance).tick

    def layouts(self) -> Sequence[Layout]:
        return layouts.Wide(), layouts.Long()

    @staticmethod
    @taktik.hookimpl
    def taktik_formats() -> list[type[taktik.Format]]:
        return [Fjsp, Jsp, Taillard, Dag, Matrix]
