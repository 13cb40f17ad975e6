"""No overlap on any machine, and its begun tasks first. Where it has setups, a circuit orders its tasks."""

from collections.abc import Sequence
from itertools import product

import numpy as np
from ortools.sat.python import cp_model

from taktik_engines.arrays import Ints
from taktik_scheduling.bounds import earliest_of
from taktik_scheduling.data import NONE
from taktik_scheduling.data.calendar import ALWAYS_OPEN
from taktik_scheduling.data.shop import MachineRecord
from taktik_scheduling.solvers.general.cp_sat.shop.tasks import Tasks


class Machines:
    def __init__(self, tasks: Tasks) -> None:
        self.setups: list[tuple[cp_model.IntVar, int]] = []
        """Each arc with its setup time."""
        self._tasks, self._model, self._data = tasks, tasks.model, tasks.data
        self._arcs: list[list[tuple[int, int, cp_model.IntVar]]] = []

    def add(self, machine: int, modes: Ints) -> None:
        tasks, candidates = self._tasks, set(modes.tolist())
        # Setups depend on the task and the machine alone, so any one mode stands for the task here.
        users = {int(self._data.modes[mode].task): mode for mode in sorted(candidates)}
        users = {task: mode for task, mode in users.items() if machine in tasks.on_machine[task]}
        options = (option for task in users for option in tasks.options[task] if option.mode in candidates)
        self._model.add_no_overlap(option.interval for option in options)
        begun = [task for task in users if self._data.tasks[task].is_begun]
        for first, task in product(begun, users.keys() - begun):
            self._model.add(tasks.starts[task] >= tasks.ends[first]).only_enforce_if(tasks.on_machine[task][machine])
        if users and self._data.has_setups(machine):
            self._add_circuit(machine, list(users), np.array(list(users.values())))

    def turns(self, values: Sequence[int]) -> Ints:
        """Each task's place in its circuit, which tells the order of tasks that take no time."""
        turns = np.zeros(len(self._data.tasks), np.int64)
        for arcs in self._arcs:
            following = {before: task for before, task, literal in arcs if values[literal.index]}
            task, turn = following.get(NONE, NONE), 0
            while task != NONE:
                turns[task] = turn
                task, turn = following[task], turn + 1
        return turns

    def _add_circuit(self, machine: int, users: list[int], modes: Ints) -> None:
        model, tasks, data = self._model, self._tasks, self._data
        record = data.machines[machine]
        arcs = [(task, NONE, model.new_bool_var("")) for task in users]
        for before in [NONE, *users]:
            family = record.family if before == NONE else data.tasks[before].family
            for task, setup in zip(users, data.setups(np.full(len(users), family), modes).tolist(), strict=True):
                if before == NONE or self._may_follow(before, task, setup):
                    arcs.append((before, task, literal := model.new_bool_var("")))
                    self.setups.append((literal, setup))
                    if before == NONE:
                        self._add_first_setup(record, task, setup, literal)
                    else:
                        self._add_setup(record, before, task, setup, literal)
        node = {task: number for number, task in enumerate([NONE, *users])}
        absent = [(node[task], node[task], ~tasks.on_machine[task][machine]) for task in users]
        idle = model.new_bool_var("")
        model.add_bool_and(literal for *_, literal in absent).only_enforce_if(idle)
        present = [(node[before], node[task], literal) for before, task, literal in arcs]
        model.add_circuit([*present, *absent, (0, 0, idle)])
        self._arcs.append(arcs)

    def _may_follow(self, before: int, task: int, setup: int) -> bool:
        records = self._data.tasks
        if before == task or (records[task].is_begun and not records[before].is_begun):
            return False
        return bool(earliest_of(self._tasks.instance).end[before] + setup <= self._tasks.last_ends[task])

    def _add_setup(self, machine: MachineRecord, before: int, task: int, setup: int, follows: cp_model.IntVar) -> None:
        start, end = self._tasks.starts[task], self._tasks.ends[before]
        self._model.add(start >= end + setup).only_enforce_if(follows)
        if setup and machine.calendar != ALWAYS_OPEN:
            by_start = self._tasks.open_until(machine.calendar, task, start)
            by_end = self._tasks.open_until(machine.calendar, before, end)
            self._model.add(by_start - by_end >= setup).only_enforce_if(follows)

    def _add_first_setup(self, machine: MachineRecord, task: int, setup: int, is_first: cp_model.IntVar) -> None:
        """Only where the task keeps its planned place may its setup have begun before `now`."""
        calendar, free_at = self._data.calendars[machine.calendar], int(machine.free_at)
        kept = self._tasks.keeps_plan.get(task)
        is_moved = [] if kept is None else [~kept]
        for since, conditions in ((free_at, [is_first]), (max(free_at, self._data.now), [is_first, *is_moved])):
            ready = min(calendar.after(since, setup), self._tasks.horizon + 1)
            self._model.add(self._tasks.starts[task] >= ready).only_enforce_if(conditions)
