"""A machine, a mode or a start that the planner has fixed."""

from collections.abc import Iterator

from taktik.exact import millionths
from taktik.wording import quoted
from taktik_scheduling.model.moments import tasks_to_start, tasks_with
from taktik_scheduling.model.phrases import moment
from taktik_scheduling.model.records import Pinned, Shop, Task
from taktik_scheduling.model.rules.feature import Feature, Fields, Kept, Restriction, Sample, way_faults


def _restrictions(shop: Shop) -> Iterator[Restriction]:
    for task in tasks_to_start(shop):
        if pin := task.pinned:
            text = f"the pin of {quoted(task.name)}"
            if pin.machine is not None:
                text += f" to {quoted(pin.machine)}"
            if pin.mode:
                text += f" in mode {pin.mode}"
            if pin.start is not None:
                text += f" at {moment(shop, millionths(pin.start))}"
            yield Restriction("pin", task.name, text, frozenset([task.name]), is_pressing=pin.start is not None)


def _lift(shop: Shop, part: Fields, kept: Kept) -> Fields:
    def lifted(task: Task) -> Task:
        return task if ("pin", task.name) in kept else task.model_copy(update={"pinned": None})

    return {"tasks": list(map(lifted, part["tasks"]))}


def _add_to_sample(sample: Sample) -> None:
    task = sample.rng.choice(sample.shop["tasks"])
    way, start = sample.way_of(task), {"start": sample.time(0, 8)}
    task["pinned"] = sample.rng.choice((way, start, way | start))


FEATURE = Feature(
    fields={Task: ["pinned"], Pinned: ["machine", "mode", "start", "frozen"]},
    is_used=lambda shop: any(task.pinned for _, task in tasks_with(shop, "pinned")),
    add_to_sample=_add_to_sample,
    name_faults=lambda shop: way_faults(shop, "pinned"),
    restrictions=_restrictions,
    lift=_lift,
)
