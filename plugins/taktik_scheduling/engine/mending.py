"""What the decoder does in a plant before and after it places a task. Without one, each of these does nothing.

A task that lacks a material is parked until some is given. A holder is placed as if its followers will be on time, and
they come next. If the hold then runs into the next load, the holder seeks a longer gap, or that load makes way.
"""

from taktik_engines.kernels import inlined, step
from taktik_scheduling.data import NEVER, NONE
from taktik_scheduling.engine.lifting import enqueue, lift_with_followers, mark
from taktik_scheduling.engine.machines import stop_position
from taktik_scheduling.engine.plant import loads, materials, transfers
from taktik_scheduling.engine.plant_state import PlantArrays
from taktik_scheduling.engine.state import PartialPlan, Pending, ShopArrays


@inlined
def supplied_from(plant: PlantArrays | None, shop: ShopArrays, plan: PartialPlan, pending: Pending, task: int) -> int:
    """When its materials and its first pieces are there. If that is NEVER, it has been parked."""
    if plant is None:
        return 0
    return _supplied_from(shop, plan, pending, task)


@inlined
def pass_on(plant: PlantArrays | None, shop: ShopArrays, plan: PartialPlan, pending: Pending, task: int) -> None:
    """For a task that has just been placed, before its followers are queued."""
    if plant is not None:
        _pass_on(shop, plan, pending, task)


@inlined
def mend(plant: PlantArrays | None, shop: ShopArrays, plan: PartialPlan, pending: Pending, task: int) -> None:
    """After the task's turn, whether or not it has a place now."""
    if plant is not None:
        _mend(shop, plan, pending, task)


@step
def _supplied_from(shop: ShopArrays, plan: PartialPlan, pending: Pending, task: int) -> int:
    request, notes = pending.requests[task], plan.plant.notes[0]
    if shop.tasks[task].is_pinned:
        return 0
    time = materials.fit(shop, plan, task, request.is_forced > 0)
    if time == NEVER and not request.is_parked:
        request.is_parked = True
        plan.plant.parked[notes.parked] = task
        notes.parked += 1
    return max(time, transfers.first_pieces(shop, plan, task))


@step
def _pass_on(shop: ShopArrays, plan: PartialPlan, pending: Pending, task: int) -> None:
    record, machine = shop.plant.tasks[task], shop.modes[plan.places[task].mode].machine
    if machine != NONE and shop.plant.machines[machine].capacity != NONE and not shop.tasks[task].is_pinned:
        pending.last_ends[machine] = plan.places[task].start
    # A follower that is told where to be keeps its turn, since its setup depends on those that come before it.
    for at in range(record.first_hold, record.stop_hold if not pending.policy[0].keeps_order else 0):
        request = pending.requests[shop.plant.holds[at].follower]
        if not request.is_queued and not (request.is_free and request.not_before > 0 and request.mode != NONE):
            request.key = min(request.key, pending.requests[task].key - 0.25)
    for at in range(record.first_flow, record.stop_flow):
        if shop.plant.flows[at].given > 0:
            _unpark(shop, plan, pending, shop.plant.flows[at].material)


@step
def _unpark(shop: ShopArrays, plan: PartialPlan, pending: Pending, material: int) -> None:
    state, kept = plan.plant, 0
    for entry in range(state.notes[0].parked):
        task, is_served = state.parked[entry], False
        for at in range(shop.plant.tasks[task].first_flow, shop.plant.tasks[task].stop_flow):
            flow = shop.plant.flows[at]
            is_served = is_served or (flow.material == material and 0 < flow.taken <= state.levels[material].last)
        if is_served or pending.requests[task].is_forced:
            pending.requests[task].is_parked = False
            enqueue(pending, task)
        else:
            state.parked[kept] = task
            kept += 1
    state.notes[0].parked = kept


@step
def _mend(shop: ShopArrays, plan: PartialPlan, pending: Pending, task: int) -> None:
    policy, state, record = pending.policy[0], plan.plant, shop.plant.tasks[task]
    for at in range(record.first_followed, record.stop_followed + (record.first_hold < record.stop_hold)):
        holder = shop.plant.holds[shop.plant.followed[at]].holder if at < record.stop_followed else task
        while plan.places[task].mode != NONE and policy.retries > 0 and _make_room(shop, plan, pending, holder):
            policy.retries -= 1
    if policy.queued > 0:
        return
    if state.notes[0].parked > 0:
        first = state.parked[0]
        for entry in range(state.notes[0].parked):
            if pending.requests[state.parked[entry]].key < pending.requests[first].key:
                first = state.parked[entry]
        # What it takes may have come back from a task that was lifted again. If not, no retry will help.
        policy.retries *= materials.fit(shop, plan, first, False) < NEVER
        pending.requests[first].is_forced = True
        _unpark(shop, plan, pending, NONE)
        return
    early = materials.too_early(shop, plan) if policy.retries > 0 and plan.totals[0].missing > 0 else NONE
    if early != NONE:
        policy.retries -= 1
        lift_with_followers(shop, plan, pending, early)


@step
def _make_room(shop: ShopArrays, plan: PartialPlan, pending: Pending, holder: int) -> bool:
    """If the hold leaves the next load too little time, lift one of the two. Return whether one was."""
    machine, position = loads.behind(shop, plan, holder)
    if machine == NONE or position == stop_position(shop, plan, machine):
        return False
    head, blocker = plan.plant.turns[holder].head, plan.sequences[position]
    leaves, is_task = plan.plant.turns[head].leaves, holder < len(shop.tasks)
    end = plan.places[holder].end if is_task else shop.machines[machine].free_at
    if plan.places[blocker].missing == 0 or leaves <= end or leaves > shop.horizon:
        return False
    may_move = is_task and not shop.tasks[holder].is_pinned and not shop.tasks[holder].is_begun
    may_yield = not shop.tasks[blocker].is_pinned and not shop.tasks[blocker].is_begun
    if not may_move and not may_yield:
        return False
    root = blocker if may_yield and (pending.policy[0].keeps_order or not may_move) else holder
    mark(pending, plan, root)
    lift_with_followers(shop, plan, pending, root)
    plan.plant.turns[holder].stays_until = leaves
    if root == blocker:  # that may have lifted the follower too
        loads.renew_hold(shop, plan, holder)
    return True
