"""The entry point of the buffers problem."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import taktik
from taktik.exact import common_unit
from taktik.tables import Layout
from taktik_buffers import analysis, bounds, layouts, samples
from taktik_buffers.check import total_cost
from taktik_buffers.describe import describe
from taktik_buffers.formats.sdf3 import Sdf3
from taktik_buffers.generate import GeneratorOptions, generate
from taktik_buffers.model import Buffers, Sizing, has_lists


class BuffersProblem(taktik.Problem[Buffers, Sizing]):
    """The smallest buffers that keep a dataflow graph at speed."""

    name = "buffers"
    instance_model = Buffers
    solution_model = Sizing
    objective_name = "cost"
    generator_options = GeneratorOptions
    starter = "taktik_buffers.starter"
    check = staticmethod(total_cost)
    lower_bound = staticmethod(bounds.lower_bound)
    infeasibility = staticmethod(analysis.infeasibility)
    describe = staticmethod(describe)
    generate = staticmethod(generate)
    tiny_instances = staticmethod(samples.tiny_instances)
    tiny_instances_with = staticmethod(samples.tiny_instances_with)
    near_ties = staticmethod(samples.near_ties)
    hard_instances = staticmethod(samples.hard_instances)
    brute_force = staticmethod(samples.brute_force)

    def features(self, instance: Buffers) -> list[str]:
        return ["phases"] * has_lists(instance)

    def objective_step(self, instance: Buffers) -> Fraction:
        return common_unit(channel.cost for channel in instance.channels if not channel.is_loop)

    def layouts(self) -> Sequence[Layout]:
        return (layouts.TwoSheets(),)

    @staticmethod
    @taktik.hookimpl
    def taktik_formats() -> list[type[taktik.Format]]:
        return [Sdf3]

    @staticmethod
    @taktik.hookimpl
    def taktik_commands() -> list[Any]:
        from taktik_buffers.commands import app

        return [app]
