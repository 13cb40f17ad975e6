"""The kinds of table, the roles of their columns, and which column takes a role."""

from collections.abc import Mapping
from dataclasses import replace

from taktik.sheets import Book, Field, Table, are_twins
from taktik.tables import Column, Kind
from taktik.wording import listed, quoted

CANNOT = "-"


def _role(name: str, kind: Kind, help: str) -> tuple[str, Column]:
    return name, Column(name, kind, required=False, help=help, words=[CANNOT] * (name == "duration"))


ROLES = dict(
    [
        _role("job", "text", "The order."),
        _role("product", "text", "What is made."),
        _role("task", "text", "The name of the task."),
        _role("label", "text", "The name to show, where the task is an ID."),
        _role("step", "number", "A job's tasks run in the order of these numbers."),
        _role("machine", "text", "A machine, a centre, or a list of which one will do. Empty means no machine."),
        _role("machines", "text", "A list of machines of which one will do."),
        _role("centre", "text", "A group of machines. A task may name it in place of a machine."),
        _role("duration", "time", "How long the whole task takes."),
        _role("machine_time", "time", "The time on the machine that the header names."),
        _role("unit_time", "time", "The time for each piece, on top of the duration."),
        _role("rate", "number", "The pieces made in one unit of time."),
        _role("unit", "text", "The unit of the time to its left."),
        _role("quantity", "number", "The number of pieces."),
        _role("base_quantity", "number", "The number of pieces that are made in one unit time."),
        _role("setup", "time", "The time to set the machine up, unless the task before has the same family."),
        _role("machine_setup", "text", "Setup times that differ by machine, such as: saw[10], lathe[25]."),
        _role("family", "text", "The kind of work, such as its material or colour, on which changeovers depend."),
        _role("after", "text", "The tasks that must end first. With this column, steps and rows give no order."),
        _role("before", "text", "The tasks that must wait for this one."),
        _role("wait", "lag", "The least time since the job's previous step."),
        _role("max_wait", "lag", "The most time since the job's previous step."),
        _role("wait_after", "lag", "The least time until the job's next step."),
        _role("link", "text", "FS, SS, FF or SF: from the other task's finish or start, to this one's."),
        _role("lag", "lag", "The least time between the two."),
        _role("max_lag", "lag", "The most time between the two."),
        _role("needs", "text", "The people and tools that it needs together, such as: welder[2], hoist."),
        _role("pausable", "flag", "Write no if the task must run in one stretch."),
        _role("mode", "text", "The number of this way to do the task."),
        _role("release", "moment", "The earliest start."),
        _role("due", "moment", "When it should end. A date alone means the end of that day."),
        _role("deadline", "moment", "When it must end. A plan that misses it is no plan."),
        _role("weight", "number", "How much its lateness counts; 1 by default."),
        _role("priority", "text", "Low, medium, high or urgent, which weigh 1, 2, 4 and 8."),
        _role("rank", "number", "A priority in which 1 matters most."),
        _role("level", "number", "The depth in a project's outline."),
        _role("count", "number", "How many identical machines there are of this name."),
        _role("speed", "share", "It divides the durations; 1 by default."),
        _role("resource", "text", "A kind of person, tool or stock."),
        _role("capacity", "share", "How many there are."),
        _role("consumed", "flag", "Write yes for a stock, which is used up."),
        _role("amount", "share", "How many it needs; 1 by default."),
        _role("calendar", "text", "The name of a pattern of shifts."),
        _role("for", "text", "The machines, centres and resources to which it applies. Empty means all."),
        _role("days", "text", "The days of the week, such as Mon-Fri. Empty means every day."),
        _role("weekday", "flag", "Whether the shift is worked on the day that the header names."),
        _role("time_of_day", "clock", "The time that goes with the date to its left."),
        _role("from", "text", "Where it begins."),
        _role("to", "text", "Where it ends."),
        _role("date", "moment", "A whole day that is closed."),
        _role("time", "time", "How long the changeover takes."),
        _role("entry", "text", "Rows with one number belong together, and an earlier entry comes first."),
        _role("actual_start", "moment", "When it began."),
        _role("actual_end", "moment", "When it ended, or is expected to."),
        _role("actual_machine", "text", "The machine on which it ran."),
        _role("actual_mode", "number", "The mode in which it ran."),
        _role("pinned_start", "moment", "When it must start."),
        _role("pinned_machine", "text", "The machine on which it must run."),
        _role("pinned_mode", "number", "The mode in which it must run."),
        _role("pinned_frozen", "flag", "Write yes if the next replanning may lift the pin."),
        _role("planned_mode", "number", "Its mode in an earlier plan."),
        _role("planned_start", "moment", "Its start in an earlier plan."),
        _role("planned_machine", "text", "Its machine in an earlier plan."),
    ]
)
PROGRESS = tuple(name for name in ROLES if name.startswith(("actual_", "pinned_", "planned_")))
TIMES = ("duration", "unit_time", "rate")
OF_ORDERS = ("quantity", "family", "release", "due", "deadline", "weight", "priority", "rank")
_KEYS = ("job", "product", "task", "step")
_PLACES = ("machine", "machines", "centre")
_SETUPS = ("setup", "machine_setup")
_WORK = (*TIMES, "base_quantity")
_LINKS = ("after", "before", "wait", "max_wait", "wait_after")

TABLE_ROLES: Mapping[str, tuple[str, ...]] = {
    "tasks": (*_KEYS, "label", *_PLACES, *_WORK, *_SETUPS, *_LINKS, "needs", "pausable", "mode", *OF_ORDERS, *PROGRESS),
    "orders": ("job", "product", *OF_ORDERS),
    "products": ("product", "family"),
    "alternatives": (*_KEYS, "machine", "machines", *_WORK, "setup", "needs", "mode"),
    "precedences": (*_KEYS, "after", "before", "link", "lag", "max_lag"),
    "machines": ("machine", "centre", "count", "speed", "calendar", "release"),
    "resources": ("resource", "capacity", "consumed", "calendar"),
    "needs": (*_KEYS, "resource", "amount"),
    "shifts": ("for", "days", "from", "to", "capacity", "calendar"),
    "breaks": ("for", "from", "to", "date"),
    "setups": ("for", "from", "to", "time", "entry"),
    "progress": (*_KEYS, "machine", *PROGRESS),
}
MACHINE_MEANINGS = ("machine", "centre", "resource", "person")
_OWNERS = ("machine", "machines", "centre", "resource", "person")
# The meanings of headers that take a role, where they are others than its name. The earlier wins.
_MEANINGS: Mapping[tuple[str, str], tuple[str, ...]] = {
    ("", "job"): ("job", "lot"),
    ("", "machine"): MACHINE_MEANINGS,
    ("", "machines"): ("machines", "alternative"),
    ("", "needs"): ("needs", "resource", "person"),
    ("", "quantity"): ("quantity", "amount"),
    ("", "for"): ("for", *_OWNERS),
    ("", "from"): ("from", "from_kind", "start"),
    ("", "to"): ("to", "to_kind", "end"),
    ("tasks", "wait"): ("wait", "lag"),
    ("tasks", "max_wait"): ("max_wait", "max_lag"),
    ("orders", "job"): ("job", "lot", "id", "name"),
    ("alternatives", "task"): ("task", "id", "name"),
    ("precedences", "task"): ("task", "to", "to_kind", "id", "name"),
    ("precedences", "after"): ("after", "from", "from_kind"),
    ("precedences", "link"): ("link", "group"),
    ("precedences", "lag"): ("lag", "wait"),
    ("precedences", "max_lag"): ("max_lag", "max_wait"),
    ("progress", "task"): ("task", "id", "name"),
    ("machines", "machine"): ("machine", "resource", "person", "id", "name"),
    ("machines", "count"): ("count", "quantity", "amount"),
    ("resources", "resource"): ("resource", "person", "needs", "name", "id"),
    ("resources", "capacity"): ("capacity", "count", "quantity", "amount", "release"),
    ("needs", "resource"): ("resource", "person", "needs"),
    ("needs", "amount"): ("amount", "quantity", "count", "unit"),
    ("shifts", "capacity"): ("capacity", "count", "quantity"),
    ("setups", "from"): ("from", "from_kind", "after"),
    ("setups", "to"): ("to", "to_kind", "before"),
    ("setups", "time"): ("time", "setup", "cleaning", "duration"),
}
_REPEATABLE = ("after", "before", "needs", "machines", "machine_time")
_ENDS: Mapping[str, Kind] = {"shifts": "clock", "breaks": "moment"}


def column_for(kind: str, role: str) -> Column:
    return replace(ROLES[role], kind=_ENDS[kind]) if role in ("from", "to") and kind in _ENDS else ROLES[role]


def give(field: Field, role: str, required: bool = False) -> None:
    field.role = replace(ROLES[role], required=required)


def assign(book: Book, table: Table, kind: str) -> None:
    """Give each role of this kind of table that is still open to the column that the user or its header names."""
    table.role = table.role or kind
    for field in table.free:
        if field.told in TABLE_ROLES[kind] and (field.told in _REPEATABLE or not table[field.told]):
            field.role = column_for(kind, field.told)
    for role in TABLE_ROLES[kind]:
        meanings = _MEANINGS.get((kind, role)) or _MEANINGS.get(("", role), (role,))
        fields = [field for field in meant(table, *meanings) if suits(field, column_for(kind, role))]
        if role in _REPEATABLE:
            for field in fields:
                field.role = ROLES[role]
        elif fields and not table[role]:
            rivals = [field for field in fields if field.meaning == fields[0].meaning]
            choose(book, table, role, rivals).role = column_for(kind, role)


def meant(table: Table, *meanings: str) -> list[Field]:
    """The free columns of these meanings, of which the user has said nothing."""
    return [field for field in table.meaning(*meanings) if not field.told]


def suits(field: Field, column: Column) -> bool:
    """Whether its cells could be of this role. A header that spells the role is believed, to report each bad cell."""
    if not field.filled or field.header.casefold() == column.name:
        return True
    if column.kind in ("number", "share", "time", "lag"):
        return field.is_numeric or field.meaning in ("setup", "quantity", "wait", "max_wait", "unit_time", "weight")
    return column.kind != "text" or not field.is_dated


def choose(book: Book, table: Table, role: str, rivals: list[Field]) -> Field:
    """Where columns that differ could each have the role, ask."""
    rivals = [field for field in rivals if field.filled] or rivals
    spelt = [field for field in rivals if field.header.casefold() == role]
    first, *others = spelt or rivals
    is_name = ROLES[role].kind == "text"
    if any(not are_twins(first, other) if is_name else first.texts != other.texts for other in others):
        answers = [field.answer(role, f"it is {quoted(field.header)}") for field in rivals]
        text = f"each of the columns {listed(field.header for field in rivals)} could be the {role}. Which is it?"
        book.ask(text, *answers, place=table.place())
    return first


def aliases(table: Table, role: str) -> list[tuple[str | None, str | None]]:
    """Pairs of another name and a key, from the columns that name the same things, such as a name beside an ID."""
    key = table[role]
    if key is None:
        return []
    twins = [other for other in meant(table, key.sense.meaning or role, "id", "name") if are_twins(key, other)]
    return [pair for twin in twins for pair in zip(twin.texts, key.texts, strict=True)]


def fields_with(table: Table, *roles: str) -> list[Field]:
    return [field for field in table.fields if field.role and field.role.name in roles]
