"""Finds a task's earliest place in one mode: in a gap of its machine, or in a load that is there already.

While it is tried, the task has that mode in the plan and stands in the load, so that every part sees the load whole.
"""

from taktik_engines.kernels import step
from taktik_scheduling.data import NEVER, NONE
from taktik_scheduling.data.calendar import ALWAYS_OPEN
from taktik_scheduling.engine import machines
from taktik_scheduling.engine.plant import crews, holds, setups, staffing, transfers
from taktik_scheduling.engine.state import PartialPlan, Pending, ShopArrays

# In horizons: the charge on a place behind a hold whose end is not known yet, and on one that misses a deadline.
_RISKY = 4.0


@step
def earliest_place(
    shop: ShopArrays, plan: PartialPlan, pending: Pending, number: int, time: int, latest: int
) -> tuple[int, int, int, int]:
    """As in `engine.placing`. The notes say which load it joins and what else it is charged."""
    mode, notes = shop.modes[number], plan.plant.notes[0]
    task, machine = mode.task, mode.machine
    place, turn, best_mode = plan.places[task], plan.plant.turns[task], plan.places[task].mode
    place.mode, turn.head, turn.mate, notes.joins = number, task, NONE, NONE
    notes.charge = pending.policy[0].cost_charge * shop.plant.modes[number].cost
    if not shop.tasks[task].is_pinned:
        time = max(time, transfers.start_for_last_pieces(shop, plan, number))
    if machine == NONE:
        start, end = _run(shop, plan, pending, task, NONE, time, latest)
        position = setup = 0
    else:
        start, end, position, setup = _on_machine(shop, plan, pending, task, time, latest)
    notes.charge += _RISKY * shop.horizon * (end > shop.tasks[task].latest_end)
    place.mode = best_mode
    return start, end, position, setup


@step
def _on_machine(
    shop: ShopArrays, plan: PartialPlan, pending: Pending, task: int, time: int, latest: int
) -> tuple[int, int, int, int]:
    mode = shop.modes[plan.places[task].mode]
    machine, first = mode.machine, shop.machines[mode.machine].first_position
    is_oven, stop = shop.plant.machines[machine].capacity != NONE, machines.stop_position(shop, plan, machine)
    if shop.tasks[task].is_begun and is_oven and stop > first and shop.tasks[plan.sequences[first]].is_begun:
        start, end, setup = _in_load(shop, plan, pending, task, first, time, latest)
        if start < NEVER:
            return start, end, first, setup
    if shop.machines[machine].begun > 0 and not shop.tasks[task].is_begun:
        time = max(time, machines.after_the_begun(shop, plan, machine))
    position = machines.position_at(shop, plan, machine, time)
    if is_oven and position > first and plan.places[plan.sequences[position - 1]].start == time:
        position -= not shop.tasks[plan.sequences[position - 1]].is_begun  # a load that takes no time
    while time <= latest:
        gap_end = plan.places[plan.sequences[position]].start if position < stop else NEVER
        # In an oven, one that started with the next load would belong to it.
        last = min(latest, gap_end - max(mode.duration, is_oven and not shop.tasks[task].is_begun))
        if time <= last:
            start, end, setup = _in_gap(shop, plan, pending, task, position, time, last)
            if start < NEVER:
                return start, end, position, setup
        if position == stop:
            break
        if is_oven and time <= gap_end <= latest and _may_join(shop, plan, task, plan.sequences[position]):
            start, end, setup = _in_load(shop, plan, pending, task, position, gap_end, gap_end)
            if start < NEVER:
                return start, end, position, setup
        other = plan.sequences[position]
        time = max(time, plan.places[other].end, gap_end + (is_oven and not shop.tasks[other].is_begun))
        position += 1
    return NEVER, NEVER, position, 0


@step
def _run(
    shop: ShopArrays, plan: PartialPlan, pending: Pending, task: int, head: int, time: int, latest: int
) -> tuple[int, int]:
    """The task's start and end, by itself or with the load of this head."""
    number = plan.places[task].mode
    crews.gather(shop, plan, head)
    crews.add_run(shop, plan, number, False)
    first, stop, slot = (
        shop.plant.modes[number].first_skill,
        shop.plant.modes[number].stop_skill,
        shop.plant.tasks[task].first_slot,
    )
    keeps, rotation = pending.requests[task].staffing, pending.policy[0].rotation
    return staffing.fit(shop, plan, first, stop, slot, time, latest, keeps, rotation)


@step
def _set_up_by(
    shop: ShopArrays, plan: PartialPlan, head: int, family_before: int, free: int, start: int, latest: int
) -> tuple[int, int]:
    """When the machine can be ready for the load that is to have this start, and the time of that setup."""
    setup, is_worked = setups.time_of(shop, plan, head, family_before)
    if setup == 0:
        return free, 0
    since = setups.first_moment(shop, plan, head, free, start)
    return setups.done_by(shop, plan, head, setup, is_worked, since, latest), setup


@step
def _in_gap(
    shop: ShopArrays, plan: PartialPlan, pending: Pending, task: int, position: int, time: int, latest: int
) -> tuple[int, int, int]:
    """The start, the end and the setup time that it adds. As elsewhere, a pinned task takes no heed of setups."""
    record, machine = shop.tasks[task], shop.modes[plan.places[task].mode].machine
    before = holds.turn_before(shop, plan, machine, position)
    family, free = setups.family_of(shop, plan, before), plan.plant.turns[before].leaves
    if record.is_pinned or record.is_begun:
        free = plan.places[before].end if before < len(shop.tasks) else shop.machines[machine].free_at
    # Only where it was planned may its setup have begun before `now`, so that start is tried apart.
    keeps_plan = record.planned_start >= time and record.planned_machine == machine and free < shop.now
    while True:
        ready, setup = _set_up_by(shop, plan, task, family, free, record.planned_start if keeps_plan else NEVER, latest)
        ready = max(time, free if record.is_pinned else ready)
        start, end = _run(shop, plan, pending, task, NONE, ready, latest) if ready <= latest else (NEVER, NEVER)
        if not keeps_plan or start == record.planned_start:
            break
        keeps_plan = False
    added = _room_behind(shop, plan, pending, task, shop.tasks[task].family, position, end) if start < NEVER else NEVER
    if added == NEVER:
        return NEVER, NEVER, 0
    duration = shop.modes[plan.places[task].mode].duration
    _charge(shop, plan, pending, machine, duration, setups.cost_of(shop, machine, family, task))
    plan.plant.notes[0].charge += _RISKY * shop.horizon * holds.is_in_the_way(shop, plan, task, before)
    if position < machines.stop_position(shop, plan, machine):
        behind = plan.sequences[position]
        change = setups.cost_of(shop, machine, record.family, behind) - setups.cost_of(shop, machine, family, behind)
        _charge(shop, plan, pending, machine, 0, change)
    return start, end, setup + added


@step
def _charge(shop: ShopArrays, plan: PartialPlan, pending: Pending, machine: int, duration: int, cost: float) -> None:
    """For so much more work on the machine. Only an oven's scarce time is not in the mode's own charge."""
    record, policy = shop.plant.machines[machine], pending.policy[0]
    scarce = shop.machines[machine].price * duration * (record.capacity != NONE)
    cost += record.rate * shop.plant.tick * duration
    plan.plant.notes[0].charge += policy.cost_charge * cost + policy.work_charge * scarce


@step
def _room_behind(
    shop: ShopArrays, plan: PartialPlan, pending: Pending, task: int, family: int, position: int, free: int
) -> int:
    """The setup time that the load at this position gains, if the task ends before it then; NEVER if it has no room."""
    number = plan.places[task].mode
    machine = shop.modes[number].machine
    if position == machines.stop_position(shop, plan, machine):
        return 0
    behind = plan.sequences[position]
    start = plan.places[behind].start
    if shop.tasks[task].is_pinned or shop.tasks[task].is_begun:  # it has no choice, so others must make way
        return 0 if free <= start else NEVER
    free = max(free, shop.plant.modes[number].held_until, holds.held_until(shop, plan, task, machine)[0])
    if free > start:
        return NEVER
    setups.hold_needs(shop, plan, behind, -1)
    ready, setup = _set_up_by(shop, plan, behind, family, free, start, start)
    setups.hold_needs(shop, plan, behind, 1)
    return setup - plan.places[behind].setup if ready <= start else NEVER


@step
def _may_join(shop: ShopArrays, plan: PartialPlan, task: int, head: int) -> bool:
    record, mode = shop.plant.tasks[task], shop.modes[plan.places[task].mode]
    if (
        shop.tasks[head].is_begun
        or shop.tasks[task].is_begun
        or shop.plant.tasks[head].load_family != record.load_family
    ):
        return False
    size, duration, most = record.volume, mode.duration, record.max_duration
    while head != NONE:
        size, most = size + shop.plant.tasks[head].volume, min(most, shop.plant.tasks[head].max_duration)
        duration, head = max(duration, shop.modes[plan.places[head].mode].duration), plan.plant.turns[head].mate
    return size <= shop.plant.machines[mode.machine].capacity and duration <= most


@step
def _in_load(
    shop: ShopArrays, plan: PartialPlan, pending: Pending, task: int, position: int, time: int, latest: int
) -> tuple[int, int, int]:
    """Like `_in_gap`. The load may end later for it, and only a begun one may start later."""
    head, turns = plan.sequences[position], plan.plant.turns
    old, machine = plan.places[head], shop.modes[plan.places[head].mode].machine
    crews.gather(shop, plan, head)
    crews.hold_needs(shop, plan, old.start, old.end if turns[head].is_booked else old.start, -1)
    start, end = _run(shop, plan, pending, task, head, max(time, old.start), latest)
    crews.gather(shop, plan, head)
    crews.hold_needs(shop, plan, old.start, old.end if turns[head].is_booked else old.start, 1)
    longer = max(0, shop.modes[plan.places[task].mode].duration - plan.plant.notes[0].duration)
    delayed = _delayed(shop, plan, head, end) if end > old.end and not shop.tasks[task].is_begun else 0
    if start == NEVER or delayed == NONE:
        return NEVER, NEVER, 0

    before = holds.turn_before(shop, plan, machine, position)
    setups.hold_needs(shop, plan, head, -1)
    turns[task].mate = head
    ready, setup = _set_up_by(
        shop, plan, task, setups.family_of(shop, plan, before), turns[before].leaves, start, start
    )
    family = setups.family_of(shop, plan, task)
    turns[task].mate = NONE
    setups.hold_needs(shop, plan, head, 1)
    free = end if shop.tasks[task].is_begun else max(end, turns[head].leaves)
    added = _room_behind(shop, plan, pending, task, family, position + 1, free)
    if added == NEVER or (ready > start and not shop.tasks[task].is_pinned and not shop.tasks[task].is_begun):
        return NEVER, NEVER, 0
    _charge(shop, plan, pending, machine, longer, 0.0)
    plan.plant.notes[0].charge += delayed * (end - old.end)
    plan.plant.notes[0].joins = head
    return start, end, setup - old.setup + added


@step
def _delayed(shop: ShopArrays, plan: PartialPlan, head: int, end: int) -> int:
    """The number of tasks in the load; NONE if something that has its place depends on their ending before this."""
    count = 0
    while head != NONE:
        record = shop.plant.tasks[head]
        is_bound = end > shop.tasks[head].latest_end or record.first_followed < record.stop_followed
        for at in range(record.first_flow, record.stop_flow):
            is_bound = is_bound or shop.plant.flows[at].given > 0
        for entry in range(shop.outgoing[head], shop.outgoing[head + 1]):
            link = shop.links[shop.outgoing[entry]]
            target = plan.places[link.target]
            if link.from_end and target.mode != NONE:
                is_plain = link.calendar == ALWAYS_OPEN and shop.plant.tasks[link.target].earliest_setup == -NEVER
                is_bound = is_bound or not is_plain or end + link.least > (target.end if link.to_end else target.start)
        if is_bound:
            return NONE
        count, head = count + 1, plan.plant.turns[head].mate
    return count
