"""A task that is left out of a trial may, in the real shop, shorten a changeover by running in between.

So that a trial never proves more than is true, its setups on such a machine are cut down to the shortest detour.
"""

from collections.abc import Collection
from typing import Any

import numpy as np

from taktik.exact import plain
from taktik_engines.arrays import Ints
from taktik_scheduling.bounds import least_setups
from taktik_scheduling.data import NEVER, ShopData, shop_data_of
from taktik_scheduling.model import Shop, Task


def setup_limits(shop: Shop, names: Collection[str]) -> dict[str, float]:
    """By machine, where a detour is shorter than a setup between these tasks. Pins count as given."""
    data, limits = shop_data_of(shop), {}
    is_named = np.array([name in names for name in data.task_names], bool)
    is_kept = (is_named | (data.tasks["is_begun"] > 0))[data.modes["task"]]
    for machine, modes in enumerate(data.modes_by_machine):
        kept, others = modes[is_kept[modes]], modes[~is_kept[modes]]
        may_detour = len(kept) and len(others) and data.has_setups(machine)
        if may_detour and (least := _shortest_detour(data, machine, kept, others)) < NEVER:
            limits[shop.machines[machine]] = plain(least * data.tick)
    return limits


def _shortest_detour(data: ShopData, machine: int, kept: Ints, others: Ints) -> int:
    """Among those that beat the direct setup; NEVER if none does."""
    family = data.tasks["family"][data.modes["task"]]
    families, kind = np.unique(family[others], return_inverse=True)
    durations, entries = np.full((2, len(families)), NEVER)
    np.minimum.at(durations, kind, data.modes["duration"][others])
    np.minimum.at(entries, kind, least_setups(data.shop).on_a_change[others])
    onward = data.setups(families[:, None], kept) + durations[:, None]
    # The setup of a task that keeps its planned start may lie in the past.
    is_planned = (data.tasks["planned_start"][data.modes["task"][others]] > -NEVER).any()
    befores = [
        (int(data.machines[machine].family), is_planned),
        *((before, False) for before in set(family[kept].tolist())),
    ]
    least = NEVER
    for before, is_free in befores:
        detours = (onward + (entries * (families != before) * (not is_free))[:, None]).min(axis=0)
        least = int(detours[detours < data.setups(np.full(len(kept), before), kept)].min(initial=least))
    return least


def with_limits(fields: dict[str, Any], shop: Shop, limits: dict[str, float]) -> dict[str, Any]:
    def cut(times: dict[str, float], limit: float) -> dict[str, float]:
        return {family: min(time, limit) for family, time in times.items()}

    def own_setups(task: Task) -> dict[str, float]:
        times = task.setup if isinstance(task.setup, dict) else dict.fromkeys(shop.machines, task.setup)
        return {machine: min(time, limits.get(machine, time)) for machine, time in times.items()}

    entries = [
        {
            "for": [machine],
            "first": cut(entry.first, limit),
            "times": {before: cut(row, limit) for before, row in entry.times.items()},
        }
        for machine, limit in limits.items()
        for entry in shop.setups
        if entry.for_ is None or machine in entry.for_
    ]
    tasks = [task.model_copy(update={"setup": own_setups(task)}) for task in fields["tasks"]]
    return fields | {"tasks": tasks, "setups": [*entries, *shop.setups]}
