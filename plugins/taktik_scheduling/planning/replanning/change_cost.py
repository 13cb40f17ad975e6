"""What moving a task costs."""

from statistics import fmean
from typing import Any

from taktik.exact import plain
from taktik.fields import by_machine
from taktik_scheduling.model import Scheduling, priorities_of, ways_of
from taktik_scheduling.model.rules.costs import stated_costs

# By default a task moves only if that brings one order forward by the time of so many typical tasks.
_TYPICAL_TASKS = 2
_SMALLEST = 1e-6


def objective_with_changes(shop: Scheduling, cost: float | None) -> tuple[list[Any], float]:
    """A cost that the first priority has already, as in a saved state, is the default."""
    first, *later = ({name: plain(weight) for name, weight in weights.items()} for weights in priorities_of(shop))
    if cost is None:
        cost = first["changes"] if "changes" in first else _default_cost(shop, first)
    first = {name: weight for name, weight in first.items() if name != "changes"}
    first |= {"changes": plain(cost)} if cost or not first else {}
    return [next(iter(weights)) if list(weights.values()) == [1] else weights for weights in (first, *later)], plain(
        cost
    )


def _default_cost(shop: Scheduling, weights: dict[str, float]) -> float:
    if not shop.tasks:
        return 0
    time = _TYPICAL_TASKS * fmean(min(way.duration for way in ways_of(task, shop)) for task in shop.tasks)
    weight = fmean(job.weight for job in shop.jobs) if shop.jobs else 1
    # An earlier last end takes moves all over the plan, so its worth is spread over the tasks of one machine.
    spread = max(1, len(shop.tasks) / max(1, len(shop.machines)))
    worth = {
        "tardiness": time * weight,
        "flow_time": time * weight,
        "earliness": time * weight,
        "lead_time": time * weight,
        "cost": _typical_cost(shop) / 20 if "cost" in weights else 0,
        "late_jobs": weight / 10,
        "makespan": time / spread,
        "max_tardiness": time / spread,
        "setup_time": time / 40,
    }
    return max(round(float(f"{sum(factor * worth[name] for name, factor in weights.items()):.1g}"), 6), _SMALLEST)


def _typical_cost(shop: Scheduling) -> float:
    rates = by_machine(shop.rates, shop.machines)
    ways = ((task, way) for task in shop.tasks for way in ways_of(task, shop))
    running = fmean(
        rates.get(way.machine or "", 0) * way.duration + (task.modes[way.mode - 1].cost if way.mode else 0)
        for task, way in ways
    )
    return running or max(stated_costs(shop), default=0)
