"""Who has which skill, from lists and from a matrix of ticks, and which one a reported person is using."""

from collections.abc import Container, Iterator, Mapping
from typing import Any

from taktik.sheets import Book, Record, Table, split_names
from taktik.wording import quoted
from taktik_scheduling.model.staff import staff_of_text
from taktik_scheduling.tables.roles import fields_with
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.vocabulary import plant_meaning, tick_named


def memberships(book: Book, shape: Shape, resources: Container[str]) -> Iterator[tuple[Record, str, str | None]]:
    """Each row with a skill, and with a resource that has it if there is one."""
    for table in (*shape.tables["resources"], *shape.tables["skills"]):
        lists, ticks = fields_with(table, "skills"), fields_with(table, "has_skill")
        for at, row in enumerate(book.records(table)) if lists or ticks else ():
            skills = [name for field in lists if (text := field.texts[at]) for name in split_names(text, ())]
            ticked = []
            for field in ticks:
                if (text := field.texts[at]) and tick_named(text) is None:
                    cause = f"{quoted(text)} is no tick; write x for those who have the skill, and nothing for others"
                    book.fault(cause, table.place(at, field), table.row_numbers[at])
                ticked += [field.header] if text and tick_named(text) else []
            if lists and ticks and not table["resource"]:  # the rows are the skills, and the headers the people
                people = ticked
            elif (text := row.get("resource")) is None:
                book.refuse(row, "resource", "the cell is empty" if "resource" in row else "no column names the people")
                continue
            else:
                people, skills = _people(table, text, resources), skills + ticked
                yield from ((row, field.header, None) for field in ticks)
            yield from ((row, skill, None) for skill in skills if not people)
            yield from ((row, skill, name) for skill in skills for name in people)


def _people(table: Table, text: str, resources: Container[str]) -> list[str]:
    """Smith, Ann is one person, unless both are resources or the header speaks of several."""
    column, parts = table["resource"], split_names(text, resources)
    if table.kind != "skills" or column is None:
        return [text]
    is_list = column.sense.is_plural or plant_meaning(column) == "members"
    return parts if is_list or all(part in resources for part in parts) else [text]


def staff_by_skill(
    task: Mapping[str, Any], text: str, skills: Mapping[str, Container[str]], people: Container[str]
) -> object:
    """Plain names will do where each person has just one of the task's skills, or the task needs only one."""
    needs = [name for way in (task, *task.get("modes", ())) for name in way.get("needs", ())]
    needed = {name: skills[name] for name in needs if name in skills}
    staff: dict[str, list[str]] = {}
    for name in split_names(text, people) if needed else ():
        own = [skill for skill, members in needed.items() if name in members or len(needed) == 1]
        if len(own) != 1:
            return staff_of_text(text)
        staff.setdefault(own[0], []).append(name)
    return staff
