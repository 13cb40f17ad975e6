"""Lift a part of the plan, place it again in another order, and keep the result by the rule of simulated annealing.

This is ruin and recreate, in the manner of Schrimpf and others (2000).
"""

import taktik
from taktik_engines.solver import CompiledSearch
from taktik_scheduling.model import Scheduling, features_of
from taktik_scheduling.samples.generate import GeneratorOptions, generate


class Search(CompiledSearch):
    """Lift related jobs, or all that follows a moment, and place them again; with every feature and objective.

    It first mends broken deadlines, maximum lags, stocks and pins, and then lowers one priority after another.
    """

    name = "search"
    problem = "scheduling"
    features = (
        "objectives", "deadlines", "links", "resources", "stocks", "modes", "calendars", "setups", "pins", "progress",
        "dated_hours", "working_time", "begun",
        "skills", "setup_work", "holding", "batching", "materials", "transfer", "earliness", "costs",
    )  # fmt: skip

    def role(self, instance: Scheduling) -> taktik.Role | None:
        """A plain instance has searches of its own."""
        return taktik.Role("search") if features_of(instance) else None

    def solve(self, instance: Scheduling, options: CompiledSearch.Options, run: taktik.Run) -> None:
        from taktik_scheduling.solvers.general.search.worker import search

        search(instance, run, options.iterations)

    def warm_up(self) -> None:
        """A plant has a kernel of its own."""
        for kind in ("factory", "plant"):
            shop = generate(GeneratorOptions(kind=kind, tasks=60, machines=6), 0)
            taktik.solve(shop, self.name, workers=1, options={"iterations": 1})
