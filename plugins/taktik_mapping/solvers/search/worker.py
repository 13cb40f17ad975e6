"""One thread of the search: rounds of annealing, in turn from a melt and from the best mapping so far."""

import functools

import taktik
from taktik_engines.randomness import random_state
from taktik_mapping.line import Ints, line_of
from taktik_mapping.model import Mapping
from taktik_mapping.solvers.search.annealing import Round, anneal
from taktik_mapping.solvers.search.state import AGE, BEST, new_state

_FIRST_MOVES_PER_TASK = 100
_MOST_MOVES_PER_TASK = 20_000
_GROWTH = 1.3
# Length aside: a melt that forgets the machines' types, and two reheats that keep most of them.
_ROUNDS = (
    Round(0, 0.7, 0.7, 3.0, 8.0, 64),
    Round(0, 0.7, 0.7, 5.0, 9.0, 64),
    Round(0, 1.0, 1.0, 6.0, 11.0, 64),
)


class Worker:
    def __init__(self, instance: Mapping, start: Ints, run: taktik.Run, index: int) -> None:
        self._line, self._run = line_of(instance), run
        self._state = new_state(self._line, instance.rule == "one-to-one", start, random_state(run.seed, index))
        self._state.gauges[BEST] = self._line.period(start)
        self._rounds = 0
        self._moves_per_task = float(_FIRST_MOVES_PER_TASK)
        self._round = self._next_round()

    def advance(self, moves: int) -> int:
        state = self._state
        if state.counters[AGE] == self._round.length:
            self._round = self._next_round()
        moves = min(moves, self._round.length - int(state.counters[AGE]))
        before = state.gauges[BEST]
        anneal(state, self._round, moves)
        if state.gauges[BEST] < before:
            self._run.offer_later(functools.partial(self._line.plan, state.best.copy()), float(state.gauges[BEST]))
        return moves

    def _next_round(self) -> Round:
        state = self._state
        state.machine[:] = state.best
        state.counters[AGE] = 0
        chosen = _ROUNDS[self._rounds % len(_ROUNDS)]
        self._rounds += 1
        self._moves_per_task = min(self._moves_per_task * _GROWTH, _MOST_MOVES_PER_TASK)
        return chosen._replace(length=int(self._moves_per_task * self._line.tasks))
