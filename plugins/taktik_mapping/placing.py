"""The two ways in which the paper's heuristics place tasks, from the end of the line backward."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

import taktik
from taktik_mapping.line import LARGEST, NONE, Floats, Ints, line_of
from taktik_mapping.reserve import new_reserve

if TYPE_CHECKING:
    from taktik_mapping.model import Mapping

Score = Callable[[int, float, Floats], Floats]
"""Rates every machine, given a task, the products that it must deliver and the loads so far."""

_TASKS_BETWEEN_POLLS = 256
_PRECISION = 1e-4


def place_by_score(instance: Mapping, score: Score, should_stop: Callable[[], bool] = bool) -> Ints | None:
    """Give each task the machine with the lowest score among those that it may take. None if stopped."""
    line, reserve = line_of(instance), new_reserve(instance)
    loads = np.zeros(line.machines)
    inputs = [1.0] * (line.tasks + 1)
    chosen = np.zeros(line.tasks, dtype=np.int64)
    rows = zip(line.successor.tolist(), line.type.tolist(), line.group.tolist(), strict=True)
    with np.errstate(over="ignore", invalid="ignore"):
        for task, (successor, kind, group) in enumerate(rows):
            if task % _TASKS_BETWEEN_POLLS == _TASKS_BETWEEN_POLLS - 1 and should_stop():
                return None
            scores = score(task, inputs[successor], loads)
            machine = NONE
            while machine == NONE or not reserve.take(group, machine):
                candidates = reserve.open[group].nonzero()[0]
                machine = int(candidates[scores[candidates].argmin()])
            chosen[task] = machine
            inputs[task] = inputs[successor] / line.kept[task, machine]
            loads[machine] += inputs[task] * line.time[kind, machine]
    return chosen


def place_by_preference(instance: Mapping, preferences: Ints, should_stop: Callable[[], bool]) -> Ints | None:
    """Search for the shortest period at which first fit succeeds. Each type has its order of machines."""
    line = line_of(instance)
    options = [
        [(machine, times[machine]) for machine in order if times[machine] < math.inf]
        for order, times in zip(preferences.tolist(), line.time.tolist(), strict=True)
    ]
    best = None
    # No task fits below `low`. A line can span hundreds of orders of magnitude, so halve the ratio.
    low = max(float(line.least_work.min(axis=1, initial=math.inf).max(initial=0)), 1 / LARGEST)
    high = period = LARGEST
    while best is None or high > low * (1 + _PRECISION):
        fitted = _first_fit(instance, options, period, should_stop)
        if fitted is not None:
            best, high = fitted
        elif should_stop():
            break
        elif best is None:
            return cautious_mapping(instance)
        else:
            low = period
        period = math.sqrt(low) * math.sqrt(high)
    return best


def _first_fit(
    instance: Mapping, options: list[list[tuple[int, float]]], period: float, should_stop: Callable[[], bool]
) -> tuple[Ints, float] | None:
    line, reserve = line_of(instance), new_reserve(instance)
    owner, kept = reserve.owner, line.kept.item
    loads = [0.0] * line.machines
    inputs = [1.0] * (line.tasks + 1)
    chosen = []
    rows = zip(line.successor.tolist(), line.type.tolist(), line.group.tolist(), strict=True)
    for task, (successor, kind, group) in enumerate(rows):
        if task % _TASKS_BETWEEN_POLLS == _TASKS_BETWEEN_POLLS - 1 and should_stop():
            return None
        output = inputs[successor]
        for machine, time in options[kind]:
            if loads[machine] + output * time > period or NONE != owner[machine] != group:
                continue
            inputs[task] = output / kept(task, machine)
            load = loads[machine] + inputs[task] * time
            if load <= period and reserve.take(group, machine):
                loads[machine] = load
                chosen.append(machine)
                break
        else:
            return None
    return np.array(chosen, dtype=np.int64), max(loads, default=0.0)


@taktik.per_instance
def cautious_mapping(instance: Mapping) -> Ints:
    """Each task on the most reliable machine left to it. The model makes sure that it does not overflow."""
    kept = line_of(instance).kept
    machine = place_by_score(instance, lambda task, output, loads: -kept[task])
    assert machine is not None
    return machine


def without_overflow(instance: Mapping, machine: Ints) -> Ints:
    return machine if line_of(instance).period(machine) < math.inf else cautious_mapping(instance)


def quick_mapping(instance: Mapping, should_stop: Callable[[], bool]) -> Ints | None:
    """A start for other methods: each task where it leaves the lowest load, the loss upstream included."""
    line = line_of(instance)
    upstream = np.zeros(line.tasks + 1)
    least = line.least_work.min(axis=1, initial=math.inf)
    for task in reversed(range(line.tasks)):
        upstream[line.successor[task]] += upstream[task] + least[task]
    # The load that each machine gets from upstream for every product that the task starts.
    burden = upstream[:-1] / line.least_output / max(line.machines, 1)

    def score(task: int, output: float, loads: Floats) -> Floats:
        return np.asarray(loads + output * (line.time[line.type[task]] + burden[task]) / line.kept[task])

    machine = place_by_score(instance, score, should_stop)
    return None if machine is None else without_overflow(instance, machine)


def offer_mapping(instance: Mapping, run: taktik.Run, machine: Ints | None) -> None:
    if machine is not None:
        run.offer(line_of(instance).plan(without_overflow(instance, machine)))
