"""No overlap on any machine, and its begun tasks first. Where it has setups, a circuit orders its tasks."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from taktik_engines.arrays import Ints
from taktik_scheduling.bounds import earliest_of
from taktik_scheduling.data import NONE
from taktik_scheduling.data.calendar import ALWAYS_OPEN
from taktik_scheduling.data.records import MachineRecord
from taktik_scheduling.solvers.general.cp_sat.shop.holds import Holds
from taktik_scheduling.solvers.general.cp_sat.shop.setups import Arc, Setups
from taktik_scheduling.solvers.general.cp_sat.shop.tasks import Tasks, limits_of


class Machines:
    def __init__(self, tasks: Tasks) -> None:
        self.setup_times: list[tuple[cp_model.IntVar, int]] = []
        """Their sum is that of these variables, each times its factor."""
        self.setup_costs: list[tuple[cp_model.IntVar, float]] = []
        self.holds, self.setups = Holds(tasks), Setups(tasks, tasks.data.plant) if tasks.data.plant else None
        self._tasks, self._model, self._data = tasks, tasks.model, tasks.data
        self._arcs: list[list[tuple[int, int, cp_model.IntVar]]] = []

    def add(self, machine: int, modes: Ints) -> None:
        model, tasks, candidates = self._model, self._tasks, set(modes.tolist())
        # Setups depend on the task and the machine alone, so any one mode stands for the task here.
        users = {int(self._data.modes[mode].task): mode for mode in sorted(candidates)}
        users = {task: mode for task, mode in users.items() if machine in tasks.heads_on[task]}
        options = [option for task in users for option in tasks.options[task] if option.mode in candidates]
        begun = [task for task in users if self._data.tasks[task].is_begun]
        model.add_no_overlap(option.interval for option in options)
        if self._data.plant and self._data.plant.is_oven[machine] and any(not option.span for option in options):
            self._keep_starts_apart(machine, [task for task in users if task not in begun])
        # The hold of a begun task is over if another begun one follows it. That takes the circuit to tell.
        has_holds = any(task in self.holds.leaves for task in users)
        if has_holds and len(begun) < 2:
            model.add_no_overlap(self._stays(machine, list(users)))
        for first, task in product(begun, users.keys() - begun):
            free = self.holds.of(first) if len(begun) < 2 else tasks.ends[first]
            model.add(tasks.starts[task] >= free).only_enforce_if(tasks.heads_on[task][machine])
        for task in users if (held := self.holds.of_facts(machine)) is not None else ():
            model.add(tasks.starts[task] >= held).only_enforce_if(tasks.heads_on[task][machine])
        if users and (self._data.has_setups(machine) or (has_holds and len(begun) > 1)):
            self._add_circuit(machine, list(users), np.array(list(users.values())))

    def turns(self, values: Sequence[int]) -> Ints:
        """Each task's place in its circuit, or else when it leaves. That tells the order of tasks that take no time."""
        turns = np.array([values[self.holds.of(task).index] for task in range(len(self._data.tasks))], np.int64)
        for arcs in self._arcs:
            following = {before: task for before, task, literal in arcs if values[literal.index]}
            task, turn = following.get(NONE, NONE), 0
            while task != NONE:
                turns[task] = turn
                task, turn = following[task], turn + 1
        return turns

    def _keep_starts_apart(self, oven: int, users: list[int]) -> None:
        new, tasks = self._model.new_optional_fixed_size_interval_var, self._tasks
        self._model.add_no_overlap(new(tasks.starts[task], 1, tasks.heads_on[task][oven], "") for task in users)

    def _stays(self, machine: int, users: list[int]) -> Iterator[cp_model.IntervalVar]:
        for task in users:
            start, leaves = self._tasks.starts[task], self.holds.of(task)
            length = self._model.new_int_var(
                int(self._data.shortest[task]), max(limits_of(leaves)[1], int(self._data.shortest[task])), ""
            )
            yield self._model.new_optional_interval_var(start, length, leaves, self._tasks.heads_on[task][machine], "")

    def _add_circuit(self, machine: int, users: list[int], modes: Ints) -> None:
        model, tasks, data = self._model, self._tasks, self._data
        record, held = data.machines[machine], self.holds.of_facts(machine)
        arcs = [(task, NONE, model.new_bool_var("")) for task in users]
        varying: dict[int, list[Arc]] = {task: [] for task in users if self._is_varying(task, machine)}
        for before in [NONE, *users]:
            family = record.family if before == NONE else self._family_of(before, machine)
            for task, setup in zip(users, data.setups(np.full(len(users), family), modes).tolist(), strict=True):
                if before != NONE and not self._may_follow(before, task, setup):
                    continue
                arcs.append((before, task, literal := model.new_bool_var("")))
                if data.plant and not data.tasks[task].is_begun:
                    self.setup_costs.append(
                        (literal, data.plant.setup_cost(record.table, family, data.tasks[task].family))
                    )
                if task in varying:
                    free: Any = (
                        self.holds.of(before) if before != NONE else int(record.free_at) if held is None else held
                    )
                    varying[task].append(Arc(family, free, literal))
                    continue
                self.setup_times.append((literal, setup))
                if before == NONE:
                    self._add_first_setup(record, task, setup, literal)
                else:
                    self._add_setup(record, before, task, setup, literal)
        for task, mode in zip(users, modes.tolist(), strict=True):
            if self.setups and task in varying:
                self.setup_times.append((self.setups.add(mode, varying[task]), 1))
        node = {task: number for number, task in enumerate([NONE, *users])}
        absent = [(node[task], node[task], ~tasks.heads_on[task][machine]) for task in users]
        idle = model.new_bool_var("")
        model.add_bool_and(literal for *_, literal in absent).only_enforce_if(idle)
        present = [(node[before], node[task], literal) for before, task, literal in arcs]
        model.add_circuit([*present, *absent, (0, 0, idle)])
        self._arcs.append(arcs)

    def _is_varying(self, task: int, machine: int) -> bool:
        """Whether its setup there is one for `Setups`."""
        if (plant := self._data.plant) is None or self._data.tasks[task].is_begun:
            return False
        is_held = self.holds.of_facts(machine) is not None
        return bool(is_held or plant.tasks[task].has_setup_work or self._tasks.riders_of(task, machine))

    def _family_of(self, head: int, machine: int) -> int:
        """The setup after a begun load follows the task that the instance lists first."""
        data = self._data
        riders = self._tasks.riders_of(head, machine) if data.tasks[head].is_begun else ()
        return int(data.tasks[min([head, *(int(data.modes[mode].task) for mode, _ in riders)])].family)

    def _may_follow(self, before: int, task: int, setup: int) -> bool:
        records = self._data.tasks
        if before == task or (records[task].is_begun and not records[before].is_begun):
            return False
        return bool(earliest_of(self._tasks.instance).end[before] + setup <= self._tasks.last_ends[task])

    def _add_setup(self, machine: MachineRecord, before: int, task: int, setup: int, follows: cp_model.IntVar) -> None:
        tasks = self._tasks
        start, free = (
            tasks.starts[task],
            tasks.ends[before] if self._data.tasks[task].is_begun else self.holds.of(before),
        )
        self._model.add(start >= free + setup).only_enforce_if(follows)
        if setup and machine.calendar != ALWAYS_OPEN:
            by_start, by_end = tasks.open_until(machine.calendar, start), tasks.open_until(machine.calendar, free)
            self._model.add(by_start - by_end >= setup).only_enforce_if(follows)

    def _add_first_setup(self, machine: MachineRecord, task: int, setup: int, is_first: cp_model.IntVar) -> None:
        """Only where the task keeps its planned place may its setup have begun before `now`."""
        calendar, free_at = self._data.calendars[machine.calendar], int(machine.free_at)
        kept = self._tasks.keeps_plan.get(task)
        is_moved = [] if kept is None else [~kept]
        for since, conditions in ((free_at, [is_first]), (max(free_at, self._data.now), [is_first, *is_moved])):
            ready = min(calendar.after(since, setup), self._tasks.horizon + 1)
            self._model.add(self._tasks.starts[task] >= ready).only_enforce_if(conditions)
