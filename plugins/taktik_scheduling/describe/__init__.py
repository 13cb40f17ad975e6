"""A schedule for people: its tables and its Gantt chart, in dates wherever the shop has a `start`."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from taktik.dates import Timescale
from taktik.exact import MILLION, plain
from taktik.views import Bar, Bars, Cell, Description, Overlay, Table
from taktik.wording import counted, figure
from taktik_scheduling.check.plan import Plan
from taktik_scheduling.describe.alerts import alerts
from taktik_scheduling.describe.charts import Charts
from taktik_scheduling.describe.critical import critical_tasks
from taktik_scheduling.describe.findings import details, findings
from taktik_scheduling.describe.labels import Labels
from taktik_scheduling.describe.loads import in_rows, load_numbers
from taktik_scheduling.describe.machines import machine_table
from taktik_scheduling.describe.materials import shortage_table, waits_of
from taktik_scheduling.describe.orders import change_table, job_table, late_jobs, measure_rows
from taktik_scheduling.describe.people import setup_text, staff_cell
from taktik_scheduling.describe.work_lists import NO_MACHINE, work_lists
from taktik_scheduling.model import (
    Schedule,
    ScheduledTask,
    Scheduling,
    Task,
    features_of,
    grid_of,
    in_numbers,
    oven_capacities,
    priorities_of,
    timescale_of,
    ways_of,
)
from taktik_scheduling.model.instance import ENTRY_MOMENTS
from taktik_scheduling.model.phrases import moment, span
from taktik_scheduling.model.rules.links import has_floors_on_ends
from taktik_scheduling.planning.explaining import Explainer
from taktik_scheduling.planning.explaining.sentences import lead

_MOST_ROWS_IN_TERMINAL = 20
_SHOWN_ON_HOVER = frozenset(("skills", "setup_work", "holding", "batching"))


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
    loads = load_numbers(plan) if plan and shop.batching else {}
    has_people = "skills" in features or "setup_work" in features
    has_crews = "setup_work" in features and any(entry.setup_staff for entry in entries)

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
        "load": (lambda entry: loads.get(entry.task)) if loads else None,
        "staff": (lambda entry: staff_cell(plan.by_name[entry.task].staff))
        if plan and shop.skills and any(placed.staff for placed in plan.by_name.values())
        else None,
        "setup_start": (lambda entry: None if entry.setup_start is None else show(entry.setup_start))
        if "setup_work" in features
        else None,
        "setup_staff": (lambda entry: staff_cell(entry.setup_staff)) if has_crews else None,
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
    notes = _plant_details(plan, loads) if plan and _SHOWN_ON_HOVER.intersection(features) else {}
    for entry, number in zip(entries, lanes, strict=True):
        task = tasks[entry.task]
        group = task.job if task.job is not None else "" if has_jobs else entry.task
        hover = _details(task, setups.get(entry.task), timescale.text if timescale else figure)
        hover = "\n".join(filter(None, [hover, *notes[entry.task]])) if notes else hover
        bars.append(
            Bar(number, entry.start, entry.end, entry.task, group, hover, entry.task in critical or task.job in late)
        )
    if loads:
        bars = [bar for bar in bars if bar.label not in loads] + in_rows([bar for bar in bars if bar.label in loads])
    names = [*shop.machines, *[NO_MACHINE] * (max(lanes, default=0) + 1 - len(shop.machines) if lanes else 0)]
    is_makespan = priorities_of(shop)[0] == {"makespan": 1}
    whole = cache(lambda: plan or Plan(shop, solution))
    explainer = cache(lambda: Explainer(whole()))
    waits = waits_of(explainer().occupancy) if shop.materials and entries else []
    charts = cache(lambda: Charts(explainer()))

    def overlay() -> Overlay:
        lane_of = {entry.task: lane for entry, lane in zip(entries, lanes, strict=True)}
        return charts().of_machines(lane_of, len(names)) if plan and entries else Overlay()

    def page_charts() -> list[Bars]:
        if not entries:
            return []
        by_order = [charts().by_order()] if has_jobs else []
        by_person = charts().by_person() if has_people else []
        return [*by_order, *by_person, *charts().loads(), *charts().materials(waits)]

    facts = [("size", f"{counted(len(tasks), 'task')} on {counted(len(shop.machines), 'machine')}")]
    if _depends_on_grid(shop):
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
            *([shortage_table(waits, show)] if waits else []),
            machine_table(shop, entries, plan, show),
            *([change_table(plan, show)] if plan and any(task.planned for task in shop.tasks) else []),
        ],
        charts=[Bars("Schedule", "" if timescale else "time", names, bars, marked, is_makespan, timescale, overlay)],
        page_charts=page_charts,
        findings=lambda: findings(explainer()) if plan and entries else [],
        details=lambda: details(explainer(), show) if has_jobs else {},
        group_column="job",
        handouts=lambda: work_lists(whole(), labels, with_people=has_people),
        lead=lead(plan) if plan else "",
        measures=measure_rows(plan) if plan and features else (),
        alerts=alerts(plan) if plan and plan.actuals else (),
        is_for_planners=bool(entries) and (timescale is not None or any(job.due is not None for job in shop.jobs)),
    )


def _depends_on_grid(shop: Scheduling) -> bool:
    """Whether starts between the shop's own times could give a better plan."""
    features, ovens = features_of(shop), oven_capacities(shop)
    return (
        "transfer" in features
        or ("calendars" in features and has_floors_on_ends(shop))
        or ("earliness" in features and shop.has_calendars)
        or any(way.machine in ovens and not way.duration for task in shop.tasks if ovens for way in ways_of(task, shop))
    )


def _exact_times(entries: list[ScheduledTask], timescale: Timescale | None) -> dict[str, str]:
    """By header, the fields whose dates lose a fraction of a second. The table must still pass the check."""

    def is_rounded(scale: Timescale, field: str) -> bool:
        times = {getattr(entry, field) for entry in entries} - {None}
        return any(scale.rounded(time) != scale.date(time) for time in times if not isinstance(time, int))

    return {f"exact {field}": field for field in ENTRY_MOMENTS if timescale and is_rounded(timescale, field)}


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


def _plant_details(plan: Plan, loads: dict[str, int]) -> dict[str, list[str | None]]:
    """By task, further lines on its people, its load and its hold."""
    setups, lines = {work.placed: work for work in plan.setup_work}, {}
    for name, placed in plan.by_name.items():
        setup, leaves = setups.get(placed.load[0]), plan.leaves(placed) if placed.task.hold else placed.end
        lines[name] = [
            f"set up {setup_text(plan.shop, setup)}" if setup else None,
            staff_cell(placed.staff),
            f"load {loads[name]}, of {counted(len(placed.load), 'task')}" if name in loads else None,
            f"keeps its machine until {moment(plan.shop, leaves)}"
            if leaves > placed.end and not placed.task.actual
            else None,
        ]
    return lines
