"""The entry point of the mapping problem."""

from collections.abc import Iterable, Sequence
from typing import Any

import taktik
from taktik.tables import Layout
from taktik.views import Description
from taktik_mapping import bounds, check, describe, generate, layouts, reserve, samples
from taktik_mapping.model import Mapping, Plan


class MappingProblem(taktik.Problem[Mapping, Plan]):
    """A production line whose machines lose products."""

    name = "mapping"
    instance_model = Mapping
    solution_model = Plan
    objective_name = "period"
    tolerance = 1e-6
    generator_options = generate.GeneratorOptions
    starter = "taktik_mapping.starter"

    def check(self, instance: Mapping, solution: Plan) -> float:
        return check.period(instance, solution)

    def lower_bound(self, instance: Mapping) -> float:
        return bounds.lower_bound(instance)

    def infeasibility(self, instance: Mapping) -> str | None:
        return reserve.shortage(instance)

    def describe(self, instance: Mapping, solution: Plan) -> Description:
        return describe.describe(instance, solution)

    def layouts(self) -> Sequence[Layout]:
        return (layouts.Long(),)

    def generate(self, options: Any, seed: int) -> Mapping:
        return generate.generate(options, seed)

    def tiny_instances(self, seed: int) -> Iterable[Mapping]:
        return samples.tiny_instances(seed)

    def near_ties(self, seed: int) -> Iterable[Mapping]:
        return samples.near_ties(seed)

    def hard_instances(self, seed: int) -> Iterable[Mapping]:
        return samples.hard_instances(seed)

    def brute_force(self, instance: Mapping) -> float | None:
        return samples.brute_force(instance)


@taktik.hookimpl
def taktik_problems() -> list[type[taktik.Problem[Any, Any]]]:
    return [MappingProblem]
