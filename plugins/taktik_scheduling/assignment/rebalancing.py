"""Runs the compiled assignment search."""

from collections.abc import Callable

import numpy as np

import taktik
from taktik_engines.randomness import random_state
from taktik_engines.slices import Advance, search_in_slices
from taktik_scheduling.assignment.ejection import BEST, BOUND, CLOCK, Data, State, improve
from taktik_scheduling.model import Scheduling
from taktik_scheduling.prices import machine_prices
from taktik_scheduling.shop import Ints, shop_of

_LOWEST_PRICE = 0.01


class Rebalancing:
    """Workers that each look for an assignment below the best that any of them has."""

    def __init__(
        self, instance: Scheduling, start: Ints, run: taktik.Run, on_assignment: Callable[[Ints], object]
    ) -> None:
        shop = self._shop = shop_of(instance)
        prices = np.maximum(machine_prices(instance), _LOWEST_PRICE)
        costs = prices[shop.machine] * shop.duration.astype(float)
        costs -= shop.least(costs)[shop.task]
        order = self._order = np.lexsort((costs, shop.task))
        room = np.bincount(shop.machine, minlength=shop.machines)
        self._data = Data(
            shop.first, shop.machine[order], shop.duration[order], costs[order], prices, np.cumsum(room) - room
        )
        self._position = np.argsort(order)
        self._run, self._on_assignment = run, on_assignment
        self.best = int(shop.loads(start).max(initial=0)), start

    def search(self, iterations: int | None, should_end: Callable[[], bool] = lambda: False) -> None:
        def new_worker(index: int) -> Advance:
            state = self._new_state(index)
            return lambda count: 0 if should_end() else self._advance(state, count)

        search_in_slices(self._run, new_worker, iterations)

    def _advance(self, state: State, iterations: int) -> int:
        shop, run, counters = self._shop, self._run, state.counters
        if run.best_objective is not None and shop.ticks(run.best_objective) < self.best[0]:
            choice = shop.plan(run.best).choice
            self.best = int(shop.loads(choice).max()), choice
        if counters[CLOCK] == 0 or self.best[0] < counters[BEST]:
            state.choice[:], counters[CLOCK] = self._position[self.best[1]], 0
        counters[BOUND] = max(0, shop.ticks(run.bound or 0))
        done = improve(self._data, state, iterations)
        if counters[BEST] < self.best[0]:
            self.best = int(counters[BEST]), self._order[state.best_choice]
            self._on_assignment(self.best[1])
        return done

    def _new_state(self, worker: int) -> State:
        def zeros(size: int) -> Ints:
            return np.zeros(size, np.int64)

        tasks, machines = self._shop.tasks, self._shop.machines
        return State(
            choice=zeros(tasks),
            load=zeros(machines),
            size=zeros(machines),
            members=zeros(len(self._order)),
            slot=zeros(tasks),
            weight=np.zeros(machines),
            chain=zeros(16),
            undo=zeros(16),
            best_choice=zeros(tasks),
            counters=zeros(16),
            random=random_state(self._run.seed, worker),
        )
