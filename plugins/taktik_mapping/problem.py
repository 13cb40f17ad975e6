"""The entry point of the mapping problem."""

from collections.abc import Sequence

import taktik
from taktik.tables import Layout
from taktik_mapping import bounds, dedication, layouts, samples
from taktik_mapping.check import period
from taktik_mapping.describe import describe
from taktik_mapping.generate import GeneratorOptions, generate
from taktik_mapping.instance import Mapping
from taktik_mapping.model import Plan


class MappingProblem(taktik.Problem[Mapping, Plan]):
    """A production line whose machines lose products."""

    name = "mapping"
    instance_model = Mapping
    solution_model = Plan
    objective_name = "period"
    tolerance = 1e-6
    generator_options = GeneratorOptions
    starter = "taktik_mapping.starter"
    check = staticmethod(period)
    lower_bound = staticmethod(bounds.lower_bound)
    infeasibility = staticmethod(dedication.shortage)
    describe = staticmethod(describe)
    generate = staticmethod(generate)
    tiny_instances = staticmethod(samples.tiny_instances)
    near_ties = staticmethod(samples.near_ties)
    hard_instances = staticmethod(samples.hard_instances)
    brute_force = staticmethod(samples.brute_force)

    def layouts(self) -> Sequence[Layout]:
        return (layouts.Long(),)
