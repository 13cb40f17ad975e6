"""Chooses the members for the task that was last added to the crew, one unit after another."""

from taktik_engines.kernels import step
from taktik_scheduling.data import NEVER, NONE
from taktik_scheduling.engine.plant import crews
from taktik_scheduling.engine.plant_state import ANYONE, SAME
from taktik_scheduling.engine.state import PartialPlan, ShopArrays


@step
def fit(
    shop: ShopArrays,
    plan: PartialPlan,
    first: int,
    stop: int,
    slot: int,
    time: int,
    latest: int,
    staffing: int,
    rotation: int,
) -> tuple[int, int]:
    """Like `crews.fit`, with staff for this range of `skill_needs`. They stay in the crew, and in `tried`."""
    if first == stop:
        return crews.fit(shop, plan, time, latest)
    state, units = plan.plant, 0
    calendars, needs = state.notes[0].calendars, state.notes[0].needs
    is_wished = staffing != ANYONE
    for at in range(first, stop):
        need = shop.plant.skill_needs[at]
        for unit in range(slot + units, slot + units + need.units):
            state.tried[unit] = state.staff[unit]
            is_wished = is_wished and need.first_candidate <= state.staff[unit] < need.stop_candidate
        units += need.units
    if is_wished:
        for unit in range(slot, slot + units):
            crews.take_on(shop, state, state.tried[unit])
        start, end = crews.fit(shop, plan, time, latest if staffing == SAME else min(time, latest))
        if start < NEVER and end <= shop.horizon:
            return start, end
        _let_go(shop, plan, slot, slot + units, calendars, needs)
    since = _when_enough(shop, plan, first, stop, time, latest) if units > 1 and state.notes[0].duration > 0 else time
    # The best first member may leave no others. Then each of the rest is tried in that place.
    leading, leader = shop.plant.skill_needs[first], NONE
    while True:
        start, end, filled = _fill(
            shop, plan, first, stop, slot, since if leader == NONE else time, latest, rotation, leader
        )
        leader = max(leader + 1, leading.first_candidate)
        is_stuck = end > shop.horizon and filled > 0 and units > 1 and leader < leading.stop_candidate
        if not is_stuck:
            return start, end
        _let_go(shop, plan, slot, slot + filled, calendars, needs)


@step
def _let_go(shop: ShopArrays, plan: PartialPlan, first_slot: int, stop_slot: int, calendars: int, needs: int) -> None:
    for unit in range(first_slot, stop_slot):
        crews.let_go(shop, plan.plant, plan.plant.tried[unit], plan.plant.notes[0].calendars, plan.plant.notes[0].needs)
    plan.plant.notes[0].calendars, plan.plant.notes[0].needs = calendars, needs


@step
def _with(shop: ShopArrays, plan: PartialPlan, candidate: int, time: int, latest: int) -> tuple[int, int]:
    calendars, needs = plan.plant.notes[0].calendars, plan.plant.notes[0].needs
    crews.take_on(shop, plan.plant, candidate)
    start, end = crews.fit(shop, plan, time, latest)
    crews.let_go(shop, plan.plant, candidate, calendars, needs)
    return start, end


@step
def _fill(
    shop: ShopArrays,
    plan: PartialPlan,
    first: int,
    stop: int,
    slot: int,
    time: int,
    latest: int,
    rotation: int,
    leader: int,
) -> tuple[int, int, int]:
    """Each unit takes the member with whom the crew ends first. Returns the start, the end and the units filled."""
    state, filled, start, end = plan.plant, 0, time, time
    for at in range(first, stop):
        need = shop.plant.skill_needs[at]
        count = need.stop_candidate - need.first_candidate
        for _ in range(need.units):
            best, least, time, end = NONE, 0.0, start, NEVER
            for turn in range(count):
                candidate = need.first_candidate + (turn + rotation) % count
                if filled == 0 and leader != NONE and candidate != leader:
                    continue
                begins, ends = _with(shop, plan, candidate, time, min(latest, end - state.notes[0].duration))
                reluctance = _demand_for(shop, plan, candidate, slot + filled, rotation)
                if ends < end or (ends == end < NEVER and reluctance < least):
                    best, least, start, end = candidate, reluctance, begins, ends
            if best == NONE:
                return NEVER, NEVER, filled
            state.tried[slot + filled] = best
            crews.take_on(shop, state, best)
            filled += 1
    return start, end, filled


@step
def _demand_for(shop: ShopArrays, plan: PartialPlan, candidate: int, slot: int, rotation: int) -> float:
    """Least for a member whom the load has anyway, and then for the one that the slot had."""
    state, resource = plan.plant, shop.plant.candidates[candidate].resource
    for at in range(state.notes[0].needs):
        if state.needs[at].resource == resource and state.needs[at].earlier > state.needs[at].own:
            return -2.0
    if rotation != 0:
        return 0.0
    return -1.0 if state.staff[slot] == candidate else float(shop.plant.demand_for[resource])


@step
def _when_enough(shop: ShopArrays, plan: PartialPlan, first: int, stop: int, time: int, latest: int) -> int:
    """The first moment from `time` on at which each skill has enough members who could start by themselves."""
    starts, moved = plan.plant.starts, True
    for at in range(first, stop):
        for candidate in range(shop.plant.skill_needs[at].first_candidate, shop.plant.skill_needs[at].stop_candidate):
            starts[candidate] = NONE
    while moved and time <= latest and time < shop.horizon:
        moved = False
        for at in range(first, stop):
            need = shop.plant.skill_needs[at]
            units, following = 0, shop.horizon
            for candidate in range(need.first_candidate, need.stop_candidate):
                if starts[candidate] < time:
                    starts[candidate] = _with(shop, plan, candidate, time, latest)[0]
                if starts[candidate] > time:
                    following = min(following, starts[candidate])
                else:
                    units += shop.plant.most_units[shop.plant.candidates[candidate].resource]
            if units < need.units:
                time, moved = following, True
                break
    return time
