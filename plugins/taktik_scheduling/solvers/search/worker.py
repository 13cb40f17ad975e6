"""One thread of the search: it cools as the time runs out, and now and then goes on from the best plan of any thread."""

import json
import math
import os
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import taktik
from taktik_engines.kernels import compiling_for
from taktik_engines.search import Team, Worker
from taktik_scheduling.model import Scheduling
from taktik_scheduling.shop.arrays import new_notes
from taktik_scheduling.shop.bounds import priority_bounds
from taktik_scheduling.shop.building import Builder, copied
from taktik_scheduling.shop.data import Timetable
from taktik_scheduling.shop.dispatching import starting_timetable
from taktik_scheduling.shop.scarcity import scarcity_of
from taktik_scheduling.shop.timetables import Timetables
from taktik_scheduling.solvers.search import state as at
from taktik_scheduling.solvers.search.kernel import anneal
from taktik_scheduling.solvers.search.state import BEST, DIALS, PRESENT, Memory

TUNE = dict(
    tour=3,
    jobs=5,
    chain=0.3,
    part=0.3,
    first=0.5,
    anymode=0.03,
    isjob=0.4,
    earlier=0.7,
    family=0.3,
    swap=0.25,
    batch=0.3,
    thrift=2,
    charge=1,
    keep=0.2,
    optimism=0.1,
    slack=1,rigid=.8,crit=.5,soft=.5,reach=.5,mixed=.2,atseed=.3,depth=3,shallow=.5,ownmode=.7,near=2,margin=3,jopt=1,sp=1,economy=.2,ecoend=.05,smooth=0,
    hot=4,
    cold=.3,
    compact=0.05,
    sj=2,
    sr=1,
    sl=1,
    meet=0,
)
# The dials are set anew after so many moves, so that a seed repeats wherever the slices are cut.
_MOVES_PER_ROUND = 256
# The last share of the time goes to the next priority.
_POLISH = 0.04


def search(instance: Scheduling, run: taktik.Run, iterations: int | None) -> None:
    start = starting_timetable(instance, run, is_compiled=True)
    if start is not None and len(start.mode) and not run.should_stop():
        builder = Builder(instance, int(start.end.max()), is_compiled=True)
        team = Team(run, _Tidy(builder), start, iterations)
        with compiling_for(run):
            team.search(lambda index: Annealer(builder, team, index))


class _Tidy(Timetables):
    """Lifting jobs leaves holes, which are closed before a plan is offered."""

    def __init__(self, builder: Builder) -> None:
        super().__init__(builder.data)
        self._builder = builder

    def decode(self, timetable: Timetable) -> dict[str, Any]:
        return super().decode(self._builder.tidied(timetable))


class Annealer(Worker[Timetable]):
    def __init__(self, builder: Builder, team: Team[Timetable], index: int) -> None:
        super().__init__(team, index)
        self._builder, self._notes, data = builder, new_notes(builder.data), builder.data
        self.t = t = {**TUNE, **json.loads(os.environ.get("TUNE", "{}"))}
        shares = np.array([t["sj"], t["sr"], t["sl"], t["sp"]], float) + 1e-12
        values = np.zeros((3, len(data.priorities) + 2))
        self._memory = Memory(
            np.zeros(1, DIALS),
            values,
            np.zeros(4),
            shares,
            np.zeros(len(data.jobs), np.int64),
            np.zeros(len(data.jobs), np.int64),
            self.random,
            np.array(list(t.values()), float),
        )
        self._meetings, self._level, self._known = 0, -1, (-1, team.start)
        self._begin(team.start)

    def advance(self, iterations: int) -> int:
        into_round = self.iterations % _MOVES_PER_ROUND
        if into_round == 0:
            self._steer()
        done = min(iterations, _MOVES_PER_ROUND - into_round)
        self._anneal(done)
        while done < iterations:
            moves = min(iterations - done, _MOVES_PER_ROUND)
            self._steer(done)
            self._anneal(moves)
            done += moves
        return done

    def best_objective(self) -> tuple[Any, ...]:
        return self._best_timetable().priorities

    def copy_best(self) -> Callable[[], Timetable]:
        return partial(lambda timetable: timetable, self._best_timetable())

    def _best_timetable(self) -> Timetable:
        improvements = int(self._memory.dials[0].improvements)
        if improvements != self._known[0]:
            self._known = improvements, self._builder.timetable(self._best, int(self._memory.values[BEST, 0]))
        return self._known[1]

    def _begin(self, timetable: Timetable) -> None:
        self._present, _ = self._builder.following(timetable, keeps_times=True)
        self._trial, self._best = copied(self._present), copied(self._present)
        self._anneal(0)

    def _anneal(self, moves: int) -> None:
        anneal(self._builder.arrays, self._present, self._trial, self._best, self._notes, self._memory, moves)

    def _steer(self, done: int = 0) -> None:
        t = self.t
        progress = (self.iterations + done) / self.team.iterations if self.team.iterations else self.progress
        is_polishing = progress > 1 - _POLISH
        meetings = int(progress * t["meet"]) + is_polishing
        if meetings > self._meetings:
            self._meetings = meetings
            self.team.adopt_outside()
            own = self._best_timetable()
            if self.team.objective < own.priorities or is_polishing:
                self._begin(min(own, self.team.best, key=lambda timetable: timetable.priorities))
        level = self._open_level(is_polishing)
        if level != self._level:
            self._set_level(level)
        self._memory.dials["level"] = level
        sc = scarcity_of(self._builder.instance)
        d = self._memory.dials[0]
        d.typical = self._typical
        d.calendar, d.stretch, d.smoothing = sc.calendar, sc.stretch, t["smooth"] * max(0, 1 - progress / 0.8)
        d.economy = self._per_job * len(self._builder.data.jobs) / len(self._builder.data.machines) * (t["economy"] * (1 - progress) + t["ecoend"] * progress)
        self._memory.dials["temperature"] = self._typical * t["hot"] * (t["cold"] / t["hot"]) ** progress

    def _open_level(self, is_polishing: bool) -> int:
        """The first column of the present plan's values that is not at its bound."""
        values, bounds = self._memory.values[PRESENT], priority_bounds(self._builder.instance)
        if values[0] > 0:
            return 0
        proved = (self.run.best_priorities or ())[: self.run.proved_priorities]
        floors = [*proved, *bounds[len(proved) :]]
        level = next(
            (at for at, floor in enumerate(floors, 1) if not math.isclose(values[at], floor, rel_tol=1e-12)),
            len(floors),
        )
        return min(level + is_polishing, len(floors))

    def _set_level(self, level: int) -> None:
        data, dials = self._builder.data, self._memory.dials[0]
        weights, duration = (
            self._builder.arrays.weights[max(0, level - 1)],
            max(float(data.shortest.mean()), data.grain),
        )
        dials.per_tardy, dials.per_late, dials.per_end = weights[[at.TARDINESS, at.LATE_JOBS, at.FLOW_TIME]]
        tasks_per_job, weight = len(data.tasks) / len(data.jobs), float(data.jobs["weight"].mean())
        per_job = weight * (dials.per_tardy + dials.per_end + dials.per_late / (4 * duration * tasks_per_job))
        per_job += 4 * (weights[at.MAKESPAN] + weights[at.MAX_TARDINESS]) / len(data.jobs)
        self._per_job = per_job
        dials.compactness = self.t["compact"] * per_job
        typical = duration * (per_job + weights[at.SETUP_TIME] / 4) + weights[at.CHANGES] if level else duration
        self._typical, self._level = typical or 1.0, level
