"""The kinds of table, and each role of a column: what it holds, where it stands, and what headers call it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from taktik.sheets import Field, Table, are_twins
from taktik.tables import Column, Kind

CANNOT = "-"
INFO, IGNORE = "info", "ignore"
KINDS = (
    *("tasks", "alternatives", "orders", "products", "precedences", "machines", "resources", "needs", "shifts"),
    *("breaks", "overtime", "setups", "progress", "setup_matrix", "machine_matrix"),
    *("skills", "batching", "materials", "receipts", "components"),
)


@dataclass(frozen=True)
class Role:
    """Its lists of names are texts, parted by spaces."""

    name: str
    kind: Kind
    tables: str
    help: str
    headers: str | None = None
    """The meanings of the headers that take it, the best first; by default, its name."""
    headers_in: Mapping[str, str] = field(default_factory=dict)
    """Where they are others in one kind of table."""
    kind_in: Mapping[str, Kind] = field(default_factory=dict)
    repeats_in: str = ""
    """The tables in which several columns may have it."""
    written: str = ""
    """The header under which it is written, if that is not its name."""

    def stands_in(self, table: Table) -> bool:
        return table.kind in self.tables.split()

    def repeats(self, table: Table) -> bool:
        return table.kind in self.repeats_in.split()

    def meanings(self, table: Table) -> list[str]:
        return self.headers_in.get(str(table.kind), self.name if self.headers is None else self.headers).split()

    def column(self, table: Table | None = None) -> Column:
        kind = self.kind_in.get(str(table.kind), self.kind) if table is not None else self.kind
        return Column(self.name, kind, False, help=self.help, words=[CANNOT] if self.name == "duration" else [])

    @property
    def header(self) -> str:
        return self.written or self.name.replace("_", " ")

    @property
    def gist(self) -> str:
        sentence = self.help.split(". ")[0].rstrip(".")
        return sentence[0].lower() + sentence[1:]


_ALL = " ".join(KINDS)
_TIMED = "tasks alternatives"
_KEYED = f"{_TIMED} precedences needs progress"
_JOBS = "tasks orders"
_PROGRESS = "tasks progress"
_SUPPLIES = "materials receipts components"
_ENDS = "shifts breaks overtime setups setup_matrix"
_END_KINDS: Mapping[str, Kind] = {"shifts": "clock", "breaks": "moment", "overtime": "moment"}

# fmt: off
_ROLES = (
    Role("job", "text", f"{_KEYED} orders machine_matrix", "The order.", "job lot", {"orders": "job lot id name"}),
    Role("product", "text", f"{_KEYED} orders products components", "What is made.", None,
         {"orders": "product material", "products": "product material", "components": ""}),
    Role("task", "text", _KEYED, "The name of the task.", "task id name",
         {"tasks": "", "needs": "task", "precedences": "task to to_kind id name"}),
    Role("label", "text", "tasks", "The name to show, where the task is an ID."),
    Role("branch", "text", "tasks", "A line, lot or part of an order. Its steps run apart from the others.", ""),
    Role("step", "number", f"{_KEYED} components", "A job's tasks run in the order of these numbers.", None,
         {"components": ""}, {"components": "text"}),
    Role("machine", "text", f"{_TIMED} machines progress",
         "A machine, a centre, or a list of which one will do. Empty means no machine.",
         "machine centre resource person", {"machines": "machine resource person id name"}),
    Role("machines", "text", _TIMED, "A list of machines of which one will do.", "machines alternative",
         repeats_in=_TIMED),
    Role("centre", "text", "tasks machines", "A group of machines. A task may name it in place of a machine."),
    Role("duration", "time", _TIMED, "How long the whole task takes.", ""),
    Role("machine_time", "time", _TIMED, "The time on the machine that the header names.", repeats_in=_TIMED),
    Role("step_machine", "text", f"{_TIMED} machine_matrix", "The machine for one of a row's times.",
         repeats_in=_ALL),
    Role("unit_time", "time", _TIMED, "The time for each piece, on top of the duration."),
    Role("lead_time", "time", _TIMED, "The time of a step outside, on no machine.", ""),
    Role("rate", "number", _TIMED, "The pieces made in one unit of time."),
    Role("unit", "text", _TIMED, "The unit of the time to its left.", "", repeats_in=_TIMED),
    Role("quantity", "number", _JOBS, "The number of pieces.", "quantity amount"),
    Role("base_quantity", "number", f"{_TIMED} components", "The number of pieces that are made in one unit time."),
    Role("setup", "time", _TIMED, "The time to set the machine up, unless the task before has the same family."),
    Role("machine_setup", "text", "tasks", "Setup times that differ by machine, such as: saw[10], lathe[25].",
         written="setup by machine"),
    Role("setup_needs", "text", "tasks", "The people and tools that its setup needs, such as: setter.", ""),
    Role("setup_attached", "flag", "tasks", "Write yes if the setup must wait for the part.", ""),
    Role("hold", "text", "tasks", "It keeps its machine until the next step's start, or until its end.", ""),
    Role("size", "number", _JOBS, "What it takes up of a load; by default, the order's quantity.", ""),
    Role("max_duration", "time", "tasks", "The longest that its load may work.", ""),
    Role("transfer", "share", "tasks precedences",
         "The pieces that move on together to the next step, or a percentage of the order.", ""),
    Role("cost", "number", f"{_TIMED} setups setup_matrix", "What it costs, beside the machine's hours.", "",
         repeats_in="setup_matrix"),
    Role("consumes", "text", "tasks", "The materials that it takes at its start, such as: bar[20], bush[4].", ""),
    Role("produces", "text", "tasks", "The materials that it gives at its end, such as: gear[20].", ""),
    Role("family", "text", f"{_JOBS} products",
         "The kind of work, such as its material or colour, on which changeovers depend."),
    Role("after", "text", "tasks precedences",
         "The tasks that must end first. With this column, steps and rows give no order.", None,
         {"precedences": "after from from_kind"}, repeats_in=_ALL),
    Role("before", "text", "tasks precedences", "The tasks that must wait for this one.", repeats_in=_ALL),
    Role("wait", "lag", "tasks", "The least time since the job's previous step.", "wait lag"),
    Role("max_wait", "lag", "tasks", "The most time since the job's previous step.", "max_wait max_lag"),
    Role("wait_after", "lag", "tasks", "The least time until the job's next step."),
    Role("link", "text", "precedences", "FS, SS, FF or SF: from the other task's finish or start, to this one's.",
         "link group"),
    Role("lag", "lag", "precedences", "The least time between the two.", "lag wait"),
    Role("max_lag", "lag", "precedences", "The most time between the two.", "max_lag max_wait"),
    Role("needs", "text", _TIMED, "The people and tools that it needs together, such as: welder[2], hoist.",
         "needs resource person", repeats_in=_TIMED),
    Role("pausable", "flag", "tasks", "Write no if the task must run in one stretch."),
    Role("on_shift", "flag", "tasks precedences", "Write yes if the task or the lag keeps to the shop's calendar."),
    Role("mode", "text", _TIMED, "The number of this way to do the task."),
    Role("release", "moment", f"{_JOBS} machines", "The earliest start."),
    Role("due", "moment", _JOBS, "When it should end. A date alone means the end of that day."),
    Role("deadline", "moment", _JOBS, "When it must end. A plan that misses it is no plan."),
    Role("weight", "number", _JOBS, "How much its lateness counts; 1 by default."),
    Role("priority", "text", _JOBS, "Low, medium, high or urgent, which weigh 1, 2, 4 and 8."),
    Role("rank", "number", _JOBS, "A priority in which 1 matters most."),
    Role("parent", "text", _JOBS, "The order whose first steps wait for this one's last.", ""),
    Role("lot_size", "number", _JOBS, "The order is split into lots of so many pieces, which run apart.", ""),
    Role("level", "number", "tasks", "The depth in a project's outline.", ""),
    Role("outline", "text", "tasks", "The place in a project's outline, such as 1.2.", ""),
    Role("summary", "flag", "tasks", "Yes in the summary rows of a project.", ""),
    Role("count", "number", "machines", "How many identical machines there are of this name.", "count quantity amount"),
    Role("speed", "share", "machines", "It divides the durations; 1 by default."),
    Role("batch_capacity", "number", "machines batching", "The most that the sizes in one load add up to.", ""),
    Role("max_size", "number", "machines", "The size of the largest task that it can take.", ""),
    Role("hourly_cost", "number", "machines", "What an hour of its work costs.", ""),
    Role("resource", "text", "resources needs skills", "A kind of person, tool or stock.", "resource person needs",
         {"resources": "resource person needs name id", "skills": ""}),
    Role("skills", "text", "resources skills", "Their skills, such as: turner, welder.", "",
         repeats_in="resources skills", written="skill"),
    Role("has_skill", "text", "resources skills", "A tick for those who have the skill that the header names.", "",
         repeats_in="resources skills"),
    Role("material", "text", _SUPPLIES, "What tasks take or give.", ""),
    Role("stock", "number", "materials products", "How much is there now.", ""),
    Role("capacity", "share", "resources shifts overtime", "How many there are.", "capacity count quantity",
         {"resources": "capacity count quantity amount release"}),
    Role("consumed", "flag", "resources", "Write yes for a stock, which is used up."),
    Role("amount", "share", "tasks needs breaks receipts components", "How many it needs; 1 by default.",
         "amount quantity count unit",
         {"tasks": "", "breaks": "absent amount count quantity", "receipts": "quantity amount",
          "components": "quantity amount"},
         {"receipts": "number", "components": "number"}, repeats_in="tasks"),
    Role("calendar", "text", "machines resources shifts", "The name of a pattern of shifts."),
    Role("for", "text", f"{_ENDS} batching",
         "The machines, centres and resources to which it applies. Empty means all.",
         "for machine machines centre resource person", {"setup_matrix": ""}),
    Role("days", "text", "shifts", "The days of the week, such as Mon-Fri. Empty means every day."),
    Role("weekday", "flag", "shifts", "Whether the shift is worked on the day that the header names.", "",
         repeats_in="shifts"),
    Role("time_of_day", "clock", f"{_JOBS} progress", "The time that goes with the date to its left.", "",
         repeats_in=_ALL),
    Role("from", "text", _ENDS, "Where it begins.", "from from_kind start",
         {"setups": "from from_kind after", "setup_matrix": ""}, _END_KINDS),
    Role("to", "text", _ENDS, "Where it ends.", "to to_kind end",
         {"setups": "to to_kind before", "setup_matrix": ""}, _END_KINDS),
    Role("date", "moment", "shifts breaks overtime receipts",
         "The day on which it begins. Alone, a whole day that is closed.", None,
         {"receipts": "due release date end"}),
    Role("time", "time", "setups setup_matrix", "How long the changeover takes.", "time setup cleaning duration",
         {"setup_matrix": ""}, repeats_in="setup_matrix"),
    Role("entry", "text", "setups shifts", "Rows with one number belong together, and an earlier entry comes first."),
    Role("actual_start", "moment", _PROGRESS, "When it began."),
    Role("actual_end", "moment", _PROGRESS, "When it ended. Without it, the rest of the task is planned."),
    Role("actual_assumed", "flag", _PROGRESS, "Write yes if nobody has reported these actual times."),
    Role("actual_guessed", "text", _PROGRESS, "Which of machine, start, end and remaining the report did not say."),
    Role("actual_perishable", "flag", _PROGRESS, "Write yes if a maximum lag counts from its soonest end."),
    Role("status", "text", f"{_PROGRESS} orders", "Open, started, done or cancelled.", ""),
    Role("done_quantity", "number", _PROGRESS, "The number of pieces that are done.", ""),
    Role("percent_done", "share", _PROGRESS, "How much of the task is done.", ""),
    Role("remaining", "time", _PROGRESS, "The working time that is still to do.", ""),
    Role("actual_machine", "text", _PROGRESS, "The machine on which it ran."),
    Role("actual_mode", "number", _PROGRESS, "The mode in which it ran."),
    Role("actual_staff", "text", _PROGRESS, "Who does it, such as: turner: Ida, Joe; welder: Ann.", ""),
    Role("pinned_start", "moment", _PROGRESS, "When it must start."),
    Role("pinned_machine", "text", _PROGRESS, "The machine on which it must run."),
    Role("pinned_mode", "number", _PROGRESS, "The mode in which it must run."),
    Role("pinned_frozen", "flag", _PROGRESS, "Write yes if the next replanning may lift the pin.",
         written="pinned freeze"),
    Role("planned_mode", "number", _PROGRESS, "Its mode in an earlier plan.", written="old plan mode"),
    Role("planned_start", "moment", _PROGRESS, "Its start in an earlier plan.", written="old plan start"),
    Role("planned_machine", "text", _PROGRESS, "Its machine in an earlier plan.", written="old plan machine"),
    Role("planned_staff", "text", _PROGRESS, "Who did it in an earlier plan.", "", written="old plan staff"),
    Role("planned_setup_staff", "text", _PROGRESS, "Who set it up in an earlier plan.", "",
         written="old plan setup staff"),
    Role(INFO, "text", _ALL, "It is only shown with the plan.", "", repeats_in=_ALL),
)
# fmt: on
ROLES = {role.name: role for role in _ROLES}
PROGRESS = tuple(name for name in ROLES if name.startswith(("actual_", "pinned_", "planned_")))
REPORTS = ("status", "done_quantity", "percent_done", "remaining")
"""These say how far work has come by `now`, and so mean nothing without it."""
TIMES = ("duration", "unit_time", "rate", "machine_time")
PLACES = ("machine", "machines", "centre", "machine_time")
NAMES = ("task", "step", "job", "product")
MACHINE_MEANINGS = ("machine", "centre", "resource", "person")


def fields_with(table: Table, *roles: str) -> list[Field]:
    return [field for field in table.fields if field.role and field.role.name in roles]


def aliases(table: Table, role: str) -> list[tuple[str | None, str | None]]:
    """Pairs of another name and a key, from the columns that name the same things, such as a name beside an ID."""
    key = table[role]
    if key is None:
        return []
    meanings = (key.sense.meaning or role, "id", "name")
    spare = [field for field in table.fields if field.role is None and field.told != IGNORE and field.sense.is_exact]
    twins = [other for other in spare if other.sense.meaning in meanings and are_twins(key, other)]
    return [pair for twin in twins for pair in zip(twin.texts, key.texts, strict=True)]
