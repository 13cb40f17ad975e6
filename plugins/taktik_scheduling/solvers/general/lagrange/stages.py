"""First the bound. Then prices for lanes that yield less than their capacity, as in a true plan. Then the plans."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

import taktik
from taktik_engines.arrays import Floats
from taktik_engines.threads import Threads
from taktik_scheduling.bounds import earliest_job_ends, least_makespan
from taktik_scheduling.bounds.measures import measure_bound
from taktik_scheduling.data import INVALID, ShopTimetable, shop_data_of
from taktik_scheduling.data.timetables import job_measure
from taktik_scheduling.engine.builder import Builder
from taktik_scheduling.engine.scarcity import scarcity_of
from taktik_scheduling.model import Shop
from taktik_scheduling.solvers.general.lagrange import PRICED_MEASURES
from taktik_scheduling.solvers.general.lagrange.ascent import Ascent
from taktik_scheduling.solvers.general.lagrange.relaxation import Market, market_of
from taktik_scheduling.solvers.shared.priority_rules import first_timetable
from taktik_scheduling.solvers.shared.urgency import Rule, Urgencies

# The shares of the time by which the bound and the prices are done.
_BOUND_ENDS, _PRICES_END = 0.5, 0.8
# Setups, slower machines and gaps take their part of a lane. How much is not known, so each of these is tried.
_YIELDS = (0.85, 0.75, 0.65)
# Those begin from the last prices and need not be exact, so they take only this part of an ascent.
_WARM, _ROUGH = 0.15, 0.75
# A step costs the number of modes times that of cells. The cells are so few that there is time for so many steps.
_MODE_CELLS_A_SECOND, _WANTED_STEPS, _MODE_CELLS_UNDER_A_CAP = 1.2e8, 200, 1e6
# Cells that are longer than so many mean durations tell nothing.
_LONGEST_CELL, _MOST_CELLS, _MOST_TABLE_CELLS = 1.0, 2000, 5e6
_MOST_STEPS, _STEPS_PER_TASK, _MOST_PLANS = 600, 12, 300
# A further plan changes each setting with this chance, and by a factor whose logarithm has this deviation.
_CHANGED_SETTINGS, _CHANGE = 0.4, 0.5
# Where the first plans cost so many times as much as the start, the shop does not suit this way of dispatching.
_HOPELESS = 1.5
_NEAR_SIGHTED = Rule(foresight=0.5, lead=0.4)


class Stages:
    def __init__(self, shop: Shop, run: taktik.Run, iterations: int | None, share: float) -> None:
        self._data, self._run, self._cap = shop_data_of(shop), run, iterations
        self._share, self._seconds, self._began = share, 0.0, 0.0
        self._done = 0

    def run(self) -> None:
        data, run = self._data, self._run
        start = first_timetable(data.shop, run)
        if start is None or run.should_stop() or run.proved_priorities:
            return
        self._began, self._seconds = run.seconds_left, self._share * run.seconds_left
        urgencies = Urgencies(data)
        with Threads(run) as threads:
            dues = [urgencies.due]
            if market := self._market(start):
                dues += self._priced_dues(Ascent(market, threads), market, urgencies.due)
            self._dispatch(start, urgencies, dues, threads)
        # Only now, since `auto` then lets the exact methods load, and they would hold up these many short steps.
        run.count_iterations(self._done)

    def _market(self, start: ShopTimetable) -> Market | None:
        data, run = self._data, self._run
        horizon = max(data.now + 1, min(int(start.end.max()), 4 * least_makespan(data.shop)))
        effort = _MODE_CELLS_UNDER_A_CAP
        if self._cap is None:
            effort = _MODE_CELLS_A_SECOND * _PRICES_END * self._seconds * run.workers / _WANTED_STEPS
        cells = min(min(effort, _MOST_TABLE_CELLS) / max(len(data.modes), len(data.machines)), _MOST_CELLS)
        stretch = scarcity_of(data.shop).stretch
        if cells * _LONGEST_CELL * stretch * max(1, data.shortest.mean()) < horizon - data.now:
            return None
        return market_of(data, horizon, max(1, int(cells)))

    def _priced_dues(self, ascent: Ascent, market: Market, due: Floats) -> Iterator[Floats]:
        """Raise the bound, and yield the jobs' ends at each of the lower yields."""
        steps = min(_MOST_STEPS, _STEPS_PER_TASK * len(self._data.tasks))
        for progress in self._steps(_BOUND_ENDS, steps):
            ascent.step(progress, 1.0)
        self._run.raise_bound(self._bound(ascent.gain))
        for turn, yield_ in enumerate(_YIELDS, 1):
            until = _BOUND_ENDS + (_PRICES_END - _BOUND_ENDS) * turn / len(_YIELDS)
            for progress in self._steps(until, steps // 4):
                ascent.step(_WARM + (_ROUGH - _WARM) * progress, yield_)
            ends = due.copy()
            ends[market.jobs] = np.maximum(due[market.jobs], ascent.ends)
            yield ends

    def _bound(self, gain: Fraction) -> Fraction:
        data, ends = self._data, earliest_job_ends(self._data.shop)
        return gain + sum(
            weight * (job_measure(data, name, ends) if name in PRICED_MEASURES else measure_bound(data, name))
            for name, weight in data.priorities[0].items()
        )

    def _dispatch(self, start: ShopTimetable, urgencies: Urgencies, dues: list[Floats], threads: Threads) -> None:
        """Each set of due dates with the usual rule and a near-sighted one, and then the best with changed settings."""
        run, rng = self._run, np.random.default_rng(self._run.seed)
        builder = Builder(self._data.shop, int(start.end.max()), by_urgency=True)
        untried = [(rule, due) for due in dues for rule in (Rule(), _NEAR_SIGHTED)]
        best, best_priorities = untried[0], INVALID

        def changed() -> tuple[Rule, Floats]:
            factors = np.exp(rng.normal(0, _CHANGE, len(best[0])) * (rng.random(len(best[0])) < _CHANGED_SETTINGS))
            due = dues[rng.integers(len(dues))] if rng.random() < _CHANGED_SETTINGS else best[1]
            return Rule(*np.multiply(best[0], factors)), due

        def built(attempt: tuple[Rule, Floats]) -> ShopTimetable | None:
            return builder.built(urgencies.pending(*attempt), run.should_stop)

        for _ in self._steps(1.0, min(_MOST_PLANS, len(self._data.tasks)) // threads.count + 1):
            attempts = [untried.pop() if untried else changed() for _ in range(threads.count)]
            for attempt, timetable in zip(attempts, threads.map(built, attempts), strict=True):
                if timetable is not None and timetable.priorities < best_priorities:
                    best, best_priorities = attempt, timetable.priorities
                    builder.timetables.offer(run, timetable)
            if not untried and best_priorities[0] > _HOPELESS * start.priorities[0]:
                return

    def _steps(self, until: float, most: int) -> Iterator[float]:
        """The progress of each, from 0 to 1. They end with this share of the time, or after so many."""
        run, most = self._run, most if self._cap is None else min(most, self._cap)
        began, ends = run.seconds_left, self._began - until * self._seconds
        for step in range(most):
            late = 0.0 if self._cap is not None else (began - run.seconds_left) / max(began - ends, 1e-9)
            if late >= 1 or run.should_stop():
                return
            yield max(step / most, late)
            self._done += 1
