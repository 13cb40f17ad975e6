"""For each machine and each person, the work that they have yet to do or to finish."""

from collections.abc import Callable, Mapping
from datetime import timedelta
from functools import partial

from taktik import InputError
from taktik.exact import millionths
from taktik.views import Cell, ListRequest, Table
from taktik.wording import unknown
from taktik_scheduling.check.plan import Plan
from taktik_scheduling.describe.labels import Labels
from taktik_scheduling.describe.loads import load_numbers
from taktik_scheduling.describe.people import Duty, duties_of, needs_cell, staff_cell
from taktik_scheduling.model import Task, timescale_of
from taktik_scheduling.model.phrases import due_day, number, shown, work_span

NO_MACHINE = "no machine"
_MOST_LISTS = 1000
# More would leave no room for the tasks on a page.
_INFO_BY_DEFAULT = 3
_ALWAYS = ("start", "end", "operation", "done")

Columns = dict[str, Callable[[Duty], Cell]]


def requested_lists(plan: Plan, request: ListRequest) -> list[Table]:
    headers = Labels(plan.shop).headers
    by_spelling = {header.casefold(): header for header in headers} | {header: header for header in headers}
    chosen = headers[:_INFO_BY_DEFAULT] if request.info is None else []
    for name in request.info or ():
        if (header := by_spelling.get(name, by_spelling.get(name.casefold()))) is None:
            raise InputError(f"--info: {unknown('carried column', name, headers)}")
        chosen.append(header)
    window = None
    if request.first_day is not None:
        if (timescale := timescale_of(plan.shop)) is None:
            raise InputError("--day and --week need a shop with dates, but this one has no 'start'")
        begin = millionths(timescale.number(request.first_day))
        window = begin, begin + millionths(timescale.number(timescale.start + timedelta(days=request.days)))
    return work_lists(plan, Labels(plan.shop, chosen), window)


def work_lists(
    plan: Plan, labels: Labels, window: tuple[int, int] | None = None, with_people: bool = True
) -> list[Table]:
    """With a window, only the work that is under way in it."""

    def is_wanted(duty: Duty) -> bool:
        is_left = not duty.placed.task.is_fact or duty.end > plan.now
        return is_left and (window is None or _is_within(plan, duty, *window))

    setups = {work.placed: work for work in plan.setup_work}
    by_machine: dict[str | None, list[Duty]] = {machine: [] for machine in [*plan.shop.machines, None]}
    # The first task of a load has its setup, so it leads.
    for placed in sorted(plan.by_name.values(), key=lambda one: (one.resume, one.end, one is not one.load[0])):
        if is_wanted(run := Duty(placed)) or ((setup := setups.get(placed.load[0])) and is_wanted(Duty(placed, setup))):
            by_machine[placed.machine].append(run)
    tables = []
    if len(plan.shop.machines) <= _MOST_LISTS:
        machines = {name: runs for name, runs in by_machine.items() if name is not None or runs}
        tables += _tables(plan, machines, _columns(plan, labels), for_people=False)
    people = duties_of(plan) if with_people else {}
    if people and len(people) <= _MOST_LISTS:
        wanted: dict[str | None, list[Duty]] = {name: list(filter(is_wanted, own)) for name, own in people.items()}
        tables += _tables(plan, wanted, _columns(plan, labels, for_people=True), for_people=True)
    return tables


def _tables(plan: Plan, duties: Mapping[str | None, list[Duty]], columns: Columns, for_people: bool) -> list[Table]:
    """The lists have the same columns, unless ovens, setters and staff would leave many of them empty."""

    def filled(some: list[Duty]) -> Columns:
        return {
            header: cell
            for header, cell in columns.items()
            if header in _ALWAYS or any(cell(duty) is not None for duty in some)
        }

    is_varied = plan.shop.batching or plan.shop.skills or plan.setup_work
    common, tables = None if is_varied else filled([duty for own in duties.values() for duty in own]), []
    for name, own in duties.items():
        cells = common or filled(own)
        rows = [[cell(duty) for cell in cells.values()] for duty in own]
        tables.append(Table(NO_MACHINE if name is None else name, list(cells), rows, is_for_person=for_people))
    return tables


def _is_within(plan: Plan, duty: Duty, begin: int, end: int) -> bool:
    stretches = [(duty.start, duty.end)]
    if plan.shop.has_calendars:
        stretches = duty.setup.at_work if duty.setup else plan.at_work(duty.placed)
    return begin <= duty.start < end or any(low < end and begin < high for low, high in stretches)


def _columns(plan: Plan, labels: Labels, for_people: bool = False) -> Columns:
    shop, setups = plan.shop, {turn.placed: turn.setup for turn in plan.turns}
    worked, loads = {work.placed: work for work in plan.setup_work}, load_numbers(plan) if shop.batching else {}
    dues: dict[str | None, float | None] = {job.name: job.due for job in shop.jobs}
    unit = f" ({shop.time_unit})" if not shop.start and "time_unit" in shop.model_fields_set else ""

    def length(count: int) -> Cell:
        return work_span(shop, count) if shop.start else number(count)

    def work(duty: Duty) -> Cell:
        if duty.setup:
            return length(setups[duty.placed])
        return length(millionths(duty.placed.duration) if duty.placed.task.is_fact else plan.work(duty.placed))

    def setup_start(duty: Duty) -> Cell:
        return shown(shop, number(setup.at_work[0][0])) if (setup := worked.get(duty.placed)) else None

    def held_until(duty: Duty) -> Cell:
        is_held = duty.placed.task.hold and plan.leaves(duty.placed) > duty.end
        return shown(shop, number(plan.leaves(duty.placed))) if is_held else None

    first: Columns = {
        "start": lambda duty: shown(shop, number(duty.start)),
        "end": lambda duty: shown(shop, number(duty.end)),
        "job": lambda duty: duty.placed.task.job,
        "operation": lambda duty: duty.placed.task.name,
    }
    of_person: Columns = {
        "machine": lambda duty: duty.placed.machine,
        "does": lambda duty: ("setup" if duty.setup else "run") if worked else None,
    }
    of_machine: Columns = {
        f"setup{unit}": lambda duty: length(setup) if (setup := setups.get(duty.placed)) else None,
        "setup start": setup_start,
        "setup by": lambda duty: needs_cell(setup.needs) if (setup := worked.get(duty.placed)) else None,
        "held until": held_until,
    }
    last: Columns = {
        "load": lambda duty: loads.get(duty.placed.task.name),
        "family": lambda duty: duty.placed.task.family,
        **({} if for_people else of_machine),
        f"work{unit}": work,
        "staff": _staff,
        "needs": _needs,
        "job due": lambda duty: None if (due := dues.get(duty.placed.task.job)) is None else due_day(shown(shop, due)),
        "state": lambda duty: "begun" if duty.placed.task.is_begun else "at work" if duty.placed.task.actual else None,
        "done": lambda duty: None,
    }
    first |= of_person if for_people else {}
    unused = [*["load"] * (not loads), *["staff"] * (not shop.skills), *["setup start", "setup by"] * (not worked)]
    last = {header: cell for header, cell in last.items() if header not in unused}
    labelled = labels.of_tasks(taken=[*first, *last])
    return first | {header: partial(_label, cell) for header, cell in labelled.items()} | last


def _label(cell: Callable[[Task], Cell], duty: Duty) -> Cell:
    return cell(duty.placed.task)


def _staff(duty: Duty) -> str | None:
    """A setter's own list need not say who does a setup alone."""
    if duty.setup:
        return staff_cell(duty.placed.setup_staff) if len(duty.needs) > 1 else None
    return staff_cell(duty.placed.staff)


def _needs(duty: Duty) -> str | None:
    """Beside its staff."""
    placed = duty.placed
    if duty.setup:
        staff = {name for members in placed.setup_staff.values() for name in members}
        return needs_cell({name: amount for name, amount in duty.needs.items() if name not in staff})
    return needs_cell({name: amount for name, amount in placed.stated_needs.items() if not placed.staff.get(name)})
