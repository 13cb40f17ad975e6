"""The fewest limits to lift, and then the least misses, by CP-SAT. The limits are wishes on a shop without them."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from taktik.exact import MILLION
from taktik_engines import cpsat
from taktik_engines.limits import LARGEST_CP_SUM
from taktik_scheduling.bounds import safe_horizon
from taktik_scheduling.bounds.horizon import last_tick
from taktik_scheduling.data import INVALID, NEVER, Timetables, shop_data_of
from taktik_scheduling.data.calendar import ALWAYS_OPEN
from taktik_scheduling.model import Schedule, Scheduling, in_numbers
from taktik_scheduling.model.records import Link, Pinned
from taktik_scheduling.relaxing.limits import Limit, limits_of
from taktik_scheduling.solvers.general.cp_sat.shop.model import ShopModel
from taktik_scheduling.solvers.general.cp_sat.shop.size import terms, why_too_large
from taktik_scheduling.solvers.general.cp_sat.shop.strategy import PARAMETERS

_MOST_TERMS = 50_000


class Effort(NamedTuple):
    workers: int
    seed: int
    should_stop: Callable[[], bool]


def least_missing(shop: Scheduling, loose: Scheduling, known: Schedule, effort: Effort) -> Iterator[Schedule]:
    """Ever better plans of `loose`, which has the shop's grid and none of its limits."""
    loose, timetables = in_numbers(loose), Timetables(shop_data_of(loose))
    best = timetables.encode(known)
    per_tick = int(timetables.data.tick * MILLION)
    pins = [limit.time // per_tick for limit in limits_of(shop) if limit.kind == "pinned start"]
    reach = max([int(best.end.max(initial=0)), *pins])
    # Among shifts a longer horizon makes a larger model, and is seldom of use.
    period = timetables.data.period
    horizon = min(reach + safe_horizon(loose), 2 * (reach + period) if period > 1 else NEVER, last_tick(loose))
    if terms(timetables.data, horizon) > _MOST_TERMS or why_too_large(loose):
        return
    model = ShopModel(loose, np.full(len(best.mode), horizon))
    if not model.build(effort.should_stop):
        return
    wishes = _Wishes(model, in_numbers(shop))
    for objective in wishes.added():
        found: list[Sequence[int]] = []
        model.model.clear_hints()  # type: ignore[no-untyped-call]
        if best.priorities != INVALID:
            model.tasks.hint(best)
        model.model.minimize(sum(objective))
        cpsat.solve(model.model, effort, on_solution=found.append, parameters=PARAMETERS)
        if not found:
            return
        best = model.timetable(found[-1])
        yield Schedule.parse(timetables.decode(best))
        model.model.add(sum(objective) <= sum(found[-1][variable.index] for variable in objective))


class _Wishes:
    def __init__(self, model: ShopModel, shop: Scheduling) -> None:
        self._model, self._tasks, self._data, self._shop = model.model, model.tasks, model.tasks.data, shop
        self._numbers = {name: number for number, name in enumerate(self._data.task_names)}
        self._per_tick = int(self._data.tick * MILLION)
        self._by_name = {task.name: task for task in shop.tasks}

    def added(self) -> tuple[list[Any], list[Any]]:
        """Whether each rule is lifted, and by how much each limit is missed."""
        limits = limits_of(self._shop)
        lifted = {rule: self._model.new_bool_var("") for rule in dict.fromkeys(limit.rule for limit in limits)}
        misses = [self._model.new_int_var(0, LARGEST_CP_SUM // (4 * len(limits)), "") for _ in limits]
        for limit, miss in zip(limits, misses, strict=True):
            for excess in self._excesses(limit):
                self._model.add(miss >= excess)
            self._model.add(miss == 0).only_enforce_if(~lifted[limit.rule])
        return list(lifted.values()), misses

    def _excesses(self, limit: Limit) -> Iterator[Any]:
        """The limit is kept if none is above 0."""
        starts, ends, time = self._tasks.starts, self._tasks.ends, limit.time // self._per_tick
        if limit.kind == "job deadline":
            members = (task for task in self._shop.tasks if task.job == limit.name and not task.actual)
            yield from (ends[self._numbers[task.name]] - time for task in members)
            return
        task, number = self._by_name[limit.name], self._numbers[limit.name]
        if limit.kind == "task deadline":
            yield ends[number] - time
        elif limit.kind == "maximum lag":
            link = task.links[limit.link]
            since = self._moment(link.task, link.kind[0], link)
            yield self._moment(task.name, link.kind[1], link) - since - time
        elif limit.kind == "pinned start":
            yield from (starts[number] - time, time - starts[number])
        elif pin := task.pinned:
            record = self._data.tasks[number]
            yield sum(
                literal
                for mode in range(record.first_mode, record.stop_mode)
                if not self._fits(mode, pin)
                for literal in self._tasks.in_mode[mode]
            )

    def _moment(self, name: str, end: str, link: Link) -> Any:
        """The task's start or finish, on the clock that the link counts by."""
        if (fixed := self._data.fixed_moments.get((name, end == "F"))) is not None:
            worked = self._data.calendars[self._data.shop_calendar if link.on_shift else ALWAYS_OPEN].worked
            return worked(fixed) - worked(0)
        number = self._numbers[name]
        time = (self._tasks.ends if end == "F" else self._tasks.starts)[number]
        return self._tasks.open_until(self._data.shop_calendar, time) if link.on_shift else time

    def _fits(self, number: int, pin: Pinned) -> bool:
        mode, machines = self._data.modes[number], [*self._shop.machines, None]
        return pin.machine in (None, machines[mode.machine]) and pin.mode in (None, mode.number)
