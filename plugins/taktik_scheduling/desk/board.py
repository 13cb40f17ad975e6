"""A plan as the board draws it. Times are numbers in the shop's unit, and names stand once, with places for them."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

import taktik
from taktik.dates import SECONDS_IN
from taktik.exact import MILLION
from taktik.memory import collector_paused
from taktik_scheduling.check.hours import Hours
from taktik_scheduling.check.placed import Placed
from taktik_scheduling.check.plan import Plan
from taktik_scheduling.describe.alerts import alerts
from taktik_scheduling.describe.people import duties_of, staff_cell
from taktik_scheduling.desk.state import Record
from taktik_scheduling.model import Scheduling, ways_of
from taktik_scheduling.model.phrases import due_moment, number, span
from taktik_scheduling.planning.explaining.chain import Order, orders_of
from taktik_scheduling.planning.explaining.occupancy import Occupancy
from taktik_scheduling.planning.explaining.sentences import lead
from taktik_scheduling.planning.stretches import Stretches

Key = TypeVar("Key", bound=Hashable)

# So that a task can be dragged into open time behind the last one.
_DAYS_PAST_THE_END = 21


def board_of(instance: Scheduling, result: taktik.Result) -> Record:
    with collector_paused():
        plan = Plan(instance, result.solution)
        shop, orders, duties = plan.shop, orders_of(plan), duties_of(plan)
        tasks = [placed for order in orders for placed in sorted(order.tasks, key=lambda one: (one.start, one.end))]
        numbers, machines = _numbered(tasks), _numbered(shop.machines)
        able, choices = _shared(tuple(machines.get(way.machine) for way in ways_of(one.task, shop)) for one in tasks)
        closed, calendars = _shared(_closed(plan, [*shop.machines, *duties]))
        moves = (result.replanning or {}).get("moved", ())
        return {
            "lead": lead(plan),
            "alerts": alerts(plan) if plan.actuals else [],
            "machines": list(shop.machines),
            "people": list(duties),
            "calendars": calendars,
            "closed": closed,
            "orders": [_order(shop, order) for order in orders],
            "choices": choices,
            "tasks": {
                "name": [placed.task.name for placed in tasks],
                "order": [at for at, order in enumerate(orders) for _ in order.tasks],
                "machine": [machines.get(placed.machine) for placed in tasks],
                "start": [number(placed.start) for placed in tasks],
                "end": [number(placed.end) for placed in tasks],
                "able": able,
            },
            "staff": {numbers[one]: text for one in tasks if one.staff and (text := staff_cell(one.staff))},
            "waits": [[numbers[one], number(plan.now), number(one.resume)] for one in plan.begun],
            "setups": [[numbers[placed], *map(number, times)] for placed, *times in _setups(plan)],
            "holds": [[numbers[one], number(plan.leaves(one))] for one in plan.to_do if one.task.hold],
            "duties": [
                [[numbers[duty.placed], number(duty.start), number(duty.end), duty.setup is not None] for duty in own]
                for own in duties.values()
            ],
            "moved": [
                [numbers[plan.by_name[move["task"]]], machines.get(old["machine"]), old["start"], old["end"]]
                for move in moves
                for old in [move["from"]]
            ],
        }


def _order(shop: Scheduling, order: Order) -> Record:
    return {
        "name": order.name,
        "due": None if order.due is None else number(order.due),
        "due_text": None if order.due is None else due_moment(shop, order.due),
        "late_by": span(shop, order.lateness) if order.lateness else None,
    }


def _setups(plan: Plan) -> Iterable[tuple[Placed, int, int]]:
    """One that needs only the machine is drawn just before its task."""
    occupancy = Occupancy(plan) if any(turn.setup for turn in plan.turns) else None
    for _, placed, setup in (turn for turn in plan.turns if turn.setup):
        assert occupancy is not None
        if work := occupancy.setup_work.get(placed):
            yield placed, work.at_work[0][0], work.at_work[-1][1]
        else:
            yield placed, occupancy.open(placed.machine).after(placed.start, -setup), placed.start


def _closed(plan: Plan, names: list[str]) -> Iterable[tuple[float, ...]]:
    """For each, the moments at which it closes and opens again."""
    margin = _DAYS_PAST_THE_END * SECONDS_IN["days"] * MILLION // SECONDS_IN[plan.shop.time_unit]
    first = min([0, *(placed.start for placed in plan.actuals)])
    last = max([plan.now, *(placed.end for placed in plan.by_name.values())]) + margin
    hours, always = Hours(plan.shop, first, last), Stretches([(first, last)])
    for name in names:
        shut = always - Stretches(hours.open_together((name,), first, last))
        yield tuple(number(moment) for stretch in shut for moment in stretch)


def _numbered(keys: Iterable[Key]) -> dict[Key | None, int]:
    return {key: at for at, key in enumerate(keys)}


def _shared(values: Iterable[Key]) -> tuple[list[int], list[Key]]:
    """The place of each among the distinct ones, and those."""
    distinct: dict[Key, int] = {}
    return [distinct.setdefault(value, len(distinct)) for value in values], list(distinct)
