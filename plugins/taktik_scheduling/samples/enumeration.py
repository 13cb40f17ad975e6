"""The optimum of a tiny shop, by trying its tasks in every order of their starts.

It shares no rule with the solvers or the check. With shifts, breaks or links, times must be small whole numbers,
and it steps through them one by one.
"""

import math
from collections.abc import Iterator, Mapping
from datetime import date
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from taktik import InputError
from taktik.dates import SECONDS_IN
from taktik.exact import exact
from taktik.wording import listed
from taktik_scheduling.model import (
    Shop,
    Task,
    Way,
    actual_ways,
    features_of,
    grid_of,
    in_numbers,
    priorities_of,
    ways_of,
)
from taktik_scheduling.model.moments import stated_moments
from taktik_scheduling.model.records import Link
from taktik_scheduling.model.values import DAYS
from taktik_scheduling.samples.clock import Clock, Time

_FEATURES = (
    "objectives", "deadlines", "links", "resources", "stocks", "modes", "calendars", "setups", "pins", "progress",
    "dated_hours", "working_time", "begun",
)  # fmt: skip
_LONGEST_SETUPS = 10


class Run(NamedTuple):
    task: Task
    way: Way
    start: Time
    end: Time
    setup: Time = 0

    @property
    def true_start(self) -> Time:
        """Of a begun task, `start` is when its rest begins."""
        return _number(self.task.actual.start) if self.task.actual else self.start


def _number(value: float) -> Time:
    return value if isinstance(value, int | Fraction) else exact(value)


class Enumeration:
    def __init__(self, instance: Shop) -> None:
        if others := [name for name in features_of(instance) if name not in _FEATURES]:
            raise InputError(f"the brute force does not know {listed(others)}")
        self.shop = shop = in_numbers(instance)
        self.now, self.resources = _number(shop.now or 0), {resource.name: resource for resource in shop.resources}
        self.links = [
            (task, link)
            for task in shop.tasks
            if not task.actual
            for link in [*task.links, *(Link(task=name) for name in task.after)]
        ]
        self.clock = Clock(shop)
        self.ways = {task.name: self._ways(task) for task in shop.tasks}
        self.shortest = {name: min(_number(way.duration) for way in ways) for name, ways in self.ways.items()}
        self.begun = [task for task in shop.tasks if task.actual and task.actual.end is None]
        days = 0 if not shop.shifts else 1 if all(len(shift.days) == len(DAYS) for shift in shop.shifts) else len(DAYS)
        self.period = days * SECONDS_IN["days"] // SECONDS_IN[shop.time_unit]
        self.last_fixed: Time = max(
            [0, *(moment for path, moment in stated_moments(shop) if path[-1] not in ("due", "deadline"))]
        )
        for text in (text for shift in shop.shifts for text in shift.dates or ()):
            days = (date.fromisoformat(text) - self.clock.date_of(0).date()).days + 2
            self.last_fixed = max(self.last_fixed, days * SECONDS_IN["days"] // SECONDS_IN[shop.time_unit])
        self.lags = sum(max(abs(link.min), abs(link.max or 0)) for _, link in self.links)
        self.lags += self.period * any(link.on_shift for _, link in self.links)
        self.perishing = {task.name: self._soonest_end(task) for task in self.begun if task.is_perishable}
        self._best: tuple[Fraction, ...] | None = None

    def best(self) -> tuple[Fraction, ...] | None:
        facts = [
            Run(task, actual_ways(task, self.shop)[0], _number(task.actual.start), _number(task.actual.end))
            for task in self.shop.tasks
            if task.actual and task.actual.end is not None
        ]
        self._extend(
            {fact.task.name: fact for fact in sorted(facts, key=lambda fact: (fact.end, fact.start))}, self.now
        )
        return self._best

    def _ways(self, task: Task) -> list[Way]:
        """A begun task has one, whose duration is the work that remains."""
        if not task.actual or task.actual.end is not None:
            return ways_of(task, self.shop)
        way, remaining = actual_ways(task, self.shop)[0], task.actual.remaining
        if remaining is None:
            could_work = self.clock.time_in(partial(self.clock.works, task, way), _number(task.actual.start), self.now)
            remaining = max(0, _number(way.duration) - could_work)
        return [way._replace(duration=remaining)]

    def _soonest_end(self, task: Task) -> Time:
        """None if it has none."""
        starts = [self.now + wait for wait in range(int(self.last_fixed) + self.period + 1)]
        ends = (self._end(task, self.ways[task.name][0], start) for start in starts)
        return next((end for end in ends if end is not None), None)

    def _extend(self, runs: dict[str, Run], since: Time) -> None:
        left = [task for task in self.shop.tasks if task.name not in runs]
        if self._best is not None and self._priorities(runs, left, since) >= self._best:
            return
        if not left:
            self._best = self._priorities(runs, left, since)
        for task in left:
            if any(
                target is task and link.task not in runs and link.kind == "FS" and link.min > 0
                for target, link in self.links
            ):
                continue
            for way in self.ways[task.name]:
                if task.actual or self._may_start(runs, task, way):
                    for run in self._runs(runs, task, way, since):
                        self._extend({**runs, task.name: run}, run.start)

    def _may_start(self, runs: Mapping[str, Run], task: Task, way: Way) -> bool:
        waiting = [self.ways[other.name][0] for other in self.begun if other.name not in runs]
        if any(other.machine == way.machine is not None for other in waiting):
            return False
        used = [way, *waiting, *(run.way for run in runs.values())]
        return (task.pinned is None or way.fits(task.pinned)) and self._has_stocks(used, way)

    def _runs(self, runs: Mapping[str, Run], task: Task, way: Way, since: Time) -> Iterator[Run]:
        """The earliest and the planned one; every one, if a task that comes later may need this one to wait."""
        may_wait = any(
            (target is task and link.task not in runs)
            or (link.task == task.name and target.name not in runs and link.max is not None)
            for target, link in self.links
        )
        is_first = True
        for start in self._starts(runs, task, way, since if task.actual else max(since, _number(task.release))):
            if (is_first or may_wait or self._is_planned(task, way, start)) and (
                run := self._run(runs, task, way, start)
            ):
                is_first = False
                yield run

    def _starts(self, runs: Mapping[str, Run], task: Task, way: Way, first: Time) -> list[Time]:
        ends = [run.end for run in runs.values()]
        setup = self._setup(self._before(runs, way), task, way)
        if task.pinned and task.pinned.start is not None and not task.actual:
            starts = [_number(task.pinned.start)]
        elif self.clock.has_calendars or any(task.links for task in self.shop.tasks):
            work = sum(
                max(option.duration for option in self.ways[other.name])
                for other in self.shop.tasks
                if other.name not in runs
            )
            wait = (2 * self.period if self.period else work + _LONGEST_SETUPS) + self.lags + setup
            last = max(first, self.last_fixed, *ends, *(other.release for other in self.shop.tasks)) + wait
            starts = list(range(0, int(last) + 1, max(1, int(grid_of(self.shop)))))
        else:
            planned = [_number(task.planned.start)] if task.planned else []
            starts = sorted({first, *ends, *planned, *(time + setup for time in (0, self.now, *ends))})
        return [start for start in starts if start >= first]

    def _run(self, runs: Mapping[str, Run], task: Task, way: Way, start: Time) -> Run | None:
        """None if it breaks a rule."""
        before = self._before(runs, way)
        setup, free = self._setup(before, task, way), before.end if before else 0
        since = free if self._is_planned(task, way, start) else max(free, self.now)
        if start < free or (setup and self.clock.open_time(way.machine, since, start) < setup):
            return None
        if (end := self._end(task, way, start)) is None:
            return None
        run = Run(task, way, start, end, setup)
        deadlines = [task.deadline, *(job.deadline for job in self.shop.jobs if job.name == task.job)]
        if not task.actual and any(deadline is not None and end > _number(deadline) for deadline in deadlines):
            return None
        with_it = {**runs, task.name: run}
        return run if self._keeps_links(with_it, start) and self._has_capacity(with_it, run) else None

    def _end(self, task: Task, way: Way, start: Time) -> Time | None:
        end, left, pausable = start, _number(way.duration), task.pausable or task.actual
        if not self.clock.has_calendars:
            return start + left
        while left > 0:
            works = self.clock.works(task, way, end)
            if not works and (end == start or not pausable):
                return None
            if end > max(start, self.last_fixed) + (way.duration + 1) * (self.period or 1):
                return None
            length = min(math.floor(end) + 1 - end, left if works else 1)
            end, left = end + length, left - length * works
        return end

    def _keeps_links(self, runs: Mapping[str, Run], since: Time) -> bool:
        for task, link in self.links:
            source, target = runs.get(link.task), runs.get(task.name)
            begin: Time = source and (source.end if link.kind[0] == "F" else source.true_start)
            for other in self.begun:
                if other.name == link.task and other.actual and link.kind[0] == "S":
                    begin = _number(other.actual.start)
            until: Time = target and (target.end if link.kind[1] == "F" else target.start)
            # A task that is still to come starts no earlier than `since`.
            soonest = since + self.shortest[link.task] * (link.kind[0] == "F") if begin is None else begin
            if target and (self._lag(link, soonest, until) < link.min or (link.min >= 0 and until < soonest)):
                return False
            begin = self.perishing.get(link.task, begin) if link.kind[0] == "F" else begin
            if (
                begin is not None
                and link.max is not None
                and self._lag(link, begin, until if target else since) > link.max
            ):
                return False
        return True

    def _lag(self, link: Link, begin: Time, end: Time) -> Time:
        if not link.on_shift:
            return end - begin
        return self.clock.open_time(None, begin, end) if begin <= end else -self.clock.open_time(None, end, begin)

    def _has_capacity(self, runs: Mapping[str, Run], run: Run) -> bool:
        later = range(math.floor(run.start) + 1, math.ceil(run.end)) if self.clock.has_calendars else ()
        moments = [run.start, *later] if run.end > run.start else []
        if self.clock.has_calendars:
            moments = [moment for moment in moments if self.clock.works(run.task, run.way, moment)]
        for name in (name for name in run.way.needs if not self.resources[name].consumed):
            for moment in moments:
                at_work = [
                    other.way
                    for other in runs.values()
                    if other.start <= moment < other.end and self.clock.works(other.task, other.way, moment)
                ]
                capacity = self.clock.capacity(name, math.floor(moment))
                if not capacity or sum(_number(way.needs.get(name, 0)) for way in at_work) > capacity:
                    return False
        return True

    def _has_stocks(self, used: list[Way], way: Way) -> bool:
        needed = (stock for stock in self.shop.resources if stock.consumed and stock.name in way.needs)
        return all(
            sum(exact(other.needs.get(stock.name, 0)) for other in used) <= exact(stock.capacity) for stock in needed
        )

    def _before(self, runs: Mapping[str, Run], way: Way) -> Run | None:
        return next((run for run in reversed(list(runs.values())) if run.way.machine == way.machine is not None), None)

    def _setup(self, before: Run | None, task: Task, way: Way) -> Time:
        if way.machine is None or task.actual:
            return 0
        for entry in self.shop.setups:
            row = entry.first if before is None else entry.times.get(before.task.family or "", {})
            if way.machine in (entry.for_ or [way.machine]) and task.family in row:
                return _number(row[task.family])
        if before and before.task.family == task.family is not None:
            return 0
        return _number(task.setup.get(way.machine, 0) if isinstance(task.setup, dict) else task.setup)

    def _is_planned(self, task: Task, way: Way, start: Time) -> bool:
        return task.planned is not None and (task.planned.machine, _number(task.planned.start)) == (way.machine, start)

    def _priorities(self, runs: Mapping[str, Run], left: list[Task], since: Time) -> tuple[Fraction, ...]:
        """A task that is left counts as starting at `since`, in its shortest way and with no setup."""
        times = [(run.task, run.end) for run in runs.values()]
        times += [(task, since + self.shortest[task.name]) for task in left]
        ends: dict[object, Time] = {}
        for task, end in times:
            key = (task.name,) if task.job is None else task.job
            ends[key] = max(end, ends[key]) if key in ends else end
        makespan = max(ends.values(), default=0)
        listed = [(job, _number(job.weight), ends.pop(job.name)) for job in self.shop.jobs]
        late = [(weight, max(0, end - _number(job.due))) for job, weight, end in listed if job.due is not None]
        moved = [
            not self._is_planned(run.task, run.way, run.start)
            for run in runs.values()
            if run.task.planned and not run.task.actual
        ]
        measures = {
            "makespan": makespan,
            "tardiness": sum(weight * by for weight, by in late),
            "late_jobs": sum(weight for weight, by in late if by),
            "max_tardiness": max((by for _, by in late), default=0),
            "flow_time": sum(weight * (end - _number(job.release)) for job, weight, end in listed) + sum(ends.values()),
            "setup_time": sum(run.setup for run in runs.values()),
            "changes": sum(moved)
            + sum(_number(task.planned.start) < since for task in left if task.planned and not task.actual),
        }
        return tuple(
            sum((weight * measures[name] for name, weight in weights.items()), Fraction(0))
            for weights in priorities_of(self.shop)
        )
