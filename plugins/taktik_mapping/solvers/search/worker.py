"""One thread of the search: ever longer rounds of annealing, each from the best mapping of any thread."""

import functools
from dataclasses import dataclass

import taktik
from taktik_engines.randomness import random_state
from taktik_mapping.line import Ints, line_of
from taktik_mapping.model import Mapping
from taktik_mapping.solvers.search.annealing import Round, anneal
from taktik_mapping.solvers.search.state import AGE, BEST, new_state

_FIRST_MOVES_PER_TASK = 50
_MOST_MOVES_PER_TASK = 10_000
_GROWTH = 1.4
# Taken in turn, and given a length. The lower the first power, the more a round forgets.
_ROUNDS = (
    Round(0, 1.0, 0.7, 3.0, 9.0, 32),
    Round(0, 2.0, 0.5, 5.0, 9.0, 24),
    Round(0, 4.0, 1.0, 6.0, 9.0, 24),
    Round(0, 8.0, 1.0, 7.0, 11.0, 24),
)


@dataclass
class Record:
    """Shared by the workers. The pair is replaced as one, so that it needs no lock."""

    best: tuple[float, Ints]


class Worker:
    def __init__(self, instance: Mapping, record: Record, run: taktik.Run, index: int) -> None:
        self._line, self._record, self._run = line_of(instance), record, run
        self._state = new_state(self._line, instance.rule == "one-to-one", random_state(run.seed, index))
        self._rounds = index
        self._moves_per_task = float(_FIRST_MOVES_PER_TASK)
        self._round = self._next_round()

    def advance(self, moves: int) -> int:
        state = self._state
        if state.counters[AGE] == self._round.length:
            self._round = self._next_round()
        moves = min(moves, self._round.length - int(state.counters[AGE]))
        anneal(state, self._round, moves)
        if (period := float(state.gauges[BEST])) < self._record.best[0]:
            machine = state.best.copy()
            self._record.best = period, machine
            self._run.offer_later(functools.partial(self._line.plan, machine), period)
        return moves

    def _next_round(self) -> Round:
        state = self._state
        state.gauges[BEST], state.best[:] = self._record.best
        state.machine[:] = state.best
        state.counters[AGE] = 0
        chosen = _ROUNDS[self._rounds % len(_ROUNDS)]
        self._rounds += 1
        self._moves_per_task = min(self._moves_per_task * _GROWTH, _MOST_MOVES_PER_TASK)
        # Retooling a machine costs a step for each of its tasks.
        crowding = max(1, self._line.tasks // (10 * self._line.machines))
        length = int(self._moves_per_task * self._line.tasks)
        return chosen._replace(length=length, retool_every=chosen.retool_every * crowding)
