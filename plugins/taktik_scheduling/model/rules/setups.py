"""The time that a machine needs before a task, by the families of that task and the one before."""

from collections.abc import Iterator
from itertools import chain

from taktik import Fault
from taktik.fields import unknown_machines
from taktik_scheduling.model.moments import tasks_with
from taktik_scheduling.model.records import Setups, Shop, Task
from taktik_scheduling.model.rules.feature import Feature, Sample, lookalikes, subject_faults

_FAMILIES = ("red", "white", "blue")


def _name_faults(shop: Shop) -> Iterator[Fault]:
    machines = dict.fromkeys(shop.machines)
    for index, task in tasks_with(shop, "setup"):
        if isinstance(task.setup, dict):
            yield from unknown_machines(task.setup, machines, ("tasks", index, "setup"))
    yield from subject_faults(shop, "setups", "machine", machines)


def _doubts(shop: Shop) -> list[str]:
    tabled = (name for entry in shop.setups for name in entry.families)
    return lookalikes("families", chain(tabled, (task.family for _, task in tasks_with(shop, "family"))))


def _add_to_sample(sample: Sample) -> None:
    rng, time = sample.rng, sample.time
    for task in sample.shop["tasks"]:
        task["family"] = rng.choice((*_FAMILIES, "grey", None))
        task["setup"] = rng.choice((0, time(0, 2), {"A": time(1, 2)}))
    times = {before: {after: time(0, 5) for after in rng.sample(_FAMILIES, 2)} for before in _FAMILIES}
    sample.shop["setups"] = [
        {"for": ["A"], "times": times, "first": {"red": time(0, 3)}},
        {"times": {"white": {"red": time(0, 4)}}},
    ]


FEATURE = Feature(
    fields={Shop: ["setups"], Setups: ["for_", "times", "first"], Task: ["family", "setup"]},
    is_used=lambda shop: bool(shop.setups) or any(task.setup for _, task in tasks_with(shop, "setup")),
    add_to_sample=_add_to_sample,
    name_faults=_name_faults,
    doubts=_doubts,
)
