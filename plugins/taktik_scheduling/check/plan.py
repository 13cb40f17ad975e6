"""A schedule read against its shop: its loads, its sequences and when each task works. Times are in millionths."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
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
from taktik_scheduling.check.placed import Placed, placed_of
from taktik_scheduling.check.setups import setup_time
from taktik_scheduling.model import (
    Schedule,
    Scheduling,
    features_of,
    graph_of,
    in_numbers,
    oven_capacities,
    tasks_with,
    timescale_of,
)
from taktik_scheduling.model.limits import MOST_YEARS, last_moment
from taktik_scheduling.model.moments import detailed_tasks
from taktik_scheduling.model.records import Link


class Turn(NamedTuple):
    """A task that has not begun, the task before it on its machine, and the setup time between them.

    The first task of a load stands for it.
    """

    before: Placed | None
    placed: Placed
    setup: int

    @property
    def is_worked(self) -> bool:
        """Whether the setup needs people or the part."""
        return self.setup > 0 and any(member.task.has_setup_work for member in self.placed.load)


class SetupWork(NamedTuple):
    """A setup that needs people or the part, as the plan has it."""

    placed: Placed
    needs: dict[str, int]
    at_work: list[Stretch]
    """Less than the setup time, if it does not fit in."""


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
            self.by_name[name] = placed_of(shop, tasks[name], entry)
        if len(self.by_name) < len(tasks):
            missing = next(name for name in tasks if name not in self.by_name)
            raise InvalidSolutionError(f"the task {quoted(missing)} is missing from the schedule")
        self.actuals = [self.by_name[task.name] for _, task in detailed_tasks(shop) if task.actual]
        self.facts = [placed for placed in self.actuals if placed.task.is_fact]
        self.to_start = [placed for placed in self.by_name.values() if not (self.actuals and placed.task.actual)]
        """The tasks without an `actual`, in the order of the solution."""
        self.begun = [placed for placed in self.by_name.values() if placed.task.is_begun] if self.actuals else []
        self.to_do = self.begun + self.to_start
        if shop.batching:
            self._form_loads()

    def _form_loads(self) -> None:
        loads: defaultdict[object, list[Placed]] = defaultdict(list)
        for placed in (self.by_name[task.name] for task in self.shop.tasks):
            if placed.machine in oven_capacities(self.shop):
                task = placed.task
                when = "begun" if task.is_begun else (placed.start, placed.end) if task.is_fact else placed.start
                placed.mates = loads[placed.machine, when]
                loads[placed.machine, when].append(placed)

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

    def resources(self, placed: Placed) -> dict[str, int]:
        """What its load needs while it works: of each resource, the most that one of its tasks does."""
        needs = _largest(member.needs for member in placed.mates) if placed.mates else placed.needs
        return {name: most for name, most in needs.items() if name not in self.stocks} if self.stocks else needs

    def holds(self, placed: Placed) -> tuple[Owner, ...]:
        """What must be open for it to work."""
        on_shift = any(member.task.on_shift for member in placed.mates) if placed.mates else placed.task.on_shift
        return _owners(placed.machine, self.resources(placed), on_shift)

    def _own_holds(self, placed: Placed) -> tuple[Owner, ...]:
        """With skills and the rest of its load aside."""
        names = (name for name in placed.stated_needs if name not in self.stocks and name not in placed.staff)
        return _owners(placed.machine, names, placed.task.on_shift)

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
        """What is left to do of a task that is no fact. A load works for the longest of its tasks."""
        return max(map(self.own_work, placed.mates)) if placed.mates else self.own_work(placed)

    def own_work(self, placed: Placed) -> int:
        if not (actual := placed.task.actual):
            return millionths(placed.duration)
        if actual.remaining is not None:
            return millionths(actual.remaining)
        could_work = self.hours.open_time(self._own_holds(placed), placed.start, self.now)
        return max(0, millionths(placed.duration) - could_work)

    def may_pause(self, placed: Placed) -> bool:
        if not placed.mates:
            return placed.task.pausable
        return all(member.task.pausable and member.task.max_duration is None for member in placed.mates)

    def soonest_end(self, begun: Placed) -> int:
        """Were its rest to wait for nothing but its own calendars."""
        stretches = first_of(
            self.hours.open_together(self._own_holds(begun), self.now, begun.end), self.own_work(begun)
        )
        return stretches[-1][1] if stretches else self.now

    def lag(self, link: Link, placed: Placed, for_max: bool = False, until: int | None = None) -> tuple[int, int, int]:
        """The moments from which and until which the task's link counts, and the time that it counts."""
        other = self.by_name[link.task]
        since = other.end if link.kind[0] == "F" else other.start
        if for_max and link.kind[0] == "F" and other.task.is_perishable:
            since = self.soonest_end(other)
        if until is None:
            until = placed.end if link.kind[1] == "F" else placed.start
        if not link.on_shift or (until < since and link.min >= 0):
            return since, until, until - since
        return since, until, self.hours.open_time((None,), since, until)

    @cached_property
    def sequences(self) -> dict[str, list[Placed]]:
        """By machine: the fact that ends last, if there is one, then the begun tasks, and then the others.

        Of a load, it has the first task.
        """
        sequences: defaultdict[str | None, list[Placed]] = defaultdict(list)
        for fact in sorted(self.facts, key=attrgetter("end", "start")):
            sequences[fact.machine] = [fact]
        for tasks in (self.begun, self.to_start):
            queues: defaultdict[str | None, list[Placed]] = defaultdict(list)
            for placed in tasks:
                if not placed.mates or placed.mates[0] is placed:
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
        earlier = before.task if before else None
        setup = max(setup_time(self.shop, machine, earlier, member.task) for member in placed.load)
        return Turn(before, placed, millionths(setup))

    def setup_since(self, turn: Turn) -> int:
        """The first moment at which the setup may begin, as far as the machine goes."""
        since = self.leaves(turn.before) if turn.before else 0
        return since if all(member.is_as_planned for member in turn.placed.load) else max(since, self.now)

    @cached_property
    def setup_work(self) -> list[SetupWork]:
        """Of those whose start the plan gives."""
        found = []
        for turn in self.turns if "setup_work" in features_of(self.shop) else ():
            placed, workers = turn.placed, [member for member in turn.placed.load if member.task.has_setup_work]
            if turn.is_worked and (start := workers[0].setup_start) is not None:
                needs = _largest(member.setup_needs for member in workers)
                stretches = self.hours.open_together((placed.machine, *needs), start, placed.start)
                found.append(SetupWork(placed, needs, first_of(stretches, turn.setup)))
        return found

    def leaves(self, placed: Placed) -> int:
        """When its load frees the machine."""
        return max([placed.end, *(moment for moment, _, _ in self.held_for(placed))]) if self._followers else placed.end

    def held_for(self, placed: Placed) -> Iterator[tuple[int, Placed, Placed]]:
        """Until when each task of its load keeps the machine, that task, and its follower."""
        for member in placed.load:
            for follower in self._followers.get(member.task.name, ()):
                if follower.machine != member.machine:
                    yield follower.start if member.task.hold == "start" else follower.end, member, follower

    @cached_property
    def _followers(self) -> dict[str, list[Placed]]:
        """Of the tasks that hold."""
        holders = [(index, task) for index, task in tasks_with(self.shop, "hold") if task.hold]
        tasks, successors = self.shop.tasks, graph_of(self.shop).successors
        return {task.name: [self.by_name[tasks[at].name] for at in successors[index]] for index, task in holders}


def first_of(stretches: Iterable[Stretch], work: int) -> list[Stretch]:
    """As much of them as it takes to do this work."""
    taken = []
    for begin, end in stretches:
        if work > 0:
            taken.append((begin, min(end, begin + work)))
        work -= end - begin
    return taken


def _owners(machine: str | None, resources: Iterable[str], on_shift: bool) -> tuple[Owner, ...]:
    return (*([] if machine is None else [machine]), *resources, *([None] if on_shift else []))


def _largest(tables: Iterable[dict[str, int]]) -> dict[str, int]:
    largest: dict[str, int] = {}
    for table in tables:
        largest |= {name: max(amount, largest.get(name, 0)) for name, amount in table.items()}
    return largest


def length(count: int) -> str:
    return figure(Fraction(count, MILLION))
