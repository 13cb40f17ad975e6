"""Converts a shop into its array form."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import starmap
from typing import NamedTuple

import numpy as np

from taktik.exact import MILLION, exact, millionths
from taktik_engines.arrays import Ints
from taktik_engines.records import Table
from taktik_scheduling.data.calendar import ALWAYS_OPEN, NEVER
from taktik_scheduling.data.shifts import Calendars
from taktik_scheduling.data.shop import (
    NONE,
    Demand,
    Fact,
    JobRecord,
    LinkRecord,
    MachineRecord,
    ModeRecord,
    ShopData,
    TaskRecord,
)
from taktik_scheduling.model import (
    Job,
    Shop,
    Task,
    Way,
    actual_ways,
    features_of,
    grid_of,
    per_shop,
    priorities_of,
    tasks_to_do,
    ways_of,
)
from taktik_scheduling.model.limits import setup_entries, tabled_families
from taktik_scheduling.model.records import Actual

_NO_SUCH_MACHINE = -2


@per_shop
def shop_data_of(shop: Shop) -> ShopData:
    """A task whose pin fits none of its ways is left without a mode; `obstacles` names it."""
    return _Converter(shop).data()


class _Demands(NamedTuple):
    calendars: tuple[int, ...]
    """Those of the resources."""
    needs: tuple[int, int]
    uses: tuple[int, int]


class _Converter:
    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        per_tick = int(grid_of(shop) * MILLION)
        self.ticks = cache(lambda time: millionths(time) // per_tick)
        self.now = self.ticks(shop.now or 0)
        self.numbers = {task.name: number for number, task in enumerate(tasks_to_do(shop))}
        self.actuals = {task.name: task.actual for task in shop.tasks if task.actual}
        self.machines = {None: NONE} | {name: number for number, name in enumerate(shop.machines)}
        self.resources = {resource.name: number for number, resource in enumerate(shop.resources)}
        self.job_numbers = {job.name: number for number, job in enumerate(shop.jobs)}
        self.jobs, self.unlisted_job = list(shop.jobs), Job(name="")
        self.families: dict[object, int] = {name: number for number, name in enumerate(tabled_families(shop))}
        earliest = min([0, *(self.ticks(actual.start) for actual in self.actuals.values())])
        self.calendars = Calendars(shop, self.ticks, earliest)
        self.machine_calendars = [*map(self.calendars.of, shop.machines), ALWAYS_OPEN]
        self.capacities = [
            NONE if resource.consumed else self.calendars.of(resource.name, int(resource.capacity))
            for resource in shop.resources
        ]
        self.shop_calendar = self.calendars.of(None) if "working_time" in features_of(shop) else ALWAYS_OPEN
        self.amount_units = self._amount_units()
        self.needs: list[tuple[int, int]] = []
        self.uses: list[tuple[int, int]] = []
        self.modes: list[tuple[int, ...]] = []
        self.links: list[tuple[int, ...]] = []
        self.demands = cache(self._demands)
        self.together = cache(lambda *calendars: self.calendars.together(calendars))
        self.fixed_moments = dict(self._fixed_moments())

    def data(self) -> ShopData:
        shop = self.shop
        tables, table_of = self._setup_tables()
        machines = MachineRecord.of_columns(
            table=table_of, calendar=self.machine_calendars[:-1], family=NONE, free_at=0, begun=0, begun_until=0
        )
        stocks = [
            exact(resource.capacity) // unit if resource.consumed else 0
            for resource, unit in zip(shop.resources, self.amount_units, strict=True)
        ]
        facts, job_ends = self._facts(machines, stocks)
        tasks = TaskRecord.of_rows(starmap(self._task, enumerate(tasks_to_do(shop))))
        modes = ModeRecord.of_rows(self.modes)
        self._enter_begun(machines, modes[tasks["first_mode"][tasks["is_begun"] > 0]])
        jobs = JobRecord.of_rows(
            (self.ticks(job.release), self._limit(job.due), job_ends.get(number, -NEVER), job.weight)
            for number, job in enumerate(self.jobs)
        )
        return ShopData(
            shop=shop,
            task_names=list(self.numbers),
            tick=grid_of(shop),
            now=self.now,
            tasks=tasks,
            modes=modes,
            needs=Demand.of_rows(self.needs),
            uses=Demand.of_rows(self.uses),
            links=LinkRecord.of_rows(self.links),
            jobs=jobs,
            weights=list(map(cache(exact), (job.weight for job in self.jobs))),
            machines=machines,
            setup_tables=tables,
            calendars=self.calendars.every,
            shop_calendar=self.shop_calendar,
            capacities=self.capacities,
            amount_units=self.amount_units,
            stocks=np.maximum(np.array(stocks, dtype=np.int64), 0),
            facts=facts,
            true_starts={self.numbers[name]: one.start for name, one in self.actuals.items() if one.end is None},
            fixed_moments=self.fixed_moments,
            priorities=priorities_of(shop),
        )

    def _task(self, number: int, task: Task) -> tuple[int, ...]:
        if task.actual:
            return self._begun_task(number, task, task.actual)
        job, pin = self._job(task), task.pinned
        # The limits of the start and of the end.
        earliest = [max(self.ticks(task.release), self.now), -NEVER]
        latest = [NEVER, min(self._limit(task.deadline), self._limit(self.jobs[job].deadline))]
        if is_pinned := pin is not None and pin.start is not None:
            latest[0] = self.ticks(pin and pin.start)
            earliest[0] = max(earliest[0], latest[0])
        first_link, first_mode = len(self.links), len(self.modes)
        for source, from_end, to_end, least, most, calendar in self._links(task):
            if (moment := self.fixed_moments.get((source, from_end))) is not None:
                floor, ceiling = self._window(moment, least, most, calendar)
                earliest[to_end], latest[to_end] = max(earliest[to_end], floor), min(latest[to_end], ceiling)
                most = NEVER
            if moment is None or (from_end and source in self.numbers):
                self.links.append((self.numbers[source], number, from_end, to_end, least, most, calendar))
        self._add_modes(number, task, [way for way in ways_of(task, self.shop) if pin is None or way.fits(pin)])
        planned = NONE, -NEVER
        if task.planned:
            planned = self.machines.get(task.planned.machine, _NO_SUCH_MACHINE), self.ticks(task.planned.start)
        limits = earliest[0], latest[0], earliest[1], latest[1]
        ranges = first_mode, len(self.modes), first_link, len(self.links)
        return job, self._family(task), is_pinned, False, *limits, *planned, *ranges

    def _fixed_moments(self) -> Iterator[tuple[tuple[str, bool], int]]:
        for task in (task for task in self.shop.tasks if task.actual):
            actual = self.actuals[task.name]
            yield (task.name, False), self.ticks(actual.start)
            if actual.end is not None:
                yield (task.name, True), self.ticks(actual.end)
            elif actual.perishable:
                calendar, rest = self._rest(task, actual)
                yield (task.name, True), self.calendars.every[calendar].after(self.now, rest)

    def _rest(self, task: Task, actual: Actual) -> tuple[int, int]:
        """A begun task's calendar, and the work that it has left."""
        way = actual_ways(task, self.shop)[0]
        calendar = self._calendar(task, self.machines[way.machine], self.demands(tuple(way.needs.items())).calendars)
        if actual.remaining is not None:
            return calendar, self.ticks(actual.remaining)
        worked = self.calendars.every[calendar].worked
        return calendar, max(0, self.ticks(way.duration) - (worked(self.now) - worked(self.ticks(actual.start))))

    def _begun_task(self, number: int, task: Task, actual: Actual) -> tuple[int, ...]:
        """Its stocks are used up already, and none of its own limits binds."""
        way, (calendar, rest) = actual_ways(task, self.shop)[0], self._rest(task, actual)
        machine, demands = self.machines[way.machine], self.demands(tuple(way.needs.items()))
        calendar, needs = (calendar, demands.needs) if rest else (ALWAYS_OPEN, (0, 0))
        self.modes.append((number, machine, rest, calendar, True, 0, way.mode or 0, *needs, 0, 0))
        limits, planned = (self.now, NEVER, -NEVER, NEVER), (NONE, -NEVER)
        ranges = len(self.modes) - 1, len(self.modes), len(self.links), len(self.links)
        return self._job(task), self._family(task), False, True, *limits, *planned, *ranges

    def _enter_begun(self, machines: Table[MachineRecord], modes: Table[ModeRecord]) -> None:
        for mode in modes[modes["machine"] != NONE]:
            machine = machines[mode.machine]
            end = self.calendars.every[mode.calendar].after(max(self.now, int(machine.free_at)), int(mode.duration))
            machine.begun += 1
            machine.begun_until = max(machine.begun_until, end)

    def _links(self, task: Task) -> Iterator[tuple[str, bool, bool, int, int, int]]:
        for name in task.after:
            yield name, True, False, 0, NEVER, ALWAYS_OPEN
        for link in task.links:
            ends, lags = (link.kind[0] == "F", link.kind[1] == "F"), (self.ticks(link.min), self._limit(link.max))
            yield link.task, *ends, *lags, self.shop_calendar if link.on_shift else ALWAYS_OPEN

    def _window(self, since: int, least: int, most: int, number: int) -> tuple[int, int]:
        """The first and the last moment that a link from this moment allows."""
        if number == ALWAYS_OPEN:
            return min(since + least, NEVER), min(since + most, NEVER) if most < NEVER else NEVER
        calendar = self.calendars.every[number]
        return calendar.after_lag(since, least), calendar.before_lag(since, most) if most < NEVER else NEVER

    def _calendar(self, task: Task, machine: int, of_resources: Iterable[int]) -> int:
        of_shop = self.shop_calendar if task.on_shift else ALWAYS_OPEN
        return self.together(self.machine_calendars[machine], of_shop, *of_resources)

    def _add_modes(self, number: int, task: Task, ways: list[Way]) -> None:
        stated = None
        for way in ways:
            if way.needs is not stated:  # ways by `durations` share theirs
                stated = way.needs
                demands = self.demands(tuple(stated.items()))
            machine, duration = self.machines[way.machine], self.ticks(way.duration)
            setup = task.setup.get(way.machine or "", 0) if isinstance(task.setup, dict) else task.setup
            setup = 0 if machine == NONE else self.ticks(setup)
            if duration:
                calendar, needs = self._calendar(task, machine, demands.calendars), demands.needs
            else:  # it holds no resource, and may stand in closed time
                calendar, needs = ALWAYS_OPEN, (0, 0)
            work = duration, calendar, task.pausable
            self.modes.append((number, machine, *work, setup, way.mode or 0, *needs, *demands.uses))

    def _demands(self, stated: tuple[tuple[str, float], ...]) -> _Demands:
        first_need, first_use = len(self.needs), len(self.uses)
        needs, uses = self._in_units(stated)
        self.needs += needs.items()
        self.uses += uses.items()
        calendars = tuple(self.capacities[resource] for resource in needs)
        return _Demands(calendars, (first_need, len(self.needs)), (first_use, len(self.uses)))

    def _in_units(self, stated: Iterable[tuple[str, float]]) -> tuple[dict[int, int], dict[int, int]]:
        """By their numbers, the amounts of resources and those of stocks."""
        needs: dict[int, int] = {}
        uses: dict[int, int] = {}
        for name, amount in stated:
            resource = self.resources[name]
            if count := int(exact(amount) / self.amount_units[resource]):
                (uses if self.capacities[resource] == NONE else needs)[resource] = count
        return needs, uses

    def _facts(self, machines: Table[MachineRecord], stocks: list[int]) -> tuple[list[Fact], dict[int, int]]:
        """Returns them with the last end of each job among them, and enters them in the machines and the stocks."""
        facts, job_ends = [], {}
        actuals = [(task, task.actual) for task in self.shop.tasks if task.actual]
        for task, _ in actuals:
            for stock, amount in self._in_units(actual_ways(task, self.shop)[0].needs.items())[1].items():
                stocks[stock] -= amount
        ended = [(task, actual) for task, actual in actuals if task.is_fact]
        for task, actual in sorted(ended, key=lambda pair: (pair[1].end, pair[1].start)):
            way = actual_ways(task, self.shop)[0]
            start, end = self.ticks(actual.start), self.ticks(actual.end)
            needs = self._in_units(way.needs.items())[0]
            if (machine := self.machines[way.machine]) != NONE:
                machines[machine].family = self._family(task)
                machines[machine].free_at = end
            calendar = self._calendar(task, machine, (self.capacities[at] for at in needs))
            row = {"task": task.name, "machine": way.machine, "start": actual.start, "end": actual.end}
            facts.append(
                Fact(
                    row | {"resume": None, "mode": way.mode, "staff": None, "setup_start": None, "setup_staff": None},
                    start,
                    end,
                    calendar,
                    needs,
                )
            )
            job_ends[self._job(task)] = end
        return facts, job_ends

    def _setup_tables(self) -> tuple[Ints, list[int]]:
        """The tables, and which of them each machine has. Table 0 is empty."""
        entries, families = setup_entries(self.shop), self.families
        numbers = {places: number for number, places in enumerate(dict.fromkeys([(), *entries.values()]))}
        tables = np.full((len(numbers), len(families) + 2, len(families) + 1), NONE, np.int64)
        for places, number in numbers.items():
            for entry in map(self.shop.setups.__getitem__, reversed(places)):
                rows = [(families[name], row) for name, row in entry.times.items() if name in families]
                for before, row in [*rows, (NONE, entry.first)]:
                    times = {families[name]: self.ticks(time) for name, time in row.items() if name in families}
                    tables[number, before, list(times)] = list(times.values())
        return tables, [numbers[entries.get(machine, ())] for machine in self.shop.machines]

    def _amount_units(self) -> list[Fraction]:
        amounts = dict.fromkeys(self.resources, 0)
        for task in self.shop.tasks:
            for needs in (task.needs, *(mode.needs for mode in task.modes)):
                for name, amount in needs.items():
                    amounts[name] = math.gcd(amounts[name], millionths(amount))
        return [Fraction(count or MILLION, MILLION) for count in amounts.values()]

    def _job(self, task: Task) -> int:
        """A task without a job is one of its own."""
        if task.job is not None and task.job in self.job_numbers:
            return self.job_numbers[task.job]
        if task.job is not None:
            self.job_numbers[task.job] = len(self.jobs)
        self.jobs.append(self.unlisted_job)
        return len(self.jobs) - 1

    def _family(self, task: Task) -> int:
        return self.families.setdefault((task.name,) if task.family is None else task.family, len(self.families))

    def _limit(self, time: float | None) -> int:
        return NEVER if time is None else self.ticks(time)
