"""A schedule read against its shop: each task once, in one of its own ways. Times are in millionths."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from taktik import InvalidSolutionError
from taktik.dates import date_text
from taktik.exact import MILLION, millionths, plain
from taktik.wording import figure, quoted
from taktik_scheduling.check.hours import Hours, Owner, Stretch
from taktik_scheduling.model import Schedule, ScheduledTask, Scheduling, Task, in_numbers, per_shop, timescale_of
from taktik_scheduling.model.limits import MOST_YEARS, last_moment
from taktik_scheduling.model.moments import detailed_tasks
from taktik_scheduling.model.records import Link, Mode, Setups


@dataclass(slots=True)
class Placed:
    task: Task
    machine: str | None
    mode: int | None
    duration: float
    start: int
    resume: int
    """When the work that is planned begins. Only for a begun task is that not its start."""
    end: int

    @property
    def name(self) -> str:
        return quoted(self.task.name)

    @property
    def needs(self) -> dict[str, int]:
        further = self.task.modes[self.mode - 1].needs if self.mode else {}
        amounts = {name: millionths(amount) for name, amount in self.task.needs.items()}
        for name, amount in further.items():
            amounts[name] = amounts.get(name, 0) + millionths(amount)
        return {name: amount for name, amount in amounts.items() if amount}

    @property
    def is_as_planned(self) -> bool:
        planned = self.task.planned
        return planned is not None and (planned.machine, millionths(planned.start)) == (self.machine, self.start)


class Turn(NamedTuple):
    """A task that has not begun, the task before it on its machine, and the setup time between them."""

    before: Placed | None
    placed: Placed
    setup: int


class Plan:
    def __init__(self, instance: Scheduling, solution: Schedule) -> None:
        self.shop = shop = in_numbers(instance)
        self.now = millionths(shop.now or 0)
        self.stocks = {resource.name for resource in shop.resources if resource.consumed}
        self.by_name: dict[str, Placed] = {}
        self._at_work: dict[str, list[Stretch]] = {}
        tasks, machines = {task.name: task for task in shop.tasks}, {*shop.machines, None}
        for entry in solution.tasks:
            if (name := entry.task) not in tasks:
                raise InvalidSolutionError(f"the instance has no task {quoted(name)}")
            if name in self.by_name:
                raise InvalidSolutionError(f"the task {quoted(name)} is scheduled twice")
            if entry.machine not in machines:
                raise InvalidSolutionError(f"the task {quoted(name)} is on the unknown machine {quoted(entry.machine)}")
            mode, duration = _way(shop, tasks[name], entry)
            start = millionths(entry.start)
            resume = start if entry.resume is None and not tasks[name].actual else _resume(tasks[name], entry)
            self.by_name[name] = Placed(
                tasks[name], entry.machine, mode, duration, start, resume, millionths(entry.end)
            )
        if len(self.by_name) < len(tasks):
            missing = next(name for name in tasks if name not in self.by_name)
            raise InvalidSolutionError(f"the task {quoted(missing)} is missing from the schedule")
        self.actuals = [self.by_name[task.name] for _, task in detailed_tasks(shop) if task.actual]
        self.facts = [placed for placed in self.actuals if placed.task.is_fact]
        self.to_start = [placed for placed in self.by_name.values() if not (self.actuals and placed.task.actual)]
        """The tasks without an `actual`, in the order of the solution."""
        self.begun = [placed for placed in self.by_name.values() if placed.task.is_begun] if self.actuals else []
        self.to_do = self.begun + self.to_start

    def moment(self, count: int) -> str:
        """To the last digit, since a rule may be broken by less than a second."""
        timescale = timescale_of(self.shop)
        day = timescale.date(plain(Fraction(count, MILLION))) if timescale else None
        return date_text(day) if isinstance(day, datetime) else length(count)

    @cached_property
    def hours(self) -> Hours:
        latest, last = max(self.by_name.values(), key=attrgetter("end")), last_moment(self.shop)
        if last is not None and latest.end > millionths(last):
            raise InvalidSolutionError(
                f"the task {latest.name} ends more than the limit of {MOST_YEARS} years after 'start'"
            )
        earliest = min([0, *(placed.start for placed in self.actuals)])
        return Hours(self.shop, earliest, max(latest.end, self.now) + 1)

    def holds(self, placed: Placed) -> tuple[Owner, ...]:
        """What must be open for it to work."""
        names: list[Owner] = [] if placed.machine is None else [placed.machine]
        names += [name for name in placed.needs if name not in self.stocks]
        return (*names, None) if placed.task.on_shift else tuple(names)

    def at_work(self, placed: Placed) -> list[Stretch]:
        """Of a begun task, only the rest."""
        if placed.task.name not in self._at_work:
            self._at_work[placed.task.name] = self.hours.open_together(self.holds(placed), placed.resume, placed.end)
        return self._at_work[placed.task.name]

    def ever_at_work(self, placed: Placed) -> list[Stretch]:
        """With the past of a begun task, in which it counts as having worked whenever it could."""
        past = self.hours.open_together(self.holds(placed), placed.start, self.now) if placed.task.is_begun else []
        return past + self.at_work(placed)

    def work(self, placed: Placed) -> int:
        """What is left to do of a task that is no fact."""
        if not (actual := placed.task.actual):
            return millionths(placed.duration)
        if actual.remaining is not None:
            return millionths(actual.remaining)
        return max(0, millionths(placed.duration) - self.hours.open_time(self.holds(placed), placed.start, self.now))

    def soonest_end(self, begun: Placed) -> int:
        """Were its rest to wait for nothing but the calendars."""
        end, left = self.now, self.work(begun)
        for low, high in self.hours.open_together(self.holds(begun), self.now, begun.end):
            if left:
                end, left = min(high, low + left), max(0, left - (high - low))
        return end

    def lag(self, link: Link, placed: Placed, for_max: bool = False) -> tuple[int, int, int]:
        """The moments from which and until which the task's link counts, and the time that it counts."""
        other = self.by_name[link.task]
        since = other.end if link.kind[0] == "F" else other.start
        if for_max and link.kind[0] == "F" and other.task.is_perishable:
            since = self.soonest_end(other)
        until = placed.end if link.kind[1] == "F" else placed.start
        if not link.on_shift or (until < since and link.min >= 0):
            return since, until, until - since
        return since, until, self.hours.open_time((None,), since, until)

    @cached_property
    def sequences(self) -> dict[str, list[Placed]]:
        """By machine: the fact that ends last, if there is one, then the begun tasks, and then the others."""
        sequences: defaultdict[str | None, list[Placed]] = defaultdict(list)
        for fact in sorted(self.facts, key=attrgetter("end", "start")):
            sequences[fact.machine] = [fact]
        for tasks in (self.begun, self.to_start):
            queues: defaultdict[str | None, list[Placed]] = defaultdict(list)
            for placed in tasks:
                queues[placed.machine].append(placed)
            for machine, queue in queues.items():
                sequences[machine] += sorted(queue, key=attrgetter("resume", "end"))
        return {machine: sequence for machine, sequence in sequences.items() if machine is not None}

    @cached_property
    def turns(self) -> list[Turn]:
        return [
            self.turn(machine, before, placed)
            for machine, sequence in self.sequences.items()
            for before, placed in zip([None, *sequence], sequence, strict=False)
            if not placed.task.actual
        ]

    def turn(self, machine: str, before: Placed | None, placed: Placed) -> Turn:
        return Turn(
            before, placed, millionths(setup_time(self.shop, machine, before.task if before else None, placed.task))
        )


def length(count: int) -> str:
    return figure(Fraction(count, MILLION))


def _resume(task: Task, entry: ScheduledTask) -> int:
    if task.is_begun and entry.resume is None:
        raise InvalidSolutionError(
            f"the task {quoted(task.name)} has begun, so it needs 'resume', when its rest begins"
        )
    if not task.is_begun and entry.resume not in (None, entry.start):
        unreported = "it has not begun in this shop, as it has in the one that `replan --save` writes"
        cause = "its 'actual' has an end" if task.actual else unreported
        raise InvalidSolutionError(f"the task {quoted(task.name)} is given 'resume', but {cause}")
    return millionths(entry.start if entry.resume is None else entry.resume)


def _way(shop: Scheduling, task: Task, entry: ScheduledTask) -> tuple[int | None, float]:
    """The mode and the duration."""
    if task.durations is None:
        return _mode(task, entry)
    if entry.mode is not None:
        raise InvalidSolutionError(f"the task {quoted(task.name)} is given the mode {entry.mode}, but has no modes")
    if entry.machine is None and shop.machines:
        raise InvalidSolutionError(f"the task {quoted(task.name)} is given no machine")
    duration = task.durations.get(entry.machine or "") if isinstance(task.durations, dict) else task.durations
    if duration is None:
        raise InvalidSolutionError(f"the machine {quoted(entry.machine)} cannot run the task {quoted(task.name)}")
    return None, duration


def _mode(task: Task, entry: ScheduledTask) -> tuple[int, float]:
    """The mode may be left out where the machine tells it."""
    modes: Mapping[int, Mode] = dict(enumerate(task.modes, 1))
    fitting = [at for at, mode in modes.items() if mode.machine == entry.machine and entry.mode in (None, at)]
    if len(fitting) == 1:
        return fitting[0], modes[fitting[0]].duration
    place = "without a machine" if entry.machine is None else f"on {quoted(entry.machine)}"
    if fitting:
        raise InvalidSolutionError(f"the task {quoted(task.name)} has several modes {place}, but none is given")
    number = "" if entry.mode is None else f" {entry.mode}"
    raise InvalidSolutionError(f"the task {quoted(task.name)} has no mode{number} {place}")


@per_shop
def _entries_for(shop: Scheduling) -> dict[str, list[Setups]]:
    return {
        name: [entry for entry in shop.setups if entry.for_ is None or name in entry.for_] for name in shop.machines
    }


def setup_time(shop: Scheduling, machine: str, before: Task | None, task: Task) -> float:
    family, untabled = task.family, task.setup
    if family is not None:
        for entry in _entries_for(shop)[machine]:
            if before is None and family in entry.first:
                return entry.first[family]
            if before and before.family is not None and family in entry.times.get(before.family, ()):
                return entry.times[before.family][family]
        if before and before.family == family:
            return 0
    return untabled.get(machine, 0) if isinstance(untabled, dict) else untabled
