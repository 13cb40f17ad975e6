"""Finds who has which skill, in lists or in a matrix. Skills are only remarks, unless some task needs one."""

from collections.abc import Iterable, Iterator, Sequence

from taktik.sheets import Field, Table
from taktik_scheduling.tables.roles import IGNORE, INFO, PROGRESS, ROLES
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.slips import slips_among
from taktik_scheduling.tables.suggesting import evidence
from taktik_scheduling.tables.suggesting.evidence import holds_work, listed_names, names_in, plant_meant
from taktik_scheduling.tables.suggesting.offers import HEADER, PROVED, Offer
from taktik_scheduling.tables.vocabulary import is_headed, plain_header, plant_meaning, sheet_named, tick_named

_PEOPLE = ("resource", "person", "name", "id")
_OF_RESOURCES = ("capacity", "count", "quantity", "consumed", "calendar")
_STAFF = {ROLES[role].header: role for role in PROGRESS if role.endswith("staff")}


def tables_of_skills(tables: Sequence[Table]) -> dict[Table, str]:
    """Those that hold nothing else. A plain list of people with their skills is a table of resources."""
    lists = [table for table in tables if _lists_people(table)]
    wanted = _wanted(tables) if lists else set()
    kinds = {}
    for table in (table for table in lists if not table.meaning(*_OF_RESOURCES)):
        people = _people(table, tables)
        is_wanted = _meets(_skills_of(table, people), wanted - names_in(*people))
        others = (field for other in lists if other is not table for field in _people(other, ()))
        is_repeated = any(not evidence.is_unique(field) for field in people[:1])
        is_further = not names_in(*others).isdisjoint(listed_names(*people))
        is_plain = bool(table.meaning("resource", "person")) or sheet_named(table.name) == "resources"
        if (is_wanted and (is_further or is_repeated or not is_plain)) or (
            table.meaning("skill", "skills") and is_further and sheet_named(table.name, "plant_sheets") == "skills"
        ):
            kinds[table] = "skills"
    return kinds


def _lists_people(table: Table) -> bool:
    is_other = holds_work(table) or table.meaning("task", "step", "job", "product", "from", "start", "date")
    is_named = sheet_named(table.name, "plant_sheets") == "skills"
    return bool(table.fields and not is_other and (is_named or table.meaning("skill", "skills", *_PEOPLE)))


def _people(table: Table, tables: Iterable[Table]) -> list[Field]:
    """The columns that may name them. First comes the one whose names other tables have too."""
    found = [field for meaning in _PEOPLE for field in table.fields if field.meaning == meaning]
    found = [field for field in found if field.meaning == "resource" or not _ticks(field)]  # Operator may be a skill
    found = plant_meant(table, "members") + found or [one for one in table.fields[:1] if one.meaning != "skill"]
    known = names_in(*(one for other in tables if other is not table for one in _people(other, ())))
    return sorted(found, key=lambda field: known.isdisjoint(field.names.values()))


def _ticks(field: Field) -> bool:
    is_key = field.at == 0 and (field.meaning or not field.has_header)
    return not is_key and bool(field.filled) and all(tick_named(text) is not None for text in evidence.sample(field))


def _lists(table: Table) -> list[Field]:
    """The columns of skills, also as `Skill 1` and `Skill 2`."""
    numbered = (one for one in table.fields if not one.meaning and one.sense.meaning == "skill" and not one.is_numeric)
    found = [field for field in table.fields if field.meaning in ("skill", "skills")]
    return found + [field for field in numbered if any(map(str.isdigit, field.sense.words))]


def _skills_of(table: Table, people: list[Field]) -> set[str]:
    return listed_names(*_lists(table)) | {one.header for one in table.fields if one not in people and _is_marked(one)}


def _is_marked(field: Field) -> bool:
    """With ticks, or with grades, which are then refused cell by cell."""
    is_graded = field.at > 0 and field.is_numeric and field.meaning not in (*_OF_RESOURCES, "id")
    return field.told not in (IGNORE, INFO) and (is_graded or _ticks(field))


def _wanted(tables: Iterable[Table]) -> set[str]:
    """All that the tasks may need."""
    work = (
        one
        for one in tables
        if holds_work(one) or one.meaning("task", "step") or ROLES["needs"].stands_in(one) or one.kind == "needs"
    )
    fields = (
        field
        for table in work
        for field in table.fields
        if field.meaning in ("needs", "resource", "person", "skill") or plant_meaning(field) == "setup_needs"
    )
    return listed_names(*fields)


def _meets(skills: set[str], wanted: set[str]) -> bool:
    """A slip counts too, so that it is reported."""
    return bool(skills and slips_among(sorted(wanted), sorted(skills)))


def skills(table: Table, shape: Shape) -> Iterator[Offer]:
    if table.kind not in ("resources", "skills"):
        return
    people = _people(table, shape.tables["resources"])
    wanted = _wanted(shape.read) - names_in(*(key for own in shape.tables["resources"] if (key := own["resource"])))
    if table.kind == "skills":
        yield from (Offer(field, "resource", HEADER, "it names the people") for field in people[:1] if not field.told)
    elif not _meets(_skills_of(table, people), wanted):
        return
    lists = [field for field in _lists(table) if not field.told]
    yield from (Offer(field, "skills", HEADER, "its header says so") for field in lists)
    for field in (field for field in evidence.untold(table) if field not in (*people, *lists)):
        is_flag = field.meaning or is_headed(field.header, "active") or is_headed(field.header, "flags")
        if (_ticks(field) and not is_flag) or (field.header in wanted and (_is_marked(field) or not field.filled)):
            yield Offer(field, "has_skill", PROVED, "it ticks those who have a skill")


def skills_in(shape: Shape) -> set[str]:
    return listed_names(*shape.columns("skills")) | {field.header for field in shape.columns("has_skill")}


def skill_needs(table: Table, shape: Shape) -> Iterator[Offer]:
    for field in evidence.meant(table, "skill") if table in shape.timed else ():
        if _meets(skills_in(shape), listed_names(field)):
            yield Offer(field, "needs", PROVED, "it names skills that people have")


def staff(table: Table, shape: Shape) -> Iterator[Offer]:
    """In a table of progress, a column of people who have skills says who does the work, and not where."""
    for field in (field for field in table.fields if not field.told):
        is_of_people = table.kind == "progress" and field.meaning in ("person", "resource")
        if not (role := _STAFF.get(plain_header(field.header), "actual_staff" if is_of_people else None)):
            continue
        if any(":" in text for text in evidence.sample(field)) and (not is_of_people or skills_in(shape)):
            yield Offer(field, role, PROVED, "it names people by their skills")
        elif role == "actual_staff" and skills_in(shape) and names_in(*shape.columns("resource")) & listed_names(field):
            yield Offer(field, role, PROVED, "it names people who have skills")
