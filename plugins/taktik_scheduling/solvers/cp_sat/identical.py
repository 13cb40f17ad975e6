"""The constraint program for identical machines, which are only counted, so that none of their symmetry is searched."""

import heapq
from collections.abc import Sequence

import numpy as np

from taktik_scheduling.shop import Plan, Shop
from taktik_scheduling.solvers.cp_sat.model import ShopModel


def has_identical_machines(shop: Shop) -> bool:
    """A task of no duration takes a turn on its machine, which a count would not see."""
    every_machine = len(shop.machine) == shop.tasks * shop.machines
    return bool(every_machine and (shop.duration == shop.shortest[shop.task]).all() and shop.duration.all())


class IdenticalModel(ShopModel):
    def plan(self, values: Sequence[int]) -> Plan:
        """By their starts, each task takes the machine that has been free longest."""
        shop, starts = self._shop, np.array([values[start.index] for start in self._starts])
        order, choice = np.argsort(starts, kind="stable"), shop.first[:-1].copy()
        free = [(0, machine) for machine in range(shop.machines)]
        for task in order.tolist():
            machine = free[0][1]
            choice[task] += machine
            heapq.heapreplace(free, (int(starts[task] + shop.shortest[task]), machine))
        return shop.earliest(choice, order)

    def _add_alternatives(self, task: int, latest_end: int) -> None:
        start, duration = self._starts[task], int(self._shop.shortest[task])
        self._intervals[task] = self.model.new_fixed_size_interval_var(start, duration, "")
        self._ends.append(start + duration)

    def _add_machines(self, should_stop: object) -> bool:
        self.model.add_cumulative(self._intervals.values(), [1] * self._shop.tasks, self._shop.machines)
        return True
