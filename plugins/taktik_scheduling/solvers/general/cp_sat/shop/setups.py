"""Setups that are more than a fixed wait: those that need people or the part, those of loads, and those after a hold.

Each has a variable for its time and one for its beginning, which the arcs of the machine's circuit set and bound.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from taktik_engines.arrays import Ints
from taktik_scheduling.data import NEVER, NONE
from taktik_scheduling.data.plant import PlantData
from taktik_scheduling.solvers.general.cp_sat.shop.crews import Crew
from taktik_scheduling.solvers.general.cp_sat.shop.tasks import Option, Tasks


class Arc(NamedTuple):
    family_before: int
    free: Any
    """When the machine is, as a number or a variable."""
    literal: cp_model.IntVar


@dataclass
class _Work:
    calendar: int
    duration: int
    pausable: bool = True


class Setups:
    def __init__(self, tasks: Tasks, plant: PlantData) -> None:
        self.options: list[Option] = []
        self._tasks, self._model, self._data, self._plant = tasks, tasks.model, tasks.data, plant
        self._begins: list[tuple[int, cp_model.IntVar, list[Any]]] = []

    def add(self, mode: int, arcs: Sequence[Arc]) -> cp_model.IntVar:
        """For the load that the mode's task heads on its machine, with the arcs that lead to it. Returns its time."""
        model, tasks, data = self._model, self._tasks, self._data
        task, machine = int(data.modes[mode].task), int(data.modes[mode].machine)
        members: list[tuple[int, Any]] = [(mode, True), *tasks.riders_of(task, machine)]
        modes, heads = np.array([number for number, _ in members]), tasks.heads_on[task][machine]
        rows = [tuple(data.setups(np.full(len(modes), arc.family_before), modes).tolist()) for arc in arcs]
        values = sorted({0, *(value for row in rows for value in row)})
        time = model.new_int_var_from_domain(cp_model.Domain.from_values(values), "")
        first = int(data.machines[machine].free_at)
        begins = model.new_int_var(first, max(first, tasks.last_ends[task]), "")
        largest = {row: self._largest(row, [is_in for _, is_in in members]) for row in set(rows)}
        model.add(time == 0).only_enforce_if(~heads)
        for arc, row in zip(arcs, rows, strict=True):
            model.add(time == largest[row]).only_enforce_if(arc.literal)
            model.add(begins >= arc.free).only_enforce_if(arc.literal)
        members = [(int(data.modes[number].task), is_in) for number, is_in in members]
        for member, is_in in members if first < data.now else ():
            kept = tasks.keeps_plan.get(member)
            model.add(begins >= data.now).only_enforce_if([heads, is_in, *([] if kept is None else [~kept])])
        calendar, start = int(data.machines[machine].calendar), tasks.starts[task]
        model.add(start >= begins + time).only_enforce_if(heads)
        if values[-1]:
            opened = tasks.open_until(calendar, start) - tasks.open_until(calendar, begins)
            model.add(opened >= time).only_enforce_if(heads)
            self._add_work(mode, members, values[1:], time, begins)
        return time

    def starts(self, values: Sequence[int]) -> Ints:
        """By task, in a solution."""
        starts = np.full(len(self._data.tasks), NEVER)
        for task, begins, conditions in self._begins:
            if all(literal is True or values[literal.index] for literal in conditions):
                starts[task] = values[begins.index]
        return starts

    def _largest(self, row: tuple[int, ...], members: list[Any]) -> Any:
        if max(row) == row[0]:
            return row[0]
        largest = self._model.new_int_var(row[0], max(row), "")
        self._model.add_max_equality(largest, [time * is_in for time, is_in in zip(row, members, strict=True)])
        return largest

    def _add_work(
        self,
        mode: int,
        members: list[tuple[int, Any]],
        values: list[int],
        time: cp_model.IntVar,
        begins: cp_model.IntVar,
    ) -> None:
        model, tasks, data, crews = self._model, self._tasks, self._data, self._tasks.crews
        if not (workers := [(task, is_in) for task, is_in in members if self._plant.tasks[task].has_setup_work]):
            return
        head, machine = members[0][0], data.machines[data.modes[mode].machine]
        own = crews.of_task(head, None) if workers[0][0] == head else Crew({}, {}, 0)
        crew = crews.of_load(own, [(crews.of_task(task, None), is_in) for task, is_in in workers if task != head])
        variants, limits = (
            list(crews.variants(crew, int(machine.calendar))),
            (int(machine.free_at), tasks.last_ends[head]),
        )
        chosen = []
        for value in values:
            for option in tasks.new_options(mode, _Work(NONE, value), variants, crew.demands, begins, limits):
                model.add(time == value).only_enforce_if(option.chosen)
                model.add(tasks.starts[head] >= begins + option.span).only_enforce_if(option.chosen)
                self.options.append(option)
                chosen.append(option.chosen)
        is_worked = tasks.one_of(chosen)
        for task, is_in in workers:
            model.add(time == 0).only_enforce_if([is_in, ~is_worked])
            self._begins.append((task, begins, [is_in, is_worked]))
            if (arrival := int(self._plant.tasks[task].earliest_setup)) > -NEVER:
                model.add(begins >= arrival).only_enforce_if([is_in, is_worked])
                for link in data.links[data.tasks[task].first_link : data.tasks[task].stop_link]:
                    since = (tasks.ends if link.from_end else tasks.starts)[link.source]
                    if not link.to_end:
                        tasks.add_lag(since, begins, int(link.least), NEVER, int(link.calendar), is_in, is_worked)
