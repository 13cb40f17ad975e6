"""All plans of a shop that end by given times and are no worse than given values."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, cached_property, partial
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from taktik.exact import exact
from taktik_engines.arrays import Ints
from taktik_scheduling.bounds import earliest_job_ends, least_makespan
from taktik_scheduling.data import NEVER, NONE, ShopTimetable, Timetables
from taktik_scheduling.data.crews import Crews
from taktik_scheduling.data.timetables import step_of
from taktik_scheduling.model import Shop
from taktik_scheduling.solvers.general.cp_sat.shop.flows import add_materials, add_transfer
from taktik_scheduling.solvers.general.cp_sat.shop.machines import Machines
from taktik_scheduling.solvers.general.cp_sat.shop.resources import add_resource
from taktik_scheduling.solvers.general.cp_sat.shop.size import farthest_due_date
from taktik_scheduling.solvers.general.cp_sat.shop.tasks import Tasks, weighted

Terms = list[tuple[Fraction, Any]]
"""A sum of factors times variables or whole numbers."""


class ShopModel:
    def __init__(self, instance: Shop, last_ends: Ints) -> None:
        self.model = cp_model.CpModel()
        self.tasks = Tasks(self.model, instance, last_ends)
        self._machines, self._instance, self._data = Machines(self.tasks), instance, self.tasks.data
        self._measure = cache(self._new_measure)

    def build(self, should_stop: Callable[[], bool]) -> bool:
        """Return whether it was finished."""
        data, tasks, machines = self._data, self.tasks, self._machines
        setups = machines.setups.options if machines.setups else []
        parts: list[Callable[[], None]] = [
            *(partial(tasks.add, task) for task in range(len(data.tasks))),
            tasks.add_links_and_stocks,
            tasks.add_loads,
            machines.holds.add,
            *(partial(machines.add, *pair) for pair in enumerate(data.modes_by_machine)),
            *(partial(add_resource, tasks, setups, resource) for resource in data.needed_resources),
        ]
        if plant := data.plant:
            parts += [
                partial(add_materials, tasks, plant),
                *(partial(add_transfer, tasks, plant, one) for one in plant.transfers),
            ]
        for part in parts:
            if should_stop():
                return False
            part()
        return True

    def priority(self, number: int, at_most: Fraction | None) -> tuple[Any, Callable[[int], Fraction]]:
        """It as an expression in whole steps, and what a value of that stands for."""
        weights, step = self._data.priorities[number], step_of(self._data, number)
        terms = [
            (weight * factor, term)
            for name, weight in weights.items()
            if weight
            for factor, term in self._measure(name)
        ]
        constant = sum((factor * term for factor, term in terms if isinstance(term, int)), Fraction(0))
        terms = [(factor, term) for factor, term in terms if factor and not isinstance(term, int)]
        steps = weighted([term for _, term in terms], [int(factor / step) for factor, _ in terms])
        if at_most is not None:
            self.model.add(steps <= math.floor((at_most - constant) / step))
        return steps, lambda count: constant + count * step

    def timetable(self, values: Sequence[int]) -> ShopTimetable:
        modes, starts, ends = self.tasks.chosen(values)
        setups = self._machines.setups
        crews = Crews(self.tasks.crews.staff(values, modes), setups.starts(values)) if setups else None
        return Timetables(self._data).of(modes, starts, ends, self._machines.turns(values), crews=crews)

    @cached_property
    def _job_ends(self) -> list[Any]:
        data, tasks = self._data, self.tasks
        ends: list[Any] = data.jobs["facts_end"].tolist()
        is_last = np.ones(len(data.tasks), bool)
        links = data.links[(data.links["from_end"] > 0) & (data.links["least"] >= 0)]
        is_last[links["source"][data.tasks["job"][links["source"]] == data.tasks["job"][links["target"]]]] = False
        last: dict[int, list[Any]] = {}
        for task in np.flatnonzero(is_last).tolist():
            last.setdefault(int(data.tasks[task].job), []).append(tasks.ends[task])
        for job, finals in last.items():
            is_single = len(finals) == 1 and ends[job] == -NEVER
            ends[job] = finals[0] if is_single else self._at_least(finals, int(earliest_job_ends(self._instance)[job]))
        return ends

    def _new_measure(self, name: str) -> Terms:
        data, tick = self._data, self._data.tick
        if name == "setup_time":
            return [(setup * tick, literal) for literal, setup in self._machines.setup_times]
        if name == "cost":
            return self._costs()
        if name == "lead_time":
            spans = zip(data.weights, self._job_ends, self._job_starts(), strict=True)
            return [term for weight, end, start in spans for term in ((weight * tick, end), (-weight * tick, start))]
        if name == "changes":
            kept = self.tasks.keeps_plan
            return [(Fraction(1), len(kept)), *((Fraction(-1), literal) for literal in kept.values())]
        if name == "makespan":
            return [(tick, self._at_least(self._job_ends, least_makespan(self._instance)))]
        jobs = list(
            zip(data.weights, self._job_ends, data.jobs["release"].tolist(), data.jobs["due"].tolist(), strict=True)
        )
        if name == "flow_time":
            return [(weight * tick, term) for weight, end, release, _ in jobs for term in (end, -release)]
        lateness = [(weight, end - due) for weight, end, _, due in jobs if due < NEVER]
        if name == "earliness":
            return [(weight * tick, self._at_least([-late], 0)) for weight, late in lateness]
        if name == "max_tardiness":
            return [(tick, self._at_least([late for _, late in lateness], 0))]
        if name == "tardiness":
            return [(weight * tick, self._at_least([late], 0)) for weight, late in lateness]
        return [(weight, self._is_late(late)) for weight, late in lateness]

    def _job_starts(self) -> list[Any]:
        """One that has begun has its true start, before which no other task starts."""
        data, members = self._data, dict[int, list[Any]]()
        assert data.plant is not None
        starts: list[Any] = data.plant.job_starts.tolist()
        for job, start in zip(data.tasks["job"].tolist(), self.tasks.starts, strict=True):
            members.setdefault(job, []).append(start)
        for job in (job for job in members if starts[job] == NEVER):
            starts[job] = self.model.new_int_var(0, self.tasks.horizon, "")
            self.model.add_min_equality(starts[job], members[job])
        return starts

    def _costs(self) -> Terms:
        data, plant, tasks = self._data, self._data.plant, self.tasks
        assert plant is not None
        terms: Terms = [(exact(cost), literal) for literal, cost in self._machines.setup_costs]
        for number, cost in enumerate(plant.modes["cost"].tolist()):
            terms += [(exact(cost), literal) for literal in tasks.in_mode[number]]
        for option in (option for options in tasks.options for option in options):
            mode = data.modes[option.mode]
            if mode.machine != NONE and not data.tasks[mode.task].is_begun:
                terms.append(
                    (exact(float(plant.machines[mode.machine].rate)) * int(mode.duration) * data.tick, option.chosen)
                )
        return terms

    def _at_least(self, values: list[Any], lowest: int) -> Any:
        lowest = max([lowest, *(value for value in values if isinstance(value, int))])
        if not (variables := [value for value in values if not isinstance(value, int)]):
            return lowest
        last_end = max(self.tasks.horizon, int(self._data.jobs["facts_end"].max()))
        largest = self.model.new_int_var(lowest, max(lowest, last_end + farthest_due_date(self._data)), "")
        self.model.add_max_equality(largest, [*variables, lowest])
        return largest

    def _is_late(self, lateness: Any) -> Any:
        if isinstance(lateness, int):
            return int(lateness > 0)
        is_late = self.model.new_bool_var("")
        self.model.add(lateness <= 0).only_enforce_if(~is_late)
        return is_late
