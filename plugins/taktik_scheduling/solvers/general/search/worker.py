"""One thread of the search. It cools as the time runs out, and now and then takes over another thread's better plan."""

import math
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import taktik
from taktik_engines.search import Team, Worker
from taktik_scheduling.bounds import priority_bounds
from taktik_scheduling.data import ShopTimetable, Timetables
from taktik_scheduling.engine.builder import Builder
from taktik_scheduling.engine.costs import MeasureWeights, measure_weights
from taktik_scheduling.engine.layout import none_pending
from taktik_scheduling.engine.misses import report_miss
from taktik_scheduling.engine.state import PartialPlan, copied
from taktik_scheduling.model import MEASURES, Shop, named_measures
from taktik_scheduling.solvers.general.search.kernel import anneal
from taktik_scheduling.solvers.general.search.state import BEST, PRESENT, Parameters, Peaks, SearchState
from taktik_scheduling.solvers.shared.priority_rules import first_timetable, other_start
from taktik_scheduling.solvers.shared.structure import is_finish_to_start

# In typical costs of a delay: the temperature at the beginning and at the end, and two charges of the energy.
_HOT, _COLD, _WORK_CHARGE, _END_CHARGE = 2.0, 0.22, 0.18, 0.01
# Where jobs are far behind, moves change the cost by more. The temperature follows the cost per job to this power.
_SCALING = 0.6
# Where only lateness counts and few jobs are late, the cost lies on those few. Time that is saved then helps only them,
# and the ridges between valleys are higher than the cost per job says. This is the share from which all count as late.
_MOSTLY_LATE, _LEAST_PRESSURE = 0.5, 0.2
# The shares of the effort. A ripple costs more the more tasks there are, so its share falls with their number.
_JOBS_SHARE, _PUSH_SHARE, _MOST_RIPPLE_SHARE, _RIPPLED_TASKS = 1.2, 2.0, 3.0, 1000
_MEETINGS, _MEETINGS_PER_MISS = 100, 4
# Nights and weekends make valleys that no move leaves. So for this share of the time, every other worker keeps to a
# start of another kind.
_APART = 0.4
_HIGHEST_SETUP_CHARGE = 1e6
# So many times as long as it takes to value the best plan exactly goes into moves.
_WORK_PER_LOOK = 100
# The parameters are set after so many moves, so that a seed repeats wherever the slices are cut.
_MOVES_PER_ROUND = 256
# The last share of the time goes to the next priority.
_POLISH = 0.04
# At first a change to an earlier plan is charged so many times more. That fades over this share of the time.
_CHANGE_CHARGE, _FADING = 3.0, 0.5


def search(shop: Shop, run: taktik.Run, iterations: int | None) -> None:
    start = first_timetable(shop, run, is_compiled=True)
    if start is not None and len(start.mode) and not run.should_stop():
        builder, board = Builder(shop, int(start.end.max()), is_compiled=True), dict[int, Posted]()
        team = Team(run, _Tidy(builder), start, iterations)
        team.search(lambda index: ShopAnnealer(builder, team, index, board))


class _Tidy(Timetables):
    """Lifting jobs leaves holes, which are closed before a plan is offered."""

    def __init__(self, builder: Builder) -> None:
        super().__init__(builder.data)
        self._builder = builder

    def decode(self, timetable: ShopTimetable) -> dict[str, Any]:
        return super().decode(self._builder.tidied(timetable))


class Posted(NamedTuple):
    """A worker's present plan, for the others to see."""

    meeting: int
    is_apart: bool
    rank: tuple[float, ...]
    plan: PartialPlan


class ShopAnnealer(Worker[ShopTimetable]):
    def __init__(self, builder: Builder, team: Team[ShopTimetable], index: int, board: dict[int, Posted]) -> None:
        super().__init__(team, index)
        self._builder, self._index, self._board = builder, index, board
        self._data = data = builder.data
        self._bounds = priority_bounds(data.shop) or (0,) * len(data.priorities)  # they only steer
        self._pending = none_pending(data)
        is_retried = data.has_maximum_lags or (data.plant is not None and len(data.plant.holds) > 0)
        waits = any(MEASURES[name].rewards_waiting for name in named_measures(data.shop))
        self._search = SearchState(
            parameters=Parameters.single(
                may_overtake=not is_finish_to_start(data), rewards_waiting=waits, places_once=not (is_retried or waits)
            ),
            weights=MeasureWeights.of_rows([*MeasureWeights.zeros(1).tolist(), *measure_weights(data).tolist()]),
            values=np.full((3, len(data.priorities) + 2), np.inf),
            sums=np.zeros((2, len(data.priorities) + 1)),
            peaks=Peaks.zeros(2),
            changed_jobs=np.zeros(len(data.jobs), np.int64),
            efforts=np.zeros(3),
            shares=np.array([_JOBS_SHARE, _PUSH_SHARE, min(_MOST_RIPPLE_SHARE, _RIPPLED_TASKS / len(data.tasks))]),
            jobs_left=np.zeros(len(data.jobs), np.int64),
            is_changed=np.zeros(len(data.machines), np.int64),
            random=self.random,
        )
        self._meeting, self._is_polishing, self._known = 0, False, (-1, team.start)
        self._next_look = 0.0
        other = other_start(builder, self.run.should_stop) if index % 2 and self.progress < _APART else None
        self._has_other_start = other is not None
        self._best = builder.following(other or team.start, keeps_times=True)[0]
        self._cost = float(self._best.totals[0].cost) / len(data.tasks)
        self._begin(self._best)

    def advance(self, iterations: int) -> int:
        done = 0
        while done < iterations:
            into_round = (self.iterations + done) % _MOVES_PER_ROUND
            if into_round == 0:
                self._steer((self.iterations + done) / self.team.iterations if self.team.iterations else self.progress)
            moves = min(iterations - done, _MOVES_PER_ROUND - into_round)
            self._anneal(moves)
            done += moves
        return done

    def best_objective(self) -> tuple[Any, ...]:
        """The exact values of a large plan take a while, so they may lag until the time is nearly up."""
        wait = self._next_look - time.monotonic()
        if self.team.iterations or wait <= 0 or self.run.seconds_left < wait:
            began = time.thread_time()
            self._best_timetable()
            self._next_look = time.monotonic() + _WORK_PER_LOOK * (time.thread_time() - began)
        return self._known[1].priorities

    def copy_best(self) -> Callable[[], ShopTimetable]:
        timetable = self._known[1]
        return lambda: timetable

    def _best_timetable(self) -> ShopTimetable:
        improvements = int(self._search.parameters[0].improvements)
        if improvements != self._known[0]:
            self._known = improvements, self._builder.timetable(self._best, int(self._search.values[BEST, 0]))
        return self._known[1]

    def _begin(self, plan: PartialPlan) -> None:
        self._present, self._trial = copied(plan), copied(plan)
        self._anneal(0)

    def _anneal(self, moves: int) -> None:
        anneal(self._builder.arrays, self._present, self._trial, self._best, self._pending, self._search, moves)

    def _steer(self, progress: float) -> None:
        meeting = int(progress * _MEETINGS)
        is_meeting = meeting > self._meeting
        begins_to_polish = progress > 1 - _POLISH and not self._is_polishing
        self._meeting, self._is_polishing = meeting, progress > 1 - _POLISH
        if is_meeting and meeting % _MEETINGS_PER_MISS == 1 and self.run.best is None:
            report_miss(self.run, self._data, self._best_timetable())
        if (is_meeting and self.team.adopt_outside()) or begins_to_polish:
            best = min(self._best_timetable(), self.team.best, key=lambda timetable: timetable.priorities)
            self._begin(self._builder.following(best, keeps_times=True)[0])
        elif is_meeting and self.run.workers > 1:
            self._meet(progress)
        self._set_parameters(self._open_level(), progress)

    def _meet(self, progress: float) -> None:
        """Post the present plan, and go on from the one with the least energy among those posted lately."""
        values, level = self._search.values[PRESENT], self._search.parameters[0].level
        rank = (-level, *values[:level], values[-1])
        is_apart = self._has_other_start and progress < _APART
        mine = self._board[self._index] = Posted(self._meeting, is_apart, rank, copied(self._present))
        peers = [posted for posted in list(self._board.values()) if posted.is_apart == is_apart]
        recent = [posted for posted in peers if posted.meeting >= mine.meeting - 1]
        if (leader := min(recent, key=lambda posted: posted.rank)) is not mine:
            self._begin(leader.plan)

    def _open_level(self) -> int:
        """The first column of the present plan's values that is not at its bound; at the end, the one after it."""
        values = self._search.values[PRESENT]
        if values[0] > 0:
            return 0
        proved = (self.run.best_priorities or ())[: self.run.proved_priorities]
        least = [*proved, *self._bounds[len(proved) :]]
        unmet = (at for at, bound in enumerate(least, 1) if not math.isclose(values[at], bound, rel_tol=1e-12))
        return min(next(unmet, len(least)) + self._is_polishing, len(least))

    def _set_parameters(self, level: int, progress: float) -> None:
        data, parameters, weights = self._data, self._search.parameters[0], self._search.weights[level]
        duration, jobs = max(float(data.shortest.mean()), 1), len(data.jobs)
        # About what a job costs for each tick that it ends later.
        per_late_job = weights.late_jobs * jobs / (4 * duration * len(data.tasks))
        rate = data.jobs["weight"].mean() * (
            weights.tardiness + weights.flow_time + per_late_job + weights.earliness + weights.lead_time
        )
        rate += 4 * (weights.makespan + weights.max_tardiness) / jobs
        parameters.level = level
        typical_cost = duration * (rate + weights.setup_time / 4) + weights.changes + weights.cost * self._cost / 4
        parameters.typical_cost = typical_cost or duration
        parameters.temperature = parameters.typical_cost * _HOT * (_COLD / _HOT) ** progress
        if level:
            excess = self._search.values[BEST, level] - float(self._bounds[level - 1])
            parameters.temperature *= max(0.1, excess / (2 * jobs * parameters.typical_cost)) ** _SCALING
        pressure = self._pressure(level)
        parameters.temperature /= pressure ** (_SCALING * (1 - progress))
        parameters.work_charge = pressure * _WORK_CHARGE * (1 - progress) * rate * jobs / max(1, len(data.machines))
        parameters.end_charge = pressure * _END_CHARGE * rate
        parameters.change_charge = _CHANGE_CHARGE * weights.changes * max(0, 1 - progress / _FADING)
        parameters.setup_charge = weights.setup_time / (rate or weights.setup_time / _HIGHEST_SETUP_CHARGE or 1)
        parameters.cost_charge = weights.cost / (rate or weights.cost / _HIGHEST_SETUP_CHARGE or 1)

    def _pressure(self, level: int) -> float:
        """1 where every job gains from saved time."""
        if not level or not set(self._data.priorities[level - 1]) <= {"tardiness", "late_jobs"}:
            return 1.0
        late = float(np.mean(self._present.job_ends > self._data.jobs["due"]))
        return min(1.0, max(_LEAST_PRESSURE, late / _MOSTLY_LATE))
