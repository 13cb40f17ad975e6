"""Detects the columns that say how far work has come: a status, pieces or a share that are done, and time left."""

from collections.abc import Iterator

from taktik.sheets import Field, Table
from taktik_scheduling.tables.roles import TIMES, fields_with
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.suggesting import evidence
from taktik_scheduling.tables.suggesting.offers import HEADER, Offer
from taktik_scheduling.tables.vocabulary import is_headed, state_named


def reports(table: Table, shape: Shape) -> Iterator[Offer]:
    """A routing is no order's, so it has no progress."""
    if "now" not in shape.book.settings or (table is shape.tasks and shape.owner == "product"):
        return
    is_timed = table.kind == "progress" or any(fields_with(own, *TIMES) for own in shape.timed)
    for field in evidence.untold(table):
        if (role := report_in(field)) and (is_timed or role != "remaining"):
            # Of two columns of states, the one whose header says so comes first.
            yield Offer(field, role, HEADER + ("status" in field.sense.words), "it says how far the work has come")


def report_in(field: Field) -> str | None:
    """The role of progress that a column would have."""
    words, texts = field.sense.words, evidence.sample(field)
    if not texts or field.is_dated or "cost" in words:
        return None
    is_of_done = is_headed(field.header, "done")
    if not field.is_numeric:
        states = list(map(state_named, texts))
        is_named = "status" in words or words == {"percent"}
        is_shown = not field.meaning and None not in states and bool({"done", "cancelled", "begun"} & set(states))
        if is_shown or (is_named and any(states)):
            return "status"
        # One cell such as "about 10" is a fault, and no reason to leave the column out.
        if not field.unit and not any(character.isdigit() for text in texts for character in text):
            return None
    if words & {"percent", "%"}:
        return "percent_done" if is_of_done or words == {"percent"} or words >= {"percent", "%"} else None
    if is_headed(field.header, "remaining"):
        is_time = field.unit or evidence.holds_times(field) or words in ({"remaining"}, {"remaining", "work"})
        return "remaining" if is_time and not words & {"quantity", "piece", "setup"} else None
    if is_of_done and all(text.endswith("%") for text in texts):
        return "percent_done"
    is_count = words & {"quantity", "piece", "amount"} or words in ({"yield"}, {"lmnga"})
    return "done_quantity" if is_of_done and is_count and not evidence.holds_times(field) else None
