"""A move that stays small: a task pushes others out of its way, and those look for any gap that is left."""

from taktik_engines.kernels import merged
from taktik_scheduling.data import NEVER, NONE
from taktik_scheduling.engine import machines, resources
from taktik_scheduling.engine.decoder import floors, lag_of
from taktik_scheduling.engine.lifting import lift
from taktik_scheduling.engine.plant import hooks
from taktik_scheduling.engine.state import PartialPlan, Pending, ShopArrays


@merged
def make_room(shop: ShopArrays, plan: PartialPlan, pending: Pending, task: int) -> None:
    """Lift the tasks of a later turn that stand where this one wants to be."""
    request = pending.requests[task]
    if not request.pushes or request.mode == NONE or request.waiting > 0 or plan.places[task].mode != NONE:
        return
    mode = shop.modes[request.mode]
    if mode.machine == NONE or mode.calendar == NONE or hooks.is_oven(shop.plant, mode.machine):
        return
    time = max(floors(shop, plan, task)[0], request.not_before)
    position = machines.position_at(shop, plan, mode.machine, time)
    while position < machines.stop_position(shop, plan, mode.machine):
        other = plan.sequences[position]
        place = plan.places[other]
        is_fixed = shop.tasks[other].is_pinned or shop.tasks[other].is_begun
        is_firm = pending.requests[other].is_lifted or is_fixed or place.start < request.key
        start, end = time, NEVER
        if not is_firm or place.start - time >= mode.duration:
            ready = max(time, machines.fit(shop, plan, mode, position, False)[0])
            start, end = resources.fit(shop, plan, mode, ready, place.end)
        if end <= place.start and machines.setup_behind(shop, plan, mode, position, end) != NONE:
            return
        if is_firm or start == NEVER:
            time = max(time, place.end)
            position += 1
        else:
            _disturb(shop, plan, pending, other, False)


@merged
def pass_on(shop: ShopArrays, before: PartialPlan, plan: PartialPlan, pending: Pending, task: int) -> None:
    """Lift what the task now comes too late for, and what might start earlier than it could `before`."""
    request, old, new = pending.requests[task], before.places[task], plan.places[task]
    for entry in range(shop.outgoing[task], shop.outgoing[task + 1]):
        link = shop.links[shop.outgoing[entry]]
        is_movable = plan.places[link.target].mode != NONE and not shop.tasks[link.target].is_pinned
        is_kept = is_movable and new.end >= old.end and link.least <= lag_of(shop, plan, link) <= link.most
        if is_movable and (not is_kept or hooks.breach(shop.plant, shop, plan, link.target) > 0):
            _disturb(shop, plan, pending, link.target, bool(request.pushes))
    has_left = new.mode != old.mode or new.end < old.end or new.start >= old.end
    if has_left and request.pushes and request.behind != NONE and not pending.requests[request.behind].is_lifted:
        _disturb(shop, plan, pending, request.behind, False)


@merged
def _disturb(shop: ShopArrays, plan: PartialPlan, pending: Pending, task: int, pushes: bool) -> None:
    """One that may not push takes any mode."""
    lift(shop, plan, pending, task)
    pending.requests[task].pushes = pushes
    if not pushes:
        pending.requests[task].mode = NONE
