"""The numbers that stand for a shop's times, machines, calendars and needs in its array form."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from taktik.exact import MILLION, exact, millionths
from taktik_scheduling.data.calendar import ALWAYS_OPEN, NEVER, Calendar
from taktik_scheduling.data.records import NONE
from taktik_scheduling.data.shifts import Calendars
from taktik_scheduling.model import Shop, Task, Way, features_of, grid_of, members_of, tasks_to_do
from taktik_scheduling.model.limits import tabled_families
from taktik_scheduling.model.ways import needs_tables, with_staff


class Demands(NamedTuple):
    calendars: tuple[int, ...]
    """Those of the resources."""
    needs: tuple[int, int]
    uses: tuple[int, int]


class Numbering:
    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        per_tick = int(grid_of(shop) * MILLION)
        self.ticks = cache(lambda time: millionths(time) // per_tick)
        self.now = self.ticks(shop.now or 0)
        self.tasks = {task.name: number for number, task in enumerate(tasks_to_do(shop))}
        self.machines = {None: NONE} | {name: number for number, name in enumerate(shop.machines)}
        self.resources = {resource.name: number for number, resource in enumerate(shop.resources)}
        self.families: dict[object, int] = {name: number for number, name in enumerate(tabled_families(shop))}
        self.tabled_families = len(self.families)
        earliest = min([0, *(self.ticks(task.actual.start) for task in shop.tasks if task.actual)])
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
        self.demands = cache(self._demands)
        self.together = cache(lambda *calendars: self.calendars.together(calendars))

    def limit(self, time: float | None) -> int:
        return NEVER if time is None else self.ticks(time)

    def family(self, task: Task) -> int:
        return self.families.setdefault((task.name,) if task.family is None else task.family, len(self.families))

    def calendar(self, task: Task, machine: int, of_resources: Iterable[int]) -> int:
        of_shop = self.shop_calendar if task.on_shift else ALWAYS_OPEN
        return self.together(self.machine_calendars[machine], of_shop, *of_resources)

    def work_left(self, task: Task, way: Way) -> int:
        """A begun task counts as having worked whenever it could, skills aside."""
        if not task.actual:
            return self.ticks(way.duration)
        if task.actual.remaining is not None:
            return self.ticks(task.actual.remaining)
        worked = self.own_calendar(task, way).worked
        return max(0, self.ticks(way.duration) - (worked(self.now) - worked(self.ticks(task.actual.start))))

    def share_left(self, task: Task, way: Way, share: Fraction) -> int:
        """Of the work that this share of its pieces takes."""
        whole = self.ticks(way.duration)
        return max(0, math.ceil(share * whole) - (whole - self.work_left(task, way)))

    def own_calendar(self, task: Task, way: Way) -> Calendar:
        of_resources = self.demands(tuple(way.needs.items())).calendars
        return self.calendars.every[self.calendar(task, self.machines[way.machine], of_resources)]

    def in_units(self, stated: Iterable[tuple[str, float]]) -> tuple[dict[int, int], dict[int, int]]:
        """By their numbers, the amounts of resources and those of stocks. Skills are left out."""
        needs: dict[int, int] = {}
        uses: dict[int, int] = {}
        for resource, amount in ((self.resources[name], amount) for name, amount in stated if name in self.resources):
            if count := int(exact(amount) / self.amount_units[resource]):
                (uses if self.capacities[resource] == NONE else needs)[resource] = count
        return needs, uses

    def _demands(self, stated: tuple[tuple[str, float], ...]) -> Demands:
        first_need, first_use = len(self.needs), len(self.uses)
        needs, uses = self.in_units(stated)
        self.needs += needs.items()
        self.uses += uses.items()
        calendars = tuple(self.capacities[resource] for resource in needs)
        return Demands(calendars, (first_need, len(self.needs)), (first_use, len(self.uses)))

    def _amount_units(self) -> list[Fraction]:
        skills = members_of(self.shop)
        amounts = dict.fromkeys([*self.resources, *skills], 0)
        for task in self.shop.tasks:
            for needs in needs_tables(task):
                for name, amount in needs.items():
                    amounts[name] = math.gcd(amounts[name], millionths(amount))
        for skill, members in skills.items():
            for member in members if amounts[skill] else ():
                amounts[member] = math.gcd(amounts[member], amounts[skill], MILLION)
        return [Fraction(amounts[name] or MILLION, MILLION) for name in self.resources]


def bound_needs(task: Task, way: Way) -> Mapping[str, float]:
    """The way's needs, as if it had named the staff of the task's `actual`."""
    return with_staff(way.needs, task.actual.staff) if task.actual and task.actual.staff else way.needs
