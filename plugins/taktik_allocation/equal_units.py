"""What the paper's two methods share: both place the tasks as if every machine held the same units."""

from collections.abc import Iterable

import numpy as np

import taktik
from taktik.wording import counted
from taktik_allocation.data import ProblemData
from taktik_allocation.model import Allocation
from taktik_engines.arrays import Floats, Ints


def too_few_units(instance: Allocation) -> str | None:
    if instance.units >= len(instance.machines):
        return None
    return (
        f"it needs a unit for every machine, and the instance has {counted(instance.units, 'unit')} for "
        f"{counted(len(instance.machines), 'machine')}; greedy, search and mip can leave machines idle"
    )


def equal_times(data: ProblemData) -> Floats:
    return data.times(data.units / max(1, data.machines))


def mean_times(times: Floats) -> Floats:
    """Each task's mean over the machines that can take it."""
    able = np.isfinite(times)
    means: Floats = times.sum(axis=1, where=able) / able.sum(axis=1)
    return means


def longest_first(times: Floats) -> list[int]:
    order: list[int] = np.argsort(-mean_times(times), kind="stable").tolist()
    return order


def place_on_least_loaded(
    times: Floats, tasks: Iterable[int], loads: Floats, assignment: Ints, run: taktik.Run
) -> bool:
    """The LPT rule, applied to `loads` and `assignment`. Returns whether it finished in time."""
    barred = np.where(np.isfinite(times), 0, np.inf)
    for task in tasks:
        if run.should_stop():
            return False
        machine = assignment[task] = (loads + barred[task]).argmin()
        loads[machine] += times[task, machine]
    return True
