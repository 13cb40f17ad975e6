"""The staff of runs and setups, and what follows from it: the amounts that they hold, and their calendars."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from taktik_engines.arrays import Ints
from taktik_scheduling.data import NONE, Calendar, ShopData
from taktik_scheduling.data.calendar import ALWAYS_OPEN

Demands = Mapping[int, tuple[Any, int]]
"""By resource, an amount or a variable for it, and the most that this can be."""


class Crew(NamedTuple):
    demands: Demands
    follows: Mapping[int, Any]
    """By calendar, True or the literal of whether it does."""
    most_calendars: int
    """Of those that it may or may not follow."""


class Variant(NamedTuple):
    calendar: int
    conditions: list[Any]


class Crews:
    def __init__(self, model: cp_model.CpModel, data: ShopData) -> None:
        self.calendars = list(data.calendars)
        """With those that crews follow together."""
        self._model, self._data = model, data
        self._counts: dict[tuple[int, int | None], list[list[cp_model.IntVar]]] = {}
        self.fixed, self.of_task, self._together = cache(self._fixed), cache(self._of_task), cache(self._combined)

    def _fixed(self, first: int, stop: int) -> Demands:
        return {resource: (amount, amount) for resource, amount in self._data.needs[first:stop].tolist()}

    def _of_task(self, task: int, mode: int | None) -> Crew:
        """Of its run in this mode, or without one of its setup."""
        model, plant = self._model, self._data.plant
        assert plant is not None
        record = plant.tasks[task]
        calendar, first, stop = record.setup_calendar, record.first_setup_need, record.stop_setup_need
        if mode is not None:
            calendar, first, stop = (
                plant.modes[mode].calendar,
                plant.modes[mode].first_need,
                plant.modes[mode].stop_need,
            )
        demands, users = dict(self.fixed(first, stop)), dict[int, list[cp_model.IntVar]]()
        needs, self._counts[task, mode] = [need for _, need in plant.skills_of(task, mode)], []
        for need in needs:
            members = plant.candidates[need.first_candidate : need.stop_candidate].tolist()
            counts = [model.new_int_var(0, int(need.units), "") for _ in members]
            model.add(sum(counts) == int(need.units))
            self._counts[task, mode].append(counts)
            for (resource, each), count in zip(members, counts, strict=True):
                amount, most = demands.get(resource, (0, 0))
                demands[resource] = amount + each * count, most + each * int(need.units)
                users.setdefault(int(plant.openings[resource]), []).append(count)
        follows: dict[int, Any] = {
            number: self._is_any(counts) for number, counts in users.items() if number != calendar
        }
        demands = {resource: (self._variable(amount, most), most) for resource, (amount, most) in demands.items()}
        return Crew(demands, follows | {int(calendar): True}, sum(int(need.units) for need in needs))

    def of_load(self, head: Crew, mates: Sequence[tuple[Crew, Any]]) -> Crew:
        """Each mate with the literal of whether it is in the load."""
        model, demands, follows = self._model, dict(head.demands), dict(head.follows)
        for resource in {resource for crew, _ in mates for resource in crew.demands}:
            own, most = head.demands.get(resource, (0, 0))
            others = [(crew.demands[resource], is_in) for crew, is_in in mates if resource in crew.demands]
            most = max(most, *(demand[1] for demand, _ in others))
            demands[resource] = (largest := model.new_int_var(0, most, "")), most
            model.add(largest >= own)
            for (amount, _), is_in in others:
                model.add(largest >= amount).only_enforce_if(is_in)
        for number in {number for crew, _ in mates for number in crew.follows if head.follows.get(number) is not True}:
            causes = [self._both(crew.follows[number], is_in) for crew, is_in in mates if number in crew.follows]
            follows[number] = self._is_any([*causes, *([head.follows[number]] if number in head.follows else [])])
        return Crew(demands, follows, len(follows) if mates else head.most_calendars)

    def variants(self, crew: Crew, also: int = ALWAYS_OPEN) -> Iterator[Variant]:
        """One for each set of calendars that it may follow."""
        sure = frozenset([also, *(number for number, does in crew.follows.items() if does is True)])
        optional = {
            number: does
            for number, does in crew.follows.items()
            if number not in sure and self._together(sure | {number}) != self._together(sure)
        }
        for count in range(min(crew.most_calendars, len(optional)) + 1):
            for some in combinations(optional, count):
                conditions = [does if number in some else ~does for number, does in optional.items()]
                yield Variant(self._together(sure.union(some)), conditions)

    def staff(self, values: Sequence[int], modes: Ints) -> Ints:
        """By slot, in a solution."""
        plant = self._data.plant
        assert plant is not None
        staff = np.full(plant.slots, NONE)
        for (task, mode), counts in self._counts.items():
            if mode is None or mode == modes[task]:
                for (slot, need), each in zip(plant.skills_of(task, mode), counts, strict=True):
                    units = [values[count.index] for count in each]
                    staff[slot : slot + need.units] = need.first_candidate + np.repeat(np.arange(len(each)), units)
        return staff

    def _combined(self, numbers: frozenset[int]) -> int:
        calendar = Calendar.combined([self.calendars[at] for at in numbers], lambda rows: rows.min(axis=0) > 0)
        if (same := next((at for at, other in enumerate(self.calendars) if calendar.is_same(other)), None)) is not None:
            return same
        self.calendars.append(calendar)
        return len(self.calendars) - 1

    def _variable(self, amount: Any, most: int) -> Any:
        """A cumulative takes no sums."""
        if isinstance(amount, int):
            return amount
        variable = self._model.new_int_var(0, most, "")
        self._model.add(variable == amount)
        return variable

    def _is_any(self, counts: Sequence[Any]) -> cp_model.IntVar:
        literal = self._model.new_bool_var("")
        self._model.add(sum(counts) >= 1).only_enforce_if(literal)
        self._model.add(sum(counts) == 0).only_enforce_if(~literal)
        return literal

    def _both(self, first: Any, second: Any) -> Any:
        if first is True:
            return second
        literal = self._model.new_bool_var("")
        self._model.add_min_equality(literal, [first, second])
        return literal
