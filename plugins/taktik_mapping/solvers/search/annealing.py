"""The annealer's loop: one round, in which the temperature falls as the power rises."""

import math
from typing import NamedTuple

from taktik_engines.kernels import inlined, kernel, step
from taktik_engines.randomness import below, uniform
from taktik_mapping.solvers.search.moves import peer_of, retool, shift, swap, undo
from taktik_mapping.solvers.search.state import AGE, POWER, STRAIN, TEMPERATURE, State, commit, evaluate

_STAGES = 64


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
        s.counters[AGE] = min(stop, age - age % stage_length + stage_length)
        _walk(s, s.counters[AGE] - age, plan.retool_every)


@step
def _enter_stage(s: State, plan: Round, progress: float) -> None:
    s.counters[POWER] = int(plan.first_power + (plan.last_power + 1 - plan.first_power) * progress)
    s.gauges[TEMPERATURE] = plan.first_heat * (plan.last_heat / plan.first_heat) ** progress / len(s.load)
    evaluate(s)
    commit(s)


@step
def _walk(s: State, moves: int, retool_every: int) -> None:
    for _ in range(moves):
        allowance = -math.log(1 - uniform(s.random)) * s.gauges[TEMPERATURE] * s.gauges[STRAIN]
        count = _propose(s, allowance, retool_every)
        if count and evaluate(s) < s.gauges[STRAIN] + allowance:
            commit(s)
        else:
            undo(s, count)


@inlined
def _propose(s: State, allowance: float, retool_every: int) -> int:
    if below(s.random, retool_every) == 0:
        return retool(s, allowance)
    task = below(s.random, len(s.machine))
    kind = below(s.random, 8)
    if kind < 4:
        return swap(s, task, peer_of(s, task), allowance)
    target = s.machine[peer_of(s, task)] if kind < 7 else below(s.random, len(s.load))
    return shift(s, task, target, allowance)
