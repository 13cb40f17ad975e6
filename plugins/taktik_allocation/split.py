"""The best split of the units for a fixed assignment.

Each function takes the sums of the fixed and of the scalable times of the machines that have tasks.
"""

import heapq
import math
import sys

import numpy as np

from taktik_engines.arrays import Floats, Ints

_BISECTIONS = 64
# Keeps rounding errors from handing out more units than there are; it holds back at most ten.
_SHRINK = 1 - 1e-14
_HELD_BACK = 32


def continuous_split(fixed: Floats, scalable: Floats, units: float) -> tuple[float, Floats]:
    """The least makespan and the shares that reach it, if units could be divided.

    By Buchalski's Theorem 1 the machines finish together, and his equation 7 gives their shares.
    A machine without scalable time gets none.
    """
    shares = np.zeros(len(fixed))
    gains = scalable > 0
    if not gains.any():
        return float(fixed.max(initial=0)), shares
    # The unknown is the time past the largest fixed sum, which keeps its digits however small it is.
    latest, scale = float(fixed[gains].max()), float(scalable.max())
    with np.errstate(over="ignore"):
        work, lead = scalable[gains] / scale, (latest - fixed[gains]) / scale
        low, high = sys.float_info.min, float(work.sum()) / units
        for _ in range(_BISECTIONS):
            middle = math.sqrt(low) * math.sqrt(high)
            low, high = (middle, high) if (work / (lead + middle)).sum() > units else (low, middle)
    shares[gains] = work / (lead + high)
    return max(latest + high * scale, float(fixed.max())), shares


def whole_split(fixed: Floats, scalable: Floats, units: int) -> Ints:
    """The whole units, at least one a machine, with the least makespan. The time does not grow with `units`.

    Handing each unit to the slowest machine is optimal. It would get past the continuous split of
    all but one unit a machine, so it starts from there.
    """
    held = np.ones(len(fixed), np.int64)
    if units > len(fixed):
        _, shares = continuous_split(fixed, scalable, units - len(fixed))
        held = np.maximum(held, (shares * _SHRINK).astype(np.int64))
    slowest = [(-(fixed[at] + scalable[at] / held[at]), at) for at in np.flatnonzero(scalable).tolist()]
    heapq.heapify(slowest)
    for _ in range(min(units - int(held.sum()), 2 * len(fixed) + _HELD_BACK) if slowest else 0):
        at = slowest[0][1]
        held[at] += 1
        heapq.heapreplace(slowest, (-(fixed[at] + scalable[at] / held[at]), at))
    return held
