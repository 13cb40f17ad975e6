"""When a task lacks a material, and what brings it. Times and amounts are in millionths."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from taktik.exact import millionths
from taktik_scheduling.check.levels import Movement, movements_of
from taktik_scheduling.check.placed import Placed
from taktik_scheduling.check.plan import Plan
from taktik_scheduling.planning.stretches import Stretches


class Shortage(NamedTuple):
    material: str
    moments: Stretches
    """In which there is less than the task takes. Between them, what is there goes to other tasks."""
    supply: Movement
    """From then on there is enough."""


class Supplies:
    def __init__(self, plan: Plan) -> None:
        self.movements = movements_of(plan) if plan.shop.materials else {}
        self._levels = {
            name: list({movement.moment: movement.level for movement in movements}.items())
            for name, movements in self.movements.items()
        }
        """By material, each level from its moment to the next."""
        self._arrivals = {
            (name, moment): max(together, key=attrgetter("change"))
            for name, movements in self.movements.items()
            for moment, together in groupby(movements, attrgetter("moment"))
        }

    def shortages(self, placed: Placed, ready: int) -> list[Shortage]:
        """Between that moment and the task's start. The one that ends last comes first."""
        found = []
        for name, amount in () if placed.task.actual else placed.task.consumes.items():
            if short := list(self._below(name, millionths(amount), ready, placed.start)):
                found.append(Shortage(name, Stretches(short), self._arrivals[name, short[-1][1]]))
        return sorted(found, key=lambda shortage: -shortage.supply.moment)

    def _below(self, name: str, amount: int, begin: int, end: int) -> Iterator[tuple[int, int]]:
        levels = self._levels[name]
        first = max(0, bisect_right(levels, begin, key=lambda level: level[0]) - 1)
        for at in range(first, bisect_left(levels, end, key=lambda level: level[0])) if begin < end else ():
            if levels[at][1] < amount:
                yield max(begin, levels[at][0]), levels[at + 1][0]
