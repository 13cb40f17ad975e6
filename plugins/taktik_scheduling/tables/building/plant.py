"""The machines, centres, resources and skills that the tables name."""

import re
from collections import Counter
from collections.abc import Container
from typing import Any

from taktik.sheets import NO_NAMES, TABLE, Answer, Book, CellError, Keys, Record, folded, split_names
from taktik.wording import figure, quoted, unknown
from taktik_scheduling.model.limits import MOST_MACHINES
from taktik_scheduling.tables.building.skills import memberships
from taktik_scheduling.tables.building.steps import agreed
from taktik_scheduling.tables.roles import ROLES, aliases
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.slips import slips_among, spelling
from taktik_scheduling.tables.vocabulary import CELL_WORDS

EVERY = CELL_WORDS["every"]
_NAMING_ROLES = ("machine", "centre", "for", "pinned_machine", "actual_machine", "step_machine")
_SEPARATOR = re.compile(r"[,;\n|]|^[\[{(\"].*[\]})\"]$")
_AMOUNT = re.compile(r'\s*("(?:[^"\\]|\\.)*"|[^,;\n\[]+?)\s*(?:\[([^\]]*)\])?\s*(?:[,;\n]|$)')
Machines = list[str] | None
"""None stands for every machine, and an empty list for none."""


class Plant:
    def __init__(self, book: Book, shape: Shape) -> None:
        self._book = book
        self.machines: dict[str, None] = {}
        self.speeds: dict[str, float] = {}
        self.resources: dict[str, dict[str, Any]] = {}
        self.calendars: dict[str, list[str]] = {}
        """The machines and resources that follow each pattern of shifts."""
        self.late_starts: list[tuple[list[str], Any]] = []
        self.skills: dict[str, dict[str, Record]] = {}
        """The members of each, with the rows that say so."""
        self._needed: set[str] = set()
        self._rows: list[tuple[list[str], Record]] = []
        self._named: Keys[list[str]] = Keys("machine", {})
        self._centres: dict[str, list[str]] = {}
        self._resource_keys = Keys("resource", self.resources)
        self._cells: dict[tuple[str, str], Machines] = {}
        for table in shape.tables["machines"]:
            self._named.allow(aliases(table, "machine"))
            for record in book.records(table):
                self._add_machines(record)
        self._add_stated(book.settings.get("machines"), shape)
        self.is_listed = bool(self.machines)
        """Whether all machines are known beforehand, so that any other name is a fault."""
        columns = [field for field in book.fields if field.role and field.role.name in _NAMING_ROLES]
        self._alone = {name for field in columns for name in field.names.values() if not _SEPARATOR.search(name)}
        for table in shape.tables["resources"]:
            self._resource_keys.allow(aliases(table, "resource"))
            for record in book.records(table):
                self._add_resource(record)
        self._defined = list(self.resources)
        skills: dict[str, dict[str, Record]] = {}
        for record, skill, member in memberships(book, shape, self._resource_keys):
            members = skills.setdefault(skill, {})
            if member is not None:
                members.setdefault(self.resource(record, member, "resource"), record)
        self.skills, self._defined = skills, list(self.resources)

    def _add_machines(self, record: Record) -> None:
        centre, count = record.get("centre"), record.get("count")
        name = centre if record.get("machine") is None else record["machine"]
        if name is None:
            return self._book.refuse(record, "machine", "the cell is empty")
        if count is not None and (count % 1 or not 1 <= count <= MOST_MACHINES - len(self.machines)):
            return self._book.refuse(record, "count", f"must be a whole number from 1 to {MOST_MACHINES:,}")
        names = [name] if count in (None, 1) else [f"{name} {number + 1}" for number in range(int(count or 1))]
        if self._named.targets.setdefault(name, names) != names:
            return self._book.refuse(record, "count", f"{quoted(name)} has another count in an earlier row")
        self._named.targets |= {own: [own] for own in names if own != name}
        self.machines |= dict.fromkeys(names)
        for group in split_names(centre, ([centre] if name == centre else [])) if centre is not None else ():
            self._centres.setdefault(group, []).extend(names)
        if (speed := record.get("speed")) is not None and speed <= 0:
            self._book.refuse(record, "speed", f"must be above 0, not {figure(speed)}")
        elif speed not in (None, 1):
            self.speeds |= dict.fromkeys(names, speed)
        if record.get("release"):
            self.late_starts.append((names, record["release"]))
        self._follow(record, names)
        self._rows.append((names, record))
        return None

    def _add_stated(self, stated: object, shape: Shape) -> None:
        """The setting `machines`: their names, or how many identical ones there are."""
        if isinstance(stated, list) and len(stated) == 1 and str(stated[0]).isdigit() and not shape.has_machines:
            stated = int(stated[0])
        if isinstance(stated, int) and not shape.has_machines and 0 <= stated <= MOST_MACHINES:
            stated = [f"M{number + 1}" for number in range(stated)]
        place = self._book.setting_places.get("machines", "--set machines")
        if isinstance(stated, list):
            self.machines |= dict.fromkeys(map(str, stated))
            self._named.targets |= {str(name): [str(name)] for name in stated if name not in self._named}
        elif stated is not None:
            rule = "their names, since the tasks name them" if shape.has_machines else f"from 0 to {MOST_MACHINES:,}"
            self._book.fault(f"'machines' must be {rule}, not {quoted(stated)}", place)

    def _add_resource(self, record: Record) -> None:
        name, capacity = record.get("resource"), record.get("capacity")
        if name is None or name in self.resources:
            cause = "the cell is empty" if name is None else f"{quoted(name)} has a row already"
            return self._book.refuse(record, "resource", cause)
        stock = {"consumed": True} if record.get("consumed") else {}
        self.resources[name] = {"name": name, "capacity": 1 if capacity is None else capacity, **stock}
        return self._follow(record, [name])

    def _follow(self, record: Record, names: list[str]) -> None:
        for calendar in split_names(record["calendar"], ()) if record.get("calendar") else ():
            self.calendars.setdefault(calendar, []).extend(names)

    def named(self, record: Record, role: str, name: str, prefer_centre: bool = False) -> list[str]:
        """The machines that one name stands for."""
        if name in self._centres and (prefer_centre or name not in self._named):
            return self._centres[name]
        if name not in self._named and not self.is_listed:
            self.machines[name], self._named.targets[name] = None, [name]
        if name not in self._named:
            self._book.refuse(record, role, self._book.unknown("machine", name, [*self._named.targets, *self._centres]))
            return [name]
        return self._named.targets[self._named.key(name)]

    def machines_in(self, record: Record, role: str, text: str | None) -> Machines:
        if text is None:
            return []
        if (role, text) not in self._cells:
            self._cells[role, text] = self._read_cell(record, role, text)
        return self._cells[role, text]

    def _read_cell(self, record: Record, role: str, text: str) -> Machines:
        field = record[TABLE][role]
        is_centre = role == "centre" or (field is not None and field.sense.meaning == "centre")
        if self._is_machine(text) and self.is_listed:
            return self.named(record, role, text, is_centre)
        if folded(text) in NO_NAMES:
            return []
        if folded(text) in EVERY and self.is_listed:
            return None
        parts = split_names(text, self._named if self.is_listed else self._alone)
        is_printed = text.startswith(("[", "{")) and (len(parts) != 1 or parts[0].isdigit() or text[1] in "'\"")
        is_list = role == "machines" or self.is_listed or is_printed or all(part in self._alone for part in parts)
        if not is_list and len(parts) > 1 and field and not field.told and self._looks_like_list(parts):
            several = field.answer("machines", "it lists machines, of which one will do")
            single = field.answer("machine", "it is the name of one machine")
            self._book.ask(f"is {quoted(text)} one machine?", several, single, place=self._book.place(record, role))
        elif not is_list and self._looks_like_list(parts) and field:
            self._book.warn(
                f"{quoted(text)} is one machine; for a list, give {field.answer('machines', 'a list').paste}"
            )
        names = parts if is_list else [text]
        return list(dict.fromkeys(own for name in names for own in self.named(record, role, name, is_centre)))

    def _looks_like_list(self, parts: list[str]) -> bool:
        stems = {re.sub(r"\d+|\b[A-Z]$", "", part) for part in parts}
        return len(parts) > 1 and (len(stems) == 1 or any(part in self._alone for part in parts))

    def _is_machine(self, name: object) -> bool:
        return name in self._named or name in self._centres

    def stated(self, role: str) -> dict[str, Record]:
        """By machine, the row of the table of machines that gives it a number in this role."""
        rows: dict[str, Record] = {}
        for names, row in ((names, row) for names, row in self._rows if row.get(role) is not None):
            if row[role] < 0:
                self._book.refuse(row, role, f"must be 0 or more, not {figure(row[role])}")
                continue
            for name in names:
                agreed(self._book, [rows.setdefault(name, row), row], role)
        return rows

    def needs_in(self, record: Record, role: str, text: str) -> dict[str, float]:
        """By resource or skill."""
        amounts = amounts_in(self._book, record, role, text, {text} if text in self._resource_keys else self.skills)
        return {self.resource(record, name, role): amount for name, amount in amounts.items()}

    def resource(self, record: Record, name: str, role: str = "needs") -> str:
        """Or a skill. One that no table defines has the capacity 1, unless it may be a slip, or a skill of nobody's."""
        if name in self.skills:
            self._needed.add(name)
            return name
        if name not in self._resource_keys:
            if spelling(name) in map(spelling, self._defined):
                self._book.refuse(record, role, unknown("resource", name, self._defined))
            elif self.skills:
                cause = unknown("skill", name, self.skills)
                cause += " " if cause.endswith("?") else ". "
                self._book.refuse(record, role, f"{cause}If it is a resource, give it a row among those")
            elif near := slips_among([name], self._defined).get(name):
                message = f"The table of resources lacks {quoted(name)}, which so is one more, with the capacity 1. "
                answer = Answer("it is one more", (("--accept", f"resource {name}"),))
                self._book.doubt(f"resource {name}", f"{message}Did you mean {quoted(near)}?", answer)
            elif self._defined:
                self._book.warn(f"the table of resources lacks {quoted(name)}, which so has the capacity 1")
            self.resources[name] = {"name": name, "capacity": 1}
            self._book.note("A resource that no table defines has the capacity 1.")
        return self._resource_keys.key(name)

    def skill_entries(self) -> list[tuple[dict[str, Any], Record | None]]:
        """One that is named like a machine or a resource is only a remark, unless a task needs it."""
        kept = [
            (name, members)
            for name, members in self.skills.items()
            if list(members) != [name]
            and (name in self._needed or (members and name not in self.machines and name not in self.resources))
        ]
        if self.skills and not self._needed:
            self._book.warn("no task needs a skill; a task names one under 'needs'")
        return [
            ({"name": name, "members": list(members)}, next(iter(members.values()), None)) for name, members in kept
        ]

    def owners_in(self, record: Record, with_resources: bool = True) -> list[str] | None:
        """The machines and resources under `for`; None for all."""
        text = record.get("for")
        known = {*self._named.targets, *self._centres, *(self.resources if with_resources else ())}
        if text is None or (folded(text) in EVERY and text not in known):
            return None
        owners: list[str] = []
        for name in [text] if text in known else split_names(text, known):
            if self._is_machine(name):
                owners += self.named(record, "for", name, record[TABLE]["for"].sense.meaning == "centre")
            elif with_resources and name in self._resource_keys:
                owners.append(self._resource_keys.key(name))
            else:
                noun = "machine or resource" if with_resources else "machine"
                self._book.refuse(record, "for", self._book.unknown(noun, name, sorted(known)))
        return list(dict.fromkeys(owners))


def amounts_in(book: Book, record: Record, role: str, text: str, known: Container[str]) -> dict[str, float]:
    """Of a list such as `welder[2], hoist`."""
    if text in known:
        return {text: 1}
    if folded(text) in NO_NAMES:
        return {}
    found = list(_AMOUNT.finditer(text))
    if sum(len(match[0]) for match in found) != len(text):
        if text[0] == "[":
            return dict(Counter(split_names(text, ())))
        book.refuse(record, role, f"{quoted(text)} is no list such as: welder[2], hoist")
    amounts: dict[str, float] = {}
    for name, amount in (match.groups() for match in found):
        name = split_names(name, ())[0] if name[0] == '"' else name
        try:
            number = book.reader(record[TABLE].grid).value(amount or "1", ROLES["amount"].column())
            amounts[name] = amounts.get(name, 0) + (number or 0)
        except CellError as error:
            book.refuse(record, role, error)
    return amounts
