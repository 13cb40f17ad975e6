"""What takes longer to work out of a plan than its board: why orders are late, the loads and the stocks."""

from collections.abc import Iterator
from itertools import pairwise

import taktik
from taktik.dates import SECONDS_IN
from taktik.exact import MILLION, millionths
from taktik.memory import collector_paused
from taktik_scheduling.check.hours import Hours
from taktik_scheduling.check.plan import Plan
from taktik_scheduling.describe.materials import levels_overlay, waits_of
from taktik_scheduling.desk.state import Record
from taktik_scheduling.model import Scheduling, timescale_of
from taktik_scheduling.model.phrases import number
from taktik_scheduling.planning.explaining import Explainer, sentences
from taktik_scheduling.planning.explaining.chain import Order
from taktik_scheduling.planning.stretches import Stretches

_PERIODS_WITHOUT_DATES, _MOST_PERIODS = 40, 400
_NO_REASONS = ("work", "night", "weekend", "release", "lag")


def insights_of(instance: Scheduling, result: taktik.Result) -> Record:
    """Each chart has its steps: from a moment on, an amount and its limit."""
    with collector_paused():
        explainer = Explainer(plan := Plan(instance, result.solution))
        if not plan.by_name:
            return {"causes": [], "orders": [], "loads": [], "materials": []}
        return {
            "causes": explainer.summary(),
            "orders": [_reasons(explainer, order) for order in explainer.orders],
            "loads": [*_machine_loads(plan), *_resource_loads(explainer)],
            "materials": list(_stocks(explainer)),
        }


def _reasons(explainer: Explainer, order: Order) -> Record:
    opening = explainer.opening(order)
    parts = [(phase, part) for phase in explainer.chain(order) for part in phase.parts if part.cause not in _NO_REASONS]
    reason = None
    if order.lateness and (not parts or explainer.earliest(order) >= order.end):
        reason = opening[1] if len(opening) > 2 else "Its own work and the calendar take that long."
    elif order.lateness:
        phase, part = max(parts, key=lambda pair: pair[1].length)
        reason = f"{phase.placed.name} waits {sentences.part_text(explainer.occupancy, phase, part)}."
    return {"reason": reason, "sentences": opening, "steps": explainer.steps(order)}


def _machine_loads(plan: Plan) -> Iterator[Record]:
    """The time in which each works or is set up, against its open time, by days."""
    edges = _periods(plan)
    hours, setups = Hours(plan.shop, edges[0], edges[-1]), {work.placed: work.at_work for work in plan.setup_work}
    opened = {name: Stretches(hours.open_together((name,), edges[0], edges[-1])) for name in plan.shop.machines}
    busy: dict[str | None, list[tuple[int, int]]] = {name: [] for name in [*plan.shop.machines, None]}
    for placed in plan.by_name.values():
        busy[placed.machine] += plan.ever_at_work(placed)
    for _, placed, setup in (turn for turn in plan.turns if turn.setup):
        own = opened[str(placed.machine)]
        busy[placed.machine] += setups.get(placed) or own.between(own.after(placed.start, -setup), placed.start)
    scale, unit = (SECONDS_IN[plan.shop.time_unit] / 3600, "h") if plan.shop.start else (1, "")
    for name in plan.shop.machines:
        both = Stretches(busy[name]), opened[name]
        steps = [[number(a), *(round(number(one.length(a, b)) * scale, 2) for one in both)] for a, b in pairwise(edges)]
        yield {"name": name, "unit": unit, "steps": [*steps, [number(edges[-1]), 0, 0]]}


def _periods(plan: Plan) -> list[int]:
    first, last = min(one.start for one in plan.by_name.values()), max(one.end for one in plan.by_name.values())
    length, midnight = max(1, -((first - last) // _PERIODS_WITHOUT_DATES)), first
    if timescale := timescale_of(plan.shop):
        day = SECONDS_IN["days"] * MILLION // SECONDS_IN[timescale.unit]
        length = day * (1 + (last - first) // (day * _MOST_PERIODS))
        midnight = first - (first - millionths(timescale.number(timescale.start.date()))) % day
    return list(range(midnight, max(last, midnight + 1) + length, length))


def _resource_loads(explainer: Explainer) -> Iterator[Record]:
    for resource in (resource for resource in explainer.plan.shop.resources if not resource.consumed):
        steps = [list(map(number, level)) for level in explainer.occupancy.levels(resource.name)]
        yield {"name": resource.name, "unit": "", "steps": steps}


def _stocks(explainer: Explainer) -> Iterator[Record]:
    plan, occupancy = explainer.plan, explainer.occupancy
    if not (names := [material.name for material in plan.shop.materials]):
        return
    levels = levels_overlay(occupancy, names, waits_of(occupancy), max(one.end for one in plan.by_name.values()))
    charts = [{"name": name, "unit": "", "steps": load.levels} for name, load in zip(names, levels.loads, strict=True)]
    short: list[list[object]] = [[] for _ in names]
    for stretch in levels.stretches:
        short[stretch.lane].append([stretch.start, stretch.end, stretch.text])
    yield from (chart | {"short": own} for chart, own in zip(charts, short, strict=True))
