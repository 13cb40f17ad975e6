"""A part of a shop, with what has happened as far as that part feels it."""

from collections.abc import Collection, Iterable
from fractions import Fraction
from itertools import chain
from typing import Any

from taktik.exact import exact, plain
from taktik_scheduling.model import (
    Shop,
    Task,
    features_of,
    graph_of,
    grid_of,
    per_shop,
    tasks_to_start,
    tasks_with,
    uses_only,
)
from taktik_scheduling.model.ways import oven_capacities, ways_of

# Under these a task gains nothing from one that it does not wait for, except a shorter setup, a setup without a crew,
# materials, or a longer stay in an oven. `sub_shop` grants the first three, and few shops have a use for the last.
_FEATURES = (
    "objectives", "deadlines", "links", "resources", "stocks", "modes", "calendars", "setups", "pins", "progress",
    "dated_hours", "working_time", "begun",
    "skills", "setup_work", "holding", "batching", "materials", "transfer", "earliness", "costs",
)  # fmt: skip


def can_be_cut(shop: Shop) -> bool:
    """Whether some of its tasks can do no better among the others than by themselves, setups aside."""
    return uses_only(shop, _FEATURES) and not _may_gain_from_a_load(shop)


@per_shop
def _may_gain_from_a_load(shop: Shop) -> bool:
    """A longer stay can bridge a lag, and a mate's calendar can let a task pause while it lacks a resource."""
    ovens = oven_capacities(shop)
    ways = ((task, way) for task in shop.tasks if ovens for way in ways_of(task, shop) if way.machine in ovens)
    needs = {task.name: bool(task.needs or any(mode.needs for mode in task.modes)) for task, _ in ways}
    return (shop.has_calendars and any(needs.values())) or any(
        (link.kind[1] == "F" and task.name in needs)
        or (link.kind[0] == "F" and link.max is not None and link.task in needs)
        for _, task in tasks_with(shop, "links")
        for link in task.links
    )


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


def with_holds(shop: Shop, names: Iterable[str]) -> set[str]:
    """The tasks, those for which they or the facts keep a machine, and all that these wait for."""
    found, successors = with_ancestors(shop, names), graph_of(shop).successors
    holders = [(index, task) for index, task in tasks_with(shop, "hold") if task.hold]
    while found:
        held = (at for index, task in holders if task.name in found or task.actual for at in successors[index])
        if not (fresh := {shop.tasks[at].name for at in held if not shop.tasks[at].actual} - found):
            break
        found |= with_ancestors(shop, fresh)
    return found


def linked_within(task: Task, names: Collection[str]) -> Task:
    links = [link for link in task.links if link.task in names]
    return task.model_copy(update={"after": [name for name in task.after if name in names], "links": links})


def sub_shop(shop: Shop, names: Collection[str]) -> dict[str, Any]:
    """The fields that change in a shop in numbers, if only these of the tasks are left to do."""
    present, spared = {*names, *_binding_facts(shop)}, _spared_setups(shop, names)
    kept = [linked_within(task, present) if task.actual else task for task in shop.tasks if task.name in present]
    kept = [
        task.model_copy(update={"setup_needs": {}, "setup_attached": False}) if task.name in spared else task
        for task in kept
    ]
    jobs = {task.job for task in kept}
    part: dict[str, Any] = {"tasks": kept, "jobs": [job for job in shop.jobs if job.name in jobs]}
    if gifts := _gifts(shop, names):
        part["materials"] = [
            one.model_copy(update={"stock": plain(exact(max(0, one.stock)) + gifts.get(one.name, 0))})
            for one in shop.materials
        ]
    # Under these, the part might have no plan on a coarser grid where the shop has one.
    needs_its_grid = not {"calendars", "batching", "transfer"}.isdisjoint(features_of(shop))
    return part | on_the_same_grid(shop) if needs_its_grid else part


def is_favoured(shop: Shop, names: Collection[str]) -> bool:
    """Whether `sub_shop` grants these tasks something for which they would have had to wait."""
    return bool(_gifts(shop, names) or _spared_setups(shop, names))


def _gifts(shop: Shop, names: Collection[str]) -> dict[str, Fraction]:
    """What these tasks can use of all that the others produce."""
    tasks = [task for _, task in tasks_with(shop, "consumes", "produces") if not task.actual]
    wanted, gifts = {name for task in tasks if task.name in names for name in task.consumes}, dict[str, Fraction]()
    for task in (task for task in tasks if task.name not in names):
        gifts |= {name: gifts.get(name, 0) + exact(amount) for name, amount in task.produces.items() if name in wanted}
    return gifts


def _spared_setups(shop: Shop, names: Collection[str]) -> set[str]:
    """The tasks whose setup work one of the others could spare them, by going first."""
    if "setup_work" not in features_of(shop):
        return set()
    others = {task.family for task in tasks_to_start(shop) if task.name not in names}
    workers = (task for task in shop.tasks if task.name in names and task.has_setup_work)
    return {
        task.name for task in workers if others and task.family is not None and (shop.setups or task.family in others)
    }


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
