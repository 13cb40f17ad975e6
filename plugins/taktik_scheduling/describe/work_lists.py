"""For each machine, the tasks that it has yet to do or to finish."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial

from taktik import InputError
from taktik.exact import millionths
from taktik.views import Cell, ListRequest, Table
from taktik.wording import figure, unknown
from taktik_scheduling.check.placed import Placed
from taktik_scheduling.check.plan import Plan
from taktik_scheduling.describe.labels import Labels
from taktik_scheduling.model import Task, timescale_of
from taktik_scheduling.model.phrases import due_day, number, shown, work_span

NO_MACHINE = "no machine"
_MOST_MACHINES = 1000
# More would leave no room for the tasks on a page.
_INFO_BY_DEFAULT = 3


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


def work_lists(plan: Plan, labels: Labels, window: tuple[int, int] | None = None) -> list[Table]:
    """With a window, only the tasks that are at work in it."""
    by_machine: dict[str | None, list[Placed]] = {machine: [] for machine in [*plan.shop.machines, None]}
    for placed in sorted(plan.by_name.values(), key=lambda placed: (placed.resume, placed.end)):
        if (not placed.task.is_fact or placed.end > plan.now) and (window is None or _is_within(plan, placed, *window)):
            by_machine[placed.machine].append(placed)
    columns = _columns(plan, labels)
    filled = {
        name: cell
        for name, cell in columns.items()
        if name in ("start", "end", "operation", "done")
        or any(cell(placed) is not None for tasks in by_machine.values() for placed in tasks)
    }
    return [
        Table(
            NO_MACHINE if machine is None else machine,
            list(filled),
            [[cell(one) for cell in filled.values()] for one in tasks],
        )
        for machine, tasks in by_machine.items()
        if (machine is not None or tasks) and len(by_machine) <= _MOST_MACHINES + 1
    ]


def _is_within(plan: Plan, placed: Placed, begin: int, end: int) -> bool:
    stretches = plan.at_work(placed) if plan.shop.has_calendars else [(placed.resume, placed.end)]
    return begin <= placed.resume < end or any(low < end and begin < high for low, high in stretches)


def _columns(plan: Plan, labels: Labels) -> dict[str, Callable[[Placed], Cell]]:
    shop, setups = plan.shop, {turn.placed.task.name: turn.setup for turn in plan.turns}
    dues: dict[str | None, float | None] = {job.name: job.due for job in shop.jobs}
    unit = f" ({shop.time_unit})" if not shop.start and "time_unit" in shop.model_fields_set else ""

    def length(count: int) -> Cell:
        return work_span(shop, count) if shop.start else number(count)

    def work(placed: Placed) -> Cell:
        return length(millionths(placed.duration) if placed.task.is_fact else plan.work(placed))

    first: dict[str, Callable[[Placed], Cell]] = {
        "start": lambda placed: shown(shop, number(placed.resume)),
        "end": lambda placed: shown(shop, number(placed.end)),
        "job": lambda placed: placed.task.job,
        "operation": lambda placed: placed.task.name,
    }
    last: dict[str, Callable[[Placed], Cell]] = {
        "family": lambda placed: placed.task.family,
        f"setup{unit}": lambda placed: length(setup) if (setup := setups.get(placed.task.name)) else None,
        f"work{unit}": work,
        "needs": _needs,
        "job due": lambda placed: None if (due := dues.get(placed.task.job)) is None else due_day(shown(shop, due)),
        "state": lambda placed: "begun" if placed.task.is_begun else "at work" if placed.task.actual else None,
        "done": lambda placed: None,
    }
    labelled = labels.of_tasks(taken=[*first, *last])
    return first | {header: partial(_label, cell) for header, cell in labelled.items()} | last


def _label(cell: Callable[[Task], Cell], placed: Placed) -> Cell:
    return cell(placed.task)


def _needs(placed: Placed) -> str | None:
    amounts = ((name, number(amount)) for name, amount in placed.needs.items())
    return ", ".join(name + (f" × {figure(amount)}" if amount != 1 else "") for name, amount in amounts) or None
