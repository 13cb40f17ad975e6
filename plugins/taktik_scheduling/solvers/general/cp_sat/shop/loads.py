"""Which tasks share a load. Its longest task heads it, and has its interval; the others ride along."""

from itertools import permutations

import numpy as np
from ortools.sat.python import cp_model

from taktik_scheduling.bounds import usable_modes
from taktik_scheduling.data import ShopData
from taktik_scheduling.data.plant import PlantData


class Loads:
    def __init__(self, model: cp_model.CpModel, data: ShopData) -> None:
        self.riders: dict[int, dict[int, cp_model.IntVar]] = {}
        """By the head's mode and the rider's, whether it rides there."""
        self.rides: dict[int, list[cp_model.IntVar]] = {}
        """The same literals, by the rider's mode."""
        self._data = data
        for modes in data.modes_by_machine if data.plant and data.is_in_oven.any() else ():
            usable = modes[usable_modes(data.shop)[modes] & data.is_in_oven[modes]].tolist()
            for head, rider in permutations(usable, 2):
                if data.plant and self._may_ride(data.plant, head, rider):
                    literal = self.riders.setdefault(head, {})[rider] = model.new_bool_var("")
                    self.rides.setdefault(rider, []).append(literal)

    def may_head(self, mode: int) -> bool:
        """All begun tasks in an oven are one load."""
        return mode not in self.rides or not self._data.tasks[self._data.modes[mode].task].is_begun

    def _may_ride(self, plant: PlantData, head: int, rider: int) -> bool:
        data = self._data
        first, second = data.modes[head], data.modes[rider]
        if first.task == second.task or (first.duration, first.task) < (second.duration, second.task):
            return False
        if are_begun := int(data.tasks["is_begun"][np.array([first.task, second.task])].sum()):
            return are_begun == 2
        one, other = plant.tasks[first.task], plant.tasks[second.task]
        has_room = one.volume + other.volume <= plant.machines[first.machine].capacity
        return bool(has_room and one.load_family == other.load_family and first.duration <= other.max_duration)
