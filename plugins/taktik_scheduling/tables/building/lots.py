"""Splits orders into lots, which run apart but stay one job."""

import math
from collections.abc import Iterator
from fractions import Fraction

from taktik import InputError
from taktik.exact import exact, plain
from taktik.fields import too_many
from taktik.sheets import Book
from taktik.wording import counted, figure
from taktik_scheduling.tables.building.orders import Orders, order_cell, steps_by_job
from taktik_scheduling.tables.building.steps import Lot, Step
from taktik_scheduling.tables.building.surprises import accept
from taktik_scheduling.tables.shape import Shape

MOST_LOTS = 1000
"""Of one order."""
Lots = dict[Step, list[Step]]
"""The lots of each step that is split."""


def lots_of(book: Book, shape: Shape, steps: list[Step], orders: Orders) -> Lots:
    """A lot follows the same lot of an earlier step, and all lots of another order's."""
    jobs = steps_by_job(steps) if shape.columns("lot_size") else {}
    splits = {job: parts for job, own in jobs.items() if (parts := list(_split(book, job, own, orders)))}
    if not splits:
        return {}
    for fault in too_many(sum(len(jobs[job]) * len(own) for job, own in splits.items()), "tasks"):
        raise InputError(fault)
    lots = {
        step: [Step(job, step.key, step.rows, step.ways, [], f"{step.name} lot {lot.number}", lot) for lot in own]
        for job, own in splits.items()
        for step in jobs[job]
    }
    for step in steps:
        links = step.links
        for at, part in enumerate(lots.get(step, [step])):
            part.links = [
                (source, link)
                for earlier, link in links
                for source in (
                    [lots[earlier][at]] if part.lot and earlier.owner == step.owner else lots.get(earlier, [earlier])
                )
            ]
    count = sum(map(len, splits.values()))
    book.note(f"The lot size splits {counted(len(splits), 'order')} into {counted(count, 'lot')}.")
    _doubt_whole_times(book, shape, lots)
    return lots


def _split(book: Book, job: str, steps: list[Step], orders: Orders) -> Iterator[Lot]:
    """Nothing if it is one lot. The last has the rest."""
    row, size = order_cell(book, orders.get(job), steps, "lot_size")
    if not size:
        return
    _, quantity = order_cell(book, orders.get(job), steps, "quantity")
    if exact(size) <= 0 or quantity is None:
        book.refuse(row, "lot_size", "lots need the order's quantity" if quantity is None else "must be above 0")
        return
    each, total = exact(size), exact(quantity)
    if (count := math.ceil(total / each)) > MOST_LOTS:
        cause = f"{figure(quantity)} pieces would make {count:,} lots, and the limit is {MOST_LOTS:,} for one order"
        book.refuse(row, "lot_size", f"{cause}; give a larger lot size")
    elif count > 1:
        yield from (Lot(at + 1, each * at, min(each, total - each * at), total) for at in range(count))


def _doubt_whole_times(book: Book, shape: Shape, lots: Lots) -> None:
    """A routing's duration holds whatever the quantity. That in an order's own row may be for all of its pieces."""
    for step in lots if shape.owner == "job" and not shape.matrices else ():
        row = step.ways[0]
        is_fixed = row.get("duration") and not row.get("unit_time") and not row.get("rate")
        if is_fixed or row.get("cost"):
            message = (
                f"Each lot has the whole {'duration' if is_fixed else 'cost'} of its row, as in {book.place(row)}. "
                "Only a time for each piece shrinks with the lot."
            )
            return book.doubt("lot-times", message, accept("lot-times", "that is right"))
    return None


def rounded_down(amount: Fraction) -> float:
    """To the six places that a shop keeps, so that the parts never add up to more than the whole."""
    return plain(Fraction(math.floor(amount * 10**6), 10**6))


def part_of(amount: float, lot: Lot | None) -> Fraction:
    """What falls to a lot of an amount for the whole order."""
    return Fraction(str(amount)) * (lot.share if lot else 1)
