"""How large the constraint program of a shop would be, without building it."""

import math
from fractions import Fraction

import numpy as np

from taktik.exact import exact
from taktik_engines.arrays import Floats, Ints
from taktik_engines.limits import LARGEST_CP_SUM
from taktik_scheduling.bounds import safe_horizon, why_infeasible
from taktik_scheduling.data import NEVER, ShopData, shop_data_of
from taktik_scheduling.data.calendar import ALWAYS_OPEN
from taktik_scheduling.data.plant import PlantData
from taktik_scheduling.data.timetables import step_of
from taktik_scheduling.model import Shop, named_measures
from taktik_scheduling.model.rules.costs import stated_costs

MOST_TERMS = 1_500_000
"""More would take gigabytes."""
# Beside a search: for a proof, and for a plan where a list of the tasks may find none.
_MOST_TERMS_TO_PROVE, _MOST_TERMS_TO_PLAN = 2_000, 200_000


def terms(data: ShopData, horizon: int = 0) -> int:
    """About the number of literals and ranges."""
    arcs = sum(len(modes) ** 2 for machine, modes in enumerate(data.modes_by_machine) if data.has_setups(machine))
    ranges = np.ones(len(data.calendars))
    for number, calendar in enumerate(data.calendars if horizon else ()):
        ranges[number] = len(calendar.times) * (1 + (horizon // calendar.period if calendar.period > 1 else 0))
    if data.plant is None:
        return arcs + int(ranges[data.modes["calendar"]].sum())
    plant = data.plant
    pairs = sum(len(modes) ** 2 for machine, modes in enumerate(data.modes_by_machine) if plant.is_oven[machine])
    events = np.bincount(plant.flows["material"], (plant.flows["taken"] > 0).astype(int) + (plant.flows["given"] > 0))
    pairs += int((events**2).sum()) + len(plant.holds)
    return arcs + pairs + int(min(_options(data, plant) * ranges.max(), 2 * MOST_TERMS))


def _options(data: ShopData, plant: PlantData) -> float:
    """A run or a setup has one for each set of calendars that its staff or its load may make it follow."""
    sets, counts = [], []
    for need in plant.skill_needs:
        calendars = len(set(plant.openings[data.members(need)].tolist()))
        sets.append(math.log(sum(math.comb(calendars, count) for count in range(1, min(calendars, need.units) + 1))))
        counts.append(need.stop_candidate - need.first_candidate)
    logs, members = np.append(0, np.cumsum(sets)), np.append(0, np.cumsum(counts))

    def options(first: Ints, stop: Ints) -> Floats:
        return np.asarray(np.exp(np.minimum(logs[stop] - logs[first], 50)) + members[stop] - members[first])

    runs = options(plant.modes["first_skill"], plant.modes["stop_skill"])
    setups = options(plant.tasks["first_setup_skill"], plant.tasks["stop_setup_skill"]) * plant.tasks["has_setup_work"]
    total = runs + setups[data.modes["task"]] * min(data.setup_tables.shape[2], len(data.tasks))
    for modes in (modes for machine, modes in enumerate(data.modes_by_machine) if plant.is_oven[machine]):
        followed = {
            *plant.modes["calendar"][modes].tolist(),
            *plant.tasks["setup_calendar"][data.modes["task"][modes]].tolist(),
        }
        is_staffed = (plant.tasks["first_slot"] < plant.tasks["stop_slot"])[data.modes["task"][modes]].any()
        followed.update(plant.openings[plant.candidates["resource"]].tolist() if is_staffed else ())
        total[modes] *= 2.0 ** min(50, max(0, len(followed - {ALWAYS_OPEN}) - 1))
    return float(total.sum())


def farthest_due_date(data: ShopData) -> int:
    """How far before 0 one lies; where earliness counts, or after 0."""
    dues = data.jobs["due"][data.jobs["due"] < NEVER]
    return max(-int(dues.min(initial=0)), int(dues.max(initial=0)) * ("earliness" in named_measures(data.shop)))


def is_worth_trying(instance: Shop, has_plan: bool) -> bool:
    data = shop_data_of(instance)
    return terms(data) <= (_MOST_TERMS_TO_PLAN if data.may_fail and not has_plan else _MOST_TERMS_TO_PROVE)


def why_too_large(instance: Shop) -> str | None:
    if terms(shop_data_of(instance)) > MOST_TERMS:
        return "it is too large for CP-SAT, whose model would take gigabytes"
    if not why_infeasible(instance) and _overflows(instance):
        return "its times or weights are too large or too fine for CP-SAT, whose sums must stay below 2^62"
    return None


def _overflows(instance: Shop) -> bool:
    data = shop_data_of(instance)
    reach = safe_horizon(instance) + farthest_due_date(data)
    per_tick = data.tick * reach
    largest: dict[str, Fraction | int] = {
        "late_jobs": sum(data.weights),
        "changes": len(data.tasks),
        "setup_time": per_tick * len(data.tasks),
    }
    largest |= dict.fromkeys(("tardiness", "flow_time", "earliness", "lead_time"), per_tick * sum(data.weights))
    costs = [exact(cost) for cost in stated_costs(instance)]
    largest["cost"] = max(costs, default=0) * (1 + per_tick) * (terms(data) + 1)
    sums = [
        sum(weight * largest.get(name, per_tick) for name, weight in weights.items()) / step_of(data, at)
        for at, weights in enumerate(data.priorities)
    ]
    amounts = [int(data.needs["amount"].max(initial=0))]
    amounts += [int(data.plant.candidates["amount"].max(initial=0)) * data.plant.slots] if data.plant else []
    energy = reach * sum(amounts) * len(data.modes)
    domains = 8 * reach * (len(data.tasks) + len(data.modes))
    return max(energy, domains) >= LARGEST_CP_SUM or any(total >= LARGEST_CP_SUM for total in sums)
