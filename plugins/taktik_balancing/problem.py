"""The entry point of the balancing problem."""

from collections.abc import Sequence
from fractions import Fraction

import taktik
from taktik.tables import Layout
from taktik_balancing import bounds, layouts, samples
from taktik_balancing.check import largest_load
from taktik_balancing.data import data_of
from taktik_balancing.describe import describe
from taktik_balancing.formats.pcmax import Pcmax
from taktik_balancing.generate import GeneratorOptions, generate
from taktik_balancing.model import Balancing, Distribution


class BalancingProblem(taktik.Problem[Balancing, Distribution]):
    """Spread items over identical machines."""

    name = "balancing"
    instance_model = Balancing
    solution_model = Distribution
    objective_name = "largest load"
    generator_options = GeneratorOptions
    starter = "taktik_balancing.starter"
    check = staticmethod(largest_load)
    describe = staticmethod(describe)
    generate = staticmethod(generate)
    tiny_instances = staticmethod(samples.tiny_instances)
    near_ties = staticmethod(samples.near_ties)
    hard_instances = staticmethod(samples.hard_instances)
    brute_force = staticmethod(samples.brute_force)

    def lower_bound(self, instance: Balancing) -> Fraction:
        return bounds.lower_bound(instance) * data_of(instance).tick

    def objective_step(self, instance: Balancing) -> Fraction:
        return data_of(instance).tick

    def layouts(self) -> Sequence[Layout]:
        return (layouts.Items(),)

    @staticmethod
    @taktik.hookimpl
    def taktik_formats() -> list[type[taktik.Format]]:
        return [Pcmax]
