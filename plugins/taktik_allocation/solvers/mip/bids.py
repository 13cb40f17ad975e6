"""The kernel of the bound: the most that each machine can earn by a target time, after paying for its units."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktik_allocation.plant import Plant
from taktik_allocation.solvers.mip.knapsack import Sack, new_sack, pack
from taktik_allocation.split import Floats
from taktik_engines.kernels import kernel, step

# Rounding must not make a load that meets the target seem late.
_ROOM = 1 + 1e-11
# A rough limit will do if it lets the scan skip to this share of the units.
_STRIDE = 0.8


class Bids(NamedTuple):
    fixed: Floats
    """By machine and task."""
    scalable: Floats
    units: float
    profit: Floats
    """By machine; never less than the truth."""
    bought: Floats
    taken: NDArray[np.bool_]
    """By machine and task."""
    sack: Sack


def new_bids(plant: Plant, scale: float) -> Bids:
    fixed, scalable = (part.T.copy() for part in plant.in_multiples_of(scale))
    profit, bought = np.zeros((2, plant.machines))
    return Bids(fixed, scalable, float(plant.units), profit, bought, np.zeros(fixed.shape, bool), new_sack(plant.tasks))


@kernel
def bid(bids: Bids, first: int, last: int, rewards: Floats, unit_price: float, target: float, slack: float) -> None:
    """Update the machines from `first` to before `last`. A profit may be overstated by `slack`, to save time."""
    for machine in range(first, last):
        usual = bids.bought[machine]
        bids.profit[machine] = bids.bought[machine] = 0
        for task in range(len(rewards)):
            bids.taken[machine, task] = False
        if usual:  # a good profit early lets the scan take long strides
            _try_units(bids, machine, usual, rewards, unit_price, target * _ROOM, slack)
        units = bids.units
        while units >= 1:
            units = _try_units(bids, machine, units, rewards, unit_price, target * _ROOM, slack)


@step
def _try_units(
    bids: Bids, machine: int, units: float, rewards: Floats, unit_price: float, target: float, slack: float
) -> float:
    """Fill the machine as if it held `units`. Returns the most units below that which might earn more."""
    sack = bids.sack
    count = _stock(bids, machine, units, rewards, target)
    reward, is_exact = pack(sack, count, target, bids.profit[machine] + unit_price * np.ceil(_STRIDE * units))
    need = _need(bids, machine, count, target, units)
    paid = max(1.0, min(need if is_exact else units, units - np.floor(slack / unit_price)))
    if reward - unit_price * paid > bids.profit[machine]:
        bids.profit[machine], bids.bought[machine] = reward - unit_price * paid, need
        for task in range(len(rewards)):
            bids.taken[machine, task] = False
        for item in range(count):
            bids.taken[machine, sack.items[item].task] = sack.packed[item]
    fewer: float = min(paid - 1, np.floor((reward - bids.profit[machine]) / unit_price))
    return fewer


@step
def _stock(bids: Bids, machine: int, units: float, rewards: Floats, target: float) -> int:
    count, pace = 0, 1 / units
    for task in range(len(rewards)):
        time = bids.fixed[machine, task] + bids.scalable[machine, task] * pace
        if time <= target:
            item = bids.sack.items[count]
            item.task, item.time, item.reward = task, time, rewards[task]
            item.rate = rewards[task] / max(time, 1e-200)
            count += 1
    return count


@step
def _need(bids: Bids, machine: int, count: int, target: float, units: float) -> float:
    """The fewest units with which the packed tasks meet the target."""
    room, scalable = target, 0.0
    for item in range(count):
        if bids.sack.packed[item]:
            room -= bids.fixed[machine, bids.sack.items[item].task]
            scalable += bids.scalable[machine, bids.sack.items[item].task]
    return max(1.0, min(units, np.ceil(scalable / max(room, 1e-200))))
