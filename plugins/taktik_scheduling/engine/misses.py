"""What an attempt that is no plan has missed."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import taktik
from taktik.exact import MILLION
from taktik.wording import quoted
from taktik_scheduling.bounds.horizon import last_tick, safe_horizon
from taktik_scheduling.bounds.obstacles import limit_name
from taktik_scheduling.data import NEVER, ShopData, ShopTimetable
from taktik_scheduling.model import tasks_to_do
from taktik_scheduling.model.limits import MOST_YEARS
from taktik_scheduling.model.phrases import span, together
from taktik_scheduling.model.rules.dated_hours import has_passing_hours

_MOST_NAMED = 10
_LAST_YEAR = f"the limit of {MOST_YEARS} years"
_LAST_SHIFT = "the end of a roster or of overtime"


class Miss(NamedTuple):
    task: int
    ticks: int
    rule: str


def misses_of(data: ShopData, timetable: ShopTimetable) -> Iterator[Miss]:
    """Of deadlines, pins, maximum lags, the last shift and the last year."""
    tasks = tasks_to_do(data.shop)
    for field, times in (("latest_end", timetable.end), ("latest_start", timetable.start)):
        for task in np.flatnonzero((times > data.tasks[field]) & (times < NEVER)).tolist():
            yield Miss(task, int(times[task] - data.tasks[field][task]), limit_name(data, tasks[task], task, field))
    if has_passing_hours(data.shop):
        for task in np.flatnonzero(timetable.end > safe_horizon(data.shop))[:1].tolist():
            yield Miss(task, int(timetable.end[task]) - safe_horizon(data.shop), _LAST_SHIFT)
    elif data.shop.shifts and (excess := int(timetable.end.max(initial=0)) - last_tick(data.shop)) > 0:
        yield Miss(int(timetable.end.argmax()), excess, _LAST_YEAR)
    yield from lag_misses(data, timetable)


def lag_misses(data: ShopData, timetable: ShopTimetable) -> Iterator[Miss]:
    tasks, ends = tasks_to_do(data.shop), (timetable.start, timetable.end)
    for source, target, from_end, to_end, _, most, calendar in data.links[data.links["most"] < NEVER].tolist():
        worked = data.calendars[calendar].worked
        if (excess := worked(int(ends[to_end][target])) - worked(int(ends[from_end][source])) - most) > 0:
            rule = f"the maximum lag from {quoted(tasks[source].name)} to {quoted(tasks[target].name)}"
            yield Miss(target, excess, rule)


def report_miss(run: taktik.Run, data: ShopData, timetable: ShopTimetable) -> None:
    worst: dict[str, int] = {}
    for miss in misses_of(data, timetable):
        worst[miss.rule] = max(worst.get(miss.rule, 0), miss.ticks)
    if worst:
        rules = sorted(worst, key=lambda rule: -worst[rule])
        # Past the last year no shifts are laid out, so it is not known by how much that is missed.
        spans = {rule: span(data.shop, int(ticks * data.tick * MILLION)) for rule, ticks in worst.items()}
        texts = [rule if rule in (_LAST_YEAR, _LAST_SHIFT) else f"{rule} by {spans[rule]}" for rule in rules]
        distance = float(sum(worst.values()) * data.tick)
        run.report_miss(distance, f"The nearest attempt missed {together(texts, _MOST_NAMED)}.")
