"""The entry point of the buffers problem."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import taktik
from taktik.exact import common_unit
from taktik.tables import Layout
from taktik.views import Description
from taktik_buffers import analysis, bounds, check, describe, generate, layouts, samples
from taktik_buffers.formats.sdf3 import Sdf3
from taktik_buffers.model import Buffers, Sizing


class BuffersProblem(taktik.Problem[Buffers, Sizing]):
    """The smallest buffers that keep a dataflow graph at speed."""

    name = "buffers"
    instance_model = Buffers
    solution_model = Sizing
    objective_name = "cost"
    generator_options = generate.GeneratorOptions
    starter = "taktik_buffers.starter"

    def check(self, instance: Buffers, solution: Sizing) -> Fraction:
        return check.total_cost(instance, solution)

    def lower_bound(self, instance: Buffers) -> Fraction | None:
        return bounds.lower_bound(instance)

    def objective_step(self, instance: Buffers) -> Fraction:
        return common_unit(channel.cost for channel in instance.channels if not channel.is_loop)

    def infeasibility(self, instance: Buffers) -> str | None:
        return analysis.infeasibility(instance)

    def describe(self, instance: Buffers, solution: Sizing) -> Description:
        return describe.describe(instance, solution)

    def layouts(self) -> Sequence[Layout]:
        return (layouts.TwoSheets(),)

    def generate(self, options: Any, seed: int) -> Buffers:
        return generate.generate(options, seed)

    def tiny_instances(self, seed: int) -> Iterable[Buffers]:
        return samples.tiny_instances(seed)

    def near_ties(self, seed: int) -> Iterable[Buffers]:
        return samples.near_ties(seed)

    def hard_instances(self, seed: int) -> Iterable[Buffers]:
        return samples.hard_instances(seed)

    def brute_force(self, instance: Buffers) -> Fraction | None:
        return samples.brute_force(instance)


@taktik.hookimpl
def taktik_problems() -> list[type[taktik.Problem[Any, Any]]]:
    return [BuffersProblem]


@taktik.hookimpl
def taktik_formats() -> list[type[taktik.Format]]:
    return [Sdf3]


@taktik.hookimpl
def taktik_commands() -> list[Any]:
    from taktik_buffers.commands import app

    return [app]
