"""The variables of the tasks, with their links and stocks."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from taktik_engines.arrays import Ints
from taktik_scheduling.bounds import earliest_of, usable_modes
from taktik_scheduling.data import NEVER, NONE, ShopTimetable, shop_data_of
from taktik_scheduling.data.calendar import ALWAYS_OPEN, Work
from taktik_scheduling.model import Shop
from taktik_scheduling.solvers.general.cp_sat.shop.crews import Crews, Demands, Variant
from taktik_scheduling.solvers.general.cp_sat.shop.loads import Loads


class Option(NamedTuple):
    """A task in one mode, or its setup, with one calendar and one time from its start to its end."""

    mode: int
    span: int
    chosen: cp_model.IntVar
    interval: cp_model.IntervalVar
    calendar: int
    """Its place in `Crews.calendars`."""
    demands: Demands


class Tasks:
    """Each ends by its entry in `last_ends`."""

    def __init__(self, model: cp_model.CpModel, instance: Shop, last_ends: Ints) -> None:
        self.model, self.instance, self.data = model, instance, shop_data_of(instance)
        self.crews, self.loads = Crews(model, self.data), Loads(model, self.data)
        self.last_ends: list[int] = last_ends.tolist()
        self.horizon = max(self.last_ends, default=0)
        self.starts: list[cp_model.IntVar] = []
        self.ends: list[cp_model.IntVar] = []
        self.options: list[list[Option]] = []
        """A task that rides in another's load has chosen none of its own."""
        self.in_mode: dict[int, list[cp_model.IntVar]] = {}
        """By mode, literals of which one holds if it is chosen."""
        self.on_machine: list[dict[int, cp_model.IntVar]] = []
        self.heads_on: list[dict[int, cp_model.IntVar]] = []
        """Like `on_machine`, but not where it rides."""
        self.keeps_plan: dict[int, cp_model.IntVar] = {}
        self._worked: dict[tuple[int, int], cp_model.IntVar] = {}

    def add(self, number: int) -> None:
        model, task, earliest = self.model, self.data.tasks[number], earliest_of(self.instance)
        first_start, first_end = int(earliest.start[number]), int(earliest.end[number])
        last_end, modes = self.last_ends[number], range(task.first_mode, task.stop_mode)
        start = model.new_int_var(first_start, max(first_start, min(last_end, task.latest_start)), "")
        end = model.new_int_var(first_end, max(first_end, last_end), "")
        options = [option for mode in modes for option in self._options_of(mode, start, first_start, last_end)]
        self.in_mode |= {mode: list(self.loads.rides.get(mode, ())) for mode in modes}
        may_ride = any(self.in_mode[mode] for mode in modes)
        for option in options:
            self.in_mode[option.mode].append(option.chosen)
        model.add_exactly_one(literal for mode in modes for literal in self.in_mode[mode])
        spans = sorted({option.span for option in options})
        if may_ride:
            for option in options:
                model.add(end == start + option.span).only_enforce_if(option.chosen)
        elif len(spans) == 1:
            model.add(end == start + spans[0])
        elif spans:
            length = model.new_int_var_from_domain(cp_model.Domain.from_values(spans), "")
            model.new_interval_var(start, length, end, "")
            for option in options:
                model.add(length == option.span).only_enforce_if(option.chosen)
        self.starts.append(start)
        self.ends.append(end)
        self.options.append(options)
        self.on_machine.append(self._by_machine((mode, literal) for mode in modes for literal in self.in_mode[mode]))
        heads_on = self._by_machine((option.mode, option.chosen) for option in options) if may_ride else None
        self.heads_on.append(self.on_machine[-1] if heads_on is None else heads_on)
        if task.planned_start > -NEVER:
            kept = self.keeps_plan[number] = model.new_bool_var("")
            model.add(start == task.planned_start).only_enforce_if(kept)
            model.add_bool_or([self.on_machine[number].get(task.planned_machine, False)]).only_enforce_if(kept)

    def new_options(
        self,
        mode: int,
        work: Work,
        variants: Iterable[Variant],
        demands: Demands,
        start: cp_model.IntVar,
        limits: tuple[int, int],
    ) -> Iterator[Option]:
        """`limits` are the first start and the last end."""
        model, duration = self.model, int(work.duration)
        for calendar, conditions in variants if limits[0] + duration <= limits[1] else ():
            starts_by_span = {duration: [[limits[0], limits[1] - duration]]}
            if calendar != ALWAYS_OPEN:
                starts_by_span = self.crews.calendars[calendar].starts_by_span(work, *limits)
            for span, ranges in starts_by_span.items():
                chosen, starts = model.new_bool_var(""), cp_model.Domain.from_intervals(ranges)
                interval = model.new_optional_fixed_size_interval_var(start, span, chosen, "")
                model.add_linear_expression_in_domain(start, starts).only_enforce_if(chosen)
                if conditions:
                    model.add_bool_and(conditions).only_enforce_if(chosen)
                yield Option(mode, span, chosen, interval, calendar, demands)

    def add_loads(self) -> None:
        model, data, plant = self.model, self.data, self.data.plant
        for number, riders in self.loads.riders.items():
            assert plant is not None
            mode = data.modes[number]
            heads = sum(option.chosen for option in self.options[mode.task] if option.mode == number)
            for rider, rides in ((data.modes[at], literal) for at, literal in riders.items()):
                model.add(rides <= heads)
                model.add(self.starts[rider.task] == self.starts[mode.task]).only_enforce_if(rides)
                model.add(self.ends[rider.task] == self.ends[mode.task]).only_enforce_if(rides)
                if not rider.pausable:
                    model.add(self.ends[mode.task] == self.starts[mode.task] + int(mode.duration)).only_enforce_if(
                        rides
                    )
            if not data.tasks[mode.task].is_begun:
                sizes = plant.tasks["volume"][data.modes["task"][list(riders)]].tolist()
                room = int(plant.machines[mode.machine].capacity - plant.tasks[mode.task].volume)
                model.add(weighted(list(riders.values()), sizes) <= room)

    def riders_of(self, task: int, machine: int) -> list[tuple[int, cp_model.IntVar]]:
        """The modes that may ride with the task there, each with the literal of whether it does."""
        modes = range(self.data.tasks[task].first_mode, self.data.tasks[task].stop_mode)
        there = (mode for mode in modes if self.data.modes[mode].machine == machine)
        return [pair for mode in there for pair in self.loads.riders.get(mode, {}).items()]

    def add_links_and_stocks(self) -> None:
        data, times = self.data, (self.starts, self.ends)
        for source, target, from_end, to_end, least, most, calendar in data.links.tolist():
            self.add_lag(times[from_end][source], times[to_end][target], least, most, calendar)
        chosen = [(mode, literal) for mode, literals in self.in_mode.items() for literal in literals]
        for stock in data.used_stocks:
            amounts = data.amounts(stock)[[mode for mode, _ in chosen]].tolist()
            self.model.add(weighted([literal for _, literal in chosen], amounts) <= int(data.stocks[stock]))

    def add_lag(
        self, since: cp_model.IntVar, until: cp_model.IntVar, least: int, most: int, calendar: int, *conditions: Any
    ) -> None:
        """In the open time of the calendar."""
        lag = until - since
        if calendar != ALWAYS_OPEN:
            if least >= 0:
                self.model.add(until >= since + least).only_enforce_if(conditions)
            lag = self.open_until(calendar, until) - self.open_until(calendar, since)
        limits = least, most if most < NEVER else cp_model.INT_MAX
        self.model.add_linear_constraint(lag, *limits).only_enforce_if(conditions)

    def open_until(self, calendar: int, time: cp_model.IntVar) -> cp_model.IntVar:
        """The calendar's open time from 0 to then."""
        if calendar == ALWAYS_OPEN:
            return time
        if (key := (calendar, time.index)) not in self._worked:
            model, (first, last) = self.model, limits_of(time)
            pieces = list(self.crews.calendars[calendar].linear_pieces(first, last))
            worked = self._worked[key] = model.new_int_var(min(first, 0), max(last, 0), "")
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
                fits = (option.mode, option.span) == (mode, end - start)
                if not (fits and self.data.may_stretch[mode]):  # else its crew and its load decide
                    self.model.add_hint(option.chosen, fits)

    def chosen(self, values: Sequence[int]) -> tuple[Ints, Ints, Ints]:
        """The modes, starts and ends in a solution."""
        modes = [mode for mode, literals in self.in_mode.items() if any(values[one.index] for one in literals)]
        starts, ends = ([values[time.index] for time in times] for times in (self.starts, self.ends))
        return np.array(modes, np.int64), np.array(starts, np.int64), np.array(ends, np.int64)

    def _options_of(self, number: int, start: cp_model.IntVar, first_start: int, last_end: int) -> Iterable[Option]:
        data, crews, mode = self.data, self.crews, self.data.modes[number]
        if not usable_modes(self.instance)[number] or not self.loads.may_head(number):
            return ()
        if mode.machine != NONE:
            first_start = max(first_start, int(data.machines[mode.machine].free_at))
        variants: Iterable[Variant] = [Variant(int(mode.calendar), [])]
        demands = crews.fixed(mode.first_need, mode.stop_need)
        if data.may_stretch[number] and mode.duration:
            riders = self.loads.riders.get(number, {}).items()
            mates = [(crews.of_task(int(data.modes[at].task), at), rides) for at, rides in riders]
            crew = crews.of_load(crews.of_task(int(mode.task), number), mates)
            variants, demands = crews.variants(crew), crew.demands
        return self.new_options(number, mode, variants, demands, start, (first_start, last_end))

    def _by_machine(self, chosen: Iterable[tuple[int, cp_model.IntVar]]) -> dict[int, cp_model.IntVar]:
        """Given literals with their modes, of which at most one holds."""
        groups: dict[int, list[cp_model.IntVar]] = {}
        for mode, literal in chosen:
            groups.setdefault(int(self.data.modes[mode].machine), []).append(literal)
        return {machine: self.one_of(literals) for machine, literals in groups.items()}

    def one_of(self, literals: Sequence[cp_model.IntVar]) -> cp_model.IntVar:
        """Whether one of these holds, where no two may."""
        if len(literals) == 1:
            return literals[0]
        literal = self.model.new_bool_var("")
        self.model.add_exactly_one([*literals, ~literal])
        return literal


def limits_of(variable: cp_model.IntVar) -> tuple[int, int]:
    domain = list(variable.proto.domain)
    return domain[0], domain[-1]


def weighted(variables: Sequence[Any], factors: Sequence[int]) -> Any:
    return cp_model.LinearExpr.weighted_sum(variables, factors)
