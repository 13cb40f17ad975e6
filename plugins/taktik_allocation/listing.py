"""List scheduling by earliest completion: the `greedy` solver, and the start of the others."""

import math
from collections.abc import Sequence

import numpy as np

import taktik
from taktik_allocation.cover import find_cover
from taktik_allocation.data import ProblemData
from taktik_engines.arrays import Floats, Ints

_TASKS_BETWEEN_POLLS = 512


def starting_assignment(data: ProblemData, run: taktik.Run) -> Ints | None:
    """That of the run's best plan, or else a greedy one; either is offered with its best split."""
    if run.best is None:
        return offer_greedy(data, run, thrifts=[0, 4])
    assignment = data.encode(run.best)
    run.offer_later(lambda: data.decode(assignment), data.objective(assignment))
    return assignment


def offer_greedy(data: ProblemData, run: taktik.Run, thrifts: Sequence[float]) -> Ints | None:
    """Offer a plan on as many machines as can work, then on half as many for as long as that helps."""
    if not data.tasks:
        run.offer(data.decode(np.zeros(0, np.int64)))
        return np.zeros(0, np.int64)
    ranking, needed = _ranking(data, run)
    best, least = None, math.inf
    count = min(data.machines, data.units)
    while count >= needed:
        before = least
        machines = np.sort(ranking[:count])
        times = data.fixed[:, machines] + data.scalable[:, machines] * (min(count, data.tasks) / data.units)
        for thrift in thrifts:
            assignment = machines[_earliest_completion(times, thrift, run)]
            held = data.best_split(assignment)
            if (makespan := data.objective(assignment, held)) < least:
                best, least = assignment, makespan
                run.offer(data.decode(assignment, held))
            if run.should_stop():
                return best
        if least == before:
            break
        count //= 2
    return best


def _ranking(data: ProblemData, run: taktik.Run) -> tuple[Ints, float]:
    """The machines, most useful first, and how many of the first it takes to run every task."""
    times = data.times(data.units / data.most_busy)
    worst = times.max(axis=1, where=data.able, initial=0, keepdims=True)
    slowness = np.minimum(times, 2 * worst).sum(axis=0)
    order = np.argsort(slowness, kind="stable")
    cover = find_cover(data, slowness, run)
    if cover is None:
        return order, math.inf
    return np.concatenate([cover, order[~np.isin(order, cover)]]), len(cover)


def _earliest_completion(times: Floats, thrift: float, run: taktik.Run) -> Ints:
    """Longest task first. Those that the time limit cuts off stay on their fastest machines."""
    assignment: Ints = times.argmin(axis=1)
    loads = np.zeros(times.shape[1])
    weighted = times * (1 + thrift)
    for turn, task in enumerate(np.argsort(-times.min(axis=1), kind="stable").tolist(), 1):
        machine = assignment[task] = (loads + weighted[task]).argmin()
        loads[machine] += times[task, machine]
        if turn % _TASKS_BETWEEN_POLLS == 0 and run.should_stop():
            break
    return assignment
