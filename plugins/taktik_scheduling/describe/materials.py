"""What is short and when, and each material's lane in the chart of levels. Times and amounts are in millionths."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from taktik.views import Cell, Load, Marker, Overlay, Stretch, Table
from taktik.wording import figure, quoted
from taktik_scheduling.check.levels import Movement
from taktik_scheduling.model.phrases import moment, number, together
from taktik_scheduling.planning.explaining.occupancy import Occupancy
from taktik_scheduling.planning.explaining.readiness import readiness

_MOST_NAMED = 50


class Wait(NamedTuple):
    """Orders that lack a material until one supply."""

    material: str
    begin: int
    supply: Movement
    orders: list[str]


def waits_of(occupancy: Occupancy) -> list[Wait]:
    waits: dict[tuple[str, int], Wait] = {}
    for placed in sorted(occupancy.plan.to_start, key=lambda placed: placed.start):
        if not placed.task.consumes:
            continue
        for material, moments, supply in occupancy.supplies.shortages(placed, readiness(occupancy, placed).ready):
            begin, key = next(iter(moments))[0], (material, supply.moment)
            wait = waits.get(key, Wait(material, begin, supply, []))
            wait.orders.append(placed.task.name if placed.task.job is None else placed.task.job)
            waits[key] = wait._replace(begin=min(begin, wait.begin))
    return sorted(waits.values(), key=lambda wait: (wait.begin, wait.supply.moment))


def shortage_table(waits: Sequence[Wait], show: Callable[[float], Cell]) -> Table:
    rows: list[list[Cell]] = [
        [wait.material, show(number(wait.begin)), show(number(wait.supply.moment)), _supply(wait.supply), _orders(wait)]
        for wait in waits
    ]
    return Table("shortages", ["material", "short from", "until", "ended by", "waiting"], rows)


def _orders(wait: Wait) -> str:
    return together(list(dict.fromkeys(wait.orders)), _MOST_NAMED)


def _supply(supply: Movement) -> str:
    amount = figure(number(supply.change))
    return f"{supply.placed.name}, which makes {amount}" if supply.placed else f"a delivery of {amount}"


def levels_overlay(occupancy: Occupancy, names: Sequence[str], waits: Sequence[Wait], last: int) -> Overlay:
    """A lane for each of these materials, up to that moment."""
    shop, supplies, lanes = occupancy.plan.shop, occupancy.supplies, {name: at for at, name in enumerate(names)}
    loads, markers = [], []
    for name, lane in lanes.items():
        steps = [(one.moment, one.level) for one in supplies.movements[name] if one.moment <= last] or [(last, 0)]
        loads.append(Load(lane, [(number(at), number(level), 0) for at, level in [*steps, (last, steps[-1][1])]], True))
        # The first movement without a task is the stock.
        for receipt in [one for one in supplies.movements[name] if one.placed is None][1:]:
            text = f"{name}: {_supply(receipt)} at {moment(shop, receipt.moment)}"
            markers += [Marker(lane, number(receipt.moment), "delivery", text)] * (receipt.moment <= last)
    stretches = [
        Stretch(
            lanes[wait.material],
            number(wait.begin),
            number(wait.supply.moment),
            "short",
            f"{quoted(wait.material)} is short until {moment(shop, wait.supply.moment)}\nwaiting: {_orders(wait)}",
        )
        for wait in waits
        if wait.material in lanes
    ]
    return Overlay(stretches, markers, loads)
