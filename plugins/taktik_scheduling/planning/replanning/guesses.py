"""Where a report named no machine, the old plan knows better than the guess that stands in for it."""

import math

from taktik.exact import exact, plain
from taktik_scheduling.model import Scheduling, Task, Way, actual_ways, grid_of, in_numbers
from taktik_scheduling.model.records import Actual
from taktik_scheduling.planning.changes import Entries
from taktik_scheduling.planning.replanning.runs import planned_way


def with_planned_machines(shop: Scheduling, old: Entries) -> Scheduling:
    """A machine that is reported to be at work on another task is no candidate."""
    if not any(task.has_guessed_machine for task in shop.tasks):
        return shop
    busy = {
        task.actual.machine for task in shop.tasks if task.actual and task.is_begun and not task.has_guessed_machine
    }
    tasks = []
    for task in shop.tasks:
        way = planned_way(shop, task, old[task.name]) if task.has_guessed_machine and task.name in old else None
        if task.actual and way and not (task.is_begun and way.machine in busy - {None}):
            task = task.model_copy(update={"actual": _moved(shop, task, task.actual, way)})
        tasks.append(task)
    return shop.model_copy(update={"tasks": tasks})


def _moved(shop: Scheduling, task: Task, actual: Actual, way: Way) -> Actual:
    remaining, guess = actual.remaining, actual_ways(task, shop)[0]
    if remaining and guess.duration and "remaining" in actual.guessed:
        share, step = exact(remaining) / exact(guess.duration), grid_of(in_numbers(shop))
        remaining = plain(math.ceil(share * exact(way.duration) / step) * step)
    return actual.model_copy(update={"machine": way.machine, "mode": way.mode, "remaining": remaining})
