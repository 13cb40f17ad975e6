"""The pieces that move on together. They stand in the row of one of the two steps, or in that of their link."""

from collections.abc import Collection
from fractions import Fraction
from typing import Any

from taktik.exact import exact, plain
from taktik.sheets import INDEX, TABLE, Book, Record
from taktik.wording import figure, quoted
from taktik_scheduling.tables.building.lots import rounded_down
from taktik_scheduling.tables.building.orders import Orders, order_cell, steps_by_job
from taktik_scheduling.tables.building.steps import Step, agreed
from taktik_scheduling.tables.shape import Shape


def add_transfers(book: Book, shape: Shape, steps: list[Step], orders: Orders) -> None:
    """A link from a table of precedences has that table's row as its `transfer` so far."""
    if not shape.columns("transfer"):
        return
    jobs = steps_by_job(steps)
    own_rows = {step: row for step in steps if (row := _own_row(book, step))}
    idle, stands_with_the_later = dict(own_rows), _stands_with_the_later(steps, own_rows)
    if stands_with_the_later:
        book.note("No first step has a transfer, but a last one does. So a step's transfer is what comes to it.")
    for step in steps:
        for at, (earlier, stated) in enumerate(step.links):
            link: dict[str, Any] = dict(stated or {})
            is_next = earlier.owner == step.owner and link.get("kind", "FS") == "FS"
            owner = step if stands_with_the_later else earlier
            if row := link.pop("transfer", None) or (own_rows.get(owner) if is_next else None):
                idle.pop(owner, None)
                job = earlier.owner or ""
                _, quantity = order_cell(book, orders.get(job), jobs.get(job, []), "quantity")
                pieces = _pieces(book, row, earlier, quantity)
                step.links[at] = earlier, link if pieces is None else link | {"transfer": pieces}
    for step, row in list(idle.items())[:1]:
        book.warn(
            f"no step follows {quoted(step.key)} in {book.place(row)}, so its transfer has no effect; "
            "it belongs in the row of the earlier step"
        )


def _stands_with_the_later(steps: list[Step], stating: Collection[Step]) -> bool:
    pairs = [(earlier, step) for step in steps for earlier, _ in step.links if earlier.owner == step.owner]
    followed, following = {earlier for earlier, _ in pairs}, {step for _, step in pairs}
    return following.issuperset(stating) and not followed.issuperset(stating)


def _own_row(book: Book, step: Step) -> Record | None:
    return next(row for row in step.rows if row.get("transfer")) if agreed(book, step.rows, "transfer") else None


def _pieces(book: Book, row: Record, earlier: Step, quantity: float | None) -> float | None:
    field, stated = row[TABLE]["transfer"], row["transfer"]
    has_sign = "%" in field.texts[row[INDEX]]
    is_share = has_sign or "%" in field.header or "percent" in field.sense.words
    # Under a header that says percent, 25 is a quarter, and so is 0.25 if no number is above 1.
    is_scaled = is_share and not has_sign and any((one or 0) > 1 for one in book.parsed(field).values())
    number = Fraction(str(stated)) / (100 if is_scaled else 1)
    if not quantity or quantity < 0:
        book.refuse(row, "transfer", f"a transfer needs the quantity of the order, but {quoted(earlier.name)} has none")
    elif number < 0 or (is_share and number > 1):
        rule = f"from 0 to 100 percent, not {figure(100 * number)}" if is_share else f"0 or more, not {figure(number)}"
        book.refuse(row, "transfer", f"must be {rule}")
    else:
        pieces = number * exact(quantity) if is_share else number
        # A link's share is over the whole job's quantity, though a lot has only a part of it.
        pieces = min(pieces, earlier.lot.quantity) / earlier.lot.share if earlier.lot else pieces
        return rounded_down(pieces) if is_share or earlier.lot else plain(pieces)
    return None
