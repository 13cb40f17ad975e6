"""The engine's part for a load's setup. One that needs people or the part is booked, as late as it can be."""

from taktik_engines.kernels import inlined, step
from taktik_scheduling.data import NEVER, NONE
from taktik_scheduling.data.calendar import after_lag, reaches, worked
from taktik_scheduling.engine import machines
from taktik_scheduling.engine.plant import crews, holds, staffing
from taktik_scheduling.engine.plant_state import ANYONE, SAME
from taktik_scheduling.engine.state import PartialPlan, ShopArrays


@step
def family_of(shop: ShopArrays, plan: PartialPlan, head: int) -> int:
    """That of the load's first task in the instance, or of the machine's last fact."""
    if head >= len(shop.tasks):
        return shop.machines[head - len(shop.tasks)].family
    first = member = head
    while member != NONE:
        first, member = min(first, member), plan.plant.turns[member].mate
    return shop.tasks[first].family


@inlined
def cost_of(shop: ShopArrays, machine: int, family_before: int, task: int) -> float:
    tables, _, families = shop.plant.setup_costs.shape
    table, family = min(shop.machines[machine].table, tables - 1), min(shop.tasks[task].family, families - 1)
    cost: float = shop.plant.setup_costs[table, min(family_before, families - 1), family]
    return 0.0 if shop.tasks[task].is_begun else cost


@step
def time_of(shop: ShopArrays, plan: PartialPlan, head: int, family_before: int) -> tuple[int, bool]:
    """The load's setup time, and whether that needs people or the part."""
    setup, is_worked, member = 0, False, head
    while member != NONE:
        mode = shop.modes[plan.places[member].mode]
        setup = max(setup, machines.setup_time(shop, shop.machines[mode.machine], family_before, mode))
        is_worked = is_worked or shop.plant.tasks[member].has_setup_work > 0
        member = plan.plant.turns[member].mate
    return setup, is_worked and setup > 0


@step
def first_moment(shop: ShopArrays, plan: PartialPlan, head: int, free: int, start: int) -> int:
    """At which the setup may begin, if the machine is free from then on and the load is to have this start."""
    since, member = free, head
    while member != NONE:
        if not machines.is_as_planned(shop, shop.modes[plan.places[member].mode], start):
            since = max(since, shop.now)
        since = max(since, arrival(shop, plan, member))
        member = plan.plant.turns[member].mate
    return since


@step
def arrival(shop: ShopArrays, plan: PartialPlan, task: int) -> int:
    """When the part is there, as far as its sources have their places; -NEVER if the setup does not need it."""
    time = shop.plant.tasks[task].earliest_setup
    for at in range(shop.tasks[task].first_link, shop.tasks[task].stop_link if time > -NEVER else 0):
        link = shop.links[at]
        source = plan.places[link.source]
        if source.mode != NONE and not link.to_end:
            since = source.end if link.from_end else source.start
            time = max(time, after_lag(shop.open_time, link.calendar, since, link.least))
    return time


@step
def done_by(
    shop: ShopArrays, plan: PartialPlan, head: int, setup: int, is_worked: bool, since: int, latest: int
) -> int:
    """The first moment by which the setup can be done. Past `latest`, it may be NEVER."""
    machine = shop.machines[shop.modes[plan.places[head].mode].machine]
    if is_worked:
        return _staffed(shop, plan, head, setup, max(since, 0), latest - setup, ANYONE)[1]
    worked_before = machine.worked_at_free if since < 0 else worked(shop.open_time, machine.calendar, since)
    if worked_before + setup <= 0:
        return 0
    return reaches(shop.open_time, machine.calendar, max(since, 0), worked_before + setup)


@step
def _staffed(
    shop: ShopArrays, plan: PartialPlan, head: int, setup: int, time: int, latest: int, keeps: int
) -> tuple[int, int]:
    """The start and the end of the setup work. Its crew is left gathered, and its staff in `tried`."""
    crews.begin(plan.plant, shop.machines[shop.modes[plan.places[head].mode].machine].calendar, setup)
    start, end, member = time, time, head
    while member != NONE and start < NEVER:
        record = shop.plant.tasks[member]
        if record.has_setup_work:
            crews.add_setup(shop, plan, member, False)
            first, stop = record.first_setup_skill, record.stop_setup_skill
            start, end = staffing.fit(shop, plan, first, stop, record.first_setup_slot, start, latest, keeps, 0)
        member = plan.plant.turns[member].mate
    return start, end


@step
def hold_needs(shop: ShopArrays, plan: PartialPlan, head: int, sign: int) -> None:
    """Of the setup work that the load has booked, if any."""
    turn, member = plan.plant.turns[head], head
    if not turn.is_set_up:
        return
    crews.begin(plan.plant, shop.machines[shop.modes[plan.places[head].mode].machine].calendar, 0)
    while member != NONE:
        crews.add_setup(shop, plan, member, True)
        member = plan.plant.turns[member].mate
    crews.hold_needs(shop, plan, turn.setup_start, turn.setup_end, sign)


@step
def release(shop: ShopArrays, plan: PartialPlan, head: int) -> None:
    """The load's setup, and what the load costs."""
    turn, machine = plan.plant.turns[head], shop.modes[plan.places[head].mode].machine
    hold_needs(shop, plan, head, -1)
    machines.enter_setup(plan, plan.places[head], shop.machines[machine], 0, 0)
    plan.totals[0].cost -= turn.cost
    plan.totals[0].work -= turn.work
    turn.is_set_up, turn.cost, turn.work = False, 0.0, 0.0
    holds.alter(plan.plant, head)


@step
def renew(shop: ShopArrays, plan: PartialPlan, machine: int, position: int) -> None:
    """Set up the load at this position, if there is one. What it then lacks of time or of resources is `missing`."""
    if position >= machines.stop_position(shop, plan, machine):
        return
    head, before = plan.sequences[position], holds.turn_before(shop, plan, machine, position)
    turn, place, family = plan.plant.turns[head], plan.places[head], family_of(shop, plan, before)
    release(shop, plan, head)
    setup, is_worked = time_of(shop, plan, head, family)
    free = plan.plant.turns[before].leaves
    missing = (0 if shop.tasks[head].is_begun else max(0, free - place.start)) + (not turn.is_booked)
    if setup > 0:
        since = first_moment(shop, plan, head, free, place.start)
        if is_worked:
            missing += 0 if _book(shop, plan, head, setup, max(since, 0)) else setup
        else:
            missing += max(0, done_by(shop, plan, head, setup, False, since, NEVER) - place.start)
    machines.enter_setup(plan, place, shop.machines[machine], setup, missing)
    duration = duration_of(shop, plan, head)
    if not shop.tasks[head].is_begun:
        turn.cost = (
            cost_of(shop, machine, family, head) + shop.plant.machines[machine].rate * shop.plant.tick * duration
        )
    turn.work = shop.machines[machine].price * duration * (shop.plant.machines[machine].capacity != NONE)
    plan.totals[0].cost += turn.cost
    plan.totals[0].work += turn.work


@inlined
def duration_of(shop: ShopArrays, plan: PartialPlan, head: int) -> int:
    duration = 0
    while head != NONE:
        duration, head = max(duration, shop.modes[plan.places[head].mode].duration), plan.plant.turns[head].mate
    return duration


@step
def _book(shop: ShopArrays, plan: PartialPlan, head: int, setup: int, since: int) -> bool:
    """Where it was, if the load is where it was. Else it is sought ever further back from the load's start."""
    state, turn, start = plan.plant, plan.plant.turns[head], plan.places[head].start
    calendar = shop.machines[shop.modes[plan.places[head].mode].machine].calendar
    begins, ends, time, lead = NEVER, NEVER, NEVER, setup
    if turn.setup_for == start and since <= turn.setup_start < start:
        begins, ends = _staffed(shop, plan, head, setup, turn.setup_start, turn.setup_start, SAME)
    while ends > start and time > since:
        time = max(since, after_lag(shop.open_time, calendar, start, -lead))
        begins, ends = _staffed(shop, plan, head, setup, time, start - setup, ANYONE)
        lead *= 2
    if ends > start:
        return False
    crews.hold_needs(shop, plan, begins, ends, 1)
    turn.is_set_up, turn.setup_start, turn.setup_end, turn.setup_for = True, begins, ends, start
    member = head
    while member != NONE:
        for slot in range(shop.plant.tasks[member].first_setup_slot, shop.plant.tasks[member].stop_slot):
            state.staff[slot] = state.tried[slot]
        holds.alter(state, member)
        member = state.turns[member].mate
    return True
