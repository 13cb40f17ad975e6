"""Fills a plant's arrays from its array form."""

import numpy as np

from taktik_engines.arrays import Floats, Ints, ranges_of
from taktik_engines.records import columns
from taktik_scheduling.data import NEVER, NONE, ShopData
from taktik_scheduling.data.crews import Crews
from taktik_scheduling.data.plant import PlantData, PlantTask
from taktik_scheduling.engine.plant_state import (
    CrewNeed,
    Event,
    Level,
    MaterialEntry,
    Notes,
    PlantArrays,
    PlantEntry,
    PlantState,
    Turn,
)


def plant_arrays(data: ShopData, plant: PlantData) -> PlantArrays:
    count = len(data.tasks) + len(data.machines)
    rows = PlantTask.zeros(count)
    rows[: len(plant.tasks)] = plant.tasks
    followed = np.argsort(plant.holds["follower"], kind="stable")
    first_hold, stop_hold = ranges_of(plant.holds["holder"], count)
    first_followed, stop_followed = ranges_of(plant.holds["follower"][followed], count)
    room = _room_for_events(plant)
    return PlantArrays(
        tasks=PlantEntry.of_columns(
            rows, first_hold=first_hold, stop_hold=stop_hold, first_followed=first_followed, stop_followed=stop_followed
        ),
        modes=plant.modes,
        machines=plant.machines,
        skill_needs=plant.skill_needs,
        candidates=plant.candidates,
        openings=plant.openings,
        demand_for=_demand_for(data, plant),
        most_units=np.array([0 if at == NONE else data.calendars[at].levels.max() for at in data.capacities], np.int64),
        holds=plant.holds,
        followed=followed,
        flows=plant.flows,
        materials=MaterialEntry.of_columns(first_event=np.cumsum(room) - room),
        transfers=plant.transfers,
        shares=plant.shares,
        setup_costs=plant.setup_costs,
        job_starts=plant.job_starts,
        tick=float(data.tick),
    )


def calendars_of(data: ShopData, plant: PlantData) -> set[int]:
    """Those that a crew may follow."""
    of_members = plant.openings[plant.candidates["resource"]]
    return {*plant.modes["calendar"].tolist(), *plant.tasks["setup_calendar"].tolist(), *of_members.tolist()}


def most_needs(data: ShopData, plant: PlantData) -> int:
    """Of all runs and setups together."""
    of_runs = -data.least(plant.modes["first_need"] - plant.modes["stop_need"])
    return int((of_runs + plant.tasks["stop_setup_need"] - plant.tasks["first_setup_need"]).sum()) + plant.slots


def may_be_too_early(data: ShopData, plant: PlantData) -> Ints:
    """The tasks whose links a load's new end, or a move of their sources, can break unseen."""
    tasks, in_oven = plant.tasks, np.unique(data.modes["task"][data.is_in_oven])
    linked = data.links["target"][np.isin(data.links["source"], in_oven) | np.isin(data.links["target"], in_oven)]
    is_watched = (tasks["first_transfer"] < tasks["stop_transfer"]) | (tasks["earliest_setup"] > -NEVER)
    return np.append(linked, np.flatnonzero(is_watched))


def empty_state(data: ShopData, plant: PlantData, arrays: PlantArrays) -> PlantState:
    count, entries = len(arrays.tasks), columns(arrays.tasks)
    turns = Turn.zeros(count)
    turns["head"], turns["mate"], turns["stays_until"], turns["setup_for"] = np.arange(count), NONE, -NEVER, -NEVER
    turns["leaves"][len(data.tasks) :] = data.machines["free_at"]
    turns["is_open"] = entries["first_hold"] < entries["stop_hold"]
    events, levels = Event.zeros(int(_room_for_events(plant).sum())), Level.zeros(len(plant.material_units))
    material = plant.supplies["material"]
    first, stop = ranges_of(material, len(levels))
    places = columns(arrays.materials)["first_event"][material] + np.arange(len(material)) - first[material]
    events["time"][places], events["amount"][places], events["task"][places] = (
        plant.supplies["time"],
        plant.supplies["amount"],
        NONE,
    )
    levels["events"] = stop - first
    np.add.at(levels["last"], material, plant.supplies["amount"])
    return PlantState(
        turns=turns,
        staff=np.full(plant.slots, NONE),
        events=events,
        levels=levels,
        altered=np.zeros(count, np.int64),
        is_altered=np.zeros(count, bool),
        parked=np.zeros(count, np.int64),
        calendars=np.zeros(len(data.calendars), np.int64),
        needs=CrewNeed.zeros(len(data.capacities) + 1),
        tried=np.zeros(plant.slots, np.int64),
        chosen=np.zeros(plant.slots, np.int64),
        starts=np.zeros(len(plant.candidates), np.int64),
        notes=Notes.single(),
    )


def wish(state: PlantState, crews: Crews, starts: Ints) -> None:
    """Let an empty plan prefer this staff, and these setups for tasks that get these starts."""
    turns = columns(state.turns)[: len(starts)]
    state.staff[:] = crews.staff
    turns["setup_start"], turns["setup_for"] = crews.setup_start, starts


def crews_in(state: PlantState, plant: PlantData) -> Crews:
    turns = columns(state.turns)[columns(state.turns)["head"][: len(plant.tasks)]]
    has_one = (turns["is_set_up"] > 0) & (plant.tasks["has_setup_work"] > 0)
    return Crews(state.staff.copy(), np.where(has_one, turns["setup_start"], NEVER))


def _room_for_events(plant: PlantData) -> Ints:
    count = len(plant.material_units)
    return np.bincount(plant.supplies["material"], minlength=count) + 2 * np.bincount(
        plant.flows["material"], minlength=count
    )


def _demand_for(data: ShopData, plant: PlantData) -> Floats:
    """The work that would fall to each resource, were every need spread evenly over those who can meet it."""
    changes, work = (
        np.zeros(len(plant.skill_needs) + 1),
        data.modes["duration"] / np.bincount(data.modes["task"])[data.modes["task"]],
    )
    setups = np.maximum(-data.least(-data.modes["setup"]), 1)
    for first, stop, amounts in (
        (plant.modes["first_skill"], plant.modes["stop_skill"], work),
        (plant.tasks["first_setup_skill"], plant.tasks["stop_setup_skill"], setups),
    ):
        np.add.at(changes, first, amounts)
        np.add.at(changes, stop, -amounts)
    demand = np.zeros(len(data.capacities))
    for need, total in zip(plant.skill_needs, np.cumsum(changes).tolist(), strict=False):
        demand[data.members(need)] += total * need.units / (need.stop_candidate - need.first_candidate)
    for resource in np.unique(plant.candidates["resource"]).tolist():
        demand[resource] += (data.amounts(resource) > 0) @ work
    return demand
