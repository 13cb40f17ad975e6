"""What the materials allow, were all that the tasks produce there from the beginning."""

from bisect import bisect_left
from itertools import accumulate, pairwise

import numpy as np

from taktik.wording import figure, quoted
from taktik_engines.arrays import Ints
from taktik_scheduling.data import NEVER, ShopData
from taktik_scheduling.data.plant import PlantData
from taktik_scheduling.model import tasks_to_do
from taktik_scheduling.model.phrases import names_of

_MOST_NAMED = 5


def earliest_supplies(data: ShopData) -> Ints:
    """By task, the first moment at which there can be enough for it alone."""
    floors = np.zeros(len(data.tasks), np.int64)
    if data.plant is None or not len(data.plant.flows):
        return floors
    plant, produced = data.plant, _totals(data.plant, "given")
    firsts = np.searchsorted(plant.supplies["material"], np.arange(len(produced) + 1)).tolist()
    times, amounts = plant.supplies["time"].tolist(), plant.supplies["amount"].tolist()
    levels = [list(accumulate(amounts[first:stop])) for first, stop in pairwise(firsts)]
    for task, (material, taken, _) in zip(_tasks_of_flows(plant).tolist(), plant.flows.tolist(), strict=True):
        at = bisect_left(levels[material], taken - int(produced[material]))
        floors[task] = max(floors[task], times[firsts[material] + at] if at < len(levels[material]) else NEVER)
    return floors


def material_too_short(data: ShopData) -> str | None:
    if (plant := data.plant) is None:
        return None
    needed, supplied = _totals(plant, "taken"), _totals(plant, "given")
    np.add.at(supplied, plant.supplies["material"], plant.supplies["amount"])
    short, tasks, reasons = np.flatnonzero(needed > supplied).tolist(), tasks_to_do(data.shop), []
    for material in short[:_MOST_NAMED]:
        unit, name = plant.material_units[material], quoted(data.shop.materials[material].name)
        users = _tasks_of_flows(plant)[(plant.flows["material"] == material) & (plant.flows["taken"] > 0)].tolist()
        orders = names_of(dict.fromkeys(tasks[task].job or tasks[task].name for task in users))
        need, supply = int(needed[material]) * unit, int(supplied[material]) * unit
        reasons.append(
            f"{name} is short by {figure(need - supply)}: {figure(need)} is needed for {orders}, but the stock, "
            f"the receipts and what is produced come to {figure(supply)}"
        )
    more = [f"and {len(short) - _MOST_NAMED:,} more materials are short"] if len(short) > _MOST_NAMED else []
    return "; ".join([*reasons, *more]) or None


def _totals(plant: PlantData, field: str) -> Ints:
    totals = np.zeros(len(plant.material_units), np.int64)
    np.add.at(totals, plant.flows["material"], plant.flows[field])
    return totals


def _tasks_of_flows(plant: PlantData) -> Ints:
    return np.repeat(np.arange(len(plant.tasks)), plant.tasks["stop_flow"] - plant.tasks["first_flow"])
