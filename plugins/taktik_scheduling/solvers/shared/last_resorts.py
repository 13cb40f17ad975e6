"""Attempts for a shop in which the priority rules got stuck, though no deadline or pin need be to blame.

The orders are placed one after another, each whole and with many retries. One that still breaks a rule of its own goes
to the end, where it has the shop to itself, and takes its ways and the order of its tasks by chance.
"""

from collections.abc import Callable, Iterator

import numpy as np

from taktik_engines.arrays import Flags, Floats
from taktik_scheduling.bounds import safe_horizon, usable_modes
from taktik_scheduling.data import INVALID, NEVER, NONE, ShopData, ShopTimetable
from taktik_scheduling.engine.builder import Builder
from taktik_scheduling.engine.layout import all_pending, begun_first, patience_for
from taktik_scheduling.engine.misses import lag_misses
from taktik_scheduling.model import features_of

_MOST_ATTEMPTS = 60
# The places that all attempts together may seek: for each task, and at most.
_EFFORT_PER_TASK, _MOST_EFFORT = 5_000, 1_000_000


def last_resorts(data: ShopData, stuck: ShopTimetable, should_stop: Callable[[], bool]) -> Iterator[ShopTimetable]:
    """They end with the first plan."""
    if not data.has_maximum_lags and {"skills", "setup_work", "holding", "materials"}.isdisjoint(
        features_of(data.shop)
    ):
        return
    builder, rng = Builder(data.shop, is_compiled=True), np.random.default_rng(0)
    job, usable = data.tasks["job"], usable_modes(data.shop)
    turns = np.full(len(data.jobs), float(NEVER))
    np.minimum.at(turns, job, stuck.start)
    within, modes, waits = data.rank / len(job), np.full(len(job), NONE), np.zeros(len(job), np.int64)
    limit = min(_EFFORT_PER_TASK * len(job), _MOST_EFFORT)
    for attempt in range(_MOST_ATTEMPTS):
        keys = np.argsort(np.argsort(turns, kind="stable"))[job] + within
        pending = all_pending(data, begun_first(data, keys), patience=patience_for(data), rotation=attempt)
        pending.requests["mode"], pending.requests["is_free"], pending.requests["not_before"] = (
            modes,
            modes != NONE,
            waits,
        )
        if (timetable := builder.built(pending, should_stop)) is None:
            return
        yield timetable
        if timetable.priorities != INVALID or builder.effort > limit or should_stop():
            return
        is_stuck = _stuck_jobs(data, timetable)
        if not is_stuck.any():
            if data.plant is None or not len(data.plant.flows):  # only deadlines and pins are missed
                return
            turns = _givers_first(data) if attempt == 0 else rng.random(len(turns))
            within = within if attempt == 0 else rng.random(len(job))
            continue
        turns[is_stuck] = turns.max() + 1 + rng.random(is_stuck.sum())
        tasks, chances = np.flatnonzero(is_stuck[job]), rng.random(len(usable)) + ~usable
        within[tasks] = rng.random(len(tasks))
        modes[tasks] = np.flatnonzero(chances == data.least(chances)[data.modes["task"]])[tasks]
        # A task is placed before its followers, so one of them can take its machine first only if it waits.
        waits[tasks] = (data.now + rng.integers(0, 2 + 2 * data.shortest[tasks].sum(), len(tasks))) * (
            rng.random(len(tasks)) < 0.3
        )


def _stuck_jobs(data: ShopData, timetable: ShopTimetable) -> Flags:
    """Those that miss a maximum lag, find no time at all, or get in the way of a hold or a setup."""
    tasks = [miss.task for miss in lag_misses(data, timetable)]
    tasks += data.links["source"][np.isin(data.links["target"], tasks) & (data.links["most"] < NEVER)].tolist()
    tasks += np.flatnonzero(timetable.end > safe_horizon(data.shop)).tolist()
    is_stuck = np.zeros(len(data.jobs), bool)
    is_stuck[data.tasks["job"][np.array([*tasks, *timetable.cramped], np.int64)]] = True
    return is_stuck


def _givers_first(data: ShopData) -> Floats:
    """By job: those that give more than they take, the most modest first; then the others, the most generous first."""
    assert data.plant is not None
    flows, counts = data.plant.flows, data.plant.tasks["stop_flow"] - data.plant.tasks["first_flow"]
    totals = np.maximum(np.bincount(flows["material"], flows["taken"]), 1)[flows["material"]]
    job = np.repeat(data.tasks["job"], counts)
    taken, given = (np.bincount(job, flows[field] / totals, len(data.jobs)) for field in ("taken", "given"))
    return np.asarray(np.where(given >= taken, taken, 2 * (taken.max() + given.max()) + 1 - given))
