"""What every plan misses, and by how much at least, since a task could not do better even alone."""

from taktik.exact import MILLION
from taktik_scheduling.bounds import earliest_of
from taktik_scheduling.data import shop_data_of
from taktik_scheduling.data.calendar import ALWAYS_OPEN
from taktik_scheduling.model import Scheduling, Task, in_numbers, tasks_to_start, ways_of
from taktik_scheduling.model.records import Link
from taktik_scheduling.relaxing.limits import Misses, limits_of


def sure_misses(shop: Scheduling, loose: Scheduling) -> Misses:
    """`loose` has the shop's grid, and none of its limits."""
    shop, data, earliest = in_numbers(shop), shop_data_of(loose), earliest_of(loose)
    numbers, tasks = {name: at for at, name in enumerate(data.task_names)}, {task.name: task for task in shop.tasks}
    per_tick = int(data.tick * MILLION)

    def soonest(name: str, end: str) -> int:
        return int((earliest.end if end == "F" else earliest.start)[numbers[name]]) * per_tick

    def least_lag(task: Task, link: Link) -> int | None:
        """Only that from a fixed moment is known."""
        if (since := data.fixed_moments.get((link.task, link.kind[0] == "F"))) is None:
            return None
        worked = data.calendars[data.shop_calendar if link.on_shift else ALWAYS_OPEN].worked
        until = soonest(task.name, link.kind[1])
        return (worked(until // per_tick) - worked(since)) * per_tick

    job_ends: dict[str | None, int] = {}
    for task in tasks_to_start(shop):
        job_ends[task.job] = max(job_ends.get(task.job, 0), soonest(task.name, "F"))
    misses: Misses = {}
    for limit in limits_of(shop):
        least = None
        if limit.kind == "job deadline":
            least = job_ends[limit.name]
        elif limit.kind == "maximum lag":
            least = least_lag(tasks[limit.name], tasks[limit.name].links[limit.link])
        elif limit.kind != "pinned way":
            least = soonest(limit.name, "F" if limit.kind == "task deadline" else "S")
        elif (pin := tasks[limit.name].pinned) and not any(way.fits(pin) for way in ways_of(tasks[limit.name], shop)):
            misses[limit] = 0
        if least is not None and least > limit.time:
            misses[limit] = least - limit.time
    return misses
