"""Detectors of the roles that a column might have: by a part of its header, and by the look of its cells.

No role is given on such evidence. It ranks a column's candidates, and tells whether leaving it out is a doubt.
"""

from collections.abc import Iterator

from taktik.sheets import ASIDE, Field, Table
from taktik_scheduling.tables.roles import PROGRESS, ROLES, Role
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.suggesting import evidence
from taktik_scheduling.tables.suggesting.offers import HINT, POSSIBLE, Offer

# The roles at which a meaning hints, beside those that it takes as a whole header.
_RELATED = {
    "capacity": "count batch_capacity",
    "efficiency": "speed",
    "cavities": "base_quantity",
    "move": "wait_after wait",
    "cleaning": "setup",
    "date": "due release",
    "start": "release pinned_start actual_start",
    "end": "due deadline actual_end",
    "deadline": "due",
    "priority": "weight rank",
    "duration": "duration unit_time setup",
    "lot_time": "duration",
    "process": "duration task",
    "speed": "rate",
    "needs": "family",
    "material": "product family",
    "group": "family needs",
    "description": "label task",
    **dict.fromkeys(("task", "name"), "task label step"),
    "id": "task job product machine",
}
# Where a header hints at one of these roles, leaving its column out is a doubt.
_BEARING = (
    *("setup", "quantity", "family", "wait", "max_wait", "wait_after", "after", "before", "unit_time", "rate", "lag"),
    *("release", "due", "deadline", "speed", "count", "capacity", "pausable", "base_quantity", "machines", *PROGRESS),
)
_VAGUE = ("duration", "group", "material", "needs", "date")
_BY_LOOK = {
    "dates": "due release deadline from to date actual_start actual_end pinned_start",
    "times": "duration unit_time setup time wait wait_after lag release due rate",
    "codes": "job product task machine step resource after family for quantity",
    "numbers": "quantity duration unit_time setup time weight capacity count amount due release step rate wait machine",
    "lists": "after needs machines for",
    "unique": "task job product label machine resource after",
    "text": "machine product task job family needs for centre resource after machines label",
}


def by_part_of_header(table: Table, shape: Shape) -> Iterator[Offer]:
    for field in (field for field in table.fields if field.filled and field.sense.meaning != ASIDE):
        meaning, words, roles = field.sense.meaning, field.sense.words, _fitting(field, table)
        hinted = [role.name for role in roles.values() if meaning in role.meanings(table)]
        hinted += [*_RELATED.get(meaning or "", "").split(), *sorted({"after", "before"} & words)]
        is_old_plan = meaning in ("start", "end") and shape.is_project
        is_telling = meaning not in _VAGUE and not is_old_plan
        for rank, role in enumerate(role for role in dict.fromkeys(hinted) if role in roles):
            strength = HINT + 2 if is_telling and role in _BEARING else HINT - 2
            yield Offer(field, role, strength - rank / 10, "its header suggests that it bears on the plan")
        for role in (role.name for role in roles.values() if words.intersection(role.meanings(table))):
            yield Offer(field, role, HINT - 4, "a word of its header suggests it")
    for field in table.fields if table.kind == "machines" else ():
        if field.is_numeric and field.sense.words & {"efficiency", "speed"}:
            yield Offer(field, "speed", HINT + 2, "its header suggests that it bears on the plan")


def by_look(table: Table, shape: Shape) -> Iterator[Offer]:
    for field in (field for field in table.fields if field.filled):
        roles = _fitting(field, table)
        for rank, role in enumerate(role for role in _BY_LOOK[evidence.look_of(field)].split() if role in roles):
            yield Offer(field, role, POSSIBLE - rank / 2, "its cells would fit")


def _fitting(field: Field, table: Table) -> dict[str, Role]:
    """The roles that its cells allow. A table that is left out may have any."""
    is_dated = evidence.holds_dates(field)
    is_number = evidence.holds_numbers(field) and not is_dated
    fits = dict.fromkeys(("number", "share", "time", "lag"), is_number) | {"moment": is_dated or is_number}
    roles = (role for role in ROLES.values() if role.stands_in(table) or not table.kind)
    return {role.name: role for role in roles if fits.get(role.column(table).kind, not field.is_dated)}
