"""Setup times and costs between families, from a list or a matrix."""

from collections.abc import Collection, Iterator
from typing import Any

from taktik.sheets import Book, Record, folded
from taktik.wording import figure, listed, quoted
from taktik_scheduling.tables.building.plant import Plant
from taktik_scheduling.tables.roles import fields_with
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.vocabulary import CELL_WORDS

_BEGINNINGS = CELL_WORDS["beginning"]
_FIELDS = {"time": ("first", "times"), "cost": ("first_costs", "costs")}


def setups_of(book: Book, shape: Shape, plant: Plant, families: Collection[str]) -> list[dict[str, Any]]:
    """Rows for the same machines make one entry. Those for some machines come before those for all."""
    entries: dict[object, dict[str, Any]] = {}
    is_numbered = any(table["entry"] for table in shape.tables["setups"])
    for record in _records(book, shape):
        before, after = record.get("from"), record.get("to")
        stated = [role for role in _FIELDS if record.get(role) is not None]
        if after is None or not stated:
            book.refuse(record, "to" if after is None else "time", "the cell is empty")
            continue
        owners = plant.owners_in(record, with_resources=False)
        entry = entries.setdefault((record.get("entry"), tuple(owners or ())), {"for": owners} if owners else {})
        is_first = before is None or (folded(before) in _BEGINNINGS and before not in families and not is_numbered)
        for role in stated:
            first, later = _FIELDS[role]
            row = entry.setdefault(first, {}) if is_first else entry.setdefault(later, {}).setdefault(before, {})
            if row.setdefault(after, record[role]) != record[role]:
                book.refuse(
                    record, role, f"an earlier row gives {figure(row[after])} for the change to {quoted(after)}"
                )
    _warn_of_strangers(book, list(entries.values()), families)
    return list(entries.values()) if is_numbered else sorted(entries.values(), key=lambda entry: "for" not in entry)


def _records(book: Book, shape: Shape) -> Iterator[Record]:
    for table in shape.tables["setups"]:
        yield from book.records(table)
    for table in shape.tables["setup_matrix"]:
        across = "from" if table["to"] else "to"
        columns = [(role, field.header, book.values(field)) for role in _FIELDS for field in fields_with(table, role)]
        for at, record in enumerate(book.records(table, without=_FIELDS)):
            yield from (record | {across: name, role: own[at]} for role, name, own in columns if own[at] is not None)


def _warn_of_strangers(book: Book, entries: list[dict[str, Any]], families: Collection[str]) -> None:
    tables = [(entry.get(first, {}), entry.get(later, {})) for entry in entries for first, later in _FIELDS.values()]
    named = {name for first, later in tables for row in (first, later, *later.values()) for name in row}
    if entries and (missing := sorted(set(families) - named)):
        book.warn(f"the changeovers do not name {listed(missing)}, so only a task's own setup applies there")
