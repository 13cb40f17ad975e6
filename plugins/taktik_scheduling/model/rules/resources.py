"""Operators, tools and fixtures, of which a task holds some while it works."""

from collections.abc import Iterator

from taktik import Fault
from taktik.fields import repeated_names
from taktik.wording import figure, quoted
from taktik_scheduling.model.moments import tasks_with
from taktik_scheduling.model.records import Mode, Resource, Shop, Task
from taktik_scheduling.model.rules.feature import Feature, Fields, Kept, Restriction, Sample, unknown_names
from taktik_scheduling.model.ways import members_of, needed_resources, with_needs_of

# So little that any capacity has room for all tasks. The need stays: a task works only while its resource is open.
_TRIFLE = 1e-6


def _name_faults(shop: Shop) -> Iterator[Fault]:
    names, machines = [resource.name for resource in shop.resources], set(shop.machines)
    yield from repeated_names(names, "resources", "resource")
    for index, name in enumerate(names):
        if name in machines:
            yield Fault(f"{quoted(name)} is a machine's name too", ("resources", index))
    known = dict.fromkeys([*names, *members_of(shop)])
    kind = "resource or skill" if shop.skills else "resource"
    for index, task in tasks_with(shop, "needs", "modes", "setup_needs"):
        yield from unknown_names(kind, task.needs, known, ("tasks", index, "needs"))
        yield from unknown_names(kind, task.setup_needs, known, ("tasks", index, "setup_needs"))
        for at, mode in enumerate(task.modes):
            yield from unknown_names(kind, mode.needs, known, ("tasks", index, "modes", at, "needs"))


def _value_faults(shop: Shop) -> Iterator[Fault]:
    for index, resource in enumerate(shop.resources):
        if not resource.consumed and resource.capacity != int(resource.capacity):
            yield Fault(f"must be a whole number, not {figure(resource.capacity)}", ("resources", index, "capacity"))


def _restrictions(shop: Shop) -> Iterator[Restriction]:
    for resource, users in needed_resources(shop):
        if not resource.consumed and not all(task.is_fact for task in users):
            text, names = f"the capacity of {quoted(resource.name)}", frozenset(task.name for task in users)
            yield Restriction("capacity", resource.name, text, names, is_pressing=False)


def _lift(shop: Shop, part: Fields, kept: Kept) -> Fields:
    lifted = {resource.name for resource in shop.resources if not resource.consumed}
    lifted = {name for name in lifted if ("capacity", name) not in kept}
    return {"tasks": [with_needs_of(task, lifted, _TRIFLE) for task in part["tasks"]]}


def _add_to_sample(sample: Sample) -> None:
    shop, rng = sample.shop, sample.rng
    shop["resources"].append({"name": "crew", "capacity": rng.randint(2, 3)})
    for task in rng.sample(shop["tasks"], rng.randint(2, 4)):
        task.setdefault("needs", {})["crew"] = rng.choice((1, 1, 1.5, 2))


FEATURE = Feature(
    fields={Shop: ["resources"], Resource: ["name", "capacity"], Task: ["needs"], Mode: ["needs"]},
    is_used=lambda shop: any(not resource.consumed for resource, _ in needed_resources(shop)),
    add_to_sample=_add_to_sample,
    name_faults=_name_faults,
    value_faults=_value_faults,
    restrictions=_restrictions,
    lift=_lift,
)
