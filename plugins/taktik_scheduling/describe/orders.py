"""The measures of a plan, and its tables of orders and of changes."""

from collections.abc import Callable
from fractions import Fraction

from taktik.exact import MILLION, plain
from taktik.views import Cell, Table
from taktik.wording import brief
from taktik_scheduling.check.measures import job_ends, lateness_of, measures_of
from taktik_scheduling.check.plan import Plan
from taktik_scheduling.describe.labels import Labels
from taktik_scheduling.model import MEASURES
from taktik_scheduling.model.phrases import due_day, number, span


def measure_rows(plan: Plan) -> list[tuple[str, str]]:
    shop = plan.shop
    is_weighted, has_unit = (
        any(job.weight != 1 for job in shop.jobs),
        shop.start or "time_unit" in shop.model_fields_set,
    )
    rows = []
    for name, value in measures_of(plan).items():
        unit = f" {shop.time_unit}" if has_unit and MEASURES[name].is_time else ""
        weighted = ", weighted" if is_weighted and MEASURES[name].over_jobs == "sum" else ""
        rows.append((name.replace("_", " "), f"{brief(value)}{unit}{weighted}"))
    return rows


def late_jobs(plan: Plan) -> set[str]:
    return {name for name, late in lateness_of(plan, job_ends(plan)).items() if late > 0}


def job_table(plan: Plan, show: Callable[[float], Cell], labels: Labels) -> Table:
    """The latest first. The lateness of an early job is negative."""
    listed, ends, rows = {job.name: job for job in plan.shop.jobs}, job_ends(plan), []
    lateness = lateness_of(plan, ends)
    for name in sorted(ends, key=lambda name: (0, -lateness[name]) if name in lateness else (1, ends[name])):
        job, late = listed.get(name), lateness.get(name)
        row = [
            name,
            show(plain(Fraction(ends[name], MILLION))),
            due_day(show(job.due)) if job and job.due is not None else None,
        ]
        row += [None if late is None else plain(Fraction(late, MILLION)), job.weight if job else 1]
        rows.append([*row, span(plan.shop, late) if late and late > 0 else None] if plan.shop.start else row)
    columns = ["job", "end", "due", "lateness", "weight", *(["late by"] if plan.shop.start else [])]
    labelled = labels.of_jobs(taken=columns)
    rows = [[*row, *(cell(str(row[0])) for cell in labelled.values())] for row in rows]
    return Table("jobs", [*columns, *labelled], rows, bool(lateness), columns_in_terminal=len(columns))


def change_table(plan: Plan, show: Callable[[float], Cell]) -> Table:
    """The tasks that are not where an earlier plan had them."""
    rows: list[list[Cell]] = [
        [placed.task.name, placed.task.job, old.machine, show(old.start), placed.machine, show(number(placed.start))]
        for placed in sorted(plan.to_start, key=lambda placed: placed.start)
        if (old := placed.task.planned) and not placed.is_as_planned
    ]
    columns = ["moved", "job", "was on", "was at", "is on", "is at"]
    return Table("changes", columns, rows, in_terminal=False)
