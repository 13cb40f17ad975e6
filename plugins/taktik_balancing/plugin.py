"""The entry point of the balancing problem."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import taktik
from taktik.tables import Layout
from taktik.views import Description
from taktik_balancing import bounds, check, describe, generate, layouts, samples
from taktik_balancing.formats.pcmax import Pcmax
from taktik_balancing.model import Balancing, Distribution
from taktik_balancing.stock import stock_of


class BalancingProblem(taktik.Problem[Balancing, Distribution]):
    """Spread items over identical machines."""

    name = "balancing"
    instance_model = Balancing
    solution_model = Distribution
    objective_name = "largest load"
    generator_options = generate.GeneratorOptions
    starter = "taktik_balancing.starter"

    def check(self, instance: Balancing, solution: Distribution) -> Fraction:
        return check.largest_load(instance, solution)

    def lower_bound(self, instance: Balancing) -> Fraction:
        return bounds.lower_bound(instance) * stock_of(instance).tick

    def objective_step(self, instance: Balancing) -> Fraction:
        return stock_of(instance).tick

    def describe(self, instance: Balancing, solution: Distribution) -> Description:
        return describe.describe(instance, solution)

    def layouts(self) -> Sequence[Layout]:
        return (layouts.Items(),)

    def generate(self, options: Any, seed: int) -> Balancing:
        return generate.generate(options, seed)

    def tiny_instances(self, seed: int) -> Iterable[Balancing]:
        return samples.tiny_instances(seed)

    def near_ties(self, seed: int) -> Iterable[Balancing]:
        return samples.near_ties(seed)

    def hard_instances(self, seed: int) -> Iterable[Balancing]:
        return samples.hard_instances(seed)

    def brute_force(self, instance: Balancing) -> Fraction:
        return samples.brute_force(instance)


@taktik.hookimpl
def taktik_problems() -> list[type[taktik.Problem[Any, Any]]]:
    return [BalancingProblem]


@taktik.hookimpl
def taktik_formats() -> list[type[taktik.Format]]:
    return [Pcmax]
