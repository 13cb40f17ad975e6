"""The entry point of the allocation problem."""

from collections.abc import Sequence

import taktik
from taktik.tables import Layout
from taktik_allocation import bounds, cover, layouts, samples
from taktik_allocation.check import makespan
from taktik_allocation.data import data_of
from taktik_allocation.describe import describe
from taktik_allocation.generate import GeneratorOptions, generate
from taktik_allocation.model import Allocation, Plan


class AllocationProblem(taktik.Problem[Allocation, Plan]):
    """Tasks and a scarce resource, assigned together."""

    name = "allocation"
    instance_model = Allocation
    solution_model = Plan
    objective_name = "makespan"
    tolerance = 1e-6
    generator_options = GeneratorOptions
    starter = "taktik_allocation.starter"
    check = staticmethod(makespan)
    lower_bound = staticmethod(bounds.lower_bound)
    describe = staticmethod(describe)
    generate = staticmethod(generate)
    tiny_instances = staticmethod(samples.tiny_instances)
    near_ties = staticmethod(samples.near_ties)
    hard_instances = staticmethod(samples.hard_instances)
    brute_force = staticmethod(samples.brute_force)

    def infeasibility(self, instance: Allocation) -> str | None:
        return cover.shortage(data_of(instance))

    def layouts(self) -> Sequence[Layout]:
        return (layouts.Long(),)
