"""Who does each task and each setup of a plant, as arrays and as the rows of a solution."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from taktik.exact import MILLION, millionths, plain
from taktik_engines.arrays import Ints
from taktik_scheduling.data.calendar import NEVER
from taktik_scheduling.data.plant import PlantData
from taktik_scheduling.data.records import NONE
from taktik_scheduling.data.shop import ShopData
from taktik_scheduling.model import ScheduledTask, Shop, per_shop, tasks_to_do
from taktik_scheduling.model.records import Planned
from taktik_scheduling.model.staff import Staff

_tasks_to_do = per_shop(tasks_to_do)


class Crews(NamedTuple):
    staff: Ints
    """By slot."""
    setup_start: Ints
    """By task; NEVER where its row has none."""


def crew_fields(data: ShopData, crews: Crews | None, task: int, mode: int) -> dict[str, Any]:
    assert crews is not None and data.plant is not None
    actual = _tasks_to_do(data.shop)[task].actual
    bound = {skill: list(members) for skill, members in actual.staff.items()} if actual else {}
    fields: dict[str, Any] = {"staff": bound | _names(data.shop, data.plant, crews, task, mode) or None}
    if (start := int(crews.setup_start[task])) < NEVER:
        fields["setup_start"] = plain(start * data.tick)
        fields["setup_staff"] = _names(data.shop, data.plant, crews, task, None) or None
    return fields


def _names(shop: Shop, plant: PlantData, crews: Crews, task: int, mode: int | None) -> dict[str, list[str]]:
    if plant.tasks[task].first_slot == plant.tasks[task].stop_slot:
        return {}
    return {
        shop.skills[need.skill].name: [
            shop.resources[plant.candidates[need.first_candidate if at == NONE else at].resource].name
            for at in sorted(crews.staff[slot : slot + need.units].tolist())
        ]
        for slot, need in plant.skills_of(task, mode)
    }


def crews_of(data: ShopData, rows: Sequence[ScheduledTask | Planned | None], modes: Ints) -> Crews:
    """By task, its row and its mode or NONE. A slot for which a row names no member is NONE."""
    plant, per_tick = data.plant, int(data.tick * MILLION)
    assert plant is not None
    crews = Crews(np.full(plant.slots, NONE), np.full(len(rows), NEVER))
    for task, row in enumerate(rows):
        if row and row.staff and modes[task] != NONE:
            _enter(data.shop, plant, crews, row.staff, task, int(modes[task]))
        if row and row.setup_staff:
            _enter(data.shop, plant, crews, row.setup_staff, task, None)
        if isinstance(row, ScheduledTask) and row.setup_start is not None and plant.tasks[task].has_setup_work:
            crews.setup_start[task] = millionths(row.setup_start) // per_tick
    return crews


def _enter(shop: Shop, plant: PlantData, crews: Crews, staff: Staff, task: int, mode: int | None) -> None:
    for slot, need in plant.skills_of(task, mode):
        skill = shop.skills[need.skill]
        names = [name for name in staff.get(skill.name, ()) if name in skill.members][: need.units]
        crews.staff[slot : slot + len(names)] = [need.first_candidate + skill.members.index(name) for name in names]
