"""The entry point of the allocation problem."""

from collections.abc import Iterable, Sequence
from typing import Any

import taktik
from taktik.tables import Layout
from taktik.views import Description
from taktik_allocation import bounds, check, cover, describe, generate, layouts, samples
from taktik_allocation.model import Allocation, Plan
from taktik_allocation.plant import plant_of


class AllocationProblem(taktik.Problem[Allocation, Plan]):
    """Tasks and a scarce resource, assigned together."""

    name = "allocation"
    instance_model = Allocation
    solution_model = Plan
    objective_name = "makespan"
    tolerance = 1e-6
    generator_options = generate.GeneratorOptions
    starter = "taktik_allocation.starter"

    def check(self, instance: Allocation, solution: Plan) -> float:
        return check.makespan(instance, solution)

    def lower_bound(self, instance: Allocation) -> float:
        return bounds.lower_bound(instance)

    def infeasibility(self, instance: Allocation) -> str | None:
        return cover.shortage(plant_of(instance))

    def describe(self, instance: Allocation, solution: Plan) -> Description:
        return describe.describe(instance, solution)

    def layouts(self) -> Sequence[Layout]:
        return (layouts.Long(),)

    def generate(self, options: Any, seed: int) -> Allocation:
        return generate.generate(options, seed)

    def tiny_instances(self, seed: int) -> Iterable[Allocation]:
        return samples.tiny_instances(seed)

    def near_ties(self, seed: int) -> Iterable[Allocation]:
        return samples.near_ties(seed)

    def hard_instances(self, seed: int) -> Iterable[Allocation]:
        return samples.hard_instances(seed)

    def brute_force(self, instance: Allocation) -> float | None:
        return samples.brute_force(instance)


@taktik.hookimpl
def taktik_problems() -> list[type[taktik.Problem[Any, Any]]]:
    return [AllocationProblem]
