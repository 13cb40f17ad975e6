"""Detectors for the sizes of loads and lots. A `Size` is only a remark, unless some machine has a limit."""

import re
from collections.abc import Iterator

from taktik.sheets import Field, Table, folded
from taktik_scheduling.tables.roles import fields_with
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.suggesting.evidence import plant_meant
from taktik_scheduling.tables.suggesting.offers import HEADER, HINT, PROVED, Offer
from taktik_scheduling.tables.vocabulary import VOCABULARY, plant_meaning

_BRACKETED = re.compile(r"[(\[]([^)\]]+)[)\]]")


def limits(table: Table, shape: Shape) -> Iterator[Offer]:
    if table.kind not in ("machines", "batching"):
        return
    work = [shape.tasks, *shape.tables["orders"]]
    stated = [field for own in work for field in plant_meant(own, "size") if field.is_numeric]
    sizes = stated or shape.columns("quantity")
    for role in ("batch_capacity", "max_size"):
        for field in (field for field in plant_meant(table, role) if field.filled):
            if _measure(field) not in {None, *(_measure(own) for own in sizes)} and not (
                stated and not _measure(stated[0])
            ):
                yield Offer(field, role, HINT + 3, "it may limit the tasks' sizes, if they count in the same unit")
            elif not field.is_numeric:
                yield Offer(field, role, HINT + 3, "it may limit the tasks' sizes, for which it needs plain numbers")
            elif sizes or role == "batch_capacity":
                yield Offer(field, role, HEADER, "its header says so")
            else:
                yield Offer(field, role, HINT + 3, "it may bar large tasks, though no column gives their size")
    for field in (field for field in plant_meant(table, "max_load", "lot_size") if field.is_numeric):
        for role in ("batch_capacity", "max_size"):
            yield Offer(field, role, HINT + 3, "it may limit a load, or the size of one task")


def _measure(field: Field) -> str | None:
    """The kg of `Size (kg)`; None for pieces."""
    found = _BRACKETED.search(field.header)
    return None if not found or VOCABULARY.sense(found[1]).words & {"piece", "unit"} else folded(found[1].strip())


def sizes(table: Table, shape: Shape) -> Iterator[Offer]:
    if shape.columns("batch_capacity", "max_size"):
        for field in (field for field in plant_meant(table, "size") if field.filled):
            yield Offer(field, "size", HEADER if field.is_numeric else HINT, "some machines limit the size")
    for field in plant_meant(table, "max_duration") if shape.columns("batch_capacity") else ():
        if field.filled:
            yield Offer(field, "max_duration", HEADER if field.is_numeric else HINT, "its header says so")


def lot_sizes(table: Table, shape: Shape) -> Iterator[Offer]:
    """A lot size is the quantity, unless the order has another. That of a routing is often only for its costing."""
    if table.kind != "orders" and not (table is shape.tasks and table["job"]):
        return
    lots = [field for field in table.fields if plant_meaning(field) == "lot_size" and field.is_numeric]
    others = [field for field in (*fields_with(table, "quantity"), *table.free) if field not in lots]
    if any(field.meaning == "quantity" and field.is_numeric for field in others):
        for field in lots:
            yield Offer(field, "lot_size", PROVED, "another column is the order's quantity")
