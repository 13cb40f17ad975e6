"""One thread of the search: it turns a packing into the kernel's arrays, and back."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from taktik_balancing.bounds import known_bound, lower_bound
from taktik_balancing.data import Packing, data_of
from taktik_balancing.model import Balancing
from taktik_balancing.solvers.search.kernel import improve, new_state
from taktik_engines.arrays import Ints
from taktik_engines.search import Team, Worker

_HIGHEST_LOAD = 2**54
_LOOSE_PIECES = 200_000
_LOOSE_OF_A_KIND = 64


class Repacker(Worker[Packing]):
    def __init__(self, instance: Balancing, team: Team[Packing], index: int) -> None:
        super().__init__(team, index)
        self._instance, start = instance, team.best
        self._data = data = data_of(instance)
        packing = start + [{} for _ in range(data.machines - len(start))]
        most = max(1, min(_LOOSE_OF_A_KIND, _LOOSE_PIECES // (1 + sum(map(len, packing)))))
        self._fixed = [{kind: count - most for kind, count in held.items() if count > most} for held in packing]
        self._kinds: list[int] = []
        machines = []
        for machine, held in enumerate(packing):
            loose = [kind for kind, count in held.items() for _ in range(min(count, most))]
            self._kinds += loose
            machines += [machine] * len(loose)
        loads = [data.load(held) for held in packing]
        # Loads may pass 64 bits, so the kernel sees only what stands above a common floor.
        self._floor = max(0, max(loads) - _HIGHEST_LOAD)
        self._sees_all = not self._floor and not any(self._fixed)
        sizes, above = [data.sizes[kind] for kind in self._kinds], [max(0, load - self._floor) for load in loads]
        self._state = new_state(sizes, machines, above, self.random)

    def advance(self, iterations: int) -> int:
        done = improve(self._state, max(0, known_bound(self._instance, self.run) - self._floor), iterations)
        proved = int(self._state.proved[0]) if self._sees_all else 0
        self.run.raise_bound(max(lower_bound(self._instance), proved) * self._data.tick)
        return done

    def best_objective(self) -> Fraction:
        return (int(self._state.load.max()) + self._floor) * self._data.tick

    def copy_best(self) -> Callable[[], Packing]:
        return partial(self._packing, self._state.machine.copy())

    def _packing(self, machines: Ints) -> Packing:
        packing = [dict(held) for held in self._fixed]
        for kind, machine in zip(self._kinds, machines.tolist(), strict=True):
            packing[machine][kind] = packing[machine].get(kind, 0) + 1
        return packing
