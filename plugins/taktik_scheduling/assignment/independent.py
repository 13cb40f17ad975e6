"""What the solvers for independent tasks share."""

import numpy as np

import taktik
from taktik.wording import figure, quoted
from taktik_scheduling.bounds import longest_path, total_work
from taktik_scheduling.model import Scheduling
from taktik_scheduling.prices import machine_prices
from taktik_scheduling.shop import Ints, Plan, Shop, shop_of

_THRIFT = 8


@taktik.per_instance
def why_not_independent(instance: Scheduling) -> str | None:
    for task in instance.tasks:
        if task.after:
            return f"it takes independent tasks only, and {quoted(task.name)} comes after {quoted(task.after[0])}"
    for task in instance.tasks:
        if task.release:
            return f"it takes no releases, and {quoted(task.name)} is released at {figure(task.release)}"
    return None


def has_few_precedences(instance: Scheduling) -> bool:
    """Whether the loads, not the paths, are likely to decide the makespan, and tasks have a choice."""
    shop = shop_of(instance)
    flexible = len(shop.machine) >= 2 * shop.tasks > 0
    return flexible and shop.graph.arcs <= shop.tasks / 2 and longest_path(shop) <= total_work(shop)


def back_to_back(shop: Shop, choice: Ints) -> Plan:
    """Each machine's tasks one after another from time 0."""
    order = np.argsort(shop.machine[choice], kind="stable")
    durations, loads = shop.duration[choice][order], shop.loads(choice)
    start = np.empty(shop.tasks, np.int64)
    start[order] = np.cumsum(durations) - durations - (np.cumsum(loads) - loads)[shop.machine[choice][order]]
    return Plan(choice, start)


def first_assignment(instance: Scheduling, run: taktik.Run) -> Ints:
    """That of the run's best schedule, or else a greedy one."""
    return greedy_assignment(instance) if run.best is None else shop_of(instance).plan(run.best).choice


def greedy_assignment(instance: Scheduling) -> Ints:
    """The tasks that would miss their cheapest machine most go first, each where it ends early and cheaply."""
    shop = shop_of(instance)
    costs = machine_prices(instance)[shop.machine] * shop.duration
    cheapest = shop.cheapest(costs)
    others = costs.copy()
    others[cheapest] = np.inf
    regret = shop.least(others) - costs[cheapest]
    weighed, loads, choice = shop.duration + _THRIFT * costs, np.zeros(shop.machines), np.empty_like(cheapest)
    for task in np.argsort(-regret - costs[cheapest], kind="stable").tolist():
        first, end = shop.first[task], shop.first[task + 1]
        choice[task] = best = first + (loads[shop.machine[first:end]] + weighed[first:end]).argmin()
        loads[shop.machine[best]] += shop.duration[best]
    return choice
