"""What a plan costs: the machines' rates, the modes' own costs and those of the setups."""

from collections.abc import Iterator

from taktik import Fault
from taktik.exact import warn_of_rounding
from taktik.fields import unknown_machines
from taktik_scheduling.model.grid import values_of
from taktik_scheduling.model.moments import per_shop, tasks_with
from taktik_scheduling.model.priorities import named_measures
from taktik_scheduling.model.records import Mode, Setups, Shop
from taktik_scheduling.model.rules.feature import Feature, Sample


@per_shop
def stated_costs(shop: Shop) -> set[float]:
    """Those above 0, with the rates."""
    costs = {*values_of(shop.rates), *(mode.cost for _, task in tasks_with(shop, "modes") for mode in task.modes)}
    rows = (row for entry in shop.setups for row in (entry.first_costs, *entry.costs.values()))
    return costs.union(*(row.values() for row in rows)) - {0}


def _value_faults(shop: Shop) -> Iterator[Fault]:
    warn_of_rounding(stated_costs(shop), "cost")
    yield from unknown_machines(shop.rates, dict.fromkeys(shop.machines), ("rates",))


def _doubts(shop: Shop) -> Iterator[str]:
    if "cost" in named_measures(shop) and not stated_costs(shop):
        yield "the objective counts the cost, but no machine has a rate, and no mode or setup a cost"


def _add_to_sample(sample: Sample) -> None:
    shop, rng = sample.shop, sample.rng
    shop["rates"] = rng.choice((1, {"A": 2}, {"A": 0.5, "B": 3}, {"A": 3, "B": 1}))
    for mode in (mode for task in shop["tasks"] for mode in task.get("modes", ())):
        mode["cost"] = rng.choice((0, 1.5, 4))
    for entry in shop.get("setups", ()):
        families = ("red", "white", "blue", "grey")
        entry["costs"] = {
            before: {after: rng.randint(0, 6) for after in rng.sample(families, 2)} for before in families
        }
        entry["first_costs"] = {rng.choice(families): rng.randint(0, 6)}
    others = shop["objective"] if "earliness" in sample.features else [rng.choice(("makespan", "tardiness"))]
    shop["objective"] = rng.choice((["cost", *others], [*others, "cost"], [{"cost": 1, "flow_time": 0.5}, *others]))


FEATURE = Feature(
    fields={Shop: ["rates"], Mode: ["cost"], Setups: ["costs", "first_costs"]},
    is_used=lambda shop: False,
    add_to_sample=_add_to_sample,
    builds_on=["objectives"],
    value_faults=_value_faults,
    doubts=_doubts,
)
"""A shop uses it by naming the measure."""
