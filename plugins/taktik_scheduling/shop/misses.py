"""What an attempt that is no plan has missed."""

from collections.abc import Iterator

import numpy as np

import taktik
from taktik.exact import MILLION, millionths
from taktik.wording import quoted
from taktik_scheduling.moments import per_shop
from taktik_scheduling.phrases import moment, span, together
from taktik_scheduling.records import Shop, Task
from taktik_scheduling.shop.calendar import NEVER
from taktik_scheduling.shop.data import ShopData, Timetable


def distance(data: ShopData, timetable: Timetable) -> int:
    """The ticks by which it misses deadlines, pins and maximum lags."""
    return sum(excess for _, excess, _ in _misses(data, timetable))


def missing_tasks(data: ShopData, timetable: Timetable) -> list[int]:
    return [task for task, *_ in _misses(data, timetable)]


def report_miss(run: taktik.Run, data: ShopData, timetable: Timetable) -> None:
    worst: dict[str, int] = {}
    for _, excess, rule in _misses(data, timetable):
        worst[rule] = max(worst.get(rule, 0), excess)
    if worst:
        rules = sorted(worst, key=lambda rule: -worst[rule])
        texts = [f"{rule} by {span(data.shop, int(worst[rule] * data.tick * MILLION))}" for rule in rules]
        run.report_miss(float(sum(worst.values()) * data.tick), f"The nearest attempt missed {together(texts, 10)}.")


def _misses(data: ShopData, timetable: Timetable) -> Iterator[tuple[int, int, str]]:
    """The task, the ticks and the rule."""
    tasks = [task for task in data.shop.tasks if not task.actual]
    for field, times in (("latest_end", timetable.end), ("latest_start", timetable.start)):
        for number in np.flatnonzero((times > data.tasks[field]) & (times < NEVER)).tolist():
            yield number, int(times[number] - data.tasks[field][number]), limit_name(data, tasks[number], number, field)
    ends = timetable.start, timetable.end
    for source, target, from_end, to_end, _, most in data.links[data.links["most"] < NEVER].tolist():
        if (excess := int(ends[to_end][target]) - int(ends[from_end][source]) - most) > 0:
            yield target, excess, f"the maximum lag from {quoted(tasks[source].name)} to {quoted(tasks[target].name)}"


def limit_name(data: ShopData, task: Task, number: int, field: str) -> str:
    """The rule that sets the task's `latest_end` or `latest_start`."""
    count = int(int(data.tasks[field][number]) * data.tick * MILLION)
    when = moment(data.shop, count)
    stated = [(task.job, _job_deadlines(data.shop).get(task.job)), (task.name, task.deadline)]
    for name, time in stated if field == "latest_end" else ():
        if time is not None and millionths(time) == count:
            return f"the deadline of {quoted(name)} ({when})"
    pin = task.pinned.start if task.pinned and field == "latest_start" else None
    if pin is not None and millionths(pin) == count:
        return f"the pin of {quoted(task.name)} ({when})"
    sources = [quoted(link.task) for link in task.links if link.max is not None]
    return f"the maximum lag from {sources[0] if len(sources) == 1 else 'a begun task'} to {quoted(task.name)} ({when})"


@per_shop
def _job_deadlines(shop: Shop) -> dict[str | None, float | None]:
    return {job.name: job.deadline for job in shop.jobs}
