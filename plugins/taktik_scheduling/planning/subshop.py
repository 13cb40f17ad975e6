"""A part of a shop, with what has happened as far as that part feels it."""

from collections.abc import Collection, Iterable
from itertools import chain
from typing import Any

from taktik.exact import plain
from taktik_scheduling.model import Shop, Task, features_of, graph_of, grid_of, per_shop, uses_only

# Under these a task gains nothing from one that it does not wait for, except a shorter setup.
_FEATURES = (
    "objectives", "deadlines", "links", "resources", "stocks", "modes", "calendars", "setups", "pins", "progress",
    "dated_hours", "working_time", "begun",
)  # fmt: skip


def can_be_cut(shop: Shop) -> bool:
    """Whether some of its tasks can do no better among the others than by themselves, setups aside."""
    return uses_only(shop, _FEATURES)


@per_shop
def _by_name(shop: Shop) -> dict[str, Task]:
    return {task.name: task for task in shop.tasks}


def with_ancestors(shop: Shop, names: Iterable[str]) -> set[str]:
    """The tasks and all that they wait for. One with an `actual` waits for nothing."""
    tasks, found = _by_name(shop), set(names)
    waiting = list(found)
    while waiting:
        if not (task := tasks[waiting.pop()]).actual:
            fresh = {*task.after, *(link.task for link in task.links)} - found
            found |= fresh
            waiting += fresh
    return found


def with_followers(shop: Shop, names: Iterable[str]) -> set[str]:
    """The tasks and all that wait for them."""
    graph, found = graph_of(shop), set(names)
    for at in graph.order:
        task = shop.tasks[at]
        if not task.actual and any(shop.tasks[source].name in found for source in graph.predecessors[at]):
            found.add(task.name)
    return found


def sub_shop(shop: Shop, names: Collection[str]) -> dict[str, Any]:
    """The fields that change in a shop in numbers, if only these of the tasks are left to do."""
    binding = _binding_facts(shop)
    kept = [task for task in shop.tasks if task.name in names or task.name in binding]
    kept = [task.model_copy(update={"after": [], "links": []}) if task.actual else task for task in kept]
    jobs = {task.job for task in kept}
    part: dict[str, Any] = {"tasks": kept, "jobs": [job for job in shop.jobs if job.name in jobs]}
    # Among calendars, the part might have no plan on a coarser grid where the shop has one.
    return part | on_the_same_grid(shop) if "calendars" in features_of(shop) else part


def on_the_same_grid(shop: Shop) -> dict[str, Any]:
    """The fields that keep a shop's grid, whichever of its times are dropped. That takes an empty break."""
    return {"breaks": [*shop.breaks, {"from": plain(grid_of(shop)), "to": plain(grid_of(shop))}]}


@per_shop
def _binding_facts(shop: Shop) -> set[str]:
    """Those that are the last on their machine, are still at work, or have drawn on a stock; and the begun tasks."""
    stocks = {resource.name for resource in shop.resources if resource.consumed}
    facts = [(actual.end, actual, task) for task in shop.tasks if (actual := task.actual) and actual.end is not None]
    last, others = {}, {task.name for task in shop.tasks if task.is_begun}
    for end, actual, task in sorted(facts, key=lambda fact: (fact[0], fact[1].start)):
        last[actual.machine if actual.mode is None else task.modes[actual.mode - 1].machine] = task.name
        if end > (shop.now or 0) or stocks.intersection(chain(task.needs, *(mode.needs for mode in task.modes))):
            others.add(task.name)
    return others | set(last.values())
