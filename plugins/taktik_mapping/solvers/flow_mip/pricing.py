"""The priced bound of `bounds.py`, compiled, for lines on which some machines are dedicated already."""

import math
from typing import NamedTuple

import numpy as np

from taktik_engines.kernels import kernel, step
from taktik_mapping.line import NONE, Flags, Floats, Ints, Line

_FIRST_STRIDE = 0.2
_MOMENTUM = 0.5
_LOWEST_PRICE = 1e-9


class Market(NamedTuple):
    successor: Ints
    group: Ints
    time: Floats
    """By task and machine; infinite for a pair that is not usable."""
    attempts: Floats
    prices: Floats
    charge: Floats
    """By group and machine, the price; infinite where the machine serves another group."""
    parts: Floats
    started: Floats
    chosen: Ints
    load: Floats
    excess: Floats


def new_market(line: Line, usable: Flags) -> Market:
    return Market(
        successor=line.successor,
        group=line.group,
        time=np.where(usable, line.time[line.type], np.inf),
        attempts=1 / line.kept,
        prices=np.zeros(line.machines),
        charge=np.zeros((line.groups, line.machines)),
        parts=np.zeros(line.tasks + 1),
        started=np.ones(line.tasks + 1),
        chosen=np.zeros(line.tasks, dtype=np.int64),
        load=np.zeros(line.machines),
        excess=np.zeros(line.machines),
    )


def compile_for(line: Line) -> None:
    ascend(new_market(line, line.able), np.full(line.machines, NONE), np.ones(line.machines), 0, 1.0, 1.0)


@kernel
def ascend(m: Market, serves: Ints, prices: Floats, rounds: int, last_stride: float, enough: float) -> float:
    """Improve `prices`, which sum to 1, and return their bound. `serves` is NONE for a machine that is free."""
    for machine in range(len(prices)):
        m.prices[machine], m.excess[machine] = prices[machine], 0.0
    best = 0.0
    for turn in range(rounds):
        bound = _cheapest(m, serves)
        if bound > best:
            best = bound
            for machine in range(len(prices)):
                prices[machine] = m.prices[machine]
        if best >= enough or bound == 0:
            break
        _reprice(m, bound, _FIRST_STRIDE * (last_stride / _FIRST_STRIDE) ** (turn / rounds))
    return best


@step
def _cheapest(m: Market, serves: Ints) -> float:
    for group in range(len(m.charge)):
        for machine in range(len(serves)):
            is_open = serves[machine] == NONE or serves[machine] == group
            m.charge[group, machine] = m.prices[machine] if is_open else np.inf
    for task in range(len(m.parts)):
        m.parts[task] = 0.0
    for task in range(len(m.chosen) - 1, -1, -1):
        group, parts, least, chosen = m.group[task], m.parts[task], np.inf, 0
        for machine in range(len(serves)):
            # An infinite charge for no time is NaN, which is never the least either.
            cost = (m.charge[group, machine] * m.time[task, machine] + parts) * m.attempts[task, machine]
            if cost < least:
                least, chosen = cost, machine
        m.chosen[task] = chosen
        m.parts[m.successor[task]] += least
    return m.parts[-1]  # type: ignore[no-any-return]


@step
def _reprice(m: Market, bound: float, stride: float) -> None:
    """Raise the prices of the machines that the cheapest mapping loads above the mean."""
    for machine in range(len(m.load)):
        m.load[machine] = 0.0
    for task in range(len(m.chosen)):
        machine = m.chosen[task]
        m.started[task] = m.started[m.successor[task]] * m.attempts[task, machine]
        m.load[machine] += m.started[task] * m.time[task, machine]
    spread, total = 1e-18, 0.0
    for machine in range(len(m.load)):
        m.excess[machine] = _MOMENTUM * m.excess[machine] + min(m.load[machine] / bound, 1e6) - 1
        spread += m.prices[machine] * m.excess[machine] ** 2
    for machine in range(len(m.load)):
        rise = min(stride * m.excess[machine] / math.sqrt(spread), 1.0)
        m.prices[machine] = max(m.prices[machine] * math.exp(rise), _LOWEST_PRICE)
        total += m.prices[machine]
    for machine in range(len(m.load)):
        m.prices[machine] /= total
