"""Asks the parts for a task's best place among the placed tasks, puts it there, and takes it away again.

Gaps between the placed tasks are used, and no placed task ever moves.
"""

from taktik_engines.kernels import inlined, merged
from taktik_scheduling.data import NEVER, NONE, ModeRecord
from taktik_scheduling.data.calendar import start_to_end_by
from taktik_scheduling.engine import machines, resources, stocks
from taktik_scheduling.engine.plant import hooks
from taktik_scheduling.engine.state import PartialPlan, Pending, Placement, ShopArrays

BROKEN = 1e30
"""The charge on a place that overdraws a stock or misses a pin."""

_NO_PLACE = 1e300
_AS_PLANNED, _PREFERRED, _ANY = range(3)


@merged
def earliest_place(
    shop: ShopArrays, plan: PartialPlan, mode: ModeRecord, time: int, latest: int
) -> tuple[int, int, int, int]:
    """The first start from `time` on, its end, its position and the setup time that it adds. Past `latest`, NEVER."""
    task, position, stop = shop.tasks[mode.task], 0, 0
    if mode.machine != NONE:
        if shop.machines[mode.machine].begun > 0 and not task.is_begun:
            time = max(time, machines.after_the_begun(shop, plan, mode.machine))
        position = machines.position_at(shop, plan, mode.machine, time)
        stop = machines.stop_position(shop, plan, mode.machine)
    while time <= latest:
        gap_end = plan.places[plan.sequences[position]].start if position < stop else NEVER
        # Only where it was planned may its setup have begun before `now`, so that start is tried apart.
        keeps_plan = task.planned_start >= time and task.planned_machine == mode.machine
        while gap_end - time >= mode.duration:
            ready, setup = (time, 0) if mode.machine == NONE else machines.fit(shop, plan, mode, position, keeps_plan)
            start, end = resources.fit(shop, plan, mode, max(time, ready), min(latest, gap_end - mode.duration))
            if keeps_plan and start != task.planned_start:
                keeps_plan = False
                continue
            if start > latest or end > gap_end:
                break
            if position == stop:
                return start, end, position, setup
            following = machines.setup_behind(shop, plan, mode, position, end)
            if following == NONE:
                break
            return start, end, position, setup + following - plan.places[plan.sequences[position]].setup
        if position == stop:
            break
        time = max(time, plan.places[plan.sequences[position]].end)
        position += 1
    return NEVER, NEVER, position, 0


@merged
def choose_place(shop: ShopArrays, plan: PartialPlan, pending: Pending, task: int, ready: int, least_end: int) -> int:
    """Enter the best place in `places`, and return its position.

    It is the planned place, if changes count and that is free. Else it is that of the preferred mode, if the task is
    bound to it or starts no later than its key. Else it is that of the mode with the least score.
    """
    record, request, place, policy = shop.tasks[task], pending.requests[task], plan.places[task], pending.policy[0]
    best, best_position = _NO_PLACE, 0
    tries_plan = shop.counts_changes and record.planned_start >= ready and not request.is_free
    for phase in range(_AS_PLANNED if tries_plan else _PREFERRED, _ANY + 1):
        first, stop = record.first_mode, record.stop_mode
        if phase == _PREFERRED:
            first, stop = max(0, request.mode), request.mode + 1  # none, where that is NONE
        for number in range(first, stop):
            mode = shop.modes[number]
            if mode.calendar == NONE or (phase == _ANY and number == request.mode):
                continue
            time = max(ready, start_to_end_by(shop.open_time, mode, least_end))
            if policy.keeps_order and mode.machine != NONE and not record.is_pinned:
                time = max(time, pending.last_ends[mode.machine])
            charge = shop.work[number] * policy.work_charge + BROKEN * stocks.fit(shop, plan, mode)
            latest = _last_useful_start(best - charge, mode)
            if phase == _AS_PLANNED:
                if mode.machine != record.planned_machine:
                    continue
                time, latest = max(time, record.planned_start), record.planned_start
            while time <= latest:
                policy.effort += 1
                place_charge = 0.0
                if hooks.is_plant(shop.plant):
                    found = hooks.earliest_place(shop.plant, shop, plan, pending, number, time, latest)
                    start, end, position, setup, place_charge = found
                else:
                    start, end, position, setup = earliest_place(shop, plan, mode, time, latest)
                if start == NEVER:
                    break
                if setup != 0:
                    place_charge += setup * (
                        policy.setup_charge + policy.work_charge * shop.machines[mode.machine].price
                    )
                score = end + charge + place_charge + BROKEN * (start > record.latest_start)
                if score < best:
                    best, best_position = score, position
                    place.mode, place.start, place.end = number, start, end
                    hooks.choose(shop.plant, plan, task)
                is_content = (policy.keeps_modes or start <= request.key) and charge < BROKEN
                if phase == _AS_PLANNED or (phase == _PREFERRED and (request.is_free or is_content)):
                    return best_position
                if (
                    place_charge <= 0
                    or mode.machine == NONE
                    or position == machines.stop_position(shop, plan, mode.machine)
                ):
                    break
                # A later gap may need less setup, and the next load may have room.
                behind = plan.places[plan.sequences[position]]
                time = (
                    max(start + 1, behind.start)
                    if hooks.is_oven(shop.plant, mode.machine)
                    else max(time + 1, behind.end)
                )
                latest = _last_useful_start(best - charge, mode)
    return best_position


@merged
def book(shop: ShopArrays, plan: PartialPlan, task: int, position: int) -> None:
    """Put the task where `places` says."""
    place = plan.places[task]
    mode = shop.modes[place.mode]
    stocks.book(shop, plan, mode)
    _count(shop, plan, mode, place, 1)
    if hooks.is_plant(shop.plant):
        hooks.book(shop.plant, shop, plan, task, position)
        return
    resources.book(shop, plan, mode, place)
    if mode.machine != NONE:
        machines.book(shop, plan, task, mode.machine, position)


@inlined
def release(shop: ShopArrays, plan: PartialPlan, task: int) -> int:
    """Take the task out of the plan. Return the one that stood behind it on its machine, or NONE."""
    place = plan.places[task]
    mode = shop.modes[place.mode]
    stocks.release(shop, plan, mode)
    _count(shop, plan, mode, place, -1)
    if hooks.is_plant(shop.plant):
        return hooks.release(shop.plant, shop, plan, task)
    resources.release(shop, plan, mode, place)
    behind = NONE if mode.machine == NONE else machines.release(shop, plan, task, mode.machine)
    place.mode = NONE
    return behind


@merged
def _count(shop: ShopArrays, plan: PartialPlan, mode: ModeRecord, place: Placement, sign: int) -> None:
    totals = plan.totals[0]
    totals.work += sign * shop.work[place.mode]
    if shop.tasks[mode.task].planned_start > -NEVER and not machines.is_as_planned(shop, mode, place.start):
        totals.changes += sign


@inlined
def _last_useful_start(end: float, mode: ModeRecord) -> int:
    return int(max(-1, min(end - mode.duration, NEVER // 2)))
