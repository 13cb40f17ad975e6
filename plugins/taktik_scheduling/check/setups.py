"""The time and the cost of a setup, as the shop's tables give them."""

from taktik_scheduling.model import Scheduling, Task, per_shop
from taktik_scheduling.model.records import Setups


@per_shop
def _entries_for(shop: Scheduling) -> dict[str, list[Setups]]:
    return {
        name: [entry for entry in shop.setups if entry.for_ is None or name in entry.for_] for name in shop.machines
    }


def setup_cost(shop: Scheduling, machine: str, before: Task | None, task: Task) -> float:
    for entry in _entries_for(shop)[machine]:
        row = (
            entry.first_costs
            if before is None
            else entry.costs.get(before.family, {})
            if before.family is not None
            else {}
        )
        if task.family is not None and task.family in row:
            return row[task.family]
    return 0


def setup_time(shop: Scheduling, machine: str, before: Task | None, task: Task) -> float:
    family, untabled = task.family, task.setup
    if family is not None:
        for entry in _entries_for(shop)[machine]:
            if before is None and family in entry.first:
                return entry.first[family]
            if before and before.family is not None and family in entry.times.get(before.family, ()):
                return entry.times[before.family][family]
        if before and before.family == family:
            return 0
    return untabled.get(machine, 0) if isinstance(untabled, dict) else untabled
