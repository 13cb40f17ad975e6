"""Converts the rules of a plant into their array form."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache

import numpy as np

from taktik.exact import common_unit, exact
from taktik.fields import by_machine
from taktik_engines.arrays import Floats, Ints
from taktik_scheduling.data.calendar import ALWAYS_OPEN, NEVER
from taktik_scheduling.data.numbering import Numbering, bound_needs
from taktik_scheduling.data.plant import (
    Flow,
    HoldRecord,
    PlantData,
    PlantMachine,
    PlantMode,
    PlantTask,
    SkillNeed,
    Supply,
    TransferRecord,
)
from taktik_scheduling.data.records import NONE, Demand
from taktik_scheduling.model import Task, Way, actual_ways, graph_of, grid_of, members_of, oven_capacities, tasks_to_do
from taktik_scheduling.model.grid import values_of
from taktik_scheduling.model.rules.costs import stated_costs
from taktik_scheduling.model.transfers import Transfer, transfers_of
from taktik_scheduling.model.ways import units_of


class PlantConverter:
    """It is told of each task that is still to do, in their order."""

    def __init__(self, numbering: Numbering) -> None:
        self._numbering, self._shop = numbering, numbering.shop
        shop = self._shop
        self._ovens = oven_capacities(shop)
        self._size_unit = common_unit([*self._ovens.values(), *(task.size for task in shop.tasks if self._ovens)])
        self._skills = {skill.name: number for number, skill in enumerate(shop.skills)}
        self._materials = {material.name: number for number, material in enumerate(shop.materials)}
        self._material_units = self._units_of_materials()
        self._followers = {
            task.name: [shop.tasks[at] for at in graph_of(shop).successors[index]]
            for index, task in enumerate(shop.tasks)
            if task.hold
        }
        self._transfers_to: dict[str, list[Transfer]] = {}
        for transfer in transfers_of(shop):
            self._transfers_to.setdefault(transfer.target.name, []).append(transfer)
        self._tasks: list[tuple[float, ...]] = []
        self._modes: list[tuple[float, ...]] = []
        self._skill_needs: list[tuple[int, ...]] = []
        self._candidates: list[tuple[int, int]] = []
        self._flows: list[tuple[int, int, int]] = []
        self._transfers: list[Transfer] = []
        self._ways: dict[str, tuple[int, Sequence[Way]]] = {}
        self._slots = 0
        self._skill_range, self._candidate_range = cache(self._add_skills), cache(self._add_candidates)

    def add(self, task: Task, ways: Sequence[Way], arrival: int) -> None:
        """From `arrival` on, its release and the fixed moments that it waits for would let it start."""
        numbering, first_slot = self._numbering, self._slots
        self._ways[task.name] = len(self._modes), ways
        self._slots += max((self._add_mode(task, way) for way in ways), default=0)
        first_setup_slot, has_setup_work = self._slots, task.has_setup_work and not task.actual
        stated = tuple(task.setup_needs.items()) if has_setup_work else ()
        demands, (*skills, units) = numbering.demands(stated), self._skill_range(stated)
        self._slots += units
        setup = has_setup_work, arrival if has_setup_work and task.setup_attached else -NEVER
        crew = numbering.together(*demands.calendars), *demands.needs, *skills
        size = int(exact(task.size) / self._size_unit) if self._ovens else 0
        load = NONE if task.family is None else numbering.family(task), size, numbering.limit(task.max_duration)
        first_flow, first_transfer = len(self._flows), len(self._transfers)
        self._flows += self._flows_of(task)
        self._transfers += () if task.actual else self._transfers_to.get(task.name, ())
        ranges = first_flow, len(self._flows), first_transfer, len(self._transfers)
        self._tasks.append((*setup, *crew, first_slot, first_setup_slot, self._slots, *load, *ranges))

    def held_until(self, task: Task, machine: str | None) -> int:
        """By the followers whose start or end is known."""
        moments = [-NEVER]
        for follower in self._followers.get(task.name, ()) if machine is not None else ():
            moment = follower.actual and (follower.actual.start if task.hold == "start" else follower.actual.end)
            if moment is not None and actual_ways(follower, self._shop)[0].machine != machine:
                moments.append(self._numbering.ticks(moment))
        return max(moments)

    def data(self, holding_facts: Mapping[int, list[Task]], setup_costs: Floats, job_starts: Ints) -> PlantData:
        """`holding_facts` are those that still have their machine, by its number."""
        numbering, shop = self._numbering, self._shop
        holders = [(numbering.tasks[task.name], task) for task in tasks_to_do(shop)]
        holders += [(len(holders) + at, fact) for at, facts in sorted(holding_facts.items()) for fact in facts]
        rates, shares = by_machine(shop.rates, shop.machines), list[int]()
        return PlantData(
            tasks=PlantTask.of_rows(self._tasks),
            modes=PlantMode.of_rows(self._modes),
            machines=PlantMachine.of_rows((self._capacity(name), rates.get(name, 0)) for name in shop.machines),
            skill_needs=SkillNeed.of_rows(self._skill_needs),
            candidates=Demand.of_rows(self._candidates),
            openings=np.array(
                [ALWAYS_OPEN if at == NONE else numbering.together(at) for at in numbering.capacities], np.int64
            ),
            holds=HoldRecord.of_rows(hold for holder in holders for hold in self._holds_of(*holder)),
            flows=Flow.of_rows(self._flows),
            supplies=Supply.of_rows(sorted(self._supplies())),
            material_units=self._material_units,
            transfers=TransferRecord.of_rows([self._transfer(transfer, shares) for transfer in self._transfers]),
            shares=np.array(shares, np.int64),
            setup_costs=setup_costs,
            cost_unit=self._cost_unit(),
            job_starts=job_starts,
        )

    def _add_mode(self, task: Task, way: Way) -> int:
        """Return the units of its staff."""
        numbering, stated = self._numbering, tuple(bound_needs(task, way).items())
        demands, (*skills, units) = numbering.demands(stated), self._skill_range(stated)
        calendar = numbering.calendar(task, numbering.machines[way.machine], demands.calendars)
        cost = task.modes[way.mode - 1].cost if way.mode and not task.actual else 0
        self._modes.append((calendar, *demands.needs, *skills, self.held_until(task, way.machine), cost))
        return units

    def _add_skills(self, stated: tuple[tuple[str, float], ...]) -> tuple[int, int, int]:
        """Their range, and their units."""
        members, first = members_of(self._shop), len(self._skill_needs)
        needs = [
            (name, units, exact(amount)) for name, amount in stated if name in members and (units := units_of(amount))
        ]
        for name, units, amount in sorted(needs, key=lambda need: len(members[need[0]]) - need[1]):
            self._skill_needs.append(
                (self._skills[name], units, *self._candidate_range(name, min(amount, Fraction(1))))
            )
        return first, len(self._skill_needs), sum(units for _, units, _ in needs)

    def _add_candidates(self, skill: str, each: Fraction) -> tuple[int, int]:
        numbering, first = self._numbering, len(self._candidates)
        resources = map(numbering.resources.__getitem__, members_of(self._shop)[skill])
        self._candidates += [(resource, int(each / numbering.amount_units[resource])) for resource in resources]
        return first, len(self._candidates)

    def _capacity(self, machine: str) -> int:
        return int(exact(self._ovens[machine]) / self._size_unit) if machine in self._ovens else NONE

    def _holds_of(self, holder: int, task: Task) -> Iterator[tuple[int, int, bool]]:
        for follower in self._followers.get(task.name, ()):
            if not follower.actual or (follower.is_begun and task.hold == "end"):
                yield holder, self._numbering.tasks[follower.name], task.hold == "end"

    def _units_of_materials(self) -> list[Fraction]:
        amounts = [[max(0, one.stock), *(receipt.amount for receipt in one.receipts)] for one in self._shop.materials]
        for task in self._shop.tasks if amounts else ():
            for name, amount in (*task.consumes.items(), *task.produces.items()):
                amounts[self._materials[name]].append(amount)
        return list(map(common_unit, amounts))

    def _count(self, material: str, amount: float) -> int:
        return int(exact(amount) / self._material_units[self._materials[material]])

    def _flows_of(self, task: Task) -> Iterator[tuple[int, int, int]]:
        consumes = {} if task.actual else task.consumes
        for name in dict.fromkeys([*consumes, *task.produces]):
            taken, given = self._count(name, consumes.get(name, 0)), self._count(name, task.produces.get(name, 0))
            if taken or given:
                yield self._materials[name], taken, given

    def _supplies(self) -> Iterator[tuple[int, int, int]]:
        ticks, now = self._numbering.ticks, self._numbering.now
        for number, material in enumerate(self._shop.materials):
            yield number, now, self._count(material.name, max(0, material.stock))
            for receipt in material.receipts:
                yield number, max(now, ticks(receipt.at)), self._count(material.name, receipt.amount)
        for task in (task for task in self._shop.tasks if task.produces):
            if task.actual and task.actual.end is not None and (end := ticks(task.actual.end)) > now:
                yield from (
                    (self._materials[name], end, self._count(name, given)) for name, given in task.produces.items()
                )

    def _transfer(self, transfer: Transfer, shares: list[int]) -> tuple[int, ...]:
        numbering, source, offsets = self._numbering, transfer.source, []
        for task in (source, transfer.target):
            first_mode, ways = self._ways.get(task.name, (0, ()))
            offsets.append(len(shares) - first_mode)
            shares += [numbering.share_left(task, way, transfer.share) for way in ways]
        end = numbering.limit(source.actual.end if source.actual else None)
        tasks = numbering.tasks.get(source.name, NONE), numbering.tasks[transfer.target.name]
        return *tasks, numbering.ticks(transfer.link.min), end, *offsets

    def _cost_unit(self) -> Fraction:
        tick, costs = grid_of(self._shop), set(map(exact, stated_costs(self._shop)))
        costs |= {exact(rate) * tick for rate in values_of(self._shop.rates)}
        denominator = math.lcm(*(cost.denominator for cost in costs))
        return Fraction(math.gcd(*(int(cost * denominator) for cost in costs)), denominator) or Fraction(1)
