"""The engine's part for resources: a task works while its calendar is open, and holds its needs meanwhile.

Open time and free capacity are held as intervals, so the unit of time costs nothing.
"""

from taktik_engines.kernels import inlined, merged
from taktik_scheduling.data import NEVER, NONE, ModeRecord
from taktik_scheduling.data.calendar import first_start, interval_at
from taktik_scheduling.engine.state import BLOCK_BITS, PartialPlan, Placement, ShopArrays


@inlined
def fit(shop: ShopArrays, plan: PartialPlan, mode: ModeRecord, time: int, latest: int) -> tuple[int, int]:
    """The first start from `time` on that the calendar and the resources allow, and its end; NEVER past `latest`."""
    intervals = shop.open_time.intervals
    if mode.duration == 0:
        return time, time
    while True:
        start, at = first_start(shop.open_time, mode, time)
        if start > latest:
            return NEVER, NEVER
        begin, left = start, mode.duration
        while True:
            end = min(intervals[at].closes, begin + left)
            time = _end_of_shortage(shop, plan, mode, begin, end)
            if time != NONE:
                break
            left -= end - begin
            if left == 0:
                return start, end
            at += 1
            begin = intervals[at].opens


@merged
def book(shop: ShopArrays, plan: PartialPlan, mode: ModeRecord, place: Placement) -> None:
    if mode.first_need < mode.stop_need:
        _take(shop, plan, mode, place, 1)


@merged
def release(shop: ShopArrays, plan: PartialPlan, mode: ModeRecord, place: Placement) -> None:
    if mode.first_need < mode.stop_need:
        _take(shop, plan, mode, place, -1)


@merged
def _end_of_shortage(shop: ShopArrays, plan: PartialPlan, mode: ModeRecord, begin: int, end: int) -> int:
    """Of the last one that the mode would meet between these moments; NONE if it meets none."""
    last = NONE
    for at in range(mode.first_need, mode.stop_need):
        last = max(last, end_of_shortage(shop, plan, shop.needs[at].resource, shop.needs[at].amount, begin, end))
    return last


@merged
def end_of_shortage(shop: ShopArrays, plan: PartialPlan, resource: int, amount: int, begin: int, end: int) -> int:
    steps, last, node = plan.steps, NONE, _step_at(shop, plan, resource, begin)
    while steps[node].time < end:
        following = steps[node].next
        if steps[node].free < amount:
            while steps[following].free < amount:
                following = steps[following].next
            last = steps[following].time
        node = following
    return last


@inlined
def _step_at(shop: ShopArrays, plan: PartialPlan, resource: int, time: int) -> int:
    at = resource * shop.fixed_steps + min(time >> shop.step_bits, shop.fixed_steps - 1)
    while plan.steps[plan.steps[at].next].time <= time:
        at = plan.steps[at].next
    return at


@inlined
def _take(shop: ShopArrays, plan: PartialPlan, mode: ModeRecord, place: Placement, sign: int) -> None:
    """The mode's needs, in each open interval in which it works."""
    at = interval_at(shop.open_time, mode.calendar, place.start)
    while True:
        interval = shop.open_time.intervals[at]
        begin, end = max(place.start, interval.opens), min(place.end, interval.closes)
        for number in range(mode.first_need, mode.stop_need):
            lower(shop, plan, shop.needs[number].resource, sign * shop.needs[number].amount, begin, end)
        if end == place.end:
            return
        at += 1


@merged
def lower(shop: ShopArrays, plan: PartialPlan, resource: int, amount: int, begin: int, end: int) -> None:
    """Steps that come out equal are joined, unless they are fixed."""
    steps, totals, fixed = plan.steps, plan.totals[0], shop.fixed_steps * len(plan.stocks)
    before = _step_at(shop, plan, resource, max(begin - 1, 0))
    first = last = _split(plan, before, begin) if begin > 0 else before
    while steps[steps[last].next].time < end:
        steps[last].free -= amount
        plan.touched[last >> BLOCK_BITS] = True
        last = steps[last].next
    behind = _split(plan, last, end)
    steps[last].free -= amount
    for kept, dropped in ((last, behind), (before, first)):
        if dropped >= fixed and steps[dropped].free == steps[kept].free:
            steps[kept].next = steps[dropped].next
            steps[dropped].next = totals.spare
            totals.spare = dropped


@inlined
def _split(plan: PartialPlan, before: int, time: int) -> int:
    """The step that begins at this time, which is made if there is none."""
    steps, totals = plan.steps, plan.totals[0]
    node = steps[before].next
    if steps[node].time != time:
        if totals.spare == NONE:
            node = totals.steps
            totals.steps += 1
        else:
            node = totals.spare
            totals.spare = steps[node].next
        steps[node] = steps[before]
        steps[node].time = time
        steps[before].next = node
    plan.touched[before >> BLOCK_BITS] = plan.touched[node >> BLOCK_BITS] = True
    return node
