"""The sheets and settings that Taktik writes, with their help."""

from dataclasses import replace

from taktik.tables import Column, Sheet
from taktik_scheduling.tables.building.calendars import NO_NOW
from taktik_scheduling.tables.roles import ROLES


def _sheet(name: str, help: str, roles: str, **own_help: str) -> Sheet:
    columns = [
        replace(ROLES[role].column(), name=ROLES[role].header, help=own_help.get(role, ROLES[role].help))
        for role in roles.split()
    ]
    return Sheet(name, columns, help=help)


SHEETS = (
    _sheet(
        "orders",
        "A row for each order. Delete a sheet that you do not need.",
        "job release due deadline weight product quantity parent lot_size",
    ),
    _sheet(
        "tasks",
        "A row for each task. If its time differs by machine, repeat the row for each.",
        "job step task machine duration unit_time after wait setup family needs pausable on_shift release deadline "
        "setup_needs setup_attached hold size max_duration transfer consumes produces",
    ),
    _sheet("modes", "A row for each way to do a task.", "task mode machine duration needs cost"),
    _sheet(
        "links",
        "A row for each pair of tasks with a lag between them.",
        "task after link lag max_lag on_shift transfer",
    ),
    _sheet(
        "machines",
        "A row for each machine.",
        "machine centre count speed batch_capacity max_size hourly_cost",
        machine="Its name.",
    ),
    _sheet("batching", "Machines that take several tasks at once, such as ovens.", "for batch_capacity"),
    _sheet("resources", "A row for each kind of person, tool or stock.", "resource capacity consumed"),
    _sheet(
        "skills",
        "A row for each skill and each resource that has it.",
        "skills resource",
        skills="A task may name it among its needs.",
    ),
    _sheet("materials", "A row for each material.", "material stock"),
    _sheet(
        "receipts",
        "A row for each delivery that is not in stock yet.",
        "material date amount",
        date="When it comes.",
        amount="How much comes.",
    ),
    _sheet(
        "shifts",
        "The open hours of each week, or with a date those of a roster. What a row names follows those rows alone.",
        "for days date from to capacity",
        **{"from": "The time of day at which it opens."},
        to="The time at which it closes, which may lie on the next day.",
        capacity="How many of a resource are there in this shift.",
        date="In place of days, the date on which this shift begins.",
    ),
    _sheet(
        "breaks",
        "Holidays, repairs and leave.",
        "for from to amount",
        **{"from": "The date, and perhaps the time, from which it is closed."},
        to="When it opens again. A date alone means the end of that day.",
        amount="How many of a resource are away. Empty means all.",
    ),
    _sheet(
        "overtime",
        "Open time on top of the shifts.",
        "for from to capacity",
        **{"from": "The date and the time from which it is open."},
        to="When it closes. A date alone means the end of that day.",
        capacity="How many of a resource are there; by default, all.",
    ),
    _sheet(
        "setups",
        "The changeovers from one family to another.",
        "for from to time cost",
        **{"from": "The family of the task before. Empty means that there is none."},
        to="The family of the task after.",
    ),
    _sheet(
        "progress",
        "What has happened, and what is fixed.",
        "task actual_start actual_end status done_quantity percent_done remaining pinned_start pinned_machine",
    ),
)
SETTINGS = (
    Column(
        "start",
        "moment",
        False,
        aliases=["start date", "plan start"],
        help="The date and time at which the plan starts.",
    ),
    Column("now", "moment", False, words=[NO_NOW], help="No task starts before it. Actual times need it."),
    Column("holidays", required=False, help="A country and perhaps a region, such as DE-BY. Its holidays are closed."),
    Column("objective", required=False, help="What to minimise, by priority, such as: tardiness, setup_time."),
    Column("machines", "names", False, help="The number of identical machines, where the tasks name none."),
    Column(
        "rates", "number", False, help="What any machine costs for each unit of time, unless it has an hourly cost."
    ),
    Column("time unit", required=False, help="That of the times: seconds, minutes, hours or days."),
)
