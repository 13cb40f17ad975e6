"""The two ways in which the paper's heuristics place tasks, from the end of the line backward."""

import math
from collections.abc import Callable

import numpy as np

import taktik
from taktik_engines.arrays import Floats, Ints
from taktik_mapping.data import LARGEST, NONE, data_of
from taktik_mapping.dedication import new_dedication
from taktik_mapping.model import ProductionLine

Score = Callable[[int, float, Floats], Floats]
"""Rates every machine, given a task, the products that it must deliver and the loads so far."""

_TASKS_BETWEEN_POLLS = 256
_PRECISION = 1e-4


def place_by_score(instance: ProductionLine, score: Score, should_stop: Callable[[], bool] = bool) -> Ints | None:
    """Give each task the machine with the lowest score among those that it may take. None if stopped."""
    data, dedication = data_of(instance), new_dedication(instance)
    loads = np.zeros(data.machines)
    inputs = [1.0] * (data.tasks + 1)
    chosen = np.zeros(data.tasks, dtype=np.int64)
    rows = zip(data.successor.tolist(), data.type.tolist(), data.group.tolist(), strict=True)
    with np.errstate(over="ignore", invalid="ignore"):
        for task, (successor, kind, group) in enumerate(rows):
            if task % _TASKS_BETWEEN_POLLS == _TASKS_BETWEEN_POLLS - 1 and should_stop():
                return None
            scores = score(task, inputs[successor], loads)
            machine = NONE
            while machine == NONE or not dedication.take(group, machine):
                candidates = dedication.open[group].nonzero()[0]
                machine = int(candidates[scores[candidates].argmin()])
            chosen[task] = machine
            inputs[task] = inputs[successor] / data.kept[task, machine]
            loads[machine] += inputs[task] * data.time[kind, machine]
    return chosen


def place_by_preference(instance: ProductionLine, preferences: Ints, should_stop: Callable[[], bool]) -> Ints | None:
    """Search for the shortest period at which first fit succeeds. Each type has its order of machines."""
    data = data_of(instance)
    options = [
        [(machine, times[machine]) for machine in order if times[machine] < math.inf]
        for order, times in zip(preferences.tolist(), data.time.tolist(), strict=True)
    ]
    best = None
    # No task fits below `low`. A line can span hundreds of orders of magnitude, so halve the ratio.
    low = max(float(data.least_work.min(axis=1, initial=math.inf).max(initial=0)), 1 / LARGEST)
    high = period = LARGEST
    while best is None or high > low * (1 + _PRECISION):
        fitted = _first_fit(instance, options, period, should_stop)
        if fitted is not None:
            best, high = fitted
        elif should_stop():
            break
        elif best is None:
            return most_reliable_mapping(instance)
        else:
            low = period
        period = math.sqrt(low) * math.sqrt(high)
    return best


def _first_fit(
    instance: ProductionLine, options: list[list[tuple[int, float]]], period: float, should_stop: Callable[[], bool]
) -> tuple[Ints, float] | None:
    data, dedication = data_of(instance), new_dedication(instance)
    owner, kept = dedication.owner, data.kept.item
    loads = [0.0] * data.machines
    inputs = [1.0] * (data.tasks + 1)
    chosen = []
    rows = zip(data.successor.tolist(), data.type.tolist(), data.group.tolist(), strict=True)
    for task, (successor, kind, group) in enumerate(rows):
        if task % _TASKS_BETWEEN_POLLS == _TASKS_BETWEEN_POLLS - 1 and should_stop():
            return None
        output = inputs[successor]
        for machine, time in options[kind]:
            if loads[machine] + output * time > period or NONE != owner[machine] != group:
                continue
            inputs[task] = output / kept(task, machine)
            load = loads[machine] + inputs[task] * time
            if load <= period and dedication.take(group, machine):
                loads[machine] = load
                chosen.append(machine)
                break
        else:
            return None
    return np.array(chosen, dtype=np.int64), max(loads, default=0.0)


@taktik.per_instance
def most_reliable_mapping(instance: ProductionLine) -> Ints:
    """Each task on the most reliable machine left to it. Validation makes sure that it does not overflow."""
    kept = data_of(instance).kept
    machine = place_by_score(instance, lambda task, output, loads: -kept[task])
    assert machine is not None
    return machine


def without_overflow(instance: ProductionLine, machine: Ints) -> Ints:
    return machine if data_of(instance).objective(machine) < math.inf else most_reliable_mapping(instance)


def quick_mapping(instance: ProductionLine, should_stop: Callable[[], bool]) -> Ints | None:
    """A start for other methods: each task where it leaves the lowest load, the loss upstream included."""
    data = data_of(instance)
    upstream = data.summed_upstream(data.least_work.min(axis=1, initial=math.inf))
    # The load that each machine gets from upstream for every product that the task starts.
    burden = upstream / data.least_output / max(data.machines, 1)

    def score(task: int, output: float, loads: Floats) -> Floats:
        return np.asarray(loads + output * (data.time[data.type[task]] + burden[task]) / data.kept[task])

    machine = place_by_score(instance, score, should_stop)
    return None if machine is None else without_overflow(instance, machine)


def offer_mapping(instance: ProductionLine, run: taktik.Run, machine: Ints | None) -> None:
    if machine is not None:
        run.offer(data_of(instance).decode(without_overflow(instance, machine)))
