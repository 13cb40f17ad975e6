"""What tasks take at their start and give at their end. No level falls below 0."""

from collections.abc import Iterator, Mapping

from taktik import Fault
from taktik.exact import warn_of_rounding
from taktik.fields import repeated_names
from taktik.wording import listed, quoted
from taktik_scheduling.model.limits import digit_faults
from taktik_scheduling.model.moments import tasks_to_start, tasks_with
from taktik_scheduling.model.records import Material, Receipt, Shop, Task
from taktik_scheduling.model.rules.feature import Feature, Fields, Kept, Restriction, Sample, unknown_names

_FLOWS = ("consumes", "produces")


def _is_used(shop: Shop) -> bool:
    return any(task.consumes or task.produces for _, task in tasks_with(shop, *_FLOWS))


def _name_faults(shop: Shop) -> Iterator[Fault]:
    names = [material.name for material in shop.materials]
    yield from repeated_names(names, "materials", "material")
    known = dict.fromkeys(names)
    for index, task in tasks_with(shop, *_FLOWS):
        for field in _FLOWS:
            yield from unknown_names("material", getattr(task, field), known, ("tasks", index, field))


def _value_faults(shop: Shop) -> Iterator[Fault]:
    amounts = {one.name: [max(0, one.stock), *(receipt.amount for receipt in one.receipts)] for one in shop.materials}
    for _, task in tasks_with(shop, *_FLOWS):
        for name, amount in (*task.consumes.items(), *task.produces.items()):
            amounts[name].append(amount)
    warn_of_rounding([amount for stated in amounts.values() for amount in stated], "amount")
    for index, (name, stated) in enumerate(amounts.items()):
        yield from digit_faults(stated, f"amounts of {quoted(name)}", ("materials", index))


def _doubts(shop: Shop) -> Iterator[str]:
    if names := [material.name for material in shop.materials if material.stock < 0]:
        yield f"the stock of {listed(names)} is below 0, and counts as 0"
    if names := [one.name for one in shop.materials if any(due.at < (shop.now or 0) for due in one.receipts)]:
        yield (
            f"receipts of {listed(names)} were due before now, and count on top of the stock. "
            "Delete those that are in the stock already, and give those that are late a new date"
        )


def _restrictions(shop: Shop) -> Iterator[Restriction]:
    users: dict[str, list[str]] = {}
    for task in tasks_to_start(shop):
        for name in {*task.consumes, *task.produces}:
            users.setdefault(name, []).append(task.name)
    for name in dict.fromkeys(name for task in tasks_to_start(shop) for name in task.consumes):
        yield Restriction("material", name, f"the supply of {quoted(name)}", frozenset(users[name]), is_pressing=False)


def _lift(shop: Shop, part: Fields, kept: Kept) -> Fields:
    def binding(amounts: Mapping[str, float]) -> dict[str, float]:
        return {name: amount for name, amount in amounts.items() if ("material", name) in kept}

    return {"tasks": [task.model_copy(update={"consumes": binding(task.consumes)}) for task in part["tasks"]]}


def _add_to_sample(sample: Sample) -> None:
    shop, rng = sample.shop, sample.rng
    receipts = [{"at": sample.time(-1, 8), "amount": rng.randint(1, 3)} for _ in range(rng.randint(1, 2))]
    shop["materials"] = [
        {"name": "bar", "stock": rng.choice((1.5, 2, 3)), "receipts": receipts},
        {"name": "gear", "stock": rng.choice((0, 0, 1))},
    ]
    for task in rng.sample(shop["tasks"], 2):
        task["consumes"] = {"bar": rng.choice((1, 1.5, 2))}
    for task in rng.sample(shop["tasks"][:3], 2):
        task["produces"] = {rng.choice(("gear", "gear", "gear", "bar")): rng.randint(1, 2)}
    for task in rng.sample(shop["tasks"][1:], rng.choice((1, 1, 2))):
        task.setdefault("consumes", {})["gear"] = rng.choice((1, 1, 2))
    for material in shop["materials"] if rng.random() < 0.9 else ():  # else a fifth of the samples would be short
        name = material["name"]
        taken, given = (sum(task.get(field, {}).get(name, 0) for task in shop["tasks"]) for field in _FLOWS)
        material["stock"] = max(material["stock"], taken - given - (name == "bar") * receipts[0]["amount"])


FEATURE = Feature(
    fields={Shop: ["materials"], Material: ["name", "stock", "receipts"], Receipt: ["at", "amount"], Task: _FLOWS},
    is_used=_is_used,
    add_to_sample=_add_to_sample,
    name_faults=_name_faults,
    value_faults=_value_faults,
    doubts=_doubts,
    restrictions=_restrictions,
    lift=_lift,
)
