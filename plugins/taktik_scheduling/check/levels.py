"""How the level of each material moves under a plan. Times and amounts are in millionths."""

from itertools import accumulate
from typing import NamedTuple

from taktik.exact import millionths
from taktik_scheduling.check.placed import Placed
from taktik_scheduling.check.plan import Plan


class Movement(NamedTuple):
    moment: int
    change: int
    placed: Placed | None
    """None for the stock and for a receipt."""
    level: int
    """After it."""


def movements_of(plan: Plan) -> dict[str, list[Movement]]:
    """By material, beginning with its stock. What comes at a moment counts before what is taken then."""
    changes: dict[str, list[tuple[int, int, Placed | None]]] = {}
    for material in plan.shop.materials:
        receipts = [(max(plan.now, millionths(one.at)), millionths(one.amount), None) for one in material.receipts]
        changes[material.name] = [(plan.now, max(0, millionths(material.stock)), None), *receipts]
    for placed in plan.by_name.values():
        for name, amount in () if placed.task.actual else placed.task.consumes.items():
            changes[name].append((placed.start, -millionths(amount), placed))
        for name, amount in () if placed.task.is_fact and placed.end <= plan.now else placed.task.produces.items():
            changes[name].append((placed.end, millionths(amount), placed))
    movements = {}
    for name, rows in changes.items():
        rows.sort(key=lambda row: (row[0], row[1] < 0))
        levels = accumulate(change for _, change, _ in rows)
        movements[name] = [Movement(*row, level) for row, level in zip(rows, levels, strict=True)]
    return movements
