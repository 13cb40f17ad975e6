"""The crew of a load or of a setup: the calendars that it follows and the amounts that it holds, with its staff.

One crew at a time is gathered in the plan, task by task. It needs of each resource the most that one task does.
"""

from taktik_engines.kernels import inlined, step
from taktik_scheduling.data import NEVER, NONE
from taktik_scheduling.data.calendar import ALWAYS_OPEN, interval_at
from taktik_scheduling.engine import resources
from taktik_scheduling.engine.plant_state import PlantState
from taktik_scheduling.engine.state import PartialPlan, ShopArrays


@inlined
def begin(state: PlantState, calendar: int, duration: int) -> None:
    notes = state.notes[0]
    notes.calendars = notes.needs = 0
    notes.duration, notes.pausable = duration, True
    _follow(state, calendar)


@step
def add_run(shop: ShopArrays, plan: PartialPlan, number: int, has_staff: bool) -> None:
    """A task in this mode; with `has_staff`, with the staff that it has in the plan."""
    mode, extra, notes = shop.modes[number], shop.plant.modes[number], plan.plant.notes[0]
    notes.duration, notes.pausable = max(notes.duration, mode.duration), notes.pausable and mode.pausable
    units = 0
    for at in range(extra.first_skill, extra.stop_skill if has_staff else extra.first_skill):
        units += shop.plant.skill_needs[at].units
    _add_task(
        shop, plan, extra.calendar, extra.first_need, extra.stop_need, shop.plant.tasks[mode.task].first_slot, units
    )


@inlined
def add_setup(shop: ShopArrays, plan: PartialPlan, task: int, has_staff: bool) -> None:
    record = shop.plant.tasks[task]
    slot, units = record.first_setup_slot, (record.stop_slot - record.first_setup_slot) * has_staff
    _add_task(shop, plan, record.setup_calendar, record.first_setup_need, record.stop_setup_need, slot, units)


@step
def gather(shop: ShopArrays, plan: PartialPlan, head: int) -> None:
    """The load that this task heads, as the plan has it."""
    begin(plan.plant, ALWAYS_OPEN, 0)
    while head != NONE:
        add_run(shop, plan, plan.places[head].mode, True)
        head = plan.plant.turns[head].mate


@step
def _add_task(shop: ShopArrays, plan: PartialPlan, calendar: int, first: int, stop: int, slot: int, units: int) -> None:
    state = plan.plant
    for at in range(state.notes[0].needs):
        state.needs[at].earlier, state.needs[at].own = max(state.needs[at].earlier, state.needs[at].own), 0
    _follow(state, calendar)
    for at in range(first, stop):
        _need(state, shop.needs[at].resource, shop.needs[at].amount)
    for at in range(slot, slot + units):
        take_on(shop, state, state.staff[at])


@inlined
def take_on(shop: ShopArrays, state: PlantState, candidate: int) -> None:
    member = shop.plant.candidates[candidate]
    _follow(state, shop.plant.openings[member.resource])
    _need(state, member.resource, member.amount)


@inlined
def let_go(shop: ShopArrays, state: PlantState, candidate: int, calendars: int, needs: int) -> None:
    """Undo `take_on`, before which the crew had so many calendars and needs."""
    _need(state, shop.plant.candidates[candidate].resource, -shop.plant.candidates[candidate].amount)
    state.notes[0].calendars, state.notes[0].needs = calendars, needs


@inlined
def _follow(state: PlantState, calendar: int) -> None:
    notes, is_new = state.notes[0], calendar != ALWAYS_OPEN
    for at in range(notes.calendars):
        is_new = is_new and state.calendars[at] != calendar
    if is_new:
        state.calendars[notes.calendars] = calendar
        notes.calendars += 1


@inlined
def _need(state: PlantState, resource: int, amount: int) -> None:
    notes, at = state.notes[0], 0
    while at < notes.needs and state.needs[at].resource != resource:
        at += 1
    need = state.needs[at]
    if at == notes.needs:
        need.resource, need.earlier, need.own = resource, 0, 0
        notes.needs += 1
    need.own += amount


@inlined
def _open_from(shop: ShopArrays, state: PlantState, time: int, latest: int) -> tuple[int, int]:
    """The first stretch from `time` on in which the crew is open. It is not sought past `latest`."""
    while True:
        opens, closes = time, NEVER
        for at in range(state.notes[0].calendars):
            interval = shop.open_time.intervals[interval_at(shop.open_time, state.calendars[at], opens)]
            opens, closes = max(opens, interval.opens), min(closes, interval.closes)
        if opens < closes or opens > latest:
            return opens, closes
        time = opens


@step
def fit(shop: ShopArrays, plan: PartialPlan, time: int, latest: int) -> tuple[int, int]:
    """The crew's first start from `time` on, and its end; NEVER past `latest`."""
    state, notes = plan.plant, plan.plant.notes[0]
    start, left = time, notes.duration
    end = time
    while left > 0 and start <= latest:
        is_starting = left == notes.duration
        opens, closes = _open_from(shop, state, end, latest if is_starting else NEVER)
        if is_starting:
            start = opens
        if start > latest:
            break
        end = min(closes, opens + left)
        again = closes if end - opens < left and not notes.pausable else NONE
        for at in range(notes.needs):
            need = state.needs[at]
            amount = max(need.earlier, need.own)
            again = max(again, resources.end_of_shortage(shop, plan, need.resource, amount, opens, end))
        left -= end - opens
        if again != NONE:
            end, left = again, notes.duration
    return (start, end) if start <= latest else (NEVER, NEVER)


@step
def hold_needs(shop: ShopArrays, plan: PartialPlan, start: int, end: int, sign: int) -> None:
    """Take the crew's needs while it is open between these moments, or give them back."""
    state = plan.plant
    while start < end and state.notes[0].needs > 0:
        opens, closes = _open_from(shop, state, start, NEVER)
        start = min(end, closes)
        for at in range(state.notes[0].needs):
            need = state.needs[at]
            resources.lower(shop, plan, need.resource, sign * max(need.earlier, need.own), opens, start)


@step
def after_work(shop: ShopArrays, plan: PartialPlan, time: int, work: int) -> int:
    """When the crew has done so much, from `time` on."""
    while work > 0:
        opens, closes = _open_from(shop, plan.plant, time, NEVER)
        time = min(closes, opens + work)
        work -= time - opens
    return time
