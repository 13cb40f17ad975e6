"""Plans in which orders wait before they begin, so that they end just in time and spend little time in the shop."""

from collections.abc import Callable, Iterator

import numpy as np

from taktik_scheduling.data import NEVER, ShopTimetable
from taktik_scheduling.engine.builder import Builder
from taktik_scheduling.engine.layout import all_pending, begun_first
from taktik_scheduling.model import MEASURES, named_measures
from taktik_scheduling.solvers.shared.structure import latest_starts

_ROUNDS = 8
_RETREAT = 0.6


def just_in_time(builder: Builder, early: ShopTimetable, should_stop: Callable[[], bool]) -> Iterator[ShopTimetable]:
    """Each task waits for its latest start. An order that then ends too late waits less in the next round."""
    data, measures = builder.data, named_measures(builder.data.shop)
    if not len(data.tasks) or not any(MEASURES[name].rewards_waiting for name in measures):
        return
    job, aims = data.tasks["job"], data.job_ends(early.end)
    if "earliness" in measures:
        aims = np.maximum(aims, np.where(data.jobs["due"] < NEVER, data.jobs["due"], 0))
    latest = latest_starts(data, np.minimum(aims[job], data.tasks["latest_end"]).astype(float))
    waits, shares = np.maximum(latest - early.start, 0) * (data.tasks["is_begun"] == 0), np.ones(len(data.jobs))
    for _ in range(_ROUNDS):
        starts = early.start + (waits * shares[job]).astype(np.int64)
        pending = all_pending(data, begun_first(data, starts), work_charge=1, setup_charge=1)
        pending.requests["not_before"] = starts
        if (timetable := builder.built(pending, should_stop)) is None or should_stop():
            return
        yield timetable
        if not (is_late := data.job_ends(timetable.end) > aims).any():
            return
        shares[is_late] *= _RETREAT
