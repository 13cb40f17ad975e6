"""Detects the columns of costs. They are remarks, unless the objective names the cost."""

from collections.abc import Iterator

from taktik.sheets import Table
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.suggesting.evidence import untold
from taktik_scheduling.tables.suggesting.offers import HEADER, HINT, Offer
from taktik_scheduling.tables.vocabulary import plant_meaning, plant_vocabulary

_MEANINGS = {"machines": ("hourly_cost",), "setups": ("cost", "setup_cost")}


def costs(table: Table, shape: Shape) -> Iterator[Offer]:
    role = "hourly_cost" if table.kind == "machines" else "cost"
    for field in (field for field in untold(table) if field.filled) if shape.counts_cost else ():
        words = plant_vocabulary().sense(field.header).words
        # A day may have 8 hours or 24, and a cost for each piece is not the task's.
        is_clear = field.unit in (None, "hours", "minutes") and not words & {"piece", "unit"}
        is_clear = is_clear and (role == "hourly_cost" or not field.unit)
        if is_clear and plant_meaning(field) in _MEANINGS.get(str(table.kind), ("cost",)):
            yield Offer(field, role, HEADER, "the objective names the cost")
        elif words & {"cost", "price"} or (role == "hourly_cost" and "rate" in words):
            yield Offer(field, role, HINT + 3, "the objective names the cost")
