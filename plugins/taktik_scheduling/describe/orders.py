"""What a planner asks first: which orders are late, and by how much."""

from collections.abc import Callable
from fractions import Fraction

from taktik.dates import SECONDS_IN
from taktik.exact import MILLION, millionths, plain
from taktik.views import Cell, Table
from taktik.wording import counted, figure, quoted
from taktik_scheduling.check.measures import job_ends, measures_of
from taktik_scheduling.check.plan import Plan, length

_PARTS = (("day", 86400), ("hour", 3600), ("minute", 60), ("second", 1))


def lead(plan: Plan) -> str:
    if not plan.by_name:
        return ""
    ends = job_ends(plan)
    last = f"The last task ends at {plan.moment(max(placed.end for placed in plan.by_name.values()))}."
    lateness = {job.name: ends[job.name] - millionths(job.due) for job in plan.shop.jobs if job.due is not None}
    late = {name: by for name, by in lateness.items() if by > 0}
    orders = counted(len(lateness), "order") + " with a due date" * (len(lateness) < len(ends))
    if not late:
        return f"None of {orders} is late. {last}" if lateness else last
    worst = max(late, key=late.__getitem__)
    if len(late) == 1:
        return f"1 of {orders} is late: {quoted(worst)}, by {_span(plan, late[worst])}. {last}"
    total = _span(plan, sum(late.values()))
    return (
        f"{len(late):,} of {orders} are late, by {total} in all; {quoted(worst)} the most, "
        f"by {_span(plan, late[worst])}. {last}"
    )


def measure_rows(plan: Plan) -> list[tuple[str, str]]:
    shop = plan.shop
    is_weighted, has_unit = (
        any(job.weight != 1 for job in shop.jobs),
        shop.start or "time_unit" in shop.model_fields_set,
    )
    rows = []
    for name, value in measures_of(plan).items():
        unit = f" {shop.time_unit}" if has_unit and name not in ("late_jobs", "changes") else ""
        weighted = ", weighted" if is_weighted and name in ("tardiness", "late_jobs", "flow_time") else ""
        rows.append((name.replace("_", " "), f"{figure(value)}{unit}{weighted}"))
    return rows


def job_table(plan: Plan, show: Callable[[float], Cell]) -> Table:
    """The latest first. The lateness of an early job is negative."""
    listed, ends, rows = {job.name: job for job in plan.shop.jobs}, job_ends(plan), []
    lateness = {name: ends[name] - millionths(job.due) for name, job in listed.items() if job.due is not None}
    for name in sorted(ends, key=lambda name: (0, -lateness[name]) if name in lateness else (1, ends[name])):
        job, late = listed.get(name), lateness.get(name)
        row = [name, show(plain(Fraction(ends[name], MILLION))), show(job.due) if job and job.due is not None else None]
        row += [None if late is None else plain(Fraction(late, MILLION)), job.weight if job else 1]
        rows.append([*row, _span(plan, late) if late and late > 0 else None] if plan.shop.start else row)
    columns = ["job", "end", "due", "lateness", "weight", *["late by"] * bool(plan.shop.start)]
    return Table("jobs", columns, rows, in_terminal=bool(lateness))


def _span(plan: Plan, count: int) -> str:
    """In its two largest parts, where the unit of time is known."""
    seconds = round(Fraction(count * SECONDS_IN[plan.shop.time_unit], MILLION))
    if plan.shop.start is None or not seconds:
        return length(count) + f" {plan.shop.time_unit}" * bool(plan.shop.start)
    parts: list[str] = []
    for noun, size in _PARTS:
        number, seconds = divmod(seconds, size)
        parts += [counted(number, noun) * bool(number)] if number or parts else []
    return " ".join(filter(None, parts[:2]))
