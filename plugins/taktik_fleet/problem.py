"""The entry point of the fleet problem."""

from collections.abc import Sequence

import taktik
from taktik.tables import Layout
from taktik_fleet import bounds, layouts, samples
from taktik_fleet.check import fleet_size
from taktik_fleet.describe import describe
from taktik_fleet.generate import GeneratorOptions, generate
from taktik_fleet.model import Fleet, Roster


class FleetProblem(taktik.Problem[Fleet, Roster]):
    """The fewest robots or workers, regrouped each period."""

    name = "fleet"
    instance_model = Fleet
    solution_model = Roster
    objective_name = "fleet size"
    generator_options = GeneratorOptions
    starter = "taktik_fleet.starter"
    check = staticmethod(fleet_size)
    lower_bound = staticmethod(bounds.lower_bound)
    objective_step = staticmethod(bounds.fleet_step)
    infeasibility = staticmethod(bounds.infeasibility)
    describe = staticmethod(describe)
    generate = staticmethod(generate)
    tiny_instances = staticmethod(samples.tiny_instances)
    near_ties = staticmethod(samples.near_ties)
    hard_instances = staticmethod(samples.hard_instances)
    brute_force = staticmethod(samples.brute_force)

    def layouts(self) -> Sequence[Layout]:
        return (layouts.Jobs(),)
