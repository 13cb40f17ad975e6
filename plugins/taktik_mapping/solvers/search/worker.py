"""One thread of the search: ever longer rounds of annealing, each from the best mapping of any thread."""

from collections.abc import Callable

from taktik_engines.arrays import Ints
from taktik_engines.search import Team, Worker
from taktik_mapping.data import data_of
from taktik_mapping.instance import Mapping
from taktik_mapping.solvers.search.kernel import Round, anneal
from taktik_mapping.solvers.search.state import BEST, CLOCK, new_state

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


class Annealer(Worker[Ints]):
    def __init__(self, instance: Mapping, team: Team[Ints], index: int) -> None:
        super().__init__(team, index)
        self._data = data_of(instance)
        self._state = new_state(self._data, instance.rule == "one-to-one", self.random)
        self._rounds = index
        self._moves_per_task = float(_FIRST_MOVES_PER_TASK)
        self._round = self._next_round()

    def advance(self, moves: int) -> int:
        state = self._state
        if state.counters[CLOCK] == self._round.length:
            self._round = self._next_round()
        moves = min(moves, self._round.length - int(state.counters[CLOCK]))
        anneal(state, self._round, moves)
        return moves

    def best_objective(self) -> float:
        return float(self._state.gauges[BEST])

    def copy_best(self) -> Callable[[], Ints]:
        best = self._state.best.copy()
        return lambda: best

    def _next_round(self) -> Round:
        state = self._state
        state.gauges[BEST], state.best[:] = self.team.objective, self.team.best
        state.machine[:] = state.best
        state.counters[CLOCK] = 0
        chosen = _ROUNDS[self._rounds % len(_ROUNDS)]
        self._rounds += 1
        self._moves_per_task = min(self._moves_per_task * _GROWTH, _MOST_MOVES_PER_TASK)
        # Giving a machine another type costs a step for each of its tasks.
        crowding = max(1, self._data.tasks // (10 * self._data.machines))
        length = int(self._moves_per_task * self._data.tasks)
        return chosen._replace(length=length, rededicate_every=chosen.rededicate_every * crowding)
