"""Setups that need people, or the part. The plan says when each begins."""

from collections.abc import Iterator

from taktik import Fault
from taktik.wording import quoted
from taktik_scheduling.model.moments import tasks_to_start, tasks_with
from taktik_scheduling.model.records import Shop, Task
from taktik_scheduling.model.rules.feature import Feature, Fields, Kept, Restriction, Sample


def _is_used(shop: Shop) -> bool:
    return any(task.has_setup_work for _, task in tasks_with(shop, "setup_needs", "setup_attached"))


def _value_faults(shop: Shop) -> Iterator[Fault]:
    stocks = {resource.name for resource in shop.resources if resource.consumed}
    for index, task in tasks_with(shop, "setup_needs"):
        for name in (name for name in task.setup_needs if name in stocks):
            yield Fault(f"{quoted(name)} is a stock, which a setup cannot need", ("tasks", index, "setup_needs"))


def _doubts(shop: Shop) -> Iterator[str]:
    if _is_used(shop) and not shop.setups and not any(task.setup for _, task in tasks_with(shop, "setup")):
        yield "some setups need people or the part, but no task has a setup time"


def _restrictions(shop: Shop) -> Iterator[Restriction]:
    for task in (task for task in tasks_to_start(shop) if task.setup_attached):
        text = f"the wait of the setup of {quoted(task.name)} for its part"
        yield Restriction("attached", task.name, text, frozenset([task.name]), is_pressing=False)


def _lift(shop: Shop, part: Fields, kept: Kept) -> Fields:
    def lifted(task: Task) -> Task:
        return task if ("attached", task.name) in kept else task.model_copy(update={"setup_attached": False})

    return {"tasks": list(map(lifted, part["tasks"]))}


def _add_to_sample(sample: Sample) -> None:
    rng = sample.rng
    needs = [{"crew": 1}, {"crew": 2}, {}, *([{"turner": 1}] * 2 if "skills" in sample.features else [])]
    for task in rng.sample(sample.shop["tasks"], rng.choice((2, 2, 3))):
        task |= {"setup_needs": rng.choice(needs), "setup_attached": rng.random() < 0.4}
        task["setup"] = task["setup"] or sample.time(1, 2)


FEATURE = Feature(
    fields={Task: ["setup_needs", "setup_attached"]},
    is_used=_is_used,
    add_to_sample=_add_to_sample,
    builds_on=["resources", "setups"],
    value_faults=_value_faults,
    doubts=_doubts,
    restrictions=_restrictions,
    lift=_lift,
)
