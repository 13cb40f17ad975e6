"""How two plans of a shop differ: the tasks that move, and the ends of the orders. Times are in millionths."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from taktik.exact import millionths
from taktik_scheduling.model import ScheduledTask, Scheduling, Task, in_numbers

Entries = Mapping[str, ScheduledTask]


class Move(NamedTuple):
    before: ScheduledTask
    after: ScheduledTask

    def data(self) -> dict[str, Any]:
        rows = (entry.model_dump(exclude={"task"}) for entry in self)
        return {"task": self.after.task, **dict(zip(("from", "to"), rows, strict=True))}


def moves_of(tasks: Iterable[Task], old: Entries, new: Entries) -> list[Move]:
    """Those of these tasks whose machine or start differs."""
    pairs = (Move(old[task.name], new[task.name]) for task in tasks if task.name in old and task.name in new)
    return [move for move in pairs if _place(move.before) != _place(move.after)]


def order_ends(shop: Scheduling, entries: Entries) -> dict[str, int]:
    """Of the jobs of which the plan has a task."""
    ends: dict[str, int] = {}
    for task in shop.tasks:
        if task.job is not None and task.name in entries:
            end = millionths(entries[task.name].end)
            ends[task.job] = max(end, ends.get(task.job, end))
    return ends


def due_dates(shop: Scheduling) -> dict[str, int]:
    return {job.name: millionths(job.due) for job in in_numbers(shop).jobs if job.due is not None}


def lateness(shop: Scheduling, entries: Entries) -> dict[str, int]:
    """By the shop's due dates. That of an early order is negative."""
    dues = due_dates(shop)
    return {job: end - dues[job] for job, end in order_ends(shop, entries).items() if job in dues}


def newly_late(before: Mapping[str, int], after: Mapping[str, int]) -> list[str]:
    """Given two results of `lateness`."""
    return [job for job, by in after.items() if by > 0 >= before.get(job, 0)]


def _place(entry: ScheduledTask) -> tuple[str | None, int]:
    return entry.machine, millionths(entry.start)
