"""The reports and the old plan's past, as the runs that `floor` plays through. Times are in millionths."""

from collections.abc import Mapping
from itertools import pairwise

from taktik.exact import millionths
from taktik_scheduling.check.hours import Hours
from taktik_scheduling.check.setups import setup_time
from taktik_scheduling.model import (
    ScheduledTask,
    Scheduling,
    Task,
    Way,
    actual_ways,
    graph_of,
    in_numbers,
    members_of,
    oven_capacities,
    ways_of,
)
from taktik_scheduling.model.records import Actual
from taktik_scheduling.model.staff import Staff
from taktik_scheduling.model.transfers import transfers_of
from taktik_scheduling.model.ways import units_of, with_staff
from taktik_scheduling.planning.replanning.floor import what_has_run
from taktik_scheduling.planning.replanning.materials import Ledger
from taktik_scheduling.planning.replanning.old_plan import OldPlan
from taktik_scheduling.planning.replanning.run import Overlap, Run
from taktik_scheduling.planning.stretches import Stretches


def is_reported(task: Task) -> bool:
    return task.actual is not None and not task.actual.assumed


def planned_way(shop: Scheduling, task: Task, entry: ScheduledTask) -> Way | None:
    """None if the task can no longer be done as the old plan has it."""
    ways = [way for way in ways_of(task, shop) if way.machine == entry.machine]
    return next((way for way in ways if way.mode == entry.mode), next(iter(ways), None))


def fitting_staff(shop: Scheduling, needs: Mapping[str, float], staff: Staff | None) -> dict[str, list[str]]:
    """As far as these needs still ask for just so many, and they still have their skills."""
    members = members_of(shop)
    return {
        skill: list(names)
        for skill, names in (staff or {}).items()
        if names and len(names) == units_of(needs.get(skill, 0)) and set(names) <= set(members.get(skill, ()))
    }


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
        self._numbers = {task.name: number for number, task in enumerate(shop.tasks)}
        self._overlaps: dict[str, tuple[Overlap, ...]] = {}
        for source, target, link, share in transfers_of(shop):
            overlap = Overlap(source.name, millionths(link.min), share)
            self._overlaps[target.name] = (*self._overlaps.get(target.name, ()), overlap)

    def played(self, ledger: Ledger) -> Mapping[str, Run]:
        """By name, the tasks that have begun."""
        runs = []
        for task in map(self._shop.tasks.__getitem__, graph_of(self._shop).order):
            entry = self._entries.get(task.name)
            if task.actual and is_reported(task):
                runs.append(self._reported(task, task.actual, entry))
            elif entry and _is_allowed(task, entry):
                runs.append(self._planned(task, entry))
        runs.sort(key=lambda run: (run.start, run.left > 0))
        return what_has_run(runs, self._hours, self._now, self._has_setup_time, ledger)

    def _run(self, task: Task, way: Way, start: float, staff: dict[str, list[str]]) -> Run:
        shop, duration, old = self._shop, millionths(way.duration), self._old.entries
        run = Run(task, way.machine, self._resources(way.needs, staff), millionths(start), duration)
        run.duration, run.staff, run.is_in_oven = duration, staff, way.machine in oven_capacities(shop)
        followers = [shop.tasks[at].name for at in graph_of(shop).successors[self._numbers[task.name]] if task.hold]
        run.held_for = tuple((name, old[name].machine if name in old else None) for name in followers)
        run.overlaps = self._overlaps.get(task.name, ())
        return run

    def _resources(self, needs: Mapping[str, float], staff: Staff) -> dict[str, int]:
        named, skills = with_staff(needs, staff).items(), members_of(self._shop)
        return {
            name: millionths(amount)
            for name, amount in named
            if amount and name not in self._stocks and name not in skills
        }

    def _reported(self, task: Task, actual: Actual, entry: ScheduledTask | None) -> Run:
        """Those whom the old plan gave it are taken to do it, if they were there when it began."""
        way, start = actual_ways(task, self._shop)[0], millionths(actual.start)
        planned = (
            fitting_staff(self._shop, way.needs, self._old.entries[task.name].staff)
            if task.name in self._old.entries
            else {}
        )
        there = {
            skill: names
            for skill, names in planned.items()
            if self._hours.open_together(tuple(names), start, start + 1)
        }
        run = self._run(task, way, actual.start, there | dict(actual.staff))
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
        done = way or Way(entry.machine, 0, task.needs, None)
        run = self._run(task, done, entry.start, fitting_staff(self._shop, done.needs, entry.staff))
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

    def _has_setup_time(self, run: Run, free: int | None, arrival: int) -> bool:
        """Its crew must have been there. Whether they were busy with other setups is not known."""
        task, machine = run.task, run.machine
        if task.name in self._follows_a_gone_task or machine is None or machine not in self._shop.machines:
            return True
        setup = millionths(setup_time(self._shop, machine, run.before.task if run.before else None, task))
        since = self._first if free is None else free
        staff = fitting_staff(self._shop, task.setup_needs, self._entries[task.name].setup_staff)
        owners = machine, *self._resources(task.setup_needs, staff)
        return (
            not setup
            or self._hours.open_time(owners, max(since, arrival) if task.setup_attached else since, run.start) >= setup
        )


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
