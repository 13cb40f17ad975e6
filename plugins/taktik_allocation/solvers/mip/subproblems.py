"""The kernel of the bound: the most that each machine can earn by a target time, after paying for its units."""

from typing import NamedTuple

import numpy as np

from taktik_allocation.data import ProblemData
from taktik_allocation.solvers.mip.knapsack import Knapsack, new_knapsack, pack
from taktik_engines.arrays import Flags, Floats
from taktik_engines.kernels import kernel, step

# Rounding must not make a load that meets the target seem late.
_ROOM = 1 + 1e-11
# A rough limit will do if it lets the scan skip to this share of the units.
_STRIDE = 0.8


class Subproblems(NamedTuple):
    fixed: Floats
    """By machine and task."""
    scalable: Floats
    units: float
    profit: Floats
    """By machine; never less than the truth."""
    bought: Floats
    taken: Flags
    """By machine and task."""
    knapsack: Knapsack


def new_subproblems(data: ProblemData, scale: float) -> Subproblems:
    fixed, scalable = (part.T.copy() for part in data.in_multiples_of(scale))
    profit, bought = np.zeros((2, data.machines))
    return Subproblems(
        fixed, scalable, float(data.units), profit, bought, np.zeros(fixed.shape, bool), new_knapsack(data.tasks)
    )


@kernel
def solve_subproblems(
    subproblems: Subproblems, first: int, last: int, rewards: Floats, unit_price: float, target: float, slack: float
) -> None:
    """Update the machines from `first` to before `last`. A profit may be overstated by `slack`, to save time."""
    for machine in range(first, last):
        usual = subproblems.bought[machine]
        subproblems.profit[machine] = subproblems.bought[machine] = 0
        for task in range(len(rewards)):
            subproblems.taken[machine, task] = False
        if usual:  # a good profit early lets the scan take long strides
            _try_units(subproblems, machine, usual, rewards, unit_price, target * _ROOM, slack)
        units = subproblems.units
        while units >= 1:
            units = _try_units(subproblems, machine, units, rewards, unit_price, target * _ROOM, slack)


@step
def _try_units(
    subproblems: Subproblems,
    machine: int,
    units: float,
    rewards: Floats,
    unit_price: float,
    target: float,
    slack: float,
) -> float:
    """Fill the machine as if it held `units`. Returns the most units below that which might earn more."""
    knapsack = subproblems.knapsack
    count = _list_items(subproblems, machine, units, rewards, target)
    reward, is_exact = pack(
        knapsack, count, target, subproblems.profit[machine] + unit_price * np.ceil(_STRIDE * units)
    )
    need = _need(subproblems, machine, count, target, units)
    paid = max(1.0, min(need if is_exact else units, units - np.floor(slack / unit_price)))
    if reward - unit_price * paid > subproblems.profit[machine]:
        subproblems.profit[machine], subproblems.bought[machine] = reward - unit_price * paid, need
        for task in range(len(rewards)):
            subproblems.taken[machine, task] = False
        for item in range(count):
            subproblems.taken[machine, knapsack.items[item].task] = knapsack.packed[item]
    fewer: float = min(paid - 1, np.floor((reward - subproblems.profit[machine]) / unit_price))
    return fewer


@step
def _list_items(subproblems: Subproblems, machine: int, units: float, rewards: Floats, target: float) -> int:
    count, per_unit = 0, 1 / units
    for task in range(len(rewards)):
        time = subproblems.fixed[machine, task] + subproblems.scalable[machine, task] * per_unit
        if time <= target:
            item = subproblems.knapsack.items[count]
            item.task, item.time, item.reward = task, time, rewards[task]
            item.rate = rewards[task] / max(time, 1e-200)
            count += 1
    return count


@step
def _need(subproblems: Subproblems, machine: int, count: int, target: float, units: float) -> float:
    """The fewest units with which the packed tasks meet the target."""
    room, scalable = target, 0.0
    for item in range(count):
        if subproblems.knapsack.packed[item]:
            room -= subproblems.fixed[machine, subproblems.knapsack.items[item].task]
            scalable += subproblems.scalable[machine, subproblems.knapsack.items[item].task]
    return max(1.0, min(units, np.ceil(scalable / max(room, 1e-200))))
