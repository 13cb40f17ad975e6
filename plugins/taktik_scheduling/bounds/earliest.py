"""The least setup that each mode can have, and how early each task could be were the others out of its way."""

from typing import NamedTuple

import numpy as np

from taktik_engines.arrays import Ints
from taktik_scheduling.bounds.supplies import earliest_supplies
from taktik_scheduling.data import NEVER, NONE, ShopData, shop_data_of
from taktik_scheduling.data.calendar import ALWAYS_OPEN
from taktik_scheduling.model import Shop, per_shop, uses_only

# Under these each task works at least its whole duration once its links allow it. A begun task is its rest, with a
# setup of 0, and a transfer is the two links that follow from it. A later source never lets a lag in working time end
# earlier. Staff, setup work, holds and loads only add to a task's waits or its length; an oven's setups count as 0.
_FEATURES = (
    "objectives", "deadlines", "links", "resources", "stocks", "modes", "calendars", "setups", "pins", "progress",
    "dated_hours", "working_time", "begun",
    "skills", "setup_work", "holding", "batching", "materials", "transfer", "earliness", "costs",
)  # fmt: skip


class LeastSetups(NamedTuple):
    """By mode."""

    at_all: Ints
    on_a_change: Ints
    """As the first task of its family on the machine, facts aside."""


class Earliest(NamedTuple):
    """By task; NEVER if it cannot run."""

    start: Ints
    end: Ints
    tail: Ints
    """The least time from its end to the end of its job."""


class _ModeGroup(NamedTuple):
    """A task's modes that share a calendar, and that all may pause or all may not."""

    calendar: int
    ready: int
    """The first moment at which one of their machines can be set up."""
    shortest_mode: int
    shortest: int
    longest: int


@per_shop
def least_setups(shop: Shop) -> LeastSetups:
    data = shop_data_of(shop)
    at_all, on_a_change = np.zeros((2, len(data.modes)), np.int64)
    others = data.setup_tables.shape[2] - 1
    for number, modes in enumerate(data.modes_by_machine):
        if not data.has_setups(number) or data.is_in_oven[modes[0]] or not uses_only(shop, _FEATURES):
            continue
        machine, untabled = data.machines[number], data.modes["setup"][modes]
        family = data.tasks["family"][data.modes["task"][modes]]
        families, kind, counts = np.unique(family, return_inverse=True, return_counts=True)
        # Two of the families that no table names stand for them all, so that one is left beside the mode's own.
        before = families[: np.searchsorted(families, others) + 2]
        tabled = data.setup_tables[machine.table][np.minimum(before, others)][:, np.minimum(families, others)]
        differs = before[:, None] != families
        least = np.where(differs & (tabled != NONE), tabled, NEVER).min(axis=0)[kind]
        least = np.where((differs & (tabled == NONE)).any(axis=0)[kind], np.minimum(least, untabled), least)
        on_a_change[modes] = np.minimum(least, data.setups(np.full(len(modes), machine.family), modes))
        within_family = np.where(counts[kind] > 1, data.setups(family, modes), NEVER)
        at_all[modes] = np.minimum(on_a_change[modes], within_family)
    return LeastSetups(at_all, on_a_change)


@per_shop
def earliest_of(shop: Shop) -> Earliest:
    data = shop_data_of(shop)
    if not uses_only(shop, _FEATURES):
        return Earliest(*np.zeros((3, len(data.tasks)), np.int64))
    links, ranges = data.links.tolist(), data.tasks[["first_link", "stop_link"]].tolist()
    starts = np.maximum(data.tasks["earliest_start"], earliest_supplies(data)).tolist()
    ends = data.tasks["earliest_end"].tolist()
    groups = _mode_groups(data, _ready_times(data, least_setups(shop).on_a_change))
    for task in data.graph.order:
        limits = [starts[task], ends[task]]
        for source, _, from_end, to_end, least, _, calendar in links[slice(*ranges[task])]:
            since = ends[source] if from_end else starts[source]
            limits[to_end] = max(limits[to_end], data.after_lag(calendar, since, least))
        runs = [_earliest_run(data, group, *limits) for group in groups[task]] or [(NEVER, NEVER)]
        starts[task], ends[task] = map(min, zip(*runs, strict=True))
    tails, shortest, job = [0] * len(starts), data.shortest.tolist(), data.tasks["job"].tolist()
    for task in reversed(data.graph.order):
        for source, _, from_end, to_end, least, _, calendar in links[slice(*ranges[task])]:
            # A negative lag in working time may reach back over any number of nights.
            if from_end and job[source] == job[task] and (least >= 0 or calendar == ALWAYS_OPEN):
                tails[source] = max(tails[source], least + tails[task] + (0 if to_end else shortest[task]))
    return Earliest(*(np.array(values, np.int64) for values in (starts, ends, tails)))


@per_shop
def earliest_job_ends(shop: Shop) -> Ints:
    return shop_data_of(shop).job_ends(earliest_of(shop).end)


def _ready_times(data: ShopData, setups: Ints) -> Ints:
    """By mode. Some task of its family is the first of that on the machine, and has a setup on a change."""
    ready = np.zeros(len(data.modes), np.int64)
    for machine, modes in zip(data.machines, data.modes_by_machine, strict=True):
        families, kind = np.unique(data.tasks["family"][data.modes["task"][modes]], return_inverse=True)
        least = np.full(len(families), NEVER)
        np.minimum.at(least, kind, setups[modes])
        lengths, index = np.unique(least[kind], return_inverse=True)
        done = [data.calendars[machine.calendar].after(int(machine.free_at), length) for length in lengths.tolist()]
        has_to_wait = data.tasks["is_begun"][data.modes["task"][modes]] == 0
        ready[modes] = np.maximum(np.array(done, np.int64)[index], machine.begun_until * has_to_wait)
    return ready


def _mode_groups(data: ShopData, ready: Ints) -> list[list[_ModeGroup]]:
    """By task."""
    task, calendar, duration = (data.modes[field] for field in ("task", "calendar", "duration"))
    kind = 2 * (task * len(data.calendars) + calendar) + data.modes["pausable"]
    order = np.lexsort((duration, kind))
    firsts = np.flatnonzero(np.diff(kind[order], prepend=NONE))
    shortest, lengths = order[firsts], np.where(data.may_stretch, NEVER, duration)
    first_ready, longest = np.minimum.reduceat(ready[order], firsts), np.maximum.reduceat(lengths[order], firsts)
    rows = np.array([task[shortest], calendar[shortest], first_ready, shortest, duration[shortest], longest]).T
    groups: list[list[_ModeGroup]] = [[] for _ in data.task_names]
    for owner, *fields in rows.tolist():
        groups[owner].append(_ModeGroup(*fields))
    return groups


def _earliest_run(data: ShopData, group: _ModeGroup, least_start: int, least_end: int) -> tuple[int, int]:
    """No start and no end of these modes is earlier."""
    start = max(least_start, group.ready)
    if start >= NEVER or least_end >= NEVER:
        return NEVER, NEVER
    if group.calendar == ALWAYS_OPEN:
        return max(start, least_end - group.longest), max(start + group.shortest, least_end)
    start, end = data.calendars[group.calendar].earliest_run(data.modes[group.shortest_mode], start)
    return (NEVER, NEVER) if end >= NEVER else (start, max(end, least_end))
