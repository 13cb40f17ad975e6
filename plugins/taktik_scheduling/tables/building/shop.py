"""Puts the tables of a shop together."""

import json
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from taktik.dates import SECONDS_IN
from taktik.sheets import Book, Keys, Record, split_names
from taktik.wording import quoted
from taktik_scheduling.model.values import JUST_IN_TIME
from taktik_scheduling.tables.building import calendars, oddities, surprises
from taktik_scheduling.tables.building.assemblies import link_to_parents
from taktik_scheduling.tables.building.changeovers import setups_of
from taktik_scheduling.tables.building.components import Components
from taktik_scheduling.tables.building.costs import rates_of
from taktik_scheduling.tables.building.labels import add_task_info, job_labels
from taktik_scheduling.tables.building.links import add_precedences, lags_in_lists, link_steps
from taktik_scheduling.tables.building.loads import Sizes, batching_of
from taktik_scheduling.tables.building.lots import Lots, lots_of
from taktik_scheduling.tables.building.materials import Materials
from taktik_scheduling.tables.building.orders import ROWS, Orders, add_weights, jobs_of, joined_orders
from taktik_scheduling.tables.building.outline import summary_rows, without_summaries
from taktik_scheduling.tables.building.plant import Plant
from taktik_scheduling.tables.building.progress import Progress
from taktik_scheduling.tables.building.public_holidays import public_holidays
from taktik_scheduling.tables.building.rows import Gone
from taktik_scheduling.tables.building.steps import Step, StepIndex, name_steps, records_of, steps_of
from taktik_scheduling.tables.building.tasks import TaskWriter
from taktik_scheduling.tables.building.transfers import add_transfers
from taktik_scheduling.tables.building.working_time import OFFICE_WEEK, WorkingTime, counts_days_as_shifts
from taktik_scheduling.tables.roles import fields_with
from taktik_scheduling.tables.shape import Shape

Origins = dict[str, list[Record | None]]
"""For lists of the JSON form, the row that each entry comes from."""


class Built(NamedTuple):
    data: dict[str, Any]
    origins: Callable[[], Origins]
    steps: list[Step]
    """One for each task."""
    orders: Orders


def build_shop(shape: Shape, gone: Gone) -> Built:
    """It goes on past faults, so that the book gathers them all."""
    book = shape.book
    assumed_shifts = _read_cells(book, shape)
    plant = Plant(book, shape)
    clock = WorkingTime(shape, assumed_shifts or calendars.common_shifts(book, shape, plant))
    steps, orders = _steps(book, shape, gone, clock)
    jobs = {job["name"]: job for job in jobs_of(book, shape, steps, orders)}
    index = StepIndex(shape, steps, gone, owner="job")
    add_precedences(book, shape, shape.order_links, index, clock)
    lots = lots_of(book, shape, steps, orders)
    steps = [part for step in steps for part in lots.get(step, [step])] if lots else steps
    add_transfers(book, shape, steps, orders)
    tasks = _tasks(book, shape, plant, steps, orders, clock)
    _add_families(shape, steps, orders, tasks, index, lots)
    batching = batching_of(book, shape, plant)
    if shape.columns("size", "max_size", "batch_capacity"):
        Sizes(book, plant, [entry for entry, _ in batching]).add(dict(zip(steps, tasks, strict=True)), orders)
    progress = Progress(shape, plant, clock, orders)
    if len(kept := progress.entered(dict(zip(steps, tasks, strict=True)), index, lots)) < len(steps):
        steps, tasks, owners = list(kept), list(kept.values()), {step.owner for step in kept}
        gone.jobs.update(jobs.keys() - owners, orders.keys() - owners)
        jobs = {name: job for name, job in jobs.items() if name in owners}
        orders = {name: order for name, order in orders.items() if name in owners}
    link_to_parents(book, shape, kept, orders, gone)
    materials = _materials(book, shape, kept, orders, gone)
    labels = job_labels(shape, steps, {name: order[ROWS] for name, order in orders.items()})
    add_task_info(shape, steps, tasks, labels)
    for name, own in labels.items():
        if own:
            jobs.setdefault(name, {"name": name}).update(own)
    jobs = {name: jobs[name] for name in (*orders, *jobs) if name in jobs}
    traced: dict[str, list[tuple[dict[str, Any], Record | None]]] = {
        "shifts": [*calendars.shifts_of(book, shape, plant), *((shift, None) for shift in assumed_shifts)],
        "breaks": [*calendars.breaks_of(book, shape, plant), *((day, None) for day in public_holidays(book))],
        "overtime": [*calendars.overtime_of(book, shape, plant)],
        "skills": plant.skill_entries(),
        "batching": [*batching],
        "materials": [(entry, materials.rows[name]) for name, entry in materials.entries.items()],
    }
    lists = {
        "jobs": list(jobs.values()),
        **{name: [entry for entry, _ in pairs] for name, pairs in traced.items()},
        "setups": setups_of(book, shape, plant, {task["family"] for task in tasks if "family" in task}),
        "resources": list(plant.resources.values()),
    }
    data = _settings(book) | {"machines": list(plant.machines), "tasks": tasks}
    data |= {name: entries for name, entries in lists.items() if entries}
    data |= {} if (rates := rates_of(book, plant)) is None else {"rates": rates}
    surprises.doubt_lost_shifts(book, lists["shifts"])
    surprises.doubt_far_moments(book, data)
    _sum_up(book, shape, data)

    def origins() -> Origins:
        firsts = {step.owner: step.rows[0] for step in reversed(steps)} if jobs else {}
        return {
            **{name: [row for _, row in pairs] for name, pairs in traced.items()},
            "resources": [row for table in shape.tables["resources"] for row in book.records(table)],
            "jobs": [orders.get(name) or firsts[name] for name in jobs],
            "tasks": [step.rows[0] for step in steps],
            "progress": [progress.origins.get(step, step.rows[0]) for step in steps],
        }

    return Built(data, cache(origins), steps, orders)


def _read_cells(book: Book, shape: Shape) -> list[dict[str, Any]]:
    """Returns the shifts that a dated project gets if it has none, and counts a day as 8 hours."""
    book.parse()
    calendars.settle_start(book, shape)
    is_on_calendar = calendars.is_on_calendar(book, shape)
    rates = [
        book.reader(field.grid).spans(1, field.unit)
        for field in book.fields
        if field.role and field.role.name == "rate"
    ]
    further = [*lags_in_lists(book, shape), *rates]
    lacks_shifts = shape.is_project and is_on_calendar and not shape.has_shifts
    gets_shifts = lacks_shifts and counts_days_as_shifts(book, further)
    in_shifts, per_piece = shape.has_shifts or gets_shifts, ("unit_time", "machine_time")
    book.choose_unit(further, shape.is_project, is_on_calendar, in_shifts, at_faults=False, per_piece=per_piece)
    oddities.doubt_oddities(book, shape, is_on_calendar)
    if shape.is_project and book.scale.unit not in (None, "days", "weeks") and not in_shifts:
        book.note("In a project's table, a day has 8 hours and a week has 5 days.")
    if gets_shifts:
        book.warn("there are dates but no shifts, so work is planned from Monday to Friday, 08:00 to 16:00")
    elif lacks_shifts:
        book.warn("there are dates but no shifts, so work goes on round the clock and at weekends; add shifts")
    return [dict(OFFICE_WEEK)] if gets_shifts else []


def _steps(book: Book, shape: Shape, gone: Gone, clock: WorkingTime) -> tuple[list[Step], Orders]:
    records = records_of(book, shape, shape.tasks)
    add_weights(book, records)
    steps = steps_of(book, shape, records)
    oddities.doubt_alternatives(book, shape, steps)
    index = StepIndex(shape, steps, gone)
    _join_alternatives(book, shape, steps, index)
    _join_needs(book, shape, index)
    link_steps(book, shape, steps, index, clock)
    book.stop(at_faults=False)
    if summaries := summary_rows(shape):
        steps = without_summaries(book, steps, summaries)
    surprises.doubt_lost_steps(book, shape, steps)
    steps, orders = joined_orders(book, shape, steps)
    surprises.doubt_empty_machines(book, shape, steps)
    is_numbered = not shape.has_task_names and any(step.key != step.owner for step in steps)
    by_job = is_numbered or shape.is_in_steps or (shape.owner == "product" and bool(orders))
    name_steps(steps, by_job, repeats=book.hints.repeats == "each")
    return steps, orders


def _join_needs(book: Book, shape: Shape, index: StepIndex) -> None:
    for row in (row for table in shape.tables["needs"] for row in book.records(table)):
        if row.get("resource") is not None and (step := index.of_row(row)):
            amounts = dict.fromkeys(split_names(row["resource"], ()), 1 if row.get("amount") is None else row["amount"])
            for own in step.rows:
                own["amounts"] = own.get("amounts", {}) | amounts


def _join_alternatives(book: Book, shape: Shape, steps: list[Step], index: StepIndex) -> None:
    for table in shape.tables["alternatives"]:
        for row in records_of(book, shape, table):
            if step := index.of_row(row):
                own = {
                    role: step.rows[0].get(role) for role in ("duration", "unit_time", "cost") if role in step.rows[0]
                }
                step.ways = [] if step.ways is step.rows else step.ways
                step.ways.append(
                    own | {role: value for role, value in row.items() if value is not None or role not in own}
                )
    is_timed = bool(fields_with(shape.tasks, "duration", "unit_time", "rate"))
    for step in steps if shape.tables["alternatives"] else ():
        if step.ways is step.rows and not (is_timed and fields_with(shape.tasks, "machine", "machines")):
            book.refuse(
                step.rows[0], "task", f"{shape.tables['alternatives'][0].title} has no row for {quoted(step.key)}"
            )


def _tasks(
    book: Book, shape: Shape, plant: Plant, steps: list[Step], orders: Orders, clock: WorkingTime
) -> list[dict[str, Any]]:
    for matrix in shape.matrices.values() if not plant.is_listed else ():
        rows = list(matrix.table.fields[0].names.values())
        for name in rows if matrix.is_turned else [] if matrix.machines else [field.header for field in matrix.times]:
            plant.named({}, "", name)
    writer = TaskWriter(book, shape, plant, clock)
    if book.hints.empty_machine == "any":
        writer.meet_machines(steps)
    return [writer.task(step, orders.get(step.owner or "")) for step in steps]


def _materials(book: Book, shape: Shape, tasks: dict[Step, dict[str, Any]], orders: Orders, gone: Gone) -> Materials:
    materials = Materials(book, shape)
    materials.add_stated(tasks)
    if shape.tables["components"]:
        Components(book, shape, materials, gone).add(tasks, orders)
    materials.review()
    return materials


def _add_families(
    shape: Shape, steps: list[Step], orders: Orders, tasks: list[dict[str, Any]], index: StepIndex, lots: Lots
) -> None:
    """Without a column of families, the changeovers may name products, jobs, tasks, or a job with its step."""
    book, role, named = shape.book, "family", shape.changeover_names
    if named and not shape.names("family"):
        overlaps = {role: len(named & shape.names(role)) for role in ("product", "job", "task")}
        role = max(overlaps, key=overlaps.__getitem__)
        if not overlaps[role]:
            return _name_by_job_and_step(shape, dict(zip(steps, tasks, strict=True)), index, lots)
        book.note(f"A task's family is its {role}.")
    elif not shape.tables["orders"] and not shape.tables["products"]:
        return None
    rows = {row.get("product"): row for table in shape.tables["products"] for row in book.records(table)}
    products = Keys("product", {name: row for name, row in rows.items() if name is not None})
    for step, task in zip(steps, tasks, strict=True):
        sources = [step.rows[0], orders.get(step.owner or "", {})]
        if products.targets and (source := next((row for row in sources if row.get("product")), None)):
            sources.append(products.find(book, source, "product") or {})
        if family := next((row[role] for row in sources if row.get(role)), None):
            task.setdefault("family", family)
    return None


def _name_by_job_and_step(shape: Shape, tasks: dict[Step, dict[str, Any]], index: StepIndex, lots: Lots) -> None:
    found = {step: name for name in sorted(shape.changeover_names) if (step := index.of_job_and_step(name))}
    for step, name in found.items():
        for part in lots.get(step, [step]):
            tasks[part]["family"] = name
    if not found:
        table = (shape.tables["setups"] + shape.tables["setup_matrix"])[0]
        message = (
            f"No column of the tasks holds the names in {table.title}, such as {quoted(min(shape.changeover_names))}"
        )
        shape.book.doubt("changeovers", f"{message}, so no changeover applies. Add a column 'family'.", table.ignored())


def _settings(book: Book) -> dict[str, Any]:
    settings = {name: value for name, value in book.settings.items() if name not in ("machines", "holidays")}
    if isinstance(text := settings.get("objective"), str) and "objective" not in book.given:
        settings["objective"] = _objective(text)
    if book.scale.unit in SECONDS_IN and book.scale.unit != "minutes":
        settings.setdefault("time_unit", book.scale.unit)
    return settings


def _objective(text: str) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        measures = [name.casefold().replace(" ", "_") for name in split_names(text, ())]
        measures = [JUST_IN_TIME if name.replace("_", "-") == JUST_IN_TIME else name for name in measures]
        return measures[0] if len(measures) == 1 else measures


def _sum_up(book: Book, shape: Shape, data: dict[str, Any]) -> None:
    jobs = {task["job"] for task in data["tasks"] if "job" in task}
    counts = {"job": len(jobs)} | {
        name[:-1]: len(data.get(name, ())) for name in ("tasks", "machines", "resources", "shifts", "breaks")
    }
    counts |= {name[:-1]: len(data.get(name, ())) for name in ("skills", "materials")}
    counts["overtime row"] = len(data.get("overtime", ()))
    book.reading.counts = {noun: count for noun, count in counts.items() if count or noun == "task"}
    for table in (shape.tasks, *shape.tables["orders"]):
        if (deadline := table["deadline"]) and (not deadline.told or book.hints.reading):
            flags = [f"{due.ignored().paste} " for due in fields_with(table, "due")] + [
                deadline.answer("due", "a wish").paste
            ]
            book.reading.if_infeasible = (
                f"a deadline is firm. If {quoted(deadline.header)} is only a wish, give {''.join(flags)}"
            )
