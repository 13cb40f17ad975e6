"""The kernel of the assignment search: moves, swaps and ejection chains under adaptive penalties.

The search aims at a largest load one tick below the best so far. Each machine's excess over that
aim is charged at a weight, which rises while the machine stays overloaded; and every alternative
is charged its priced duration, which keeps the machines' time from being wasted.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktik_engines.kernels import inlined, kernel, step
from taktik_engines.randomness import RandomState, below, uniform
from taktik_scheduling.shop import Ints

Floats = NDArray[np.float64]

# The entries of `State.counters`.
BEST, BOUND, OVERLOADED, CLOCK = range(4)

_LONGEST_CHAIN = 4
_TRIES_A_LINK = 20
_CHAINS_A_TASK_BETWEEN_ADAPTATIONS = 3
# Weights are multiples of their machine's price. They start low, so that work is cheap before it is level.
_FIRST_WEIGHT, _LEAST_WEIGHT, _GREATEST_WEIGHT = 0.1, 0.001, 1e6
_TASKS_SHAKEN = 3
_RISE, _FALL = 1.1, 0.996


class Data(NamedTuple):
    """Each task's alternatives stand cheapest first."""

    first: Ints
    machine: Ints
    duration: Ints
    cost: Floats
    """The priced duration, less that of the task's cheapest alternative."""
    price: Floats
    row: Ints
    """Where each machine's tasks begin in `State.members`."""


class State(NamedTuple):
    choice: Ints
    load: Ints
    size: Ints
    members: Ints
    slot: Ints
    weight: Floats
    chain: Ints
    undo: Ints
    best_choice: Ints
    counters: Ints
    random: RandomState


@kernel
def improve(data: Data, state: State, iterations: int) -> int:
    """Try that many chains and return how many. With the clock at 0, begin from `choice`."""
    counters = state.counters
    if counters[CLOCK] == 0:
        _begin(data, state)
    for done in range(iterations):
        if counters[BEST] <= counters[BOUND]:
            return done
        counters[CLOCK] += 1
        _try_chain(data, state)
        if counters[OVERLOADED] == 0:
            _keep_as_best(state)
        if counters[CLOCK] % (_CHAINS_A_TASK_BETWEEN_ADAPTATIONS * len(state.choice)) == 0:
            _adapt_weights(data, state)
    return iterations


@step
def _begin(data: Data, state: State) -> None:
    for machine in range(len(state.load)):
        state.load[machine] = state.size[machine] = 0
        state.weight[machine] = data.price[machine] * _FIRST_WEIGHT
    for task in range(len(state.choice)):
        machine = data.machine[state.choice[task]]
        state.load[machine] += data.duration[state.choice[task]]
        _enrol(data, state, task, machine)
    _keep_as_best(state)


@step
def _keep_as_best(state: State) -> None:
    best = 0
    for machine in range(len(state.load)):
        best = max(best, state.load[machine])
    state.counters[BEST], state.counters[OVERLOADED] = best, 0
    for machine in range(len(state.load)):
        state.counters[OVERLOADED] += state.load[machine] == best
    for task in range(len(state.choice)):
        state.best_choice[task] = state.choice[task]


@step
def _adapt_weights(data: Data, state: State) -> None:
    is_stuck = False
    for machine in range(len(state.load)):
        factor = _RISE if state.load[machine] >= state.counters[BEST] else _FALL
        state.weight[machine] = max(state.weight[machine] * factor, _LEAST_WEIGHT * data.price[machine])
        is_stuck |= state.weight[machine] > _GREATEST_WEIGHT
    if is_stuck:
        _shake(data, state)


@step
def _shake(data: Data, state: State) -> None:
    """No weight can free the search any more, so move a few tasks at random and let the weights start again."""
    for machine in range(len(state.load)):
        state.weight[machine] = data.price[machine] * _FIRST_WEIGHT * 100 ** uniform(state.random)
    for _ in range(_TASKS_SHAKEN):
        task = below(state.random, len(state.choice))
        choice = data.first[task] + below(state.random, data.first[task + 1] - data.first[task])
        _withdraw(data, state, task, data.machine[state.choice[task]])
        _shift_load(data, state, task, choice)
        _enrol(data, state, task, data.machine[choice])


@inlined
def _try_chain(data: Data, state: State) -> None:
    """Move a task; while that overloads its new machine, move one on from there. Keep the best prefix."""
    task = below(state.random, len(state.choice))
    choice = _cheap_choice(data, state, task)
    if choice == state.choice[task]:
        return
    total, lowest, kept, length = 0.0, 1e-9, 0, 0
    while choice >= 0:
        state.chain[length], state.undo[length] = task, state.choice[task]
        total += _change(data, state, task, choice)
        _shift_load(data, state, task, choice)
        length += 1
        if total <= lowest:
            lowest, kept = total, length
        if length == _LONGEST_CHAIN or state.load[data.machine[choice]] < state.counters[BEST]:
            break
        task, choice = _best_ejection(data, state, data.machine[choice], length)
    for link in range(length - 1, kept - 1, -1):
        _shift_load(data, state, state.chain[link], state.undo[link])
    for link in range(kept):
        _withdraw(data, state, state.chain[link], data.machine[state.undo[link]])
        _enrol(data, state, state.chain[link], data.machine[state.choice[state.chain[link]]])


@inlined
def _cheap_choice(data: Data, state: State, task: int) -> int:
    """A random alternative, the likelier the cheaper."""
    return data.first[task] + int((data.first[task + 1] - data.first[task]) * uniform(state.random) ** 3)  # type: ignore[no-any-return]


@inlined
def _best_ejection(data: Data, state: State, machine: int, length: int) -> tuple[int, int]:
    best_task, best_choice, lowest = -1, -1, np.inf
    count = state.size[machine]
    offset = below(state.random, max(count, 1))
    for turn in range(min(count, _TRIES_A_LINK)):
        task = state.members[data.row[machine] + (offset + turn) % count]
        if _is_in_chain(state, task, length):
            continue
        own = state.choice[task]
        relief = _penalty_change(state, machine, -data.duration[own]) - data.cost[own]
        for choice in range(data.first[task], data.first[task + 1]):
            if relief + data.cost[choice] >= min(lowest, 0.0):
                break
            if choice != own:
                change = (
                    relief + data.cost[choice] + _penalty_change(state, data.machine[choice], data.duration[choice])
                )
                if change < lowest:
                    best_task, best_choice, lowest = task, choice, change
    return best_task, best_choice


@inlined
def _is_in_chain(state: State, task: int, length: int) -> bool:
    found = False
    for link in range(length):
        found |= state.chain[link] == task
    return found


@inlined
def _change(data: Data, state: State, task: int, choice: int) -> float:
    own = state.choice[task]
    leaving = _penalty_change(state, data.machine[own], -data.duration[own]) - data.cost[own]
    return leaving + _penalty_change(state, data.machine[choice], data.duration[choice]) + data.cost[choice]  # type: ignore[no-any-return]


@inlined
def _penalty_change(state: State, machine: int, added: int) -> float:
    excess = state.load[machine] - state.counters[BEST] + 1
    return state.weight[machine] * (max(excess + added, 0) - max(excess, 0))  # type: ignore[no-any-return]


@inlined
def _shift_load(data: Data, state: State, task: int, choice: int) -> None:
    _add_load(state, data.machine[state.choice[task]], -data.duration[state.choice[task]])
    _add_load(state, data.machine[choice], data.duration[choice])
    state.choice[task] = choice


@inlined
def _add_load(state: State, machine: int, added: int) -> None:
    state.counters[OVERLOADED] -= state.load[machine] >= state.counters[BEST]
    state.load[machine] += added
    state.counters[OVERLOADED] += state.load[machine] >= state.counters[BEST]


@inlined
def _enrol(data: Data, state: State, task: int, machine: int) -> None:
    state.slot[task] = data.row[machine] + state.size[machine]
    state.members[state.slot[task]] = task
    state.size[machine] += 1


@inlined
def _withdraw(data: Data, state: State, task: int, machine: int) -> None:
    state.size[machine] -= 1
    last = state.members[data.row[machine] + state.size[machine]]
    state.members[state.slot[task]], state.slot[last] = last, state.slot[task]
