"""Lower bounds on the period that need no engine. They only add and multiply, so no loss can make them false."""

import math
from collections.abc import Iterator

import numpy as np

from taktik_engines.arrays import Flags, Floats, Ints
from taktik_mapping.data import NONE, ProblemData, data_of
from taktik_mapping.instance import Mapping

ROUNDING = 1 - 1e-9
"""A factor that covers the rounding errors along the longest line."""
_QUICK_ROUNDS = 30
_QUICK_EFFORT = 2000  # tasks priced, over all rounds


def lower_bound(instance: Mapping) -> float:
    data = data_of(instance)
    if not data.tasks:
        return 0.0
    rounds = min(_QUICK_ROUNDS, 1 + _QUICK_EFFORT // data.tasks)
    priced = max(bound for _, bound in zip(range(rounds), price_ascent(data, data.able), strict=False))
    if instance.split:
        return max(priced, shared_task_bound(data))
    return max(priced, crowding_bound(data), float(heaviest_upstream(data)[NONE]) * ROUNDING)


def shared_task_bound(data: ProblemData) -> float:
    """The period of the heaviest task, if it had every machine to itself."""
    with np.errstate(divide="ignore", over="ignore"):
        return float((1 / (1 / data.least_work).sum(axis=1)).max()) * ROUNDING


def crowding_bound(data: ProblemData) -> float:
    """Among the k * machines + 1 heaviest tasks, some machine has k + 1."""
    work = np.sort(data.least_work.min(axis=1))[::-1]
    counts = np.arange((data.tasks - 1) // data.machines + 1)
    return float(((counts + 1) * work[counts * data.machines]).max()) * ROUNDING


def heaviest_upstream(data: ProblemData) -> Floats:
    """For each product that a task starts, the least load of the heaviest task upstream. The last entry is a bound.

    A task may have to take a quick machine that loses more, which makes all upstream of it heavier.
    """
    heaviest = [0.0] * (data.tasks + 1)
    successor, kind = data.successor.tolist(), data.type.tolist()
    with np.errstate(over="ignore"):
        for task in reversed(range(data.tasks)):
            least = (np.maximum(data.time[kind[task]], heaviest[task]) / data.kept[task]).min()
            heaviest[successor[task]] = max(heaviest[successor[task]], least)
    return np.array(heaviest)


def priced_bound(data: ProblemData, prices: Floats, allowed: Flags) -> tuple[float, Ints]:
    """The least mean load, weighted by the machines' prices, and the mapping that has it.

    No mean is above the period. With the rule set aside, the cheapest way to make a task's product
    follows from the cheapest for the tasks that feed it. Sharing a task cannot beat that.
    """
    charge = np.where(np.isfinite(data.time), data.time, 0) * (prices / prices.sum())
    barrier = np.where(allowed, 0, np.inf)
    parts = [0.0] * (data.tasks + 1)  # the cost of a task's input; the last entry is that of the product
    chosen = np.zeros(data.tasks, dtype=np.int64)
    successor, kind = data.successor.tolist(), data.type.tolist()
    with np.errstate(over="ignore"):
        for task in reversed(range(data.tasks)):
            costs = (charge[kind[task]] + parts[task]) / data.kept[task] + barrier[task]
            chosen[task] = machine = costs.argmin()
            parts[successor[task]] += costs[machine]
    return float(parts[-1]) * ROUNDING, chosen


def price_ascent(data: ProblemData, allowed: Flags) -> Iterator[float]:
    """Priced bounds without end. Each round raises the prices of the machines that the last one overloaded."""
    # A machine starts at the price at which it is as cheap as any for the type that suits it best.
    with np.errstate(divide="ignore", invalid="ignore"):
        merit = np.nan_to_num(data.time.min(axis=1, keepdims=True) / data.time, nan=1.0)
    prices = np.maximum(merit.max(axis=0), 1e-12)
    excess = np.zeros(data.machines)
    best, stride, stalled = 0.0, 0.3, 0
    while True:
        bound, machine = priced_bound(data, prices, allowed)
        yield bound
        best, stalled = (bound, 0) if bound > best else (best, stalled + 1)
        if stalled % 6 == 5:
            stride *= 0.8
        loads = data.loads(machine)
        if 0 < loads.max() < math.inf:
            excess = 0.7 * excess + 0.3 * (loads / max(bound, loads.max() / data.machines) - 1)
            prices = np.maximum(prices / prices.max() * np.exp(stride * excess / max(1, excess.max())), 1e-12)
