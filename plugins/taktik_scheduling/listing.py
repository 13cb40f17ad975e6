"""List scheduling: tasks in order of urgency, each into the idle gap that suits it best."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

import taktik
from taktik.memory import collector_paused
from taktik_scheduling.shop import Ints, Plan, Shop
from taktik_scheduling.timeline import empty_timelines

_TASKS_BETWEEN_POLLS = 256


def urgent_first(shop: Shop, durations: Ints) -> Ints:
    """The tasks by falling length of the longest path from their start; a topological order."""
    return np.lexsort((shop.rank, -(np.array(shop.graph.tails(durations.tolist()), dtype=np.int64) + durations)))


def mean_durations(shop: Shop) -> Ints:
    """In sixteenths of a tick, which is fine enough to order by."""
    if not shop.tasks:
        return shop.duration
    totals = np.add.reduceat(shop.duration.astype(float), shop.first[:-1])
    means: Ints = np.round(16 * totals / np.diff(shop.first)).astype(np.int64)
    return means


def list_schedule(
    shop: Shop, order: Ints, surcharge: NDArray[np.float64], should_stop: Callable[[], bool] = lambda: False
) -> Plan:
    """Give each task the alternative with the least end + surcharge.

    Once `should_stop` is true, the rest take their cheapest alternative without comparing.
    """
    # Alternatives are tried from the cheapest, so the loop can end when none can be better.
    costs = shop.duration + surcharge
    by_cost = np.lexsort((costs, shop.task))
    firsts, successors = shop.first.tolist(), shop.graph.successors
    sorted_costs, machines, durations = (values[by_cost].data for values in (costs, shop.machine, shop.duration))
    timelines, starts, picks = empty_timelines(shop), shop.release.tolist(), [0] * shop.tasks
    hurried = False
    with collector_paused():
        for count, task in enumerate(order.tolist(), 1):
            hurried = hurried or (count % _TASKS_BETWEEN_POLLS == 0 and should_stop())
            ready, least, pick = starts[task], np.inf, firsts[task]
            for option in range(pick, pick + 1 if hurried else firsts[task + 1]):
                if ready + sorted_costs[option] >= least:
                    break
                start = timelines[machines[option]].earliest(ready, durations[option])
                if start + sorted_costs[option] < least:
                    least, pick, starts[task] = start + sorted_costs[option], option, start
            picks[task] = pick
            timelines[machines[pick]].book(starts[task], durations[pick])
            end = starts[task] + durations[pick]
            for successor in successors[task]:
                if end > starts[successor]:
                    starts[successor] = end
    return Plan.of(by_cost[picks], starts)


def fixed_list_schedule(shop: Shop, choice: Ints) -> Plan:
    """A list schedule that keeps each task on its chosen machine."""
    surcharge = np.full(len(shop.duration), np.inf)
    surcharge[choice] = 0
    return list_schedule(shop, urgent_first(shop, shop.duration[choice]), surcharge)


def starting_plan(shop: Shop, run: taktik.Run) -> Plan:
    """The run's best schedule, or else a list schedule, which is offered."""
    if run.best is not None:
        return shop.plan(run.best)
    plan = list_schedule(shop, urgent_first(shop, mean_durations(shop)), np.zeros(len(shop.duration)), run.should_stop)
    shop.offer(run, plan)
    return plan
