"""A worker of the tabu search: walk after walk, each from a blend of two elite schedules."""

import numpy as np

import taktik
from taktik_engines.randomness import random_state
from taktik_engines.slices import Advance
from taktik_scheduling.model import Scheduling
from taktik_scheduling.prices import machine_prices
from taktik_scheduling.shop import Ints, Plan, shop_of
from taktik_scheduling.solvers.tabu.kernel import walk
from taktik_scheduling.solvers.tabu.pool import Pool, blend, elite
from taktik_scheduling.solvers.tabu.state import (
    ARC_TENURE,
    BEST_MAKESPAN,
    BEST_WORK,
    CLOCK,
    MACHINE_TENURE,
    PATIENCE,
    STALLED,
    STAYS,
    SWAPS,
    TARGET,
    THRIFT,
    new_data,
    new_state,
)

# A walk ends after this many moves without a better schedule.
_PATIENCE, _PATIENCE_A_TASK = 500, 4
# No one setting suits every instance, so each walk draws its own.
_TEMPERS = {ARC_TENURE: (3, 5, 7), MACHINE_TENURE: (4, 8, 12), STAYS: (0, 1), SWAPS: (0, 1, 1), THRIFT: (2, 4, 8, 16)}
# Past this size a walk from a random schedule would not catch up with the start in time.
_MOST_TASKS_FOR_RANDOM_STARTS = 1500


class Team:
    """What the workers share."""

    def __init__(self, instance: Scheduling, start: Plan, run: taktik.Run, iterations: int | None) -> None:
        self.shop = shop_of(instance)
        self.data = new_data(self.shop, machine_prices(instance))
        self.start = start
        self.run = run
        self.pool = Pool()
        self.best = self.shop.makespan(start)
        self._iterations = iterations
        self._seconds = run.seconds_left

    def new_worker(self, index: int) -> Advance:
        return Worker(self, index).advance

    def progress(self, iterations: int) -> float:
        """From 0 to 1. With a cap on iterations the clock plays no part, so that a seed repeats."""
        if self._iterations:
            return iterations / self._iterations
        return max(0.0, 1 - self.run.seconds_left / self._seconds)

    def outside_improvement(self) -> Plan | None:
        """A better schedule from another solver, once."""
        objective = self.run.best_objective
        if objective is None or self.shop.ticks(objective) >= self.best:
            return None
        self.best = self.shop.ticks(objective)
        return self.shop.plan(self.run.best)


class Worker:
    def __init__(self, team: Team, index: int) -> None:
        self._team = team
        self._shop = team.shop
        self._rng = np.random.default_rng([team.run.seed, index])
        self._state = new_state(team.shop, random_state(team.run.seed, index))
        self._iterations = 0
        self._begin(*(self._next_start() if index else (team.start.choice, self._shop.order(team.start))))

    def advance(self, iterations: int) -> int:
        team, counters = self._team, self._state.counters
        counters[TARGET] = self._shop.ticks(team.run.bound or 0)
        done = walk(team.data, self._state, iterations)
        self._iterations += done
        if counters[BEST_MAKESPAN] < team.best:
            self._offer()
        if counters[BEST_MAKESPAN] > counters[TARGET] and counters[STALLED] >= counters[PATIENCE]:
            self._hand_in()
            self._begin(*self._next_start())
        return done

    def _best(self) -> tuple[Ints, Ints]:
        return self._state.best_choice.astype(np.int64), self._state.best_order.astype(np.int64)

    def _offer(self) -> None:
        shop, (choice, order) = self._shop, self._best()
        makespan = self._team.best = int(self._state.counters[BEST_MAKESPAN])
        self._team.run.offer_later(lambda: shop.schedule(shop.earliest(choice, order)), shop.time(makespan))

    def _hand_in(self) -> None:
        shop, counters, (choice, order) = self._shop, self._state.counters, self._best()
        order = shop.order(shop.earliest(choice, order))
        member = elite(shop, choice, order, counters[BEST_MAKESPAN], counters[BEST_WORK])
        self._team.pool.add(member, self._team.progress(self._iterations))

    def _next_start(self) -> tuple[Ints, Ints]:
        team, shop = self._team, self._shop
        if plan := team.outside_improvement():
            return plan.choice, shop.order(plan)
        if team.pool.is_full:
            return blend(*team.pool.parents(self._rng), self._rng)
        if shop.tasks > _MOST_TASKS_FOR_RANDOM_STARTS:
            return team.start.choice, shop.order(team.start)
        choice = shop.cheapest((team.data.work + 1) * self._rng.uniform(1, 1.2, len(shop.machine)))
        stretched = (shop.duration[choice] * self._rng.exponential(4, shop.tasks)).astype(np.int64)
        heads = np.array(shop.graph.heads(stretched.tolist(), shop.release.tolist()))
        return choice, np.lexsort((shop.rank, heads))

    def _begin(self, choice: Ints, order: Ints) -> None:
        state, rng = self._state, self._rng
        state.choice[:], state.order[:] = choice, order
        state.arc_tabu[:] = state.choice_tabu[:] = 0
        state.counters[CLOCK] = state.counters[STALLED] = 0
        state.counters[PATIENCE] = _PATIENCE + _PATIENCE_A_TASK * self._shop.tasks
        for setting, values in _TEMPERS.items():
            state.counters[setting] = rng.choice(values)
