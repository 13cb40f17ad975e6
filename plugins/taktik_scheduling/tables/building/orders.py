"""The jobs: from a table of orders, or from what the tasks' rows say of them."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from taktik import InputError
from taktik.fields import too_many
from taktik.sheets import Book, Keys, Record, groups_of
from taktik.wording import listed, quoted, unknown
from taktik_scheduling.tables.building.calendars import moment_number
from taktik_scheduling.tables.building.steps import Step, agreed
from taktik_scheduling.tables.roles import aliases, fields_with
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.vocabulary import weight_named

ROWS = "@rows"
Orders = dict[str, Record]
"""What the tables of orders say of each job. Under `ROWS` are the rows that say it."""


def add_weights(book: Book, records: list[Record]) -> None:
    """From priorities in words, and from ranks."""
    if not records or not {"priority", "rank"} & records[0].keys():
        return
    last = max((record["rank"] for record in records if record.get("rank") is not None), default=0)
    for record in records:
        if record.get("rank") is not None:
            record["weight"] = last + 1 - record["rank"]
        elif text := record.get("priority"):
            record["weight"] = weight_named(text)
            if record["weight"] is None:
                book.refuse(record, "priority", unknown("priority", text, ["low", "medium", "high", "urgent"]))


def joined_orders(book: Book, shape: Shape, steps: list[Step]) -> tuple[list[Step], Orders]:
    """The tasks of all orders. With routings, each order gets a copy of its product's."""
    orders = _orders(book, shape)
    if not shape.tables["orders"]:
        return steps, orders
    if not shape.tasks[shape.owner] and not shape.is_in_steps:
        for step in steps:
            step.owner = step.key
    routings = Keys(
        shape.owner,
        {
            str(owner): [steps[at] for at in rows]
            for owner, rows in groups_of([step.owner for step in steps]).items()
            if owner is not None
        },
    )
    routings.allow(aliases(shape.tasks, shape.owner))
    is_copied = shape.owner == "product" or _names_products(orders, routings)
    if not is_copied:
        return steps, _of_own_tasks(book, shape, steps, orders, routings)
    found = {name: routings.find(book, row, "product" if "product" in row else "job") for name, row in orders.items()}
    for fault in too_many(sum(len(own or ()) for own in found.values()), "tasks"):
        raise InputError(fault)
    if unused := routings.targets.keys() - {own[0].owner for own in found.values() if own}:
        book.note(f"No order needs {listed(sorted(unused))}.")
    return [step for name, own in found.items() for step in _copies(book, own or [], name)], orders


def _names_products(orders: Orders, routings: Keys[list[Step]]) -> bool:
    """The tasks may have products under the header of a job."""
    return all(name not in routings and row.get("product") in routings for name, row in orders.items()) and bool(orders)


def _orders(book: Book, shape: Shape) -> Orders:
    """Several tables may each say something of an order."""
    orders: Orders = {}
    for table in shape.tables["orders"]:
        add_weights(book, records := book.records(table))
        uses: Counter[str] = Counter()
        repeated = {name for name, count in Counter(record.get("job") for record in records).items() if count > 1}
        for record in records:
            name = record.get("job") if table["job"] else record.get("product")
            if name is None:
                book.refuse(record, "job" if table["job"] else "product", "the cell is empty")
                continue
            if name in repeated and shape.owner == "product" and record.get("product"):
                name = f"{name}.{record['product']}"  # the lines of one order
            uses[name] += 1
            if uses[name] > 1 and table["job"] and book.hints.repeats != "each":
                book.refuse(record, "job", f"{quoted(name)} has a row already")
            name += f" ({uses[name]})" if uses[name] > 1 else ""
            order = orders.setdefault(name, record)
            order.setdefault(ROWS, []).append(record)
            for role, value in record.items() if order is not record else ():
                known = order.setdefault(role, value)
                if known != value and None not in (known, value) and role[0] != "@":
                    book.refuse(record, role, f"{value!r} contradicts {known!r} in another table")
                order[role] = value if known is None else known
    return orders


def _of_own_tasks(book: Book, shape: Shape, steps: list[Step], orders: Orders, jobs: Keys[list[Step]]) -> Orders:
    jobs.allow(
        (key, alias)
        for table in shape.tables["orders"]
        for alias, key in aliases(table, "job")
        if alias in jobs.targets
    )
    found = {jobs.key(name): row for name, row in orders.items() if jobs.find(book, row, "job", name)}
    for name, own in jobs.targets.items():
        if name not in found:
            where = shape.tables["orders"][0].title
            book.refuse(
                own[0].rows[0],
                "job",
                f"{where} has no row for this job, so it is an {book.unknown('job', name, orders)}",
            )
    return found


def _copies(book: Book, routing: list[Step], job: str) -> Iterator[Step]:
    copies = {step: Step(job, step.key, step.rows, step.ways, []) for step in routing}
    for step, copy in copies.items():
        for earlier, link in step.links:
            if earlier in copies:
                copy.links.append((copies[earlier], link))
            else:
                book.refuse(step.rows[0], "after", f"{quoted(earlier.key)} belongs to another product's routing")
        yield copy


def steps_by_job(steps: list[Step]) -> dict[str, list[Step]]:
    jobs: dict[str, list[Step]] = {}
    for step in steps:
        if step.owner is not None:
            jobs.setdefault(step.owner, []).append(step)
    return jobs


def order_cell(book: Book, order: Record | None, steps: list[Step], role: str) -> tuple[Record, Any]:
    """What an order's own rows say, or else those of its tasks, and the row that says it."""
    own = [row for row in (order[ROWS] if order else ()) if role in row]
    rows = own if any(row[role] is not None for row in own) else own + [row for step in steps for row in step.rows]
    stating = [row for row in rows if row.get(role) is not None]
    return (stating[0], agreed(book, stating, role)) if stating else (rows[0] if rows else {}, None)


def jobs_of(book: Book, shape: Shape, steps: list[Step], orders: Orders) -> list[dict[str, Any]]:
    """A task with a due date or a weight, and without a job, becomes one."""
    columns = {"due": ("due",), "weight": ("weight", "priority", "rank")}
    roles = [role for role, own in columns.items() if fields_with(shape.tasks, *own)]
    jobs = {
        name: {key: row[key] for key in ("release", "due", "deadline", "weight") if row.get(key) is not None}
        for name, row in orders.items()
    }
    stated = ((step, role, row.get(role)) for step in steps for row in step.rows for role in roles) if roles else ()
    for step, role, value in stated:
        if value is not None:
            step.owner = step.name if step.owner is None else step.owner
            job = jobs.setdefault(step.owner, {})
            if job.setdefault(role, value) != value:
                word = "latest" if role == "due" else "largest"
                book.warn(f"the rows of some jobs differ in their {role}, and the {word} counts")
                job[role] = max(job[role], value, key=lambda moment: moment_number(book, moment, True))
    if not orders and (roles or not shape.has_task_names) and shape.tasks["release"]:
        _lift_releases(book, steps, jobs)
    return [{"name": name, **job} for name, job in jobs.items() if job]


def _lift_releases(book: Book, steps: list[Step], jobs: dict[str, dict[str, Any]]) -> None:
    """A release that holds for all of a job's tasks is the job's, from which its flow time counts."""
    for owner, own in groups_of([step.owner for step in steps]).items():
        releases = {row.get("release") for at in own for row in steps[at].rows}
        is_first = all(row.get("release") is None for at in own if steps[at].links for row in steps[at].rows)
        starts = {row.get("release") for at in own if not steps[at].links for row in steps[at].rows}
        if owner is not None and len(shared := starts if is_first else releases) == 1 and None not in shared:
            jobs.setdefault(str(owner), {})["release"] = shared.pop()
