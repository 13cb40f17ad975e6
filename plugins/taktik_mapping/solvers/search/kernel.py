"""The annealer's loop: one round, in which the temperature falls as the power rises."""

import math
from typing import NamedTuple

from taktik_engines.kernels import inlined, kernel, step
from taktik_engines.randomness import below, uniform
from taktik_mapping.solvers.search.moves import accept_estimate, is_alone, peer_of, rededicate, shift, swap, undo
from taktik_mapping.solvers.search.state import CLOCK, ENERGY, POWER, TEMPERATURE, UNCHECKED, State, commit, evaluate

_STAGES = 64
_TASKS_PER_UNCHECKED_MOVE = 128


class Round(NamedTuple):
    length: int
    first_temperature: float
    """The temperature, as a share of the mean energy of a machine."""
    last_temperature: float
    first_power: float
    """The binary logarithm of the power."""
    last_power: float
    rededicate_every: int


@kernel
def anneal(state: State, cooling: Round, moves: int) -> None:
    stage_length = max(1, cooling.length // _STAGES)
    stop = state.counters[CLOCK] + moves
    while state.counters[CLOCK] < stop:
        clock = state.counters[CLOCK]
        if clock % stage_length == 0:
            _enter_stage(state, cooling, clock / cooling.length)
        _walk(state, min(stop - clock, stage_length - clock % stage_length), cooling.rededicate_every)


@step
def _enter_stage(state: State, cooling: Round, progress: float) -> None:
    state.counters[POWER] = int(cooling.first_power + (cooling.last_power + 1 - cooling.first_power) * progress)
    state.gauges[TEMPERATURE] = (
        cooling.first_temperature * (cooling.last_temperature / cooling.first_temperature) ** progress / len(state.load)
    )
    _refresh(state)


@step
def _refresh(state: State) -> None:
    if math.isnan(evaluate(state)):
        for task in range(len(state.machine)):
            state.machine[task] = state.best[task]
        evaluate(state)
    commit(state)


@step
def _walk(state: State, moves: int, rededicate_every: int) -> None:
    # An exact evaluation walks the whole line, so on a long one it waits for a batch of moves.
    batch = max(1, len(state.machine) // _TASKS_PER_UNCHECKED_MOVE)
    turn = state.counters[CLOCK] % (rededicate_every * batch)
    for _ in range(moves):
        turn = turn + 1 if turn + 1 < rededicate_every * batch else 0
        rededicates = turn < batch
        if state.counters[UNCHECKED] >= (1 if rededicates else batch):
            _refresh(state)
        allowance = -math.log(1 - uniform(state.random)) * state.gauges[TEMPERATURE] * state.gauges[ENERGY]
        count = rededicate(state, allowance) if rededicates else _shift_or_swap(state, allowance)
        if count == 0:
            continue
        if batch > 1 and not rededicates:
            accept_estimate(state, count)
        elif evaluate(state) < state.gauges[ENERGY] + allowance:
            commit(state)
        else:
            undo(state, count)
    state.counters[CLOCK] += moves


@inlined
def _shift_or_swap(state: State, allowance: float) -> int:
    task = below(state.random, len(state.machine))
    kind = below(state.random, 8)
    if kind < 4:
        return swap(state, task, peer_of(state, task), allowance)
    target = state.machine[peer_of(state, task)] if kind < 7 else below(state.random, len(state.load))
    if kind == 7 and is_alone(state, state.machine[task]) and is_alone(state, target):
        return swap(state, task, state.first[target], allowance)
    return shift(state, task, target, allowance)
