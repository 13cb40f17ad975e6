"""Lower bounds on the period that need no engine. They only add and multiply, so no loss can make them false."""

import math
from collections.abc import Iterator

import numpy as np

from taktik_mapping.line import Flags, Floats, Ints, Line, line_of
from taktik_mapping.model import Mapping

ROUNDING = 1 - 1e-9
"""A factor that covers the rounding errors along the longest line."""
_QUICK_ROUNDS = 30
_QUICK_EFFORT = 2000  # tasks priced, over all rounds


def lower_bound(instance: Mapping) -> float:
    line = line_of(instance)
    if not line.tasks:
        return 0.0
    rounds = min(_QUICK_ROUNDS, 1 + _QUICK_EFFORT // line.tasks)
    priced = max(bound for _, bound in zip(range(rounds), price_ascent(line, line.able), strict=False))
    return max(priced, shared_task_bound(line) if instance.split else crowding_bound(line))


def shared_task_bound(line: Line) -> float:
    """The period of the heaviest task, if it had every machine to itself."""
    with np.errstate(divide="ignore", over="ignore"):
        return float((1 / (1 / line.least_work).sum(axis=1)).max()) * ROUNDING


def crowding_bound(line: Line) -> float:
    """Among the k * machines + 1 heaviest tasks, some machine has k + 1."""
    work = np.sort(line.least_work.min(axis=1))[::-1]
    counts = np.arange((line.tasks - 1) // line.machines + 1)
    return float(((counts + 1) * work[counts * line.machines]).max()) * ROUNDING


def priced_bound(line: Line, prices: Floats, allowed: Flags) -> tuple[float, Ints]:
    """The least mean load, weighted by the machines' prices, and the mapping that has it.

    No mean is above the period. With the rule set aside, the cheapest way to make a task's product
    follows from the cheapest for the tasks that feed it. Sharing a task cannot beat that.
    """
    charge = np.where(np.isfinite(line.time), line.time, 0) * (prices / prices.sum())
    barrier = np.where(allowed, 0, np.inf)
    parts = [0.0] * (line.tasks + 1)  # the cost of a task's input; the last entry is that of the product
    chosen = np.zeros(line.tasks, dtype=np.int64)
    successor, kind = line.successor.tolist(), line.type.tolist()
    with np.errstate(over="ignore"):
        for task in reversed(range(line.tasks)):
            costs = (charge[kind[task]] + parts[task]) / line.kept[task] + barrier[task]
            chosen[task] = machine = costs.argmin()
            parts[successor[task]] += costs[machine]
    return float(parts[-1]) * ROUNDING, chosen


def price_ascent(line: Line, allowed: Flags) -> Iterator[float]:
    """Priced bounds without end. Each round raises the prices of the machines that the last one overloaded."""
    # A machine starts at the price at which it is as cheap as any for the type that suits it best.
    with np.errstate(divide="ignore", invalid="ignore"):
        merit = np.nan_to_num(line.time.min(axis=1, keepdims=True) / line.time, nan=1.0)
    prices = np.maximum(merit.max(axis=0), 1e-12)
    excess = np.zeros(line.machines)
    best, stride, stalled = 0.0, 0.3, 0
    while True:
        bound, machine = priced_bound(line, prices, allowed)
        yield bound
        best, stalled = (bound, 0) if bound > best else (best, stalled + 1)
        if stalled % 6 == 5:
            stride *= 0.8
        loads = line.loads(machine)
        if 0 < loads.max() < math.inf:
            excess = 0.7 * excess + 0.3 * (loads / max(bound, loads.max() / line.machines) - 1)
            prices = np.maximum(prices / prices.max() * np.exp(stride * excess / max(1, excess.max())), 1e-12)
