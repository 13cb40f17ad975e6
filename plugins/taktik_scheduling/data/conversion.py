"""Converts a shop into its array form."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import groupby, starmap
from typing import Any

import numpy as np
from numpy.typing import NDArray

from taktik.exact import exact
from taktik_engines.records import Table
from taktik_scheduling.data.calendar import ALWAYS_OPEN, NEVER
from taktik_scheduling.data.numbering import Numbering, bound_needs
from taktik_scheduling.data.plant import PLANT_FEATURES, PlantData
from taktik_scheduling.data.plant_conversion import PlantConverter
from taktik_scheduling.data.records import NONE, Demand, JobRecord, LinkRecord, MachineRecord, ModeRecord, TaskRecord
from taktik_scheduling.data.shop import Fact, ShopData
from taktik_scheduling.model import (
    Job,
    Shop,
    Task,
    Way,
    actual_ways,
    features_of,
    grid_of,
    oven_capacities,
    per_shop,
    priorities_of,
    tasks_to_do,
    ways_of,
)
from taktik_scheduling.model.limits import setup_entries
from taktik_scheduling.model.records import Link
from taktik_scheduling.model.transfers import Transfer, transfers_of

_NO_SUCH_MACHINE = -2

_Link = tuple[str, bool, bool, int, int, int]
"""The source's name, and the fields of a `LinkRecord` from `from_end` on."""


@per_shop
def shop_data_of(shop: Shop) -> ShopData:
    """A task whose pin fits none of its ways is left without a mode; `obstacles` names it."""
    return _Converter(shop).data()


class _Converter(Numbering):
    def __init__(self, shop: Shop) -> None:
        super().__init__(shop)
        self.actuals = {task.name: task.actual for task in shop.tasks if task.actual}
        self.job_numbers = {job.name: number for number, job in enumerate(shop.jobs)}
        self.jobs, self.unlisted_job = list(shop.jobs), Job(name="")
        self.modes: list[tuple[int, ...]] = []
        self.links: list[tuple[int, ...]] = []
        self.fixed_moments = dict(self._fixed_moments())
        self.ovens = oven_capacities(shop)
        self.transfers = {(one.target.name, id(one.link)): one for one in transfers_of(shop)}
        self.plant = None if set(features_of(shop)).isdisjoint(PLANT_FEATURES) else PlantConverter(self)
        self.job_starts: dict[int, int] = {}
        self.last_facts: dict[int, list[Task]] = {}

    def data(self) -> ShopData:
        shop = self.shop
        entries = setup_entries(shop)
        tables = {places: number for number, places in enumerate(dict.fromkeys([(), *entries.values()]))}
        machines = MachineRecord.of_columns(
            table=[tables[entries.get(machine, ())] for machine in shop.machines],
            calendar=self.machine_calendars[:-1],
            family=NONE,
            free_at=0,
            begun=0,
            begun_until=0,
        )
        facts, job_ends = self._facts(machines)
        tasks = TaskRecord.of_rows(starmap(self._task, enumerate(tasks_to_do(shop))))
        modes = ModeRecord.of_rows(self.modes)
        self._enter_begun(machines, modes[tasks["first_mode"][tasks["is_begun"] > 0]])
        plant = self._plant_data(self.plant, machines, tables) if self.plant else None
        jobs = JobRecord.of_rows(
            (self.ticks(job.release), self.limit(job.due), job_ends.get(number, -NEVER), job.weight)
            for number, job in enumerate(self.jobs)
        )
        return ShopData(
            shop=shop,
            task_names=list(self.tasks),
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
            setup_tables=self._setup_tables(tables, "times", "first", self.ticks, NONE),
            calendars=self.calendars.every,
            shop_calendar=self.shop_calendar,
            capacities=self.capacities,
            amount_units=self.amount_units,
            stocks=self._stocks(),
            facts=facts,
            true_starts={self.tasks[name]: one.start for name, one in self.actuals.items() if one.end is None},
            fixed_moments=self.fixed_moments,
            priorities=priorities_of(shop),
            plant=plant,
        )

    def _plant_data(
        self, plant: PlantConverter, machines: Table[MachineRecord], tables: dict[tuple[int, ...], int]
    ) -> PlantData:
        holding = {number: facts for number, facts in self.last_facts.items() if not machines[number].begun}
        for number, facts in holding.items():
            held = [plant.held_until(fact, self.shop.machines[number]) for fact in facts]
            machines[number].free_at = max(machines[number].free_at, *held)
        costs = np.zeros((1, 1, 1))
        if "costs" in features_of(self.shop) and any(entry.costs or entry.first_costs for entry in self.shop.setups):
            costs = self._setup_tables(tables, "costs", "first_costs", float, 0.0)
        starts = np.array([self.job_starts.get(job, NEVER) for job in range(len(self.jobs))], np.int64)
        return plant.data(holding, costs, starts)

    def _task(self, number: int, task: Task) -> tuple[int, ...]:
        if task.actual:
            return self._begun_task(number, task)
        job, pin = self._job(task), task.pinned
        ways = [way for way in ways_of(task, self.shop) if pin is None or way.fits(pin)]
        # The limits of the start and of the end.
        earliest = [self.ticks(task.release), -NEVER]
        latest = [NEVER, min(self.limit(task.deadline), self.limit(self.jobs[job].deadline))]
        first_link, first_mode = len(self.links), len(self.modes)
        for source, from_end, to_end, least, most, calendar in self._links(number, task, ways):
            if (moment := self.fixed_moments.get((source, from_end))) is not None:
                floor, ceiling = self._window(moment, least, most, calendar)
                earliest[to_end], latest[to_end] = max(earliest[to_end], floor), min(latest[to_end], ceiling)
                most = NEVER
            if moment is None or (from_end and source in self.tasks):
                self.links.append((self.tasks[source], number, from_end, to_end, least, most, calendar))
        self._add_modes(number, task, ways)
        if self.plant:
            self.plant.add(task, ways, earliest[0])
        earliest[0] = max(earliest[0], self.now)
        if is_pinned := pin is not None and pin.start is not None:
            start = self.ticks(pin and pin.start)
            earliest[0], latest[0] = max(earliest[0], start), min(latest[0], start)
        planned = NONE, -NEVER
        if task.planned:
            planned = self.machines.get(task.planned.machine, _NO_SUCH_MACHINE), self.ticks(task.planned.start)
        limits = earliest[0], latest[0], earliest[1], latest[1]
        ranges = first_mode, len(self.modes), first_link, len(self.links)
        return job, self.family(task), is_pinned, False, *limits, *planned, *ranges

    def _fixed_moments(self) -> Iterator[tuple[tuple[str, bool], int]]:
        for task in (task for task in self.shop.tasks if task.actual):
            actual = self.actuals[task.name]
            yield (task.name, False), self.ticks(actual.start)
            if actual.end is not None:
                yield (task.name, True), self.ticks(actual.end)
            elif actual.perishable:
                way = actual_ways(task, self.shop)[0]
                yield (task.name, True), self.own_calendar(task, way).after(self.now, self.work_left(task, way))

    def _begun_task(self, number: int, task: Task) -> tuple[int, ...]:
        """Its stocks are used up already. None of its own limits binds, but for a transfer from a begun task."""
        way, first_link = actual_ways(task, self.shop)[0], len(self.links)
        machine, rest = self.machines[way.machine], self.work_left(task, way)
        demands = self.demands(tuple(bound_needs(task, way).items()))
        calendar, needs = (
            (self.calendar(task, machine, demands.calendars), demands.needs) if rest else (ALWAYS_OPEN, (0, 0))
        )
        self.modes.append((number, machine, rest, calendar, True, 0, way.mode or 0, *needs, 0, 0))
        for link in task.links:
            if link.transfer is not None and link.task in self.actuals and link.task in self.tasks:
                self.links.append((self.tasks[link.task], number, True, True, self.ticks(link.min), NEVER, ALWAYS_OPEN))
        if self.plant:
            self.plant.add(task, [way], self.now)
        limits, planned = (self.now, NEVER, -NEVER, NEVER), (NONE, -NEVER)
        ranges = len(self.modes) - 1, len(self.modes), first_link, len(self.links)
        return self._job(task), self.family(task), False, True, *limits, *planned, *ranges

    def _enter_begun(self, machines: Table[MachineRecord], modes: Table[ModeRecord]) -> None:
        for mode in modes[modes["machine"] != NONE]:
            machine = machines[mode.machine]
            end = self.calendars.every[mode.calendar].after(max(self.now, int(machine.free_at)), int(mode.duration))
            machine.begun = 1 if self.shop.machines[mode.machine] in self.ovens else machine.begun + 1
            machine.begun_until = max(machine.begun_until, end)

    def _links(self, number: int, task: Task, ways: list[Way]) -> Iterator[_Link]:
        for name in task.after:
            yield name, True, False, 0, NEVER, ALWAYS_OPEN
        for link in task.links:
            if link.transfer is not None:
                yield from self._implied_links(number, self.transfers[task.name, id(link)], link, ways)
                continue
            ends, lags = (link.kind[0] == "F", link.kind[1] == "F"), (self.ticks(link.min), self.limit(link.max))
            yield link.task, *ends, *lags, self.shop_calendar if link.on_shift else ALWAYS_OPEN

    def _implied_links(self, number: int, transfer: Transfer, link: Link, ways: list[Way]) -> Iterator[_Link]:
        """What a transfer means for the starts and for the ends, whatever the modes and the calendars."""
        source, lag = transfer.source, self.ticks(link.min)
        last = min((self.share_left(transfer.target, way, transfer.share) for way in ways), default=0)
        yield source.name, True, True, lag + last, NEVER, ALWAYS_OPEN
        if not source.actual:
            first = min(self.share_left(source, way, transfer.share) for way in ways_of(source, self.shop))
            yield source.name, False, False, lag + first, NEVER, ALWAYS_OPEN
            return
        way, since_start = actual_ways(source, self.shop)[0], self.now - self.ticks(source.actual.start)
        # What a begun task has done counts from now on.
        yield source.name, False, False, lag + since_start * (source.is_begun and way.duration > 0), NEVER, ALWAYS_OPEN
        if source.is_begun and (first := self.share_left(source, way, transfer.share)):
            self.links.append((self.tasks[source.name], number, False, False, lag + first, NEVER, ALWAYS_OPEN))

    def _window(self, since: int, least: int, most: int, number: int) -> tuple[int, int]:
        """The first and the last moment that a link from this moment allows."""
        if number == ALWAYS_OPEN:
            return min(since + least, NEVER), min(since + most, NEVER) if most < NEVER else NEVER
        calendar = self.calendars.every[number]
        return calendar.after_lag(since, least), calendar.before_lag(since, most) if most < NEVER else NEVER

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
                calendar, needs = self.calendar(task, machine, demands.calendars), demands.needs
            else:  # it holds no resource, and may stand in closed time
                calendar, needs = ALWAYS_OPEN, (0, 0)
            work = duration, calendar, task.pausable and (task.max_duration is None or way.machine not in self.ovens)
            self.modes.append((number, machine, *work, setup, way.mode or 0, *needs, *demands.uses))

    def _stocks(self) -> NDArray[np.int64]:
        stocks = [
            exact(resource.capacity) // unit if resource.consumed else 0
            for resource, unit in zip(self.shop.resources, self.amount_units, strict=True)
        ]
        for task in (task for task in self.shop.tasks if task.actual):
            for stock, amount in self.in_units(actual_ways(task, self.shop)[0].needs.items())[1].items():
                stocks[stock] -= amount
        return np.maximum(np.array(stocks, dtype=np.int64), 0)

    def _facts(self, machines: Table[MachineRecord]) -> tuple[list[Fact], dict[int, int]]:
        """Returns them with the last end of each job among them, and enters them in the machines."""
        facts, job_ends = [], {}
        ended = [(task, self.actuals[task.name]) for task in self.shop.tasks if task.is_fact]
        ended.sort(key=lambda pair: (pair[1].end, pair[1].start))
        for (end, start), together in groupby(ended, lambda pair: (self.ticks(pair[1].end), self.ticks(pair[1].start))):
            loads: dict[object, list[tuple[Task, Way]]] = {}
            for task, _ in together:
                way = actual_ways(task, self.shop)[0]
                load = loads.setdefault(way.machine if way.machine in self.ovens else (task.name,), [])
                load.append((task, way))
                job_ends[self._job(task)] = end
                if (machine := self.machines[way.machine]) != NONE:
                    machines[machine].family, machines[machine].free_at = self.family(task), end
                    self.last_facts[machine] = [member for member, _ in load]
            facts += [fact for load in loads.values() for fact in self._load_of_facts(load, start, end)]
        return facts, job_ends

    def _load_of_facts(self, load: list[tuple[Task, Way]], start: int, end: int) -> Iterator[Fact]:
        """The first has the needs of all."""
        needs: dict[int, int] = {}
        calendars = []
        for task, way in load:
            own = self.in_units(bound_needs(task, way).items())[0]
            needs |= {resource: max(amount, needs.get(resource, 0)) for resource, amount in own.items()}
            calendars.append(self.calendar(task, self.machines[way.machine], (self.capacities[at] for at in own)))
        for task, way in load:
            actual = self.actuals[task.name]
            row: dict[str, Any] = {"task": task.name, "machine": way.machine, "start": actual.start, "end": actual.end}
            row |= {"resume": None, "mode": way.mode, "staff": dict(actual.staff) or None}
            yield Fact(row | {"setup_start": None, "setup_staff": None}, start, end, self.together(*calendars), needs)
            needs = {}

    def _setup_tables(
        self, tables: dict[tuple[int, ...], int], between: str, first: str, value: Callable[[float], Any], absent: float
    ) -> NDArray[Any]:
        """From these two fields of `setups`. `tables` gives the entries of each; table 0 is empty."""
        count, families = self.tabled_families, self.families
        values = np.full((len(tables), count + 2, count + 1), absent)
        for places, number in tables.items():
            for entry in map(self.shop.setups.__getitem__, reversed(places)):
                rows = [(families[name], row) for name, row in getattr(entry, between).items() if name in families]
                for before, row in [*rows, (NONE, getattr(entry, first))]:
                    cells = {families[name]: value(cell) for name, cell in row.items() if name in families}
                    values[number, before, list(cells)] = list(cells.values())
        return values

    def _job(self, task: Task) -> int:
        """A task without a job is one of its own."""
        if (number := self.job_numbers.get(task.job) if task.job is not None else None) is None:
            number = len(self.jobs)
            self.jobs.append(self.unlisted_job)
            if task.job is not None:
                self.job_numbers[task.job] = number
        if task.actual:
            self.job_starts[number] = min(self.ticks(task.actual.start), self.job_starts.get(number, NEVER))
        return number
