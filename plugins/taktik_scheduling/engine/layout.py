"""Fills the engine's arrays from a shop's array form."""

from typing import cast

import numpy as np

from taktik_engines.arrays import Flags, Floats, Ints, ranges_of
from taktik_engines.records import Table, columns
from taktik_scheduling.bounds import earliest_job_ends, usable_modes
from taktik_scheduling.data import NEVER, NONE, ModeRecord, ShopData
from taktik_scheduling.data.calendar import ALWAYS_OPEN, laid_out
from taktik_scheduling.data.records import Demand
from taktik_scheduling.engine.plant import layout as plant_layout
from taktik_scheduling.engine.plant_state import SAME_IF_ON_TIME, PlantArrays, PlantState
from taktik_scheduling.engine.scarcity import scarcity_of
from taktik_scheduling.engine.state import (
    BLOCK_BITS,
    JobEntry,
    MachineEntry,
    PartialPlan,
    Pending,
    Placement,
    Policy,
    Request,
    ShopArrays,
    Step,
    Totals,
)

_CHANGES_PER_FIXED_STEP = 2
_MOST_FIXED_STEPS = 2**20
_MOST_PATIENCE = 200


def shop_arrays(data: ShopData, horizon: int, length: int) -> ShopArrays:
    """`length` is about that of the plans, which is where look-ups should be quick."""
    count, links, tasks = len(data.tasks), data.links, data.tasks
    in_use = {ALWAYS_OPEN, *np.unique(data.modes["calendar"]).tolist(), *data.machines["calendar"].tolist()}
    in_use.update(links["calendar"].tolist())
    in_use.update(plant_layout.calendars_of(data, data.plant) if data.plant else ())
    open_time = laid_out({number: data.calendars[number] for number in in_use}, horizon)
    fixed_steps = _fixed_steps(data, length)
    by_source = np.argsort(links["source"], kind="stable")
    first_outgoing = count + 1 + np.searchsorted(links["source"][by_source], np.arange(count + 1))
    members = np.lexsort((data.rank, tasks["job"]))
    first, stop = ranges_of(tasks["job"][members], len(data.jobs))
    is_limited = (tasks["latest_start"] < NEVER) | (tasks["latest_end"] < NEVER) | (tasks["is_begun"] > 0)
    is_limited[links["target"][links["most"] < NEVER]] = True
    is_limited[plant_layout.may_be_too_early(data, data.plant) if data.plant else []] = True
    modes, uses = _modes(data)
    return ShopArrays(
        horizon=horizon,
        now=data.now,
        has_maximum_lags=data.has_maximum_lags,
        counts_changes=any(weights.get("changes") for weights in data.priorities),
        tasks=tasks,
        modes=modes,
        work=scarcity_of(data.shop).work,
        needs=data.needs,
        uses=uses,
        links=links,
        outgoing=np.append(first_outgoing, by_source),
        machines=_machines(data),
        setup_tables=data.setup_tables,
        open_time=open_time,
        fixed_steps=fixed_steps,
        step_bits=(max(length, 1) // fixed_steps).bit_length(),
        jobs=JobEntry.of_columns(
            data.jobs, earliest_end=earliest_job_ends(data.shop), first_member=first, stop_member=stop
        ),
        members=members,
        limited=np.flatnonzero(is_limited),
        plant=cast(PlantArrays, data.plant and plant_layout.plant_arrays(data, data.plant)),
    )


def empty_plan(data: ShopData, shop: ShopArrays) -> PartialPlan:
    """With every task lifted."""
    places, stocks = Placement.zeros(len(data.tasks)), data.stocks.copy()
    places["mode"] = NONE
    for stock in data.used_stocks:
        stocks[stock] -= data.least(data.amounts(stock)).sum()
    steps, used = _steps(data, shop)
    return PartialPlan(
        places=places,
        sequences=np.zeros(len(data.modes), np.int64),
        lengths=np.zeros(len(data.machines), np.int64),
        steps=steps,
        touched=np.zeros((len(steps) >> BLOCK_BITS) + 1, bool),
        stocks=stocks,
        job_ends=data.jobs["facts_end"].copy(),
        totals=Totals.single(steps=used, spare=NONE),
        plant=cast(PlantState, data.plant and plant_layout.empty_state(data, data.plant, shop.plant)),
    )


def none_pending(data: ShopData) -> Pending:
    lifted, queue = np.zeros((2, len(data.tasks)), np.int64)
    last_ends = np.zeros(len(data.machines), np.int64)
    return Pending(Request.zeros(len(data.tasks)), lifted, queue, last_ends, Policy.single())


def begun_first(data: ShopData, keys: Floats | Ints) -> Floats:
    """The same keys, but the begun tasks come before all others, and next those for which a machine is being held."""
    lead = np.ptp(keys) + 1.0 if len(keys) else 0.0
    return np.asarray(keys - lead * np.where(data.tasks["is_begun"], 1 + _is_awaited(data).any(), _is_awaited(data)))


def _is_awaited(data: ShopData) -> Flags:
    is_awaited = np.zeros(len(data.tasks), bool)
    if data.plant and len(holds := data.plant.holds):
        has_its_machine = np.append(data.tasks["is_begun"] > 0, np.ones(len(data.machines), bool))
        is_awaited[holds["follower"][has_its_machine[holds["holder"]]]] = True
    return is_awaited


def patience_for(data: ShopData) -> int:
    """Enough retries for a task to try one gap after another."""
    return min(2 * len(data.tasks), _MOST_PATIENCE)


def all_pending(data: ShopData, keys: Floats | Ints, **policy: float) -> Pending:
    """The task with the lowest key comes first."""
    if data.plant and len(data.plant.holds):
        policy.setdefault("patience", patience_for(data))
    pending = none_pending(data)._replace(lifted=np.arange(len(keys)), policy=Policy.single(lifted=len(keys), **policy))
    pending.requests["staffing"] = SAME_IF_ON_TIME
    pending.requests["is_lifted"] = True
    pending.requests["mode"] = NONE
    pending.requests["key"] = keys
    return pending


def _fixed_steps(data: ShopData, length: int) -> int:
    """A resource's free capacity changes with its tasks, and with its shifts."""
    shifts = (len(data.calendars[data.capacities[resource]].steps(length)[0]) for resource in data.needed_resources)
    wanted = max([len(data.tasks), *shifts]) // _CHANGES_PER_FIXED_STEP
    return max(1, min(wanted, _MOST_FIXED_STEPS // max(1, len(data.capacities))))


def _modes(data: ShopData) -> tuple[Table[ModeRecord], Table[Demand]]:
    modes, stocks = data.modes.copy(), np.array(data.used_stocks, np.int64)
    modes["calendar"][~usable_modes(data.shop)] = NONE
    extras = np.zeros((len(modes), len(stocks)), np.int64)
    for column, amounts in enumerate(map(data.amounts, data.used_stocks)):
        extras[:, column] = amounts - data.least(amounts)[modes["task"]]
    users, used = np.nonzero(extras)
    modes["first_use"], modes["stop_use"] = ranges_of(users, len(modes))
    return modes, Demand.of_columns(resource=stocks[used], amount=extras[users, used])


def _machines(data: ShopData) -> Table[MachineEntry]:
    pairs = [(data.calendars[at], free_at) for at, free_at in data.machines[["calendar", "free_at"]].tolist()]
    room = np.array(list(map(len, data.modes_by_machine)), np.int64)
    return MachineEntry.of_columns(
        data.machines,
        worked_at_free=[calendar.worked(free_at) - calendar.worked(0) for calendar, free_at in pairs],
        first_position=np.cumsum(room) - room,
        price=scarcity_of(data.shop).prices,
    )


def _steps(data: ShopData, shop: ShopArrays) -> tuple[Table[Step], int]:
    """The steps with room for all that tasks can add, and how many are in use."""
    fixed = np.arange(shop.fixed_steps) << shop.step_bits
    capacities = {resource: data.free_capacity(resource, shop.horizon) for resource in data.needed_resources}
    # A task adds steps at its start and its end, and where it pauses.
    needs = int(-data.least(data.modes["first_need"] - data.modes["stop_need"]).sum())
    needs = plant_layout.most_needs(data, data.plant) if data.plant else needs
    intervals = columns(shop.open_time.intervals)
    edges = len(np.union1d(intervals["opens"], intervals["closes"]))
    room = 2 * needs + sum(2 * edges + len(times) + 6 for times, _ in capacities.values())
    used = len(fixed) * len(data.capacities)
    steps = Step.zeros(used + room)
    for resource, (times, free) in capacities.items():
        times, free = np.append(times, shop.horizon), np.append(free, NEVER)
        further = np.append(np.setdiff1d(times, fixed), NEVER)
        nodes = np.append(resource * len(fixed) + np.arange(len(fixed)), used + np.arange(len(further)))
        moments = np.append(fixed, further)
        steps["time"][nodes] = moments
        steps["free"][nodes] = free[np.searchsorted(times, moments, "right") - 1]
        in_order = nodes[np.argsort(moments)]
        steps["next"][in_order] = np.roll(in_order, -1)
        used += len(further)
    return steps, used
