"""The entry point of the fleet problem."""

from collections.abc import Iterable, Sequence
from typing import Any

import taktik
from taktik.tables import Layout
from taktik.views import Description
from taktik_fleet import bounds, check, describe, generate, layouts, samples
from taktik_fleet.model import Fleet, Roster


class FleetProblem(taktik.Problem[Fleet, Roster]):
    """The fewest robots or workers, regrouped each period."""

    name = "fleet"
    instance_model = Fleet
    solution_model = Roster
    objective_name = "fleet size"
    generator_options = generate.GeneratorOptions
    starter = "taktik_fleet.starter"

    def check(self, instance: Fleet, solution: Roster) -> int:
        return check.fleet_size(instance, solution)

    def lower_bound(self, instance: Fleet) -> int:
        return bounds.lower_bound(instance)

    def objective_step(self, instance: Fleet) -> int:
        return bounds.fleet_step(instance)

    def infeasibility(self, instance: Fleet) -> str | None:
        return bounds.infeasibility(instance)

    def describe(self, instance: Fleet, solution: Roster) -> Description:
        return describe.describe(instance, solution)

    def layouts(self) -> Sequence[Layout]:
        return (layouts.Jobs(),)

    def generate(self, options: Any, seed: int) -> Fleet:
        return generate.generate(options, seed)

    def tiny_instances(self, seed: int) -> Iterable[Fleet]:
        return samples.tiny_instances(seed)

    def near_ties(self, seed: int) -> Iterable[Fleet]:
        return samples.near_ties(seed)

    def hard_instances(self, seed: int) -> Iterable[Fleet]:
        return samples.hard_instances(seed)

    def brute_force(self, instance: Fleet) -> int | None:
        return samples.brute_force(instance)


@taktik.hookimpl
def taktik_problems() -> list[type[taktik.Problem[Any, Any]]]:
    return [FleetProblem]
