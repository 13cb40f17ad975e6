"""The engine's part for transfers: what they ask of the later task beyond their two links."""

from taktik_engines.kernels import step
from taktik_scheduling.data import NONE
from taktik_scheduling.data.calendar import after_lag
from taktik_scheduling.engine.plant import crews
from taktik_scheduling.engine.state import PartialPlan, ShopArrays


@step
def first_pieces(shop: ShopArrays, plan: PartialPlan, task: int) -> int:
    """When they are there, from the sources that have their places."""
    time = 0
    for at in range(shop.plant.tasks[task].first_transfer, shop.plant.tasks[task].stop_transfer):
        transfer = shop.plant.transfers[at]
        if transfer.source != NONE and plan.places[transfer.source].mode != NONE:
            source = plan.places[transfer.source]
            work = shop.plant.shares[transfer.source_shares + source.mode]
            if work > 0:
                crews.gather(shop, plan, transfer.source)
                time = max(time, crews.after_work(shop, plan, source.start, work) + transfer.least)
    return time


@step
def start_for_last_pieces(shop: ShopArrays, plan: PartialPlan, number: int) -> int:
    """From then on the mode has work left for them when they come. Its staff's pauses only leave it more."""
    mode, time = shop.modes[number], 0
    for at in range(shop.plant.tasks[mode.task].first_transfer, shop.plant.tasks[mode.task].stop_transfer):
        moment, work = _last_pieces(shop, plan, at, number)
        if work > 0 and moment > 0:
            time = max(time, after_lag(shop.open_time, mode.calendar, moment, work - mode.duration))
    return time


@step
def breach(shop: ShopArrays, plan: PartialPlan, task: int) -> int:
    """By how much a placed task comes too early for its transfers."""
    place, record = plan.places[task], shop.plant.tasks[task]
    total = max(0, first_pieces(shop, plan, task) - place.start)
    for at in range(record.first_transfer, record.stop_transfer):
        moment, work = _last_pieces(shop, plan, at, place.mode)
        if work > 0:
            crews.gather(shop, plan, task)
            total += max(0, crews.after_work(shop, plan, max(moment, place.start), work) - place.end)
    return total


@step
def _last_pieces(shop: ShopArrays, plan: PartialPlan, at: int, number: int) -> tuple[int, int]:
    """When they come, and the work that they are in this mode; none while their source has no place."""
    transfer = shop.plant.transfers[at]
    if transfer.source != NONE and plan.places[transfer.source].mode == NONE:
        return 0, 0
    end = transfer.source_end if transfer.source == NONE else plan.places[transfer.source].end
    return end + transfer.least, int(shop.plant.shares[transfer.target_shares + number])
