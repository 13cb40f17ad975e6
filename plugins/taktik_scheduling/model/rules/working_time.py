"""Tasks and lags that keep to the shop's calendar: the shifts, overtime and breaks that have no `for`."""

from taktik_scheduling.model.moments import tasks_with
from taktik_scheduling.model.records import Link, Shop, Task
from taktik_scheduling.model.rules.feature import Feature, Sample


def _is_used(shop: Shop) -> bool:
    tasks = (task for _, task in tasks_with(shop, "on_shift", "links"))
    return any(task.on_shift or any(link.on_shift for link in task.links) for task in tasks)


def _add_to_sample(sample: Sample) -> None:
    for task in sample.shop["tasks"]:
        task["on_shift"] = sample.rng.random() < 0.4
        for link in task.get("links", ()):
            link["on_shift"] = sample.rng.random() < 0.8


FEATURE = Feature(
    fields={Task: ["on_shift"], Link: ["on_shift"]},
    is_used=_is_used,
    add_to_sample=_add_to_sample,
    builds_on=["calendars"],
)
