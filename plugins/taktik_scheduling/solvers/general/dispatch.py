"""Order the tasks by a priority rule, and put each into the first gap that the shop has for it.

This is the serial schedule generation scheme of project scheduling, with calendars and setups.
"""

import taktik
from taktik_scheduling.model import Scheduling, features_of
from taktik_scheduling.samples.generate import GeneratorOptions, generate


class Dispatch(taktik.Solver):
    """An instant plan by priority rules, with every feature.

    It tries orders by due date, by work per weight and by the work that follows, and keeps the best plan.
    It may find none where deadlines, pins, stocks, materials or the maximum lags between orders are tight.
    """

    name = "dispatch"
    problem = "scheduling"
    method = "heuristic"
    features = (
        "objectives", "deadlines", "links", "resources", "stocks", "modes", "calendars", "setups", "pins", "progress",
        "dated_hours", "working_time", "begun",
        "skills", "setup_work", "holding", "batching", "materials", "transfer", "earliness", "costs",
    )  # fmt: skip

    def role(self, instance: Scheduling) -> taktik.Role | None:
        """A plain instance has `heft`."""
        return taktik.Role("start", priority=100) if features_of(instance) else None

    def solve(self, instance: Scheduling, options: taktik.Options, run: taktik.Run) -> None:
        from taktik_scheduling.solvers.shared.priority_rules import dispatch

        dispatch(instance, run)

    def warm_up(self) -> None:
        for kind in ("factory", "plant"):
            taktik.solve(generate(GeneratorOptions(kind=kind, tasks=400, machines=20), 0), self.name, workers=1)
