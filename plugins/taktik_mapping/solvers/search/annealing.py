"""The annealer's loop: one round, in which the temperature falls as the power rises."""

import math
from typing import NamedTuple

from taktik_engines.kernels import inlined, kernel, step
from taktik_engines.randomness import below, uniform
from taktik_mapping.solvers.search.moves import is_alone, peer_of, retool, shift, swap, trust, undo
from taktik_mapping.solvers.search.state import AGE, POWER, STRAIN, TEMPERATURE, UNCHECKED, State, commit, evaluate

_STAGES = 64
_TASKS_PER_UNCHECKED_MOVE = 128


class Round(NamedTuple):
    length: int
    first_heat: float
    """The temperature, as a share of the mean strain of a machine."""
    last_heat: float
    first_power: float
    """The binary logarithm of the power."""
    last_power: float
    retool_every: int


@kernel
def anneal(s: State, plan: Round, moves: int) -> None:
    stage_length = max(1, plan.length // _STAGES)
    stop = s.counters[AGE] + moves
    while s.counters[AGE] < stop:
        age = s.counters[AGE]
        if age % stage_length == 0:
            _enter_stage(s, plan, age / plan.length)
        _walk(s, min(stop - age, stage_length - age % stage_length), plan.retool_every)


@step
def _enter_stage(s: State, plan: Round, progress: float) -> None:
    s.counters[POWER] = int(plan.first_power + (plan.last_power + 1 - plan.first_power) * progress)
    s.gauges[TEMPERATURE] = plan.first_heat * (plan.last_heat / plan.first_heat) ** progress / len(s.load)
    _refresh(s)


@step
def _refresh(s: State) -> None:
    if math.isnan(evaluate(s)):
        for task in range(len(s.machine)):
            s.machine[task] = s.best[task]
        evaluate(s)
    commit(s)


@step
def _walk(s: State, moves: int, retool_every: int) -> None:
    # An exact evaluation walks the whole line, so on a long one it waits for a batch of moves.
    batch = max(1, len(s.machine) // _TASKS_PER_UNCHECKED_MOVE)
    turn = s.counters[AGE] % (retool_every * batch)
    for _ in range(moves):
        turn = turn + 1 if turn + 1 < retool_every * batch else 0
        retools = turn < batch
        if s.counters[UNCHECKED] >= (1 if retools else batch):
            _refresh(s)
        allowance = -math.log(1 - uniform(s.random)) * s.gauges[TEMPERATURE] * s.gauges[STRAIN]
        count = retool(s, allowance) if retools else _shift_or_swap(s, allowance)
        if count == 0:
            continue
        if batch > 1 and not retools:
            trust(s, count)
        elif evaluate(s) < s.gauges[STRAIN] + allowance:
            commit(s)
        else:
            undo(s, count)
    s.counters[AGE] += moves


@inlined
def _shift_or_swap(s: State, allowance: float) -> int:
    task = below(s.random, len(s.machine))
    kind = below(s.random, 8)
    if kind < 4:
        return swap(s, task, peer_of(s, task), allowance)
    target = s.machine[peer_of(s, task)] if kind < 7 else below(s.random, len(s.load))
    if kind == 7 and is_alone(s, s.machine[task]) and is_alone(s, target):
        return swap(s, task, s.first[target], allowance)
    return shift(s, task, target, allowance)
