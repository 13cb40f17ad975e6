"""What can be chosen for the tasks, times aside: their ways, their loads and their staff."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations, combinations_with_replacement, product

from taktik_scheduling.model import Shop, Task, Way, actual_ways, ways_of
from taktik_scheduling.samples.enumeration.clock import Clock, Owners, Time, number
from taktik_scheduling.samples.enumeration.draft import Draft, Load, Part, Turn

Needs = dict[str, Time]


class Choices:
    def __init__(self, shop: Shop, clock: Clock) -> None:
        self._shop, self._clock = shop, clock
        self._stocks = {resource.name: number(resource.capacity) for resource in shop.resources if resource.consumed}
        self._skills = {skill.name: skill.members for skill in shop.skills}
        self.ovens = {name: number(entry.capacity) for entry in shop.batching for name in entry.for_ or shop.machines}
        self.ways = {task.name: self._ways(task) for task in shop.tasks}
        self.shortest = {
            name: min((number(way.duration) for way in ways), default=0) for name, ways in self.ways.items()
        }

    def _ways(self, task: Task) -> list[Way]:
        if not task.actual:
            return [way for way in ways_of(task, self._shop) if task.pinned is None or way.fits(task.pinned)]
        way, remaining = actual_ways(task, self._shop)[0], task.actual.remaining
        if task.actual.end is not None:
            return [way]
        if remaining is None:
            since, now = number(task.actual.start), number(self._shop.now or 0)
            remaining = max(0, number(way.duration) - self._clock.work_between(self.own_owners(task, way), since, now))
        return [way._replace(duration=remaining)]

    def whole_duration(self, part: Part) -> float:
        """Of a begun task too."""
        return actual_ways(part.task, self._shop)[0].duration if part.task.actual else part.way.duration

    def own_owners(self, task: Task, way: Way) -> Owners:
        """With skills aside."""
        resources = [name for name in way.needs if name not in self._stocks and name not in self._skills]
        return self.owners((Part(task, way),), resources)

    def owners(self, load: Load, resources: Iterable[str], is_setup: bool = False) -> Owners:
        owners: set[str | None] = {*resources, *(way.machine for _, way in load if way.machine is not None)}
        return frozenset(owners | ({None} if not is_setup and any(task.on_shift for task, _ in load) else set()))

    def next_loads(self, draft: Draft, left: list[Task]) -> Iterator[Load]:
        """Those that a setup is under way for, and any of the other tasks on any other machine."""
        yield from (load for load, _ in draft.prepared.values())
        taken = {task.name for load, _ in draft.prepared.values() for task, _ in load}
        parts = [Part(task, way) for task in left if task.name not in taken for way in self.ways[task.name]]
        for machine in dict.fromkeys(way.machine for _, way in parts if way.machine not in draft.prepared):
            there = [part for part in parts if part.way.machine == machine]
            begun = [part for part in there if part.task.actual and machine is not None]
            if machine in self.ovens and begun:
                yield tuple(begun)
            elif machine in self.ovens:
                loads = (load for count in range(1, len(left) + 1) for load in combinations(there, count))
                yield from (load for load in loads if self._is_load(load, self.ovens[machine]))
            else:
                yield from ((part,) for part in begun or there)

    @staticmethod
    def _is_load(load: Load, capacity: Time) -> bool:
        tasks, longest = [task for task, _ in load], max(number(way.duration) for _, way in load)
        return (
            len({task.name for task in tasks}) == len(tasks)
            and len({task.family for task in tasks}) == 1
            and sum(number(task.size) for task in tasks) <= capacity
            and all(task.max_duration is None or longest <= number(task.max_duration) for task in tasks)
        )

    def has_stocks(self, draft: Draft, load: Load) -> bool:
        wanted = {name for task, way in load for name in way.needs if name in self._stocks and not task.actual}
        ways = {task.name: self.ways[task.name][0] for task in self._shop.tasks if task.actual and wanted}
        for other in (*(turn.load for turn in draft.turns.values()), load) if wanted else ():
            ways |= {task.name: way for task, way in other}
        return all(
            sum(number(way.needs.get(name, 0)) for way in ways.values()) <= self._stocks[name] for name in wanted
        )

    def crews(self, load: Load, is_setup: bool = False) -> list[Needs]:
        """What the load needs of each resource, for each way to staff it."""
        each = [self._staffed(task, task.setup_needs if is_setup else way.needs) for task, way in load]
        crews: list[Needs] = []
        for tables in product(*each):
            crew = {name: max(table.get(name, 0) for table in tables) for table in tables for name in table}
            crews += [] if crew in crews else [crew]
        return crews

    def _staffed(self, task: Task, needs: Mapping[str, float]) -> list[Needs]:
        options: list[list[list[tuple[str, Time]]]] = []
        for name, amount in ((name, number(amount)) for name, amount in needs.items() if name not in self._stocks):
            teams: Iterable[Iterable[str]] = [[name]]
            if name in self._skills:
                teams = combinations_with_replacement(self._skills[name], math.ceil(amount))
                if task.actual and (name in task.actual.staff or task.actual.end is not None):
                    teams = [task.actual.staff.get(name, [])]
            each = min(amount, 1) if name in self._skills else amount
            options.append([[(member, each) for member in team if each] for team in teams])
        tables = ([pair for team in teams for pair in team] for teams in product(*options))
        return [{name: sum(each for other, each in pairs if other == name) for name, _ in pairs} for pairs in tables]

    def setup(self, before: Turn | None, load: Load) -> Time:
        def of(task: Task, machine: str) -> Time:
            if (tabled := self._tabled(before, load, "first", "times")) is not None:
                return tabled
            if before and before.load[0].task.family == task.family is not None:
                return 0
            return number(task.setup.get(machine, 0) if isinstance(task.setup, dict) else task.setup)

        return max(0 if way.machine is None or task.actual else of(task, way.machine) for task, way in load)

    def cost(self, turn: Turn) -> Time:
        rates, machine = self._shop.rates, turn.machine
        cost = sum(number(task.modes[way.mode - 1].cost) for task, way in turn.load if way.mode)
        if machine is not None:
            rate = number(rates.get(machine, 0) if isinstance(rates, dict) else rates)
            cost += rate * max(number(way.duration) for _, way in turn.load)
            cost += self._tabled(turn.before, turn.load, "first_costs", "costs") or 0
        return 0 if turn.has_actual else cost

    def _tabled(self, before: Turn | None, load: Load, first: str, between: str) -> Time:
        task, way = load[0]
        for entry in self._shop.setups:
            row = getattr(entry, between).get(before.load[0].task.family, {}) if before else getattr(entry, first)
            if way.machine in (entry.for_ or self._shop.machines) and task.family in row:
                return number(row[task.family])
        return None
