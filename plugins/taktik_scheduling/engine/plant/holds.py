"""The engine's part for holds: until when a load keeps its machine, as far as its followers have their places."""

from taktik_engines.kernels import inlined, step
from taktik_scheduling.data import NEVER, NONE
from taktik_scheduling.engine.plant_state import PlantState
from taktik_scheduling.engine.state import PartialPlan, ShopArrays


@step
def held_until(shop: ShopArrays, plan: PartialPlan, holder: int, machine: int) -> tuple[int, bool]:
    """Of one task on this machine, or of the machine's facts; and whether a follower has no place yet."""
    until, is_open = -NEVER, False
    for at in range(shop.plant.tasks[holder].first_hold, shop.plant.tasks[holder].stop_hold):
        place = plan.places[shop.plant.holds[at].follower]
        if place.mode == NONE:
            is_open = True
        elif shop.modes[place.mode].machine != machine:
            until = max(until, place.end if shop.plant.holds[at].until_end else place.start)
    return max(until, plan.plant.turns[holder].stays_until if is_open else until), is_open


@step
def renew(shop: ShopArrays, plan: PartialPlan, head: int, machine: int) -> None:
    """When the load that this task heads leaves the machine. `head` may be the machine's facts."""
    turns, is_task = plan.plant.turns, head < len(shop.tasks)
    turn, member = turns[head], head
    turn.leaves, turn.is_open = plan.places[head].end if is_task else shop.machines[machine].free_at, False
    while member != NONE:
        if is_task:
            turn.leaves = max(turn.leaves, shop.plant.modes[plan.places[member].mode].held_until)
        if shop.plant.tasks[member].first_hold < shop.plant.tasks[member].stop_hold:
            until, is_open = held_until(shop, plan, member, machine)
            turn.leaves, turn.is_open = max(turn.leaves, until), turn.is_open or is_open
            if not is_open:
                turns[member].stays_until = -NEVER
        alter(plan.plant, member)
        member = turns[member].mate


@inlined
def turn_before(shop: ShopArrays, plan: PartialPlan, machine: int, position: int) -> int:
    """The head of the load before this position, or the machine's facts."""
    is_first = position == shop.machines[machine].first_position
    return len(shop.tasks) + machine if is_first else int(plan.sequences[position - 1])


@step
def is_in_the_way(shop: ShopArrays, plan: PartialPlan, task: int, before: int) -> bool:
    """Whether the task would stand right behind an open hold that it does not follow."""
    if not plan.plant.turns[before].is_open or shop.tasks[task].is_begun:
        return False
    for at in range(shop.plant.tasks[task].first_followed, shop.plant.tasks[task].stop_followed):
        holder = shop.plant.holds[shop.plant.followed[at]].holder
        if plan.plant.turns[holder].head == before and (holder >= len(shop.tasks) or plan.places[holder].mode != NONE):
            return False
    return True


@inlined
def alter(state: PlantState, turn: int) -> None:
    """Note that it has changed, so that a search copies it even if it was not lifted."""
    if not state.is_altered[turn]:
        state.is_altered[turn] = True
        state.altered[state.notes[0].altered] = turn
        state.notes[0].altered += 1
