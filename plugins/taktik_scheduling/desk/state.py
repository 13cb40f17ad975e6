"""What a plant is at one revision. All of it is in the JSON form, and none of it is ever changed in place."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from taktik_scheduling.model import Scheduling

Record = dict[str, Any]


class State(NamedTuple):
    shop: Record
    """With the orders that are on hold. Its stocks are those of its `now`, after all that has an `actual`."""
    held: Sequence[str] = ()
    scrap: Sequence[Record] = ()
    """The `task` and the `pieces` of each loss on which the planner has yet to decide."""
    result: Record | None = None
    solved: Record | None = None
    """The instance that the result is about."""
    is_planned: bool = False
    """Whether nothing has changed since."""
    export: Record | None = None
    """The shop as it last came from outside, which tells the planner's changes from those of the next export."""
    doubts: Sequence[Record] = ()
    """On how that was read. Every plan repeats them, until the planner accepts the reading."""


def record_of(shop: Scheduling) -> Record:
    return {"problem": shop.problem, **shop.model_dump(mode="json", exclude_unset=True)}


def first_state(shop: Scheduling) -> State:
    return State(record := record_of(shop), [], [], export=record, doubts=[])


def sources_of(task: Record) -> list[str]:
    """The tasks that it waits for."""
    return [*task.get("after", ()), *(link["task"] for link in task.get("links", ()))]


def is_reported(task: Record) -> bool:
    return bool(task.get("actual")) and not task["actual"].get("assumed")


def order_of(task: Record) -> str:
    """A task without a job counts as an order of its own."""
    return str(task["name"] if task.get("job") is None else task["job"])


def orders_of(shop: Record) -> dict[str, list[Record]]:
    orders: dict[str, list[Record]] = {}
    for task in shop["tasks"]:
        orders.setdefault(order_of(task), []).append(task)
    return orders


def held_orders(state: State) -> set[str]:
    """With all that wait for them."""
    held, tasks = set(state.held), state.shop["tasks"]
    while held:
        names = {task["name"] for task in tasks if order_of(task) in held}
        waiting = {order_of(task) for task in tasks if not names.isdisjoint(sources_of(task))}
        if waiting <= held:
            break
        held |= waiting
    return held


def instance_of(state: State) -> Record:
    """The shop as it stands, and as it is planned."""
    return without_orders(state.shop, held_orders(state)) if state.held else state.shop


def without_orders(shop: Record, orders: set[str]) -> Record:
    gone = {task["name"] for task in shop["tasks"] if order_of(task) in orders}
    kept = {"tasks": list(without_tasks(shop["tasks"], gone))}
    return (
        shop | kept | ({"jobs": [job for job in shop["jobs"] if job["name"] not in orders]} if "jobs" in shop else {})
    )


def without_tasks(tasks: Iterable[Record], gone: set[str]) -> Iterator[Record]:
    for task in (task for task in tasks if task["name"] not in gone):
        if gone.isdisjoint(sources_of(task)):
            yield task
        else:
            after = [name for name in task.get("after", ()) if name not in gone]
            links = [link for link in task.get("links", ()) if link["task"] not in gone]
            yield changed(task, after=after or None, links=links or None)


def changed(record: Record, /, **fields: object) -> Record:
    """A field that is None is left out."""
    return {name: value for name, value in (record | fields).items() if value is not None}


def times_of(task: Record, shop: Record) -> list[tuple[str | None, float]]:
    """The machine and the duration of each way to do it."""
    if (durations := task.get("durations")) is None:
        return [(mode.get("machine"), mode["duration"]) for mode in task.get("modes", ())]
    if isinstance(durations, dict):
        return list(durations.items())
    return [(machine, durations) for machine in shop["machines"] or [None]]


def machines_of(task: Record, shop: Record) -> list[str]:
    return list(dict.fromkeys(machine for machine, _ in times_of(task, shop) if machine is not None))


def duration_of(task: Record, actual: Record, shop: Record) -> float:
    times = times_of(task, shop)
    return times[actual["mode"] - 1][1] if actual.get("mode") else dict(times)[actual.get("machine")]
