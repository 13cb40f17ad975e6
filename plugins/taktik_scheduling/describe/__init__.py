"""A schedule for people: its tables and its Gantt chart, in dates wherever the shop has a `start`."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from taktik.dates import Timescale
from taktik.exact import MILLION, exact, plain
from taktik.views import Bar, Bars, Cell, Description, Overlay, Table
from taktik.wording import counted, figure
from taktik_scheduling.check.plan import Plan
from taktik_scheduling.describe.alerts import alerts
from taktik_scheduling.describe.charts import Charts
from taktik_scheduling.describe.critical import critical_tasks
from taktik_scheduling.describe.findings import details, findings
from taktik_scheduling.describe.labels import Labels
from taktik_scheduling.describe.orders import change_table, job_table, late_jobs, measure_rows
from taktik_scheduling.describe.work_lists import NO_MACHINE, work_lists
from taktik_scheduling.model import (
    Schedule,
    ScheduledTask,
    Scheduling,
    Task,
    features_of,
    grid_of,
    in_numbers,
    priorities_of,
    timescale_of,
)
from taktik_scheduling.model.phrases import span
from taktik_scheduling.model.rules.links import has_floors_on_ends
from taktik_scheduling.planning.explaining import Explainer
from taktik_scheduling.planning.explaining.sentences import lead

_MOST_ROWS_IN_TERMINAL = 20


def describe(instance: Scheduling, solution: Schedule) -> Description:
    shop, timescale, features = in_numbers(instance), timescale_of(instance), features_of(instance)
    plan = Plan(shop, solution) if features or shop.jobs or timescale else None
    show: Callable[[float], Cell] = timescale.rounded if timescale else lambda time: time
    lane: dict[str | None, int] = {machine: number for number, machine in enumerate([*shop.machines, None])}
    entries = sorted(solution.tasks, key=lambda entry: (lane[entry.machine], entry.start, entry.end))
    tasks = {task.name: task for task in shop.tasks}
    critical = set() if features else critical_tasks(shop, entries)
    turns = plan.turns if plan and "setups" in features else []
    setups = {turn.placed.task.name: plain(Fraction(turn.setup, MILLION)) for turn in turns}
    has_jobs = any(task.job is not None for task in shop.tasks)

    columns: dict[str, Callable[[ScheduledTask], Cell] | None] = {
        "task": lambda entry: entry.task,
        "job": (lambda entry: tasks[entry.task].job) if has_jobs else None,
        "machine": lambda entry: entry.machine,
        "mode": (lambda entry: plan.by_name[entry.task].mode)
        if plan and any(task.modes for task in shop.tasks)
        else None,
        "setup": (lambda entry: setups.get(entry.task)) if setups else None,
        "start": lambda entry: show(entry.start),
        "end": lambda entry: show(entry.end),
        "resume": (lambda entry: None if entry.resume is None else show(entry.resume)) if "begun" in features else None,
        "critical": None if features else lambda entry: entry.task in critical,
    }
    shown = {name: cell for name, cell in columns.items() if cell}
    labels = Labels(shop)
    exact_times = _exact_times(entries, timescale)
    labelled = labels.of_tasks(taken=[*columns, *exact_times])
    rows = list(map(list, zip(*(map(cell, entries) for cell in shown.values()), strict=True)))
    for row, entry in zip(rows, entries, strict=True) if labelled or exact_times else ():
        row += [cell(tasks[entry.task]) for cell in labelled.values()]
        row += [getattr(entry, field) for field in exact_times.values()]

    lanes, bars, late = _lanes(shop, entries), [], late_jobs(plan) if plan and features else set()
    for entry, number in zip(entries, lanes, strict=True):
        task = tasks[entry.task]
        group = task.job if task.job is not None else "" if has_jobs else entry.task
        hover = _details(task, setups.get(entry.task), timescale.text if timescale else figure)
        bars.append(
            Bar(number, entry.start, entry.end, entry.task, group, hover, entry.task in critical or task.job in late)
        )
    names = [*shop.machines, *[NO_MACHINE] * (max(lanes, default=0) + 1 - len(shop.machines) if lanes else 0)]
    is_makespan = priorities_of(shop)[0] == {"makespan": 1}
    whole = cache(lambda: plan or Plan(shop, solution))
    explainer = cache(lambda: Explainer(whole()))
    charts = cache(lambda: Charts(explainer()))

    def overlay() -> Overlay:
        lane_of = {entry.task: lane for entry, lane in zip(entries, lanes, strict=True)}
        return charts().of_machines(lane_of, len(names)) if plan and entries else Overlay()

    def page_charts() -> list[Bars]:
        return [*([charts().by_order()] if has_jobs else []), *charts().loads()] if entries else []

    facts = [("size", f"{counted(len(tasks), 'task')} on {counted(len(shop.machines), 'machine')}")]
    if "calendars" in features and has_floors_on_ends(shop):
        facts.append(
            ("grid", f"bounds and proofs are for starts in steps of {span(shop, int(grid_of(shop) * MILLION))}")
        )
    marked = "task of a late order" if features else "critical path"
    return Description(
        facts=facts,
        tables=[
            Table(
                "tasks", [*shown, *labelled, *exact_times], rows, len(rows) <= _MOST_ROWS_IN_TERMINAL, (), len(shown)
            ),
            *([job_table(plan, show, labels)] if plan and has_jobs else []),
            _machine_table(shop, entries, plan, show),
            *([change_table(plan, show)] if plan and any(task.planned for task in shop.tasks) else []),
        ],
        charts=[Bars("Schedule", "" if timescale else "time", names, bars, marked, is_makespan, timescale, overlay)],
        page_charts=page_charts,
        findings=lambda: findings(explainer()) if plan and entries else [],
        details=lambda: details(explainer(), show) if has_jobs else {},
        group_column="job",
        handouts=lambda: work_lists(whole(), labels),
        lead=lead(plan) if plan else "",
        measures=measure_rows(plan) if plan and features else (),
        alerts=alerts(plan) if plan and plan.actuals else (),
        is_for_planners=bool(entries) and (timescale is not None or any(job.due is not None for job in shop.jobs)),
    )


def _exact_times(entries: list[ScheduledTask], timescale: Timescale | None) -> dict[str, str]:
    """By header, the fields whose dates lose a fraction of a second. The table must still pass the check."""

    def is_rounded(scale: Timescale, field: str) -> bool:
        times = {getattr(entry, field) for entry in entries} - {None}
        return any(scale.rounded(time) != scale.date(time) for time in times if not isinstance(time, int))

    return {
        f"exact {field}": field for field in ("start", "end", "resume") if timescale and is_rounded(timescale, field)
    }


def _lanes(shop: Scheduling, entries: list[ScheduledTask]) -> list[int]:
    """Tasks without a machine get as many further lanes as they need."""
    numbers, lanes, ends = {machine: at for at, machine in enumerate(shop.machines)}, [], list[float]()
    for entry in entries:
        if entry.machine is None:
            free = next((at for at, end in enumerate(ends) if end <= entry.start), len(ends))
            ends[free : free + 1] = [entry.end]
        lanes.append(len(numbers) + free if entry.machine is None else numbers[entry.machine])
    return lanes


def _details(task: Task, setup: float | None, text: Callable[[float], str]) -> str:
    details = [f"job {task.job}"] if task.job is not None else []
    if task.after:
        details.append(f"after {', '.join(task.after[:8])}{', ...' if len(task.after) > 8 else ''}")
    details += [f"released at {text(task.release)}"] if task.release else []
    if task.actual:
        details.append(
            f"{'assumed' if task.actual.assumed else 'reported'} to have {'begun' if task.is_begun else 'run'}"
        )
    details += [f"after a setup of {figure(setup)}"] if setup else []
    return "\n".join(details)


def _machine_table(
    shop: Scheduling, entries: list[ScheduledTask], plan: Plan | None, show: Callable[[float], Cell]
) -> Table:
    """Utilisation is the share of its open time, from the first start to the last end, in which a machine works."""
    by_machine: dict[str | None, list[ScheduledTask]] = {machine: [] for machine in [*shop.machines, None]}
    for entry in entries:
        by_machine[entry.machine].append(entry)
    begin, end = min((entry.start for entry in entries), default=0), max((entry.end for entry in entries), default=0)
    rows: list[list[Cell]] = []
    for machine in shop.machines:
        turns = by_machine[machine]
        busy, span = sum(turn.end - turn.start for turn in turns), end - begin
        if plan and turns and (shop.has_calendars or plan.begun):
            placed = [plan.by_name[turn.task] for turn in turns]
            facts = [stretch for run in placed if run.task.actual for stretch in plan.ever_at_work(run)]
            is_open = plan.hours.open_together((machine,), round(begin * MILLION), round(end * MILLION))
            busy, span = (sum(high - low for low, high in stretches) / MILLION for stretches in (facts, is_open))
            busy += sum(run.duration for run in placed if not run.task.actual)
        last_end = show(max(turn.end for turn in turns)) if turns else None
        rows.append([machine, len(turns), plain(exact(busy)), last_end, busy / span if span else 0.0])
    columns = ["machine", "tasks", "busy", "last end", "utilisation"]
    return Table("machines", columns, rows, in_terminal=False, percent=["utilisation"])
