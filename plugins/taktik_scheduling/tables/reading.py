"""Puts the tables of a shop together."""

import json
from typing import Any

from taktik.dates import SECONDS_IN
from taktik.sheets import Answer, Book, Keys, Record, split_names
from taktik.wording import quoted
from taktik_scheduling.tables import calendars
from taktik_scheduling.tables.changeovers import setups_of
from taktik_scheduling.tables.columns import Shape, shape_of
from taktik_scheduling.tables.doubts import Doubts
from taktik_scheduling.tables.links import lags_in_lists, link_steps
from taktik_scheduling.tables.orders import Orders, add_weights, jobs_of, joined_orders, settle_priorities
from taktik_scheduling.tables.outline import summary_rows, without_summaries
from taktik_scheduling.tables.plant import Plant
from taktik_scheduling.tables.qualifiers import qualify
from taktik_scheduling.tables.roles import PROGRESS, fields_with
from taktik_scheduling.tables.steps import Step, StepIndex, name_steps, records_of, steps_of
from taktik_scheduling.tables.tasks import TaskWriter, add_progress

Origins = dict[str, list[Record]]
"""For lists of the JSON form, the row that each entry comes from."""


def read_shop(book: Book) -> tuple[dict[str, Any], Origins]:
    shape = shape_of(book)
    summaries = summary_rows(shape)
    for table in (shape.tasks, *shape.tables["orders"]):
        settle_priorities(book, table)
    qualify(book, counts_working_time=any(map(len, shape.tables["shifts"])) and not shape.is_project)
    Doubts(book, shape).ask()
    book.stop()
    _read_cells(book, shape)
    plant = Plant(book, shape)
    _require_machines(book, shape, plant)
    steps, orders = _steps(book, shape, summaries)
    jobs = jobs_of(book, shape, steps, orders)
    tasks, progress = _tasks(book, shape, plant, steps, orders)
    lists = {
        "jobs": jobs,
        "shifts": calendars.shifts_of(book, shape, plant),
        "breaks": calendars.breaks_of(book, shape, plant),
        "setups": setups_of(book, shape, plant, {task["family"] for task in tasks if "family" in task}),
        "resources": list(plant.resources.values()),
    }
    data = _settings(book) | {"machines": list(plant.machines), "tasks": tasks}
    data |= {name: entries for name, entries in lists.items() if entries}
    _sum_up(book, shape, data)
    origins = {
        kind: [row for table in shape.tables[kind] for row in book.records(table)]
        for kind in ("resources", "shifts", "breaks")
    }
    firsts = {step.owner: step.rows[0] for step in reversed(steps)} if jobs else {}
    origins["jobs"] = [orders.get(job["name"]) or firsts[job["name"]] for job in jobs]
    return data, origins | {"tasks": [step.rows[0] for step in steps], "progress": progress}


def _read_cells(book: Book, shape: Shape) -> None:
    book.parse()
    calendars.settle_start(book, shape)
    is_on_calendar, has_shifts = calendars.is_on_calendar(book, shape), any(map(len, shape.tables["shifts"]))
    rates = [book.reader(one.grid).spans(1, one.unit) for one in book.fields if one.role and one.role.name == "rate"]
    book.choose_unit([*lags_in_lists(book, shape), *rates], shape.is_project, is_on_calendar, has_shifts)
    if shape.is_project and book.scale.unit not in (None, "days", "weeks"):
        book.note("In a project's table, a day has 8 hours and a week has 5 days.")
    if shape.is_project and is_on_calendar and not has_shifts:
        book.warn("there are dates but no shifts, so work goes on round the clock and at weekends")


def _require_machines(book: Book, shape: Shape, plant: Plant) -> None:
    is_bound = (
        shape.has_machines or shape.has_links or fields_with(shape.tasks, "needs", "amount") or shape.tables["needs"]
    )
    if not is_bound and not plant.machines and "machines" not in book.settings and len(shape.tasks):
        choices = {
            1: "one machine does them all",
            3: "three identical machines, or any other number",
            0: "they need none",
        }
        answers = [Answer(meaning, (("--set", f"machines={count}"),)) for count, meaning in choices.items()]
        text = f"the column 'machine' is missing; {shape.tasks.found()}. How many machines share these tasks?"
        book.ask(text, *answers, place=shape.tasks.place())
    book.stop()


def _steps(book: Book, shape: Shape, summaries: dict[int, range]) -> tuple[list[Step], Orders]:
    records = records_of(book, shape, shape.tasks)
    add_weights(book, records)
    steps = steps_of(book, shape, records)
    index = StepIndex(book, shape, steps)
    _join_alternatives(book, shape, steps, index)
    for table in shape.tables["needs"]:
        for row in book.records(table):
            if row.get("resource") is not None and (step := index.of_row(row)):
                amounts = dict.fromkeys(
                    split_names(row["resource"], ()), 1 if row.get("amount") is None else row["amount"]
                )
                for own in step.rows:
                    own["amounts"] = own.get("amounts", {}) | amounts
    link_steps(book, shape, steps, index)
    book.stop()
    if summaries:
        steps = without_summaries(book, steps, summaries)
    steps, orders = joined_orders(book, shape, steps)
    is_numbered = not shape.has_task_names and any(step.key != step.owner for step in steps)
    name_steps(steps, by_job=is_numbered or shape.is_in_steps or (shape.owner == "product" and bool(orders)))
    return steps, orders


def _join_alternatives(book: Book, shape: Shape, steps: list[Step], index: StepIndex) -> None:
    for table in shape.tables["alternatives"]:
        for row in records_of(book, shape, table):
            if step := index.of_row(row):
                own = {role: step.rows[0].get(role) for role in ("duration", "unit_time") if role in step.rows[0]}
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
    book: Book, shape: Shape, plant: Plant, steps: list[Step], orders: Orders
) -> tuple[list[dict[str, Any]], list[Record]]:
    """With the row that gives each one's progress."""
    for matrix in shape.matrices.values():
        if not matrix.machines and not matrix.is_turned and not plant.is_listed:
            for one in matrix.times:
                plant.named({}, "", one.header)
        elif matrix.is_turned and not plant.is_listed:
            for name in matrix.table.fields[0].names.values():
                plant.named({}, "", name)
    writer = TaskWriter(book, shape, plant)
    tasks = [writer.task(step, orders.get(step.owner or "")) for step in steps]
    if shape.tables["orders"] or shape.tables["products"] or shape.family_role != "family":
        _add_families(book, shape, steps, orders, tasks)
    rows = [(step, row) for step in steps for row in step.rows] if fields_with(shape.tasks, *PROGRESS) else []
    index = StepIndex(book, shape, steps, owner="job")
    for table in shape.tables["progress"]:
        rows += [(step, row) for row in book.records(table) if (step := index.of_row(row))]
    by_step = dict(zip(steps, tasks, strict=True)) if rows else {}
    for step, row in rows:
        add_progress(book, plant, by_step[step], row)
    last = dict(rows)
    return tasks, [last.get(step, step.rows[0]) for step in steps] if rows else []


def _add_families(book: Book, shape: Shape, steps: list[Step], orders: Orders, tasks: list[dict[str, Any]]) -> None:
    products = Keys(
        "product", {row["product"]: row for table in shape.tables["products"] for row in book.records(table)}
    )
    for step, task in zip(steps, tasks, strict=True):
        sources = [step.rows[0], orders.get(step.owner or "", {})]
        if products.targets and (source := next((row for row in sources if row.get("product")), None)):
            sources.append(products.find(book, source, "product") or {})
        if family := next((row[shape.family_role] for row in sources if row.get(shape.family_role)), None):
            task.setdefault("family", family)


def _settings(book: Book) -> dict[str, Any]:
    settings = {name: value for name, value in book.settings.items() if name != "machines"}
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
        return measures[0] if len(measures) == 1 else measures


def _sum_up(book: Book, shape: Shape, data: dict[str, Any]) -> None:
    jobs = {task["job"] for task in data["tasks"] if "job" in task}
    counts = {"job": len(jobs)} | {
        name[:-1]: len(data.get(name, ())) for name in ("tasks", "machines", "resources", "shifts", "breaks")
    }
    book.reading.counts = {noun: count for noun, count in counts.items() if count or noun == "task"}
    for table in (shape.tasks, *shape.tables["orders"]):
        if (deadline := table["deadline"]) and not deadline.told:
            flags = [f"{due.ignored().paste} " for due in fields_with(table, "due")] + [
                deadline.answer("due", "a wish").paste
            ]
            book.reading.if_infeasible = (
                f"a deadline is firm. If {quoted(deadline.header)} is only a wish, give {''.join(flags)}"
            )
