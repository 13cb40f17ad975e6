"""The variables of the tasks, with their links and stocks."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from taktik_engines.arrays import Ints
from taktik_scheduling.bounds import earliest_of, usable_modes
from taktik_scheduling.data import NEVER, NONE, ShopTimetable, shop_data_of
from taktik_scheduling.data.calendar import ALWAYS_OPEN
from taktik_scheduling.model import Shop


class Option(NamedTuple):
    """A task in one mode, with one time from its start to its end."""

    mode: int
    span: int
    chosen: cp_model.IntVar
    interval: cp_model.IntervalVar


class Tasks:
    """Each ends by its entry in `last_ends`."""

    def __init__(self, model: cp_model.CpModel, instance: Shop, last_ends: Ints) -> None:
        self.model, self.instance, self.data = model, instance, shop_data_of(instance)
        self.last_ends: list[int] = last_ends.tolist()
        self.horizon = max(self.last_ends, default=0)
        self.starts: list[cp_model.IntVar] = []
        self.ends: list[cp_model.IntVar] = []
        self.options: list[list[Option]] = []
        self.on_machine: list[dict[int, cp_model.IntVar]] = []
        self.keeps_plan: dict[int, cp_model.IntVar] = {}
        self._worked: dict[tuple[int, int], cp_model.IntVar] = {}

    def add(self, number: int) -> None:
        model, task, earliest = self.model, self.data.tasks[number], earliest_of(self.instance)
        first_start, first_end = int(earliest.start[number]), int(earliest.end[number])
        last_end = self.last_ends[number]
        start = model.new_int_var(first_start, max(first_start, min(last_end, task.latest_start)), "")
        end = model.new_int_var(first_end, max(first_end, last_end), "")
        options = []
        for mode in range(task.first_mode, task.stop_mode):
            for span, ranges in self._starts_by_span(mode, first_start, last_end).items():
                chosen, starts = model.new_bool_var(""), cp_model.Domain.from_intervals(ranges)
                interval = model.new_optional_fixed_size_interval_var(start, span, chosen, "")
                options.append(Option(mode, span, chosen, interval))
                model.add_linear_expression_in_domain(start, starts).only_enforce_if(chosen)
        model.add_exactly_one(option.chosen for option in options)
        spans = sorted({option.span for option in options})
        if len(spans) == 1:
            model.add(end == start + spans[0])
        elif spans:
            length = model.new_int_var_from_domain(cp_model.Domain.from_values(spans), "")
            model.new_interval_var(start, length, end, "")
            for option in options:
                model.add(length == option.span).only_enforce_if(option.chosen)
        self.starts.append(start)
        self.ends.append(end)
        self.options.append(options)
        self._add_machine_literals(options)
        if task.planned_start > -NEVER:
            kept = self.keeps_plan[number] = model.new_bool_var("")
            model.add(start == task.planned_start).only_enforce_if(kept)
            model.add_bool_or([self.on_machine[number].get(task.planned_machine, False)]).only_enforce_if(kept)

    def add_links_and_stocks(self) -> None:
        data, times = self.data, (self.starts, self.ends)
        for source, target, from_end, to_end, least, most, calendar in data.links.tolist():
            since, until = times[from_end][source], times[to_end][target]
            lag = until - since
            if calendar != ALWAYS_OPEN:
                if least >= 0:
                    self.model.add(until >= since + least)
                lag = self.open_until(calendar, target, until) - self.open_until(calendar, source, since)
            self.model.add_linear_constraint(lag, least, most if most < NEVER else cp_model.INT_MAX)
        options = [option for options in self.options for option in options]
        for stock in data.used_stocks:
            amounts = data.amounts(stock)[[option.mode for option in options]].tolist()
            self.model.add(weighted([option.chosen for option in options], amounts) <= int(data.stocks[stock]))

    def open_until(self, calendar: int, task: int, time: cp_model.IntVar) -> cp_model.IntVar:
        """The calendar's open time from 0 to the task's start or end."""
        if (key := (calendar, time.index)) not in self._worked:
            model, earliest = self.model, int(earliest_of(self.instance).start[task])
            pieces = list(self.data.calendars[calendar].linear_pieces(earliest, self.last_ends[task]))
            worked = self._worked[key] = model.new_int_var(0, self.horizon, "")
            literals = [model.new_bool_var("") for _ in pieces]
            model.add_exactly_one(literals)
            for literal, (low, high, slope, constant) in zip(literals, pieces, strict=True):
                model.add_linear_constraint(time, low, high).only_enforce_if(literal)
                model.add(worked == slope * time + constant).only_enforce_if(literal)
        return self._worked[key]

    def hint(self, timetable: ShopTimetable) -> None:
        for task, (mode, start, end) in enumerate(zip(*(column.tolist() for column in timetable[:3]), strict=True)):
            self.model.add_hint(self.starts[task], start)
            self.model.add_hint(self.ends[task], end)
            for option in self.options[task]:
                self.model.add_hint(option.chosen, (option.mode, option.span) == (mode, end - start))

    def chosen(self, values: Sequence[int]) -> tuple[Ints, Ints, Ints]:
        """The modes, starts and ends in a solution."""
        modes = [option.mode for options in self.options for option in options if values[option.chosen.index]]
        starts, ends = ([values[time.index] for time in times] for times in (self.starts, self.ends))
        return np.array(modes, np.int64), np.array(starts, np.int64), np.array(ends, np.int64)

    def _starts_by_span(self, number: int, first_start: int, last_end: int) -> dict[int, list[list[int]]]:
        mode = self.data.modes[number]
        duration = int(mode.duration)
        if mode.machine != NONE:
            first_start = max(first_start, int(self.data.machines[mode.machine].free_at))
        if first_start + duration > last_end or not usable_modes(self.instance)[number]:
            return {}
        if mode.calendar == ALWAYS_OPEN:
            return {duration: [[first_start, last_end - duration]]}
        return self.data.calendars[mode.calendar].starts_by_span(mode, first_start, last_end)

    def _add_machine_literals(self, options: list[Option]) -> None:
        by_machine: dict[int, list[cp_model.IntVar]] = {}
        for option in options:
            by_machine.setdefault(int(self.data.modes[option.mode].machine), []).append(option.chosen)
        self.on_machine.append({})
        for machine, literals in by_machine.items():
            literal = self.on_machine[-1][machine] = literals[0] if len(literals) == 1 else self.model.new_bool_var("")
            if len(literals) > 1:
                self.model.add_exactly_one([*literals, ~literal])


def weighted(variables: Sequence[Any], factors: Sequence[int]) -> Any:
    return cp_model.LinearExpr.weighted_sum(variables, factors)
