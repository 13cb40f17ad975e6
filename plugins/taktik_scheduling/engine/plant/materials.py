"""The engine's part for materials: each one's events in their order. A task takes only what no later one needs."""

from taktik_engines.kernels import step
from taktik_scheduling.data import NEVER, NONE
from taktik_scheduling.engine.state import PartialPlan, ShopArrays


@step
def fit(shop: ShopArrays, plan: PartialPlan, task: int, is_forced: bool) -> int:
    """The first moment from which on there is enough for it. If none is: NEVER, or if forced that of the last event."""
    state, time = plan.plant, 0
    for at in range(shop.plant.tasks[task].first_flow, shop.plant.tasks[task].stop_flow):
        flow = shop.plant.flows[at]
        first, level = shop.plant.materials[flow.material].first_event, state.levels[flow.material].last
        if level < flow.taken and flow.taken > 0 and not is_forced:
            return NEVER
        for event in range(first + state.levels[flow.material].events - 1, first - 1 if flow.taken > 0 else NEVER, -1):
            level -= state.events[event].amount
            if level < flow.taken:
                time = max(time, state.events[event].time)
                break
    return time


@step
def book(shop: ShopArrays, plan: PartialPlan, task: int) -> None:
    state, place = plan.plant, plan.places[task]
    for at in range(shop.plant.tasks[task].first_flow, shop.plant.tasks[task].stop_flow):
        flow = shop.plant.flows[at]
        first, level = shop.plant.materials[flow.material].first_event, state.levels[flow.material]
        for time, amount in ((place.start, -flow.taken), (place.end, flow.given)):
            if amount == 0:
                continue
            event = first + level.events
            while event > first and (state.events[event - 1].time, -state.events[event - 1].amount) > (time, -amount):
                state.events[event] = state.events[event - 1]
                event -= 1
            state.events[event].time, state.events[event].amount, state.events[event].task = time, amount, task
            level.events += 1
        _recount(shop, plan, flow.material)


@step
def release(shop: ShopArrays, plan: PartialPlan, task: int) -> None:
    state = plan.plant
    for at in range(shop.plant.tasks[task].first_flow, shop.plant.tasks[task].stop_flow):
        material = shop.plant.flows[at].material
        kept = first = shop.plant.materials[material].first_event
        for event in range(first, first + state.levels[material].events):
            if state.events[event].task != task:
                state.events[kept] = state.events[event]
                kept += 1
        state.levels[material].events = kept - first
        _recount(shop, plan, material)


@step
def _recount(shop: ShopArrays, plan: PartialPlan, material: int) -> None:
    level, first = plan.plant.levels[material], shop.plant.materials[material].first_event
    last, shortage = 0, 0
    for event in range(first, first + level.events):
        last += plan.plant.events[event].amount
        shortage = max(shortage, -last)
    plan.totals[0].missing += shortage - level.shortage
    level.last, level.shortage, level.is_changed = last, shortage, True


@step
def too_early(shop: ShopArrays, plan: PartialPlan) -> int:
    """A task that takes what is not there yet, or the last before it that can wait; NONE if there is none."""
    state = plan.plant
    for material in range(len(state.levels)):
        first, level, task = shop.plant.materials[material].first_event, 0, NONE
        for at in range(first, first + state.levels[material].events if state.levels[material].shortage > 0 else first):
            event = state.events[at]
            level += event.amount
            if event.amount < 0 and not shop.tasks[event.task].is_pinned:
                task = event.task
            if level < 0 and task != NONE:
                return task
            if level < 0:
                break
    return NONE
