"""The present moment, and the tasks that have begun or ended by then."""

from collections.abc import Iterator

from taktik import Fault
from taktik.exact import millionths
from taktik.wording import listed, quoted
from taktik_scheduling.model.moments import tasks_with
from taktik_scheduling.model.phrases import moment
from taktik_scheduling.model.records import Actual, Shop, Task
from taktik_scheduling.model.rules.feature import Feature, Sample, way_faults
from taktik_scheduling.model.ways import actual_ways


def _value_faults(shop: Shop) -> Iterator[Fault]:
    for index, task in tasks_with(shop, "actual"):
        if task.actual and (cause := _why_wrong(shop, task, task.actual)):
            yield Fault(cause, ("tasks", index, "actual"))


def _why_wrong(shop: Shop, task: Task, actual: Actual) -> str | None:
    if (start := millionths(actual.start)) > (now := millionths(shop.now or 0)):
        limit = "'now', which is not given" if shop.now is None else f"'now' ({moment(shop, now)})"
        return f"it starts at {moment(shop, start)}, after {limit}; what has not begun is 'planned' or 'pinned'"
    if actual.end is not None and actual.end < actual.start:
        return "it ends before it starts"
    if not (ways := actual_ways(task, shop)):
        if actual.machine is None:
            return "'machine' is missing"
        in_mode = "" if actual.mode is None else f" in mode {actual.mode}"
        return f"the machine {quoted(actual.machine)} cannot run this task{in_mode}"
    is_running = actual.end is None or actual.end > (shop.now or 0)
    binding = [resource.name for resource in shop.resources if is_running or resource.consumed]
    binding += [skill.name for skill in shop.skills if is_running or skill.name in actual.staff]
    if len({tuple(way.needs.get(name) for name in binding) for way in ways}) > 1:
        return f"'mode' is missing; the modes {listed(way.mode for way in ways)} fit, and differ in their needs"
    if actual.end is None and actual.remaining is None and len({way.duration for way in ways}) > 1:
        return f"'mode' is missing; the modes {listed(way.mode for way in ways)} fit, and differ in their durations"
    return None


def _add_to_sample(sample: Sample) -> None:
    sample.shop["now"] = now = sample.time(0, 4)
    for task in sample.shop["tasks"]:
        way = sample.way_of(task)
        if sample.rng.random() < 0.3:
            start = now - sample.time(0, 5)
            task["actual"] = way | {"start": start, "end": start + sample.time(0, 4)}
        elif "durations" in task and sample.rng.random() < 0.6:
            task["planned"] = way | {"start": now + sample.time(-1, 3)}


FEATURE = Feature(
    fields={Shop: ["now"], Task: ["actual"], Actual: ["machine", "mode", "start", "end", "assumed", "guessed"]},
    is_used=lambda shop: shop.now is not None or any(task.actual for _, task in tasks_with(shop, "actual")),
    add_to_sample=_add_to_sample,
    name_faults=lambda shop: way_faults(shop, "actual"),
    value_faults=_value_faults,
)
