"""The reports and the old plan's past, as the runs that `floor` plays through. Times are in millionths."""

from collections.abc import Mapping
from itertools import pairwise

from taktik.exact import millionths
from taktik_scheduling.check.hours import Hours
from taktik_scheduling.check.setups import setup_time
from taktik_scheduling.model import ScheduledTask, Scheduling, Task, Way, actual_ways, graph_of, in_numbers, ways_of
from taktik_scheduling.model.records import Actual
from taktik_scheduling.planning.replanning.floor import Run, what_has_run
from taktik_scheduling.planning.replanning.old_plan import OldPlan
from taktik_scheduling.planning.stretches import Stretches


def is_reported(task: Task) -> bool:
    return task.actual is not None and not task.actual.assumed


def planned_way(shop: Scheduling, task: Task, entry: ScheduledTask) -> Way | None:
    """None if the task can no longer be done as the old plan has it."""
    ways = [way for way in ways_of(task, shop) if way.machine == entry.machine]
    return next((way for way in ways if way.mode == entry.mode), next(iter(ways), None))


class Past:
    def __init__(self, instance: Scheduling, old: OldPlan, now: int) -> None:
        self._shop = shop = in_numbers(instance)
        self._old, self._now = old, now
        self._stocks = {resource.name for resource in shop.resources if resource.consumed}
        self._entries = {name: entry for name, entry in old.entries.items() if millionths(entry.start) < now}
        starts = [entry.start for entry in self._entries.values()] + [t.actual.start for t in shop.tasks if t.actual]
        self._first = min([0, *map(millionths, starts)])
        self._hours = Hours(shop, self._first, max([now, *(millionths(one.end) for one in self._entries.values())]) + 1)
        self._follows_a_gone_task = _following_gone_tasks(shop, self._entries)

    def played(self) -> Mapping[str, Run]:
        """By name, the tasks that have begun."""
        runs = []
        for task in map(self._shop.tasks.__getitem__, graph_of(self._shop).order):
            entry = self._entries.get(task.name)
            if task.actual and is_reported(task):
                runs.append(self._reported(task, task.actual, entry))
            elif entry and _is_allowed(task, entry):
                runs.append(self._planned(task, entry))
        runs.sort(key=lambda run: (run.start, run.left > 0))
        return what_has_run(runs, self._hours, self._now, self._has_setup_time)

    def _run(self, task: Task, way: Way, start: float) -> Run:
        needs = {name: millionths(amount) for name, amount in way.needs.items() if name not in self._stocks}
        return Run(task, way.machine, needs, millionths(start), millionths(way.duration))

    def _reported(self, task: Task, actual: Actual, entry: ScheduledTask | None) -> Run:
        run = self._run(task, actual_ways(task, self._shop)[0], actual.start)
        run.is_reported, run.counts_from = True, self._now
        if actual.end is not None:
            run.end = millionths(actual.end)
            if {"start", "end"}.intersection(actual.guessed):  # it has had its machine for at least its duration
                hours = Stretches(self._hours.open_together(run.holds, self._first, self._now))
                if "start" in actual.guessed:
                    run.start = min(run.start, hours.after(run.end, -run.left))
                else:
                    run.end = max(run.end, hours.after(run.start, run.left))
            return run
        if actual.remaining is not None:
            run.left = millionths(actual.remaining)
        if entry and run.start >= self._now:  # its start is not known, so the machine may not have been free before
            run.start = millionths(entry.start)
        stated_at = self._now if self._shop.now is None else millionths(self._shop.now)
        if entry and entry.resume is not None and stated_at < self._now:
            # The old plan was made from this report, and nothing has been heard since.
            run.pause, run.counts_from = self._pause(entry.resume, stated_at), stated_at
        return run

    def _planned(self, task: Task, entry: ScheduledTask) -> Run:
        way = planned_way(self._shop, task, entry)
        run = self._run(task, way or Way(entry.machine, 0, task.needs, None), entry.start)
        span = self._hours.open_time(run.holds, run.start, millionths(entry.end))
        if way is None:
            run.left, run.must_end = span, True
        run.gives_way = span > run.left
        if entry.resume is not None:
            is_in_state = task.actual is not None and task.actual.remaining is not None
            run.pause = self._pause(entry.resume, millionths(self._shop.now or 0) if is_in_state else None)
            run.rest = min(self._old_rest(run, entry), run.left - 1)
        return run

    def _pause(self, resume: float, old_now: int | None) -> tuple[int, int]:
        """From the old plan's `now`, if that is known."""
        since = old_now if self._old.now is None else millionths(self._old.now)
        return millionths(resume) if since is None else since, millionths(resume)

    def _old_rest(self, run: Run, entry: ScheduledTask) -> int:
        """A plan in a table does not say, but its rest fills the open time from `resume` to the end."""
        stated = self._old.remaining.get(run.task.name, run.task.actual.remaining if run.task.actual else None)
        if stated is not None:
            return millionths(stated)
        return self._hours.open_time(run.holds, millionths(entry.resume or 0), millionths(entry.end))

    def _has_setup_time(self, before: Run | None, run: Run) -> bool:
        if run.task.name in self._follows_a_gone_task or run.machine is None or run.machine not in self._shop.machines:
            return True
        setup = millionths(setup_time(self._shop, run.machine, before.task if before else None, run.task))
        since = before.end if before and before.end is not None else self._first
        return not setup or self._hours.open_time((run.machine,), since, run.start) >= setup


def _is_allowed(task: Task, entry: ScheduledTask) -> bool:
    """By its release and its pin."""
    start, pin = millionths(entry.start), task.pinned
    if task.release and start < millionths(task.release):
        return False
    if pin is None or pin.frozen:
        return True
    return pin.machine in (None, entry.machine) and (pin.start is None or millionths(pin.start) == start)


def _following_gone_tasks(shop: Scheduling, entries: Mapping[str, ScheduledTask]) -> set[str]:
    """An export may drop finished orders. The setup after one of their tasks is then not known."""
    names = {task.name for task in shop.tasks}
    rows = sorted(entries.values(), key=lambda entry: (str(entry.machine), entry.start, entry.end))
    return {
        entry.task for before, entry in pairwise(rows) if before.machine == entry.machine and before.task not in names
    }
