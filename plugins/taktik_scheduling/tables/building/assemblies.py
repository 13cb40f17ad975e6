"""Orders that wait for other orders, and the tasks with which an order begins and ends."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any

from taktik.sheets import Book, Keys, Record
from taktik.wording import cycle
from taktik_scheduling.tables.building.orders import Orders, order_cell, steps_by_job
from taktik_scheduling.tables.building.rows import Gone
from taktik_scheduling.tables.building.steps import Step
from taktik_scheduling.tables.shape import Shape

Fields = dict[str, Any]


def link_to_parents(book: Book, shape: Shape, tasks: dict[Step, Fields], orders: Orders, gone: Gone) -> None:
    """An order's last steps come before its parent's first. A parent with several lines waits with all of them."""
    jobs = steps_by_job(list(tasks)) if shape.columns("parent") else {}
    known: Keys[list[str]] = Keys("order", {job: [job] for job in jobs})
    for job in jobs:
        if (name := orders.get(job, {}).get("job") or job) != job:
            known.targets.setdefault(name, []).append(job)
    rows: dict[tuple[str, str], Record] = {}
    for job, steps in jobs.items():
        row, name = order_cell(book, orders.get(job), steps, "parent")
        if name not in known and name in gone.jobs:
            book.note("Links to orders that are left out are left out too.")
        elif name is not None and (name in known or name.strip("0")):
            rows |= {(job, parent): row for parent in known.find(book, row, "parent", name) or ()}
    if not rows or refuse_cycle(book, rows, "parent", "the parents"):
        return
    own = {job: [tasks[step] for step in steps] for job, steps in jobs.items()}
    firsts = {parent: first_tasks(own[parent]) for parent in {parent for _, parent in rows}}
    for job, parent in rows:
        lasts = [task["name"] for task in last_tasks(own[job])]
        for task in firsts[parent]:
            task["after"] = list(dict.fromkeys([*task.get("after", ()), *lasts]))


def refuse_cycle(book: Book, rows: Mapping[tuple[str, str], Record], role: str, what: str) -> bool:
    """`rows` has the row in which one name points to another."""
    graph: TopologicalSorter[str] = TopologicalSorter()
    for name, other in rows:
        graph.add(other, name)
    try:
        graph.prepare()
    except CycleError as error:
        names = error.args[1]
        book.refuse(rows[names[0], names[1]], role, f"{what} form a cycle: {cycle(names[:-1])}")
        return True
    return False


def first_tasks(tasks: list[Fields]) -> list[Fields]:
    """Those whose start waits for none of the others."""
    names = {task["name"] for task in tasks}
    return [task for task in tasks if names.isdisjoint(sources_of(task, "FS", "SS"))]


def last_tasks(tasks: list[Fields]) -> list[Fields]:
    """Those whose end none of the others waits for."""
    awaited = {name for task in tasks for name in sources_of(task, "FS", "FF")}
    return [task for task in tasks if task["name"] not in awaited]


def sources_of(task: Fields, *kinds: str) -> list[str]:
    """What it waits for, by links of these kinds or else of any."""
    links = (link for link in task.get("links", ()) if not kinds or link.get("kind", "FS") in kinds)
    return [*task.get("after", ()), *(link["task"] for link in links)]
