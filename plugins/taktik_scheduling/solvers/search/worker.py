"""One thread of the search. It cools as the time runs out, and now and then takes over another thread's better plan."""

import json
import math
import os
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import taktik
from taktik_engines.search import Team, Worker
from taktik_scheduling.model import Scheduling
from taktik_scheduling.shop.arrays import State, new_notes
from taktik_scheduling.shop.bounds import priority_bounds
from taktik_scheduling.shop.building import Builder, copied
from taktik_scheduling.shop.data import Timetable, record_type
from taktik_scheduling.shop.dispatching import starting_timetable
from taktik_scheduling.shop.timetables import Timetables
from taktik_scheduling.solvers.search import state as at
from taktik_scheduling.solvers.search.kernel import anneal
from taktik_scheduling.solvers.search.state import BEST, DIALS, PRESENT, Memory

TUNE = dict(
    tour=6,
    jobs=4,
    part=0.5,
    first=1,
    isjob=0.05,
    risjob=0.25,
    earlier=0.85,
    family=0.5,
    far=1,
    swap=0.3,
    batch=0.15,
    thrift=4,
    charge=2,
    keep=0.6,
    optimism=0.02,
    slack=1,
    rigid=0.5,
    reach=0.6,
    near=2,
    jopt=0.4,
    anywhere=0.2,
    deep=0.2,
    company=1,
    sj=1.2,
    sp=2,
    sr=0.5,
    economy=0.25,
    ecoend=0,
    hot=2.5,
    cold=0.35,
    compact=0.01,
    meet=50,
    adapt=0.6,
)
# The dials are turned after so many moves, so that a seed repeats wherever the slices are cut.
_MOVES_PER_ROUND = 256
# The last share of the time goes to the next priority.
_POLISH = 0.04


def search(instance: Scheduling, run: taktik.Run, iterations: int | None) -> None:
    start = starting_timetable(instance, run, is_compiled=True)
    if start is not None and len(start.mode) and not run.should_stop():
        builder, board = Builder(instance, int(start.end.max()), is_compiled=True), dict[int, Posted]()
        team = Team(run, _Tidy(builder), start, iterations)
        team.search(lambda index: Annealer(builder, team, index, board))


class _Tidy(Timetables):
    """Lifting jobs leaves holes, which are closed before a plan is offered."""

    def __init__(self, builder: Builder) -> None:
        super().__init__(builder.data)
        self._builder = builder

    def decode(self, timetable: Timetable) -> dict[str, Any]:
        return super().decode(self._builder.tidied(timetable))


class Posted(NamedTuple):
    """A worker's present plan, for the others to see."""

    meeting: int
    rank: tuple[float, ...]
    state: State


class Annealer(Worker[Timetable]):
    def __init__(self, builder: Builder, team: Team[Timetable], index: int, board: dict[int, Posted]) -> None:
        super().__init__(team, index)
        self._builder, self._index, self._board, data = builder, index, board, builder.data
        self.t = t = {**TUNE, **json.loads(os.environ.get("TUNE", "{}"))}
        self._notes = new_notes(data)
        self._memory = Memory(
            dials=np.zeros(1, DIALS),
            weights=np.zeros(builder.arrays.weights.shape[1]),
            values=np.full((3, len(data.priorities) + 2), np.inf),
            efforts=np.zeros(3),
            shares=np.array([t["sj"], t["sp"], t["sr"]], float) + 1e-12,
            jobs_left=np.zeros(len(data.jobs), np.int64),
            is_changed=np.zeros(len(data.machines), np.int64),
            random=self.random,
            tuning=np.array([tuple(t.values())], record_type("", " ".join(t))),
        )
        self._meeting, self._is_polishing, self._known = 0, False, (-1, team.start)
        self._best = builder.following(team.start, keeps_times=True)[0]
        self._begin(self._best)

    def advance(self, iterations: int) -> int:
        done = 0
        while done < iterations:
            into_round = (self.iterations + done) % _MOVES_PER_ROUND
            if into_round == 0:
                self._steer((self.iterations + done) / self.team.iterations if self.team.iterations else self.progress)
            self._anneal(moves := min(iterations - done, _MOVES_PER_ROUND - into_round))
            done += moves
        return done

    def best_objective(self) -> tuple[Any, ...]:
        return self._best_timetable().priorities

    def copy_best(self) -> Callable[[], Timetable]:
        timetable = self._best_timetable()
        return lambda: timetable

    def _best_timetable(self) -> Timetable:
        improvements = int(self._memory.dials[0].improvements)
        if improvements != self._known[0]:
            self._known = improvements, self._builder.timetable(self._best, int(self._memory.values[BEST, 0]))
        return self._known[1]

    def _begin(self, state: State) -> None:
        self._present, self._trial = copied(state), copied(state)
        self._anneal(0)

    def _anneal(self, moves: int) -> None:
        anneal(self._builder.arrays, self._present, self._trial, self._best, self._notes, self._memory, moves)

    def _steer(self, progress: float) -> None:
        if progress > 1 - _POLISH and not self._is_polishing:
            self._is_polishing = True
            self._take_best(self.team.iterations is None and self.team.adopt_outside())
        elif (meeting := int(progress * self.t["meet"])) > self._meeting:
            self._meeting = meeting
            if self.team.iterations is None:
                self._meet()
        self._turn_dials(self._open_level(), progress)

    def _take_best(self, _: bool) -> None:
        best = min(self._best_timetable(), self.team.best, key=lambda timetable: timetable.priorities)
        self._begin(self._builder.following(best, keeps_times=True)[0])

    def _meet(self) -> None:
        values, level = self._memory.values[PRESENT], self._memory.dials[0].level
        own = self._board[self._index] = Posted(
            self._meeting, (*values[:level], -level, values[-1]), copied(self._present)
        )
        leader = min(
            (one for one in list(self._board.values()) if one.meeting >= own.meeting - 1), key=lambda one: one.rank
        )
        if leader is not own:
            self._begin(leader.state)

    def _open_level(self) -> int:
        """The first column of the present plan's values that is not at its bound; at the end, the one after it."""
        values, bounds = self._memory.values[PRESENT], priority_bounds(self._builder.instance)
        if values[0] > 0:
            return 0
        proved = (self.run.best_priorities or ())[: self.run.proved_priorities]
        floors = [*proved, *bounds[len(proved) :]]
        unmet = (
            level for level, floor in enumerate(floors, 1) if not math.isclose(values[level], floor, rel_tol=1e-12)
        )
        return min(next(unmet, len(floors)) + self._is_polishing, len(floors))

    def _turn_dials(self, level: int, progress: float) -> None:
        t, data, dials, weights = self.t, self._builder.data, self._memory.dials[0], self._memory.weights
        weights[:] = self._builder.arrays.weights[level - 1] if level else 0
        duration, jobs = max(float(data.shortest.mean()), data.grain), len(data.jobs)
        # What a job costs for each tick that it ends later.
        per_late_job = weights[at.LATE_JOBS] * jobs / (4 * duration * len(data.tasks))
        rate = data.jobs["weight"].mean() * (weights[at.TARDINESS] + weights[at.FLOW_TIME] + per_late_job)
        rate += 4 * (weights[at.MAKESPAN] + weights[at.MAX_TARDINESS]) / jobs
        typical = duration * (rate + weights[at.SETUP_TIME] / 4) + weights[at.CHANGES]
        dials.level, dials.typical, dials.compactness = level, typical or duration, t["compact"] * rate
        dials.temperature = dials.typical * t["hot"] * (t["cold"] / t["hot"]) ** progress
        if level and t["adapt"]:
            dials.temperature *= max(0.1, self._memory.values[BEST, level] / jobs / dials.typical / 2) ** t["adapt"]
        dials.economy = (
            rate * jobs / max(1, len(data.machines)) * (t["economy"] * (1 - progress) + t["ecoend"] * progress)
        )
        dials.setup_charge = (
            min(weights[at.SETUP_TIME] / rate if rate else math.inf, 1e6) if weights[at.SETUP_TIME] else 0
        )
