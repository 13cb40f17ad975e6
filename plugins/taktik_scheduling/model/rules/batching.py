"""Ovens: machines on which the tasks that start together form a load."""

from collections.abc import Iterator

from taktik import Fault
from taktik.exact import warn_of_rounding
from taktik.wording import quoted
from taktik_scheduling.model.limits import digit_faults
from taktik_scheduling.model.moments import tasks_with
from taktik_scheduling.model.records import Batching, Shop, Task
from taktik_scheduling.model.rules.feature import Feature, Sample, subject_faults


def _name_faults(shop: Shop) -> Iterator[Fault]:
    yield from subject_faults(shop, "batching", "machine", dict.fromkeys(shop.machines))
    named: set[str] = set()
    for index, entry in enumerate(shop.batching):
        if twice := named.intersection(entry.for_ or shop.machines):
            yield Fault(f"an earlier entry gives {quoted(min(twice))} a capacity already", ("batching", index))
        named.update(entry.for_ or shop.machines)


def _value_faults(shop: Shop) -> Iterator[Fault]:
    if shop.batching:
        sizes = [*(entry.capacity for entry in shop.batching), *(task.size for task in shop.tasks)]
        warn_of_rounding(sizes, "size")
        yield from digit_faults(sizes, "sizes and capacities", ("batching",))


def _doubts(shop: Shop) -> Iterator[str]:
    if not shop.batching and any(task.max_duration is not None for _, task in tasks_with(shop, "max_duration")):
        yield "'max_duration' limits a load, but no machine takes loads"


def _add_to_sample(sample: Sample) -> None:
    shop, rng = sample.shop, sample.rng
    shop["batching"] = [{"for": ["B"], "capacity": rng.randint(3, 5)}]
    family = rng.choice(("red", None))
    for task in shop["tasks"]:
        task["size"] = rng.choice((1, 1, 1.5, 2, 3))
        if rng.random() < 0.75:
            task["family"] = family
        if "durations" in task and rng.random() < 0.7:
            is_bound = "actual" in task or "pinned" in task
            task["durations"] = (task["durations"] if is_bound or rng.random() < 0.3 else {}) | {"B": sample.time(1, 4)}
        if rng.random() < 0.2:
            task["max_duration"] = sample.time(3, 5)


FEATURE = Feature(
    fields={Shop: ["batching"], Batching: ["for_", "capacity"], Task: ["size", "max_duration", "family"]},
    is_used=lambda shop: bool(shop.batching),
    add_to_sample=_add_to_sample,
    name_faults=_name_faults,
    value_faults=_value_faults,
    doubts=_doubts,
)
