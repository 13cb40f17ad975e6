"""The entry point of the scheduling problem."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import taktik
from taktik.tables import Layout
from taktik.views import Description
from taktik_scheduling import bounds, check, describe, generate, layouts, samples
from taktik_scheduling.formats.dag import Dag
from taktik_scheduling.formats.fjsp import Fjsp
from taktik_scheduling.formats.jsp import Jsp
from taktik_scheduling.formats.matrix import Matrix
from taktik_scheduling.formats.taillard import Taillard
from taktik_scheduling.model import Schedule, Scheduling
from taktik_scheduling.shop import shop_of


class SchedulingProblem(taktik.Problem[Scheduling, Schedule]):
    """Who does which task, and when."""

    name = "scheduling"
    instance_model = Scheduling
    solution_model = Schedule
    objective_name = "makespan"
    generator_options = generate.GeneratorOptions
    starter = "taktik_scheduling.starter"

    def check(self, instance: Scheduling, solution: Schedule) -> Fraction:
        return check.makespan(instance, solution)

    def lower_bound(self, instance: Scheduling) -> Fraction:
        return bounds.lower_bound(instance)

    def objective_step(self, instance: Scheduling) -> Fraction:
        return shop_of(instance).tick

    def describe(self, instance: Scheduling, solution: Schedule) -> Description:
        return describe.describe(instance, solution)

    def layouts(self) -> Sequence[Layout]:
        return layouts.Wide(), layouts.Long()

    def generate(self, options: Any, seed: int) -> Scheduling:
        return generate.generate(options, seed)

    def tiny_instances(self, seed: int) -> Iterable[Scheduling]:
        return samples.tiny_instances(seed)

    def near_ties(self, seed: int) -> Iterable[Scheduling]:
        return samples.near_ties(seed)

    def hard_instances(self, seed: int) -> Iterable[Scheduling]:
        return samples.hard_instances(seed)

    def brute_force(self, instance: Scheduling) -> Fraction:
        return samples.brute_force(instance)


@taktik.hookimpl
def taktik_problems() -> list[type[taktik.Problem[Any, Any]]]:
    return [SchedulingProblem]


@taktik.hookimpl
def taktik_formats() -> list[type[taktik.Format]]:
    return [Fjsp, Jsp, Taillard, Dag, Matrix]
