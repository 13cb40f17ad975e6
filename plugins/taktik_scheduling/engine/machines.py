"""The engine's part for machines: each does one task at a time, after its setup.

A pinned task takes no heed of setups, since its neighbours may be yet to come. A begun task has no setup, and
stands before all others.
"""

from taktik_engines.kernels import inlined, merged
from taktik_scheduling.data import NONE, ModeRecord
from taktik_scheduling.data.calendar import reaches, worked
from taktik_scheduling.engine.state import MachineEntry, PartialPlan, Placement, ShopArrays


@inlined
def fit(shop: ShopArrays, plan: PartialPlan, mode: ModeRecord, position: int, keeps_plan: bool) -> tuple[int, int]:
    """The first moment at which the machine is set up for the mode at this position, and that setup's time."""
    setup, since, worked_before = _setup_at(shop, plan, mode, position, keeps_plan)
    if setup > 0 and worked_before + setup > 0 and not shop.tasks[mode.task].is_pinned:
        since = reaches(shop.open_time, shop.machines[mode.machine].calendar, since, worked_before + setup)
    return since, setup


@inlined
def setup_behind(shop: ShopArrays, plan: PartialPlan, mode: ModeRecord, position: int, end: int) -> int:
    """The setup of the task at this position, were the mode to end before it then. NONE if that has no time."""
    machine, task = shop.machines[mode.machine], shop.tasks[mode.task]
    behind = plan.places[plan.sequences[position]]
    setup = setup_time(shop, machine, task.family, shop.modes[behind.mode])
    if setup == 0 or task.is_pinned:
        return setup
    between = worked(shop.open_time, machine.calendar, behind.start) - worked(shop.open_time, machine.calendar, end)
    return setup if between >= setup else NONE


@merged
def book(shop: ShopArrays, plan: PartialPlan, task: int, machine: int, position: int) -> None:
    insert(shop, plan, task, machine, position)
    for at in range(position, min(position + 2, stop_position(shop, plan, machine))):
        _renew_setup(shop, plan, at)


@merged
def release(shop: ShopArrays, plan: PartialPlan, task: int, machine: int) -> int:
    """Return the task that stood behind it, or NONE."""
    position = position_of(shop, plan, machine, task)
    remove(shop, plan, machine, position)
    enter_setup(plan, plan.places[task], shop.machines[machine], 0, 0)
    if position == stop_position(shop, plan, machine):
        return NONE
    _renew_setup(shop, plan, position)
    return int(plan.sequences[position])


@merged
def insert(shop: ShopArrays, plan: PartialPlan, task: int, machine: int, position: int) -> None:
    for at in range(stop_position(shop, plan, machine), position, -1):
        plan.sequences[at] = plan.sequences[at - 1]
    plan.sequences[position] = task
    plan.lengths[machine] += 1


@merged
def remove(shop: ShopArrays, plan: PartialPlan, machine: int, position: int) -> None:
    plan.lengths[machine] -= 1
    for at in range(position, stop_position(shop, plan, machine)):
        plan.sequences[at] = plan.sequences[at + 1]


@inlined
def stop_position(shop: ShopArrays, plan: PartialPlan, machine: int) -> int:
    """The one behind the machine's last task."""
    return int(shop.machines[machine].first_position + plan.lengths[machine])


@inlined
def position_at(shop: ShopArrays, plan: PartialPlan, machine: int, time: int) -> int:
    """That of the machine's first task that ends after this time."""
    low, high = shop.machines[machine].first_position, stop_position(shop, plan, machine)
    while low < high:
        middle = (low + high) >> 1
        if plan.places[plan.sequences[middle]].end > time:
            high = middle
        else:
            low = middle + 1
    return low


@inlined
def position_of(shop: ShopArrays, plan: PartialPlan, machine: int, task: int) -> int:
    position = position_at(shop, plan, machine, plan.places[task].end - 1)
    while plan.sequences[position] != task:
        position += 1
    return position


@merged
def after_the_begun(shop: ShopArrays, plan: PartialPlan, number: int) -> int:
    """When the machine's begun tasks have ended. For those that are lifted, the least that they need."""
    machine = shop.machines[number]
    time = machine.begun_until
    for position in range(machine.first_position, machine.first_position + min(machine.begun, plan.lengths[number])):
        if shop.tasks[plan.sequences[position]].is_begun:
            time = max(time, plan.places[plan.sequences[position]].end)
    return time


@merged
def overtaking(shop: ShopArrays, plan: PartialPlan, task: int) -> int:
    """How many too many stand before a begun task on its machine. It must head its load."""
    number = shop.modes[plan.places[task].mode].machine
    if number == NONE:
        return 0
    machine = shop.machines[number]
    return max(0, position_of(shop, plan, number, task) + 1 - machine.first_position - machine.begun)


@inlined
def is_as_planned(shop: ShopArrays, mode: ModeRecord, start: int) -> bool:
    task = shop.tasks[mode.task]
    return task.planned_start == start and task.planned_machine == mode.machine


@inlined
def setup_time(shop: ShopArrays, machine: MachineEntry, family_before: int, mode: ModeRecord) -> int:
    if shop.tasks[mode.task].is_begun:
        return 0
    family, others = shop.tasks[mode.task].family, shop.setup_tables.shape[2] - 1
    tabled: int = shop.setup_tables[machine.table, min(family_before, others), min(family, others)]
    if tabled != NONE:
        return tabled
    return 0 if family_before == family else mode.setup


@inlined
def _setup_at(
    shop: ShopArrays, plan: PartialPlan, mode: ModeRecord, position: int, keeps_plan: bool
) -> tuple[int, int, int]:
    """The mode's setup at this position, and the moment and the machine's open time from which that can be done."""
    machine = shop.machines[mode.machine]
    if position > machine.first_position:
        before = plan.sequences[position - 1]
        family, since = shop.tasks[before].family, plan.places[before].end
    else:
        family, since = machine.family, machine.free_at if keeps_plan else max(machine.free_at, shop.now)
    setup = setup_time(shop, machine, family, mode)
    if setup == 0 or since < 0:
        return setup, max(since, 0), machine.worked_at_free
    return setup, since, worked(shop.open_time, machine.calendar, since)


@inlined
def _renew_setup(shop: ShopArrays, plan: PartialPlan, position: int) -> None:
    place = plan.places[plan.sequences[position]]
    mode = shop.modes[place.mode]
    machine = shop.machines[mode.machine]
    setup, _, worked_before = _setup_at(shop, plan, mode, position, is_as_planned(shop, mode, place.start))
    missing = 0
    if setup > 0:
        missing = max(0, worked_before + setup - worked(shop.open_time, machine.calendar, place.start))
    enter_setup(plan, place, machine, setup, missing)


@merged
def enter_setup(plan: PartialPlan, place: Placement, machine: MachineEntry, setup: int, missing: int) -> None:
    totals = plan.totals[0]
    totals.setup_time += setup - place.setup
    totals.work += (setup - place.setup) * machine.price
    totals.missing += missing - place.missing
    place.setup, place.missing = setup, missing
