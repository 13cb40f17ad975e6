"""When each load leaves its machine. A variable for that may be later than need be, which never helps."""

from typing import Any

from ortools.sat.python import cp_model

from taktik_scheduling.data import NONE
from taktik_scheduling.solvers.general.cp_sat.shop.tasks import Tasks, limits_of


class Holds:
    def __init__(self, tasks: Tasks) -> None:
        self._tasks, self._model, self._data = tasks, tasks.model, tasks.data
        self.leaves: dict[int, cp_model.IntVar] = {}
        """By task, or by machine behind the tasks, of those that may keep it beyond their end."""

    def add(self) -> None:
        model, tasks, data, plant = self._model, self._tasks, self._data, self._data.plant
        if plant is None:
            return
        for holder, follower, until_end in plant.holds.tolist():
            moment, leaves = (tasks.ends if until_end else tasks.starts)[follower], self._variable(holder)
            machines: dict[int, Any] = (
                tasks.on_machine[holder] if holder < len(data.tasks) else {holder - len(data.tasks): True}
            )
            for machine, is_there in machines.items():
                same = tasks.on_machine[follower].get(machine)
                if machine != NONE:
                    model.add(leaves >= moment).only_enforce_if([is_there, *([] if same is None else [~same])])
        for mode, until in enumerate(plant.modes["held_until"].tolist()):
            for literal in tasks.in_mode[mode] if until > data.now else ():
                model.add(self._variable(int(data.modes[mode].task)) >= until).only_enforce_if(literal)
        holders = set(self.leaves)
        for mode, riders in tasks.loads.riders.items():
            for rider, rides in ((int(data.modes[at].task), literal) for at, literal in riders.items()):
                if rider in holders:
                    model.add(self._variable(int(data.modes[mode].task)) >= self.leaves[rider]).only_enforce_if(rides)

    def of(self, task: int) -> cp_model.IntVar:
        return self.leaves.get(task, self._tasks.ends[task])

    def of_facts(self, machine: int) -> cp_model.IntVar | None:
        return self.leaves.get(len(self._data.tasks) + machine)

    def _variable(self, holder: int) -> cp_model.IntVar:
        if holder not in self.leaves:
            tasks, data = self._tasks, self._data
            is_task = holder < len(data.tasks)
            first = (
                limits_of(tasks.ends[holder])[0] if is_task else int(data.machines[holder - len(data.tasks)].free_at)
            )
            last = max(first, tasks.horizon, int(data.jobs["facts_end"].max()))
            self.leaves[holder] = self._model.new_int_var(first, last, "")
            if is_task:
                self._model.add(self.leaves[holder] >= tasks.ends[holder])
        return self.leaves[holder]
