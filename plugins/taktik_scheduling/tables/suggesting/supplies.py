"""Finds components, stocks and receipts. A list of stocks bears on the plan only if something takes from it."""

from collections.abc import Iterator, Sequence

from taktik.sheets import Field, Table
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.suggesting import evidence
from taktik_scheduling.tables.suggesting.evidence import holds_dates, holds_work, names_in, plant_meant
from taktik_scheduling.tables.suggesting.offers import HEADER, HINT, PROVED, SURE, Offer
from taktik_scheduling.tables.vocabulary import plant_meaning, plant_vocabulary, sheet_named

_FLOWS = ("consumes", "produces")


def tables_of_supplies(tables: Sequence[Table]) -> dict[Table, str]:
    work = [table for table in tables if holds_work(table) or table.told == "tasks"]
    spare = [table for table in tables if table not in work and table.fields]
    stocks = [table for table in spare if _lists_stocks(table)]
    has_orders = any(table.meaning("job") for table in tables)
    stocked = names_in(*(key for table in stocks for key in _keys(table)[:1])) if has_orders else set()
    lists = [table for table in spare if table.told == "components" or _lists_components(table, stocked)]
    is_told = any(field.told == "stock" for table in stocks for field in table.fields)
    if not (lists or is_told or any(plant_meant(table, *_FLOWS) for table in work)):
        return {}
    made = names_in(*(field for table in work for field in table.meaning("job", "lot", "product", "material")))
    used = names_in(*(field for table in lists for field in _component(table)))
    # A table of products keeps its families, and gives its stocks too.
    kinds = {table: "materials" for table in stocks if not (table.meaning("product") and table.meaning("family"))}
    kinds |= {table: "receipts" for table in spare if table not in stocks and _lists_receipts(table, made, used)}
    return kinds | dict.fromkeys(lists, "components")


def _named(table: Table) -> str | None:
    return sheet_named(table.name, "plant_sheets")


def _meaning(table: Table, *meanings: str) -> list[Field]:
    """In either vocabulary, whatever role they have so far."""
    return [field for one in meanings for field in table.fields if one in (field.meaning, plant_meaning(field))]


def _keys(table: Table) -> list[Field]:
    return _meaning(table, "material", "component", "product") or _meaning(table, "id", "name")


def _component(table: Table) -> list[Field]:
    """Beside a `Component`, a `Material` is what it goes into. Beside a `Parent`, an `Item` is the component."""
    told = [field for field in table.fields if field.told == "material"]
    below = _meaning(table, "product") if _meaning(table, "assembly", "parent") else []
    return (told or _meaning(table, "component", "material") or below)[:1]


def _products(table: Table) -> list[Field]:
    found = _meaning(table, "assembly", "parent", "product", "material")
    return [field for field in found if field not in _component(table)]


def _numbers(table: Table, *meanings: str) -> list[Field]:
    return [field for field in _meaning(table, *meanings) if field.is_numeric or not field.filled]


def _amounts(table: Table) -> list[Field]:
    """Also under a header such as `Qty ordered`."""
    senses = ((field, plant_vocabulary().sense(field.header).words) for field in table.fields if field.is_numeric)
    loose = [field for field, words in senses if "quantity" in words and not words & {"adjustment", "base"}]
    return list(dict.fromkeys(_numbers(table, "per_piece", "outstanding", "quantity", "amount") + loose))


def _may_be_orders(table: Table) -> bool:
    return bool(table.meaning("job", "due")) or (sheet_named(table.name) == "orders" and not _named(table))


def _lists_components(table: Table, stocked: set[str]) -> bool:
    if _may_be_orders(table) or table.meaning("lot") or not _products(table) or not _component(table):
        return False
    is_said = _named(table) == "components" or _meaning(table, "component", "assembly", "per_piece")
    is_shown = not stocked.isdisjoint(names_in(*_component(table))) and not _numbers(table, "stock")
    return bool((is_said or is_shown) and _amounts(table))


def _stock(table: Table) -> list[Field]:
    """The likeliest first."""
    is_named = _named(table) == "materials" or "materials" in (table.told, table.kind)
    others = _numbers(table, "release", "outstanding", "quantity", "amount") if is_named else []
    return _numbers(table, "stock") + [field for field in others if not holds_dates(field)]


def _lists_stocks(table: Table) -> bool:
    return bool(_keys(table) and _stock(table) and not _may_be_orders(table))


def _lists_receipts(table: Table, made: set[str], used: set[str]) -> bool:
    """Customers send purchase orders too, but for what the shop makes."""
    names = names_in(*_keys(table)[:1])
    if not names or not _amounts(table):
        return False
    if _named(table) == "receipts":
        return not used or made.isdisjoint(names - used)
    is_dated = bool(table.meaning("due", "date")) or any(map(holds_dates, table.fields))
    return is_dated and not used.isdisjoint(names) and made.isdisjoint(names | names_in(*table.meaning("job", "lot")))


def components(table: Table, shape: Shape) -> Iterator[Offer]:
    if table.kind != "components":
        return
    made = shape.names("product", "job")
    products = sorted(_products(table), key=lambda field: made.isdisjoint(field.names.values()))
    # A bare position or sequence numbers the components, and no step.
    steps = [field for field in table.meaning("task", "step") if field.sense.words & {"task", "step"}]
    found = {"material": _component(table), "product": products, "step": steps, "amount": _numbers(table, "per_piece")}
    for role, fields in found.items():
        yield from (Offer(field, role, PROVED, "its header says so") for field in fields[:1] if not field.told)


def stocks(table: Table, shape: Shape) -> Iterator[Offer]:
    if table.kind in ("materials", "receipts"):
        used = names_in(*(field for own in shape.tables["components"] for field in _component(own)))
        keys = [field for field in dict.fromkeys(_keys(table) + _meaning(table, "id", "name")) if not field.told]
        for field in sorted(keys, key=lambda field: used.isdisjoint(field.names.values()))[:1]:
            yield Offer(field, "material", HEADER, "it names the materials")
    if table.kind == "materials" or (table.kind == "products" and shape.tables["components"]):
        for rank, field in enumerate(field for field in _stock(table) if not field.told):
            yield Offer(field, "stock", SURE if rank else HEADER, "its header says so")
    if table.kind == "receipts":
        for field in (field for field in _numbers(table, "outstanding") if not field.told):
            yield Offer(field, "amount", PROVED, "it is what has yet to come")
        for field in filter(holds_dates, evidence.untold(table)):
            is_arrival = field.meaning != "ordered"
            yield Offer(field, "date", SURE if is_arrival else HINT, "it holds dates")


def amounts(table: Table, shape: Shape) -> Iterator[Offer]:
    for field in _amounts(table) if table.kind in ("components", "receipts") else ():
        if not field.told:
            yield Offer(field, "amount", SURE, "its header names a quantity")


def flows(table: Table, shape: Shape) -> Iterator[Offer]:
    if table is not shape.tasks or not (shape.tables["materials"] or shape.tables["receipts"]):
        return
    for role in _FLOWS:
        for field in (field for field in plant_meant(table, role) if field.filled):
            is_spelt = field.header.casefold() == role
            yield Offer(field, role, HEADER if is_spelt or not field.is_numeric else HINT, "its header says so")
