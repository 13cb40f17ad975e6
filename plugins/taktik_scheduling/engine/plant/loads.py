"""Puts a task into its load and takes it out again. The load is then booked anew, with all that depends on it."""

from taktik_engines.kernels import step
from taktik_scheduling.data import NEVER, NONE
from taktik_scheduling.engine import machines
from taktik_scheduling.engine.plant import crews, holds, materials, setups
from taktik_scheduling.engine.state import PartialPlan, ShopArrays


@step
def book(shop: ShopArrays, plan: PartialPlan, task: int, position: int) -> None:
    """Where `places` says, with the staff and in the load that were chosen."""
    state, place, record = plan.plant, plan.places[task], shop.plant.tasks[task]
    head, machine = state.notes[0].chosen_joins, shop.modes[place.mode].machine
    for slot in range(record.first_slot, record.first_setup_slot):
        state.staff[slot] = state.chosen[slot]
    plan.totals[0].cost += shop.plant.modes[place.mode].cost
    if head == NONE:
        head, state.turns[task].mate = task, NONE
        if machine != NONE:
            machines.insert(shop, plan, task, machine, position)
    else:
        _unbook(shop, plan, head)
        state.turns[task].mate, state.turns[head].mate = state.turns[head].mate, task
    _book(shop, plan, head, position, place.start, place.end)


@step
def release(shop: ShopArrays, plan: PartialPlan, task: int) -> int:
    """Return the task that stood behind its load on the machine, or NONE."""
    turns, place = plan.plant.turns, plan.places[task]
    head, machine, position = turns[task].head, shop.modes[place.mode].machine, 0
    if machine != NONE:
        position = machines.position_of(shop, plan, machine, head)
    plan.totals[0].cost -= shop.plant.modes[place.mode].cost
    _unbook(shop, plan, head)
    if head == task:
        head = turns[task].mate
    else:
        member = head
        while turns[member].mate != task:
            member = turns[member].mate
        turns[member].mate = turns[task].mate
    place.mode = NONE
    holds.alter(plan.plant, task)
    if head != NONE:
        plan.sequences[position] = head
        crews.gather(shop, plan, head)
        _book(
            shop,
            plan,
            head,
            position,
            place.start,
            crews.after_work(shop, plan, place.start, plan.plant.notes[0].duration),
        )
    elif machine != NONE:
        machines.remove(shop, plan, machine, position)
        setups.renew(shop, plan, machine, position)
    _renew_holders(shop, plan, task)
    position += head != NONE
    return (
        int(plan.sequences[position])
        if machine != NONE and position < machines.stop_position(shop, plan, machine)
        else NONE
    )


@step
def _unbook(shop: ShopArrays, plan: PartialPlan, head: int) -> None:
    place, member = plan.places[head], head
    if shop.modes[place.mode].machine != NONE:
        setups.release(shop, plan, head)
    if plan.plant.turns[head].is_booked:
        crews.gather(shop, plan, head)
        crews.hold_needs(shop, plan, place.start, place.end, -1)
    while member != NONE:
        materials.release(shop, plan, member)
        member = plan.plant.turns[member].mate


@step
def _book(shop: ShopArrays, plan: PartialPlan, head: int, position: int, start: int, end: int) -> None:
    turns, machine = plan.plant.turns, shop.modes[plan.places[head].mode].machine
    crews.gather(shop, plan, head)
    is_oven = machine != NONE and shop.plant.machines[machine].capacity != NONE
    turns[head].is_booked = not is_oven or crews.fit(shop, plan, start, start)[0] < NEVER
    if turns[head].is_booked:
        crews.hold_needs(shop, plan, start, end, 1)
    member = head
    while member != NONE:
        place, job = plan.places[member], shop.tasks[member].job
        turns[member].head, place.start, place.end = head, start, end
        plan.job_ends[job] = max(plan.job_ends[job], end)
        materials.book(shop, plan, member)
        holds.alter(plan.plant, member)
        member = turns[member].mate
    if machine != NONE:
        holds.renew(shop, plan, head, machine)
        setups.renew(shop, plan, machine, position + 1)
        setups.renew(shop, plan, machine, position)
    member = head
    while member != NONE:
        _renew_holders(shop, plan, member)
        member = turns[member].mate


@step
def _renew_holders(shop: ShopArrays, plan: PartialPlan, task: int) -> None:
    """Those that keep their machines for this task, and the setups behind them."""
    for at in range(shop.plant.tasks[task].first_followed, shop.plant.tasks[task].stop_followed):
        renew_hold(shop, plan, shop.plant.holds[shop.plant.followed[at]].holder)


@step
def renew_hold(shop: ShopArrays, plan: PartialPlan, holder: int) -> None:
    machine, position = behind(shop, plan, holder)
    if machine != NONE:
        turn = plan.plant.turns[plan.plant.turns[holder].head]
        leaves = turn.leaves
        holds.renew(shop, plan, plan.plant.turns[holder].head, machine)
        if turn.leaves != leaves:
            setups.renew(shop, plan, machine, position)


@step
def behind(shop: ShopArrays, plan: PartialPlan, holder: int) -> tuple[int, int]:
    """The machine of a task or of facts, and the position behind them. The machine is NONE if the task has none."""
    if holder >= len(shop.tasks):
        return holder - len(shop.tasks), shop.machines[holder - len(shop.tasks)].first_position
    if plan.places[holder].mode == NONE or shop.modes[plan.places[holder].mode].machine == NONE:
        return NONE, 0
    machine = shop.modes[plan.places[holder].mode].machine
    return machine, machines.position_of(shop, plan, machine, plan.plant.turns[holder].head) + 1
