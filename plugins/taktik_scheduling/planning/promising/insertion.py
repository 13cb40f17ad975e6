"""Puts an order into a plan with the engine, so that only what is in its way moves, and only to a later time."""

from collections.abc import Callable, Collection, Mapping

import numpy as np

from taktik.exact import MILLION, millionths
from taktik_engines.arrays import Flags
from taktik_scheduling.data import INVALID, NEVER, NONE, ShopTimetable
from taktik_scheduling.data.crews import crews_of
from taktik_scheduling.engine.builder import Builder
from taktik_scheduling.engine.layout import all_pending, begun_first
from taktik_scheduling.model import Schedule, Shop
from taktik_scheduling.planning.changes import Entries
from taktik_scheduling.planning.subshop import with_ancestors

_MOST_ROUNDS = 60


class Insertion:
    def __init__(self, shop: Shop, base: Entries, names: Collection[str], should_stop: Callable[[], bool]) -> None:
        """`base` is the plan as it holds, and `names` are the order's tasks."""
        self._builder, self._should_stop = Builder(shop), should_stop
        self._data = data = self._builder.data
        self._per_tick = int(data.tick * MILLION)
        entries = [base.get(name) for name in data.task_names]
        needed = with_ancestors(shop, names)
        self._is_urgent = np.array([name in needed for name in data.task_names], bool)
        self._is_placed = np.array([entry is not None for entry in entries], bool)
        pinned = {task.name for task in shop.tasks if task.pinned and not task.actual}
        before_a_pin = with_ancestors(shop, pinned)
        self._leads_to_a_pin = self._is_placed & np.array([name in before_a_pin for name in data.task_names], bool)
        starts = [entry and (entry.start if entry.resume is None else entry.resume) for entry in entries]
        self._starts = np.array([millionths(start or 0) // self._per_tick for start in starts], np.int64)
        self._turns = np.argsort(np.lexsort((data.rank, data.shortest > 0, self._starts)))
        self._modes, machines = np.full(len(entries), NONE), [*shop.machines, None]
        for number, (task, machine, mode) in enumerate(data.modes[["task", "machine", "number"]].tolist()):
            if (entry := entries[task]) and entry.machine == machines[machine] and entry.mode in (None, mode):
                self._modes[task] = number
        self._crews = crews_of(data, entries, self._modes) if data.plant else None

    def in_the_gaps(self) -> Schedule | None:
        return self._schedule(self._built(self._is_placed))

    def ahead_of_others(self, limits: Mapping[str, int]) -> Schedule | None:
        """It comes first. An order that would then pass its limit keeps its places instead, until none does."""
        data, jobs = self._data, self._data.tasks["job"]
        ends = [limits[name] // self._per_tick if name in limits else NEVER for name in data.task_names]
        latest = np.minimum(ends, data.tasks["latest_end"])
        stays = np.zeros(len(data.tasks), bool)
        for _ in range(_MOST_ROUNDS):
            if (timetable := self._built(stays)) is None:
                return None
            too_late = np.flatnonzero((timetable.end > latest) & self._is_placed & ~stays)
            if not len(too_late) and timetable.priorities == INVALID and (self._leads_to_a_pin & ~stays).any():
                stays |= self._leads_to_a_pin  # a task may have been pushed past the pin of the one that waits for it
                continue
            if not len(too_late):
                return self._schedule(timetable)
            # Others may be late only because the first to be pushed has pushed them.
            pushed = np.flatnonzero(np.isin(jobs, jobs[too_late]) & (timetable.start > self._starts) & self._is_placed)
            first = min(pushed, key=self._turns.__getitem__, default=too_late[0])
            stays |= (jobs == jobs[first]) & self._is_placed
        return None

    def _built(self, stays: Flags) -> ShopTimetable | None:
        """First those that stay, then the order, then the other planned tasks in their turns, and last any new ones."""
        stage = np.select([stays, self._is_urgent, self._is_placed], [0, 1, 2], 3)
        pending = all_pending(self._data, begun_first(self._data, self._turns + len(stage) * stage))
        keeps_its_way = (stage == 0) | (stage == 2)
        pending.requests["mode"] = np.where(keeps_its_way, self._modes, NONE)
        pending.requests["not_before"] = np.where(keeps_its_way, self._starts, 0)
        pending.requests["is_free"] = stage != 2  # one that is pushed may take another machine
        return self._builder.built(pending, self._should_stop, self._crews)

    def _schedule(self, timetable: ShopTimetable | None) -> Schedule | None:
        if timetable is None or timetable.priorities == INVALID:
            return None
        return Schedule.parse(self._builder.timetables.decode(timetable))
