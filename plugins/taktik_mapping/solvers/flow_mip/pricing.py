"""The priced bound of `bounds.py`, compiled, for lines on which some machines are dedicated already."""

import math
from typing import NamedTuple

import numpy as np

from taktik_engines.arrays import Flags, Floats, Ints
from taktik_engines.kernels import kernel, step
from taktik_mapping.data import NONE, ProblemData

_FIRST_STRIDE = 0.2
_MOMENTUM = 0.5
_LOWEST_PRICE = 1e-9


class Lagrangian(NamedTuple):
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


def new_lagrangian(data: ProblemData, usable: Flags) -> Lagrangian:
    return Lagrangian(
        successor=data.successor,
        group=data.group,
        time=np.where(usable, data.time[data.type], np.inf),
        attempts=1 / data.kept,
        prices=np.zeros(data.machines),
        charge=np.zeros((data.groups, data.machines)),
        parts=np.zeros(data.tasks + 1),
        started=np.ones(data.tasks + 1),
        chosen=np.zeros(data.tasks, dtype=np.int64),
        load=np.zeros(data.machines),
        excess=np.zeros(data.machines),
    )


def compile_for(data: ProblemData) -> None:
    ascend(new_lagrangian(data, data.able), np.full(data.machines, NONE), np.ones(data.machines), 0, 1.0, 1.0)


@kernel
def ascend(state: Lagrangian, serves: Ints, prices: Floats, rounds: int, last_stride: float, enough: float) -> float:
    """Improve `prices`, which sum to 1, and return their bound. `serves` is NONE for a machine that is free."""
    for machine in range(len(prices)):
        state.prices[machine], state.excess[machine] = prices[machine], 0.0
    best = 0.0
    for turn in range(rounds):
        bound = _cheapest(state, serves)
        if bound > best:
            best = bound
            for machine in range(len(prices)):
                prices[machine] = state.prices[machine]
        if best >= enough or bound == 0:
            break
        _reprice(state, bound, _FIRST_STRIDE * (last_stride / _FIRST_STRIDE) ** (turn / rounds))
    return best


@step
def _cheapest(state: Lagrangian, serves: Ints) -> float:
    for group in range(len(state.charge)):
        for machine in range(len(serves)):
            is_open = serves[machine] == NONE or serves[machine] == group
            state.charge[group, machine] = state.prices[machine] if is_open else np.inf
    for task in range(len(state.parts)):
        state.parts[task] = 0.0
    for task in range(len(state.chosen) - 1, -1, -1):
        group, parts, least, chosen = state.group[task], state.parts[task], np.inf, 0
        for machine in range(len(serves)):
            # An infinite charge for no time is NaN, which is never the least either.
            cost = (state.charge[group, machine] * state.time[task, machine] + parts) * state.attempts[task, machine]
            if cost < least:
                least, chosen = cost, machine
        state.chosen[task] = chosen
        state.parts[state.successor[task]] += least
    return state.parts[-1]  # type: ignore[no-any-return]


@step
def _reprice(state: Lagrangian, bound: float, stride: float) -> None:
    """Raise the prices of the machines that the cheapest mapping loads above the mean."""
    for machine in range(len(state.load)):
        state.load[machine] = 0.0
    for task in range(len(state.chosen)):
        machine = state.chosen[task]
        state.started[task] = state.started[state.successor[task]] * state.attempts[task, machine]
        state.load[machine] += state.started[task] * state.time[task, machine]
    spread, total = 1e-18, 0.0
    for machine in range(len(state.load)):
        state.excess[machine] = _MOMENTUM * state.excess[machine] + min(state.load[machine] / bound, 1e6) - 1
        spread += state.prices[machine] * state.excess[machine] ** 2
    for machine in range(len(state.load)):
        rise = min(stride * state.excess[machine] / math.sqrt(spread), 1.0)
        state.prices[machine] = max(state.prices[machine] * math.exp(rise), _LOWEST_PRICE)
        total += state.prices[machine]
    for machine in range(len(state.load)):
        state.prices[machine] /= total
