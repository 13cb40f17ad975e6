"""Plans that stay near the earlier one: it is pushed later, or only what no longer fits finds another place."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from taktik_engines.arrays import Flags, Ints
from taktik_scheduling.bounds import earliest_of
from taktik_scheduling.data import NEVER, NONE, ShopData, ShopTimetable
from taktik_scheduling.data.crews import crews_of
from taktik_scheduling.engine.builder import Builder
from taktik_scheduling.engine.layout import all_pending, begun_first
from taktik_scheduling.model import tasks_to_do


class Repair(NamedTuple):
    pushes: bool
    """Whether every task keeps its machine and its turn. Otherwise those that no longer fit go into the gaps."""
    new_ones_wait: bool
    """Whether new tasks come after all others. Otherwise each has its turn as soon as it could be ready."""


PUSHES = (Repair(True, False), Repair(True, True))
REPAIRS = (Repair(False, True), Repair(False, False), *PUSHES)


def repaired(
    builder: Builder, should_stop: Callable[[], bool], repairs: tuple[Repair, ...] = REPAIRS
) -> Iterator[ShopTimetable]:
    """Nothing where no task is planned."""
    data = builder.data
    if not (is_planned := data.tasks["planned_start"] > -NEVER).any():
        return
    modes, ready = _planned_modes(data), earliest_of(data.shop).start
    starts = np.where(is_planned, data.tasks["planned_start"], ready)
    # Of those that start together, one that takes no time comes first.
    turns = np.argsort(np.lexsort((data.rank, data.shortest > 0, starts))).astype(float)
    fits = _still_fit(data, modes, ready)
    crews = crews_of(data, [task.planned for task in tasks_to_do(data.shop)], modes) if data.plant else None

    has_new_ones = (~is_planned & (data.tasks["is_begun"] == 0)).any()
    for repair in (repair for repair in repairs if repair.new_ones_wait or has_new_ones):
        stays = modes != NONE if repair.pushes else fits
        waits = np.where(is_planned, ~fits & (not repair.pushes), repair.new_ones_wait)
        keys = turns + len(turns) * waits
        pending = all_pending(data, begun_first(data, keys), keeps_order=repair.pushes, work_charge=1, setup_charge=1)
        pending.requests["mode"] = np.where(stays, modes, NONE)
        pending.requests["is_free"] = stays
        pending.requests["not_before"] = np.where(stays, np.maximum(starts, 0), 0)
        if (timetable := builder.built(pending, should_stop, crews)) is None:
            return
        yield timetable


def _planned_modes(data: ShopData) -> Ints:
    """By task; NONE if it is new, or if its planned machine can no longer run it."""
    numbers = [(task.planned and task.planned.mode) or 0 for task in tasks_to_do(data.shop)]
    tasks = data.tasks[data.modes["task"]]
    on_machine = (data.modes["machine"] == tasks["planned_machine"]) & (tasks["planned_start"] > -NEVER)
    modes = np.full(len(data.tasks), NONE)
    for chosen in (on_machine, on_machine & (data.modes["number"] == np.array(numbers)[data.modes["task"]])):
        modes[data.modes["task"][chosen]] = np.flatnonzero(chosen)
    return modes


def _still_fit(data: ShopData, modes: Ints, ready: Ints) -> Flags:
    """Whether each task can start as planned, and would end before the next one that is planned on its machine."""
    starts = data.tasks["planned_start"]
    fits: Flags = (modes != NONE) & (starts >= ready)
    following: dict[int, int] = {}
    for task in sorted(np.flatnonzero(fits).tolist(), key=lambda task: (-starts[task], -data.shortest[task])):
        mode, start = data.modes[modes[task]], int(starts[task])
        first, end = data.calendars[mode.calendar].earliest_run(mode, start)
        limit = following.get(mode.machine, NEVER - 1)
        fits[task] = first == start and (end <= limit or (start == limit and data.is_in_oven[modes[task]]))
        if fits[task] and mode.machine != NONE:
            following[mode.machine] = start
    return fits
