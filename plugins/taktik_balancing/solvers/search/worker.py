"""One thread of the search: it turns a packing into the kernel's arrays, and back."""

import taktik
from taktik_balancing.bounds import known_bound, lower_bound
from taktik_balancing.model import Balancing
from taktik_balancing.solvers.search.completion import Numbers
from taktik_balancing.solvers.search.moves import improve, new_state
from taktik_balancing.stock import Packing, stock_of
from taktik_engines.randomness import random_state

_HIGHEST_LOAD = 2**54
_LOOSE_PIECES = 200_000
_LOOSE_OF_A_KIND = 64


class Worker:
    def __init__(self, instance: Balancing, start: Packing, run: taktik.Run, number: int) -> None:
        self._instance, self._run = instance, run
        self._stock = stock = stock_of(instance)
        packing = start + [{} for _ in range(stock.machines - len(start))]
        most = max(1, min(_LOOSE_OF_A_KIND, _LOOSE_PIECES // (1 + sum(map(len, packing)))))
        self._fixed = [{kind: count - most for kind, count in held.items() if count > most} for held in packing]
        self._kinds: list[int] = []
        machines = []
        for machine, held in enumerate(packing):
            loose = [kind for kind, count in held.items() for _ in range(min(count, most))]
            self._kinds += loose
            machines += [machine] * len(loose)
        loads = [stock.load(held) for held in packing]
        # Loads may pass 64 bits, so the kernel sees only what stands above a common floor.
        self._floor = max(0, max(loads) - _HIGHEST_LOAD)
        self._sees_all = not self._floor and not any(self._fixed)
        self._state = new_state(
            [stock.sizes[kind] for kind in self._kinds],
            machines,
            [max(0, load - self._floor) for load in loads],
            random_state(run.seed, number),
        )

    def advance(self, iterations: int) -> int:
        state, stock, run = self._state, self._stock, self._run
        bound = known_bound(self._instance, run)
        done = improve(state, max(0, bound - self._floor), iterations)
        machines = state.machine.copy()
        peak = int(state.load.max()) + self._floor
        run.offer_later(lambda: stock.distribution(self._packing(machines)), peak * stock.tick)
        proved = int(state.proved[0]) if self._sees_all else 0
        run.raise_bound(max(lower_bound(self._instance), proved) * stock.tick)
        return done

    def _packing(self, machines: Numbers) -> Packing:
        packing = [dict(held) for held in self._fixed]
        for kind, machine in zip(self._kinds, machines.tolist(), strict=True):
            packing[machine][kind] = packing[machine].get(kind, 0) + 1
        return packing
