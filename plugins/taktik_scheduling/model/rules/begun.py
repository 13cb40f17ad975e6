"""Work that has begun. Its rest is planned like any task, but first on its machine and without a setup."""

from collections.abc import Iterator

from taktik import Fault
from taktik_scheduling.model.moments import tasks_with
from taktik_scheduling.model.records import Actual, Shop
from taktik_scheduling.model.rules.feature import Feature, Sample


def _value_faults(shop: Shop) -> Iterator[Fault]:
    for index, task in tasks_with(shop, "actual"):
        if task.actual and task.is_fact and task.actual.remaining is not None:
            yield Fault("'remaining' stands in place of 'end'; give only one of them", ("tasks", index, "actual"))


def _add_to_sample(sample: Sample) -> None:
    rng = sample.rng
    for task in rng.sample(sample.shop["tasks"], rng.choice((1, 1, 2))):
        task["actual"] = sample.way_of(task) | {"start": sample.shop["now"] - sample.time(0, 3)}
        task["actual"]["perishable"] = rng.random() < 0.5
        if rng.random() < 0.5:
            task["actual"]["remaining"] = sample.time(0, 5)


FEATURE = Feature(
    fields={Actual: ["remaining", "perishable"]},
    is_used=lambda shop: any(task.is_begun for _, task in tasks_with(shop, "actual")),
    add_to_sample=_add_to_sample,
    builds_on=["progress"],
    value_faults=_value_faults,
)
