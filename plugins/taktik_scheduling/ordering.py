"""The public door to the engine: from an order of the tasks to a plan."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from taktik import InputError
from taktik.memory import collector_paused
from taktik.wording import listed, quoted, unknown
from taktik_engines.arrays import Ints
from taktik_scheduling.bounds import usable_modes, why_infeasible
from taktik_scheduling.data import INVALID, NONE, Timetables, shop_data_of
from taktik_scheduling.model import Schedule, Scheduling, Shop, features_of, per_shop, ways_of
from taktik_scheduling.model.instance import sound_schedule

if TYPE_CHECKING:
    from taktik_scheduling.engine.builder import Builder

PLACED_FEATURES = (
    "objectives", "deadlines", "links", "resources", "stocks", "modes", "calendars", "setups", "pins", "progress",
    "dated_hours", "working_time", "begun",
    "skills", "setup_work", "holding", "batching", "materials", "transfer", "earliness", "costs",
)  # fmt: skip
"""Those that `place` honours. A solver that only calls it can declare these as its own."""


def place(instance: Scheduling, order: Iterable[str], modes: Mapping[str, int | str] | None = None) -> Schedule | None:
    """Put the named tasks, in that order as far as their links allow, each at its earliest place.

    `order` names each task once; those with an `actual` may be left out, and begun ones come first. `modes` binds some
    tasks to a machine by its name, or to one of their `modes` by its number from 1. Any other takes the way in which it
    ends first. It joins a load that has room, and takes the staff with whom it ends first. The result is None where a
    deadline, a maximum lag, a stock, a pin or a hold breaks, or a roster or a material runs out.
    """
    from taktik_scheduling.engine.layout import all_pending, begun_first  # it loads the compiler

    _require_kinds(instance, order, modes)
    if unknown_features := [name for name in features_of(instance) if name not in PLACED_FEATURES]:
        raise InputError(f"the instance uses {listed(unknown_features)}, which `place` does not honour")
    data, turns = shop_data_of(instance), _turns(instance, list(order))
    chosen = _chosen_modes(instance, modes or {})
    if why_infeasible(instance) or chosen is None:
        return None
    pending = all_pending(data, begun_first(data, turns))
    pending.requests["mode"] = chosen
    pending.requests["is_free"] = True
    timetable = _builder(instance).built(pending)
    if timetable is None or timetable.priorities == INVALID:
        return None
    with collector_paused():
        return sound_schedule(Timetables(data).decode(timetable)["tasks"])


def _require_kinds(instance: object, order: object, modes: object) -> None:
    if not isinstance(instance, Scheduling):
        raise InputError(f"`place` needs a shop as `taktik.read` returns it, not {type(instance).__name__}")
    if not isinstance(order, Iterable) or isinstance(order, set | frozenset):
        raise InputError(f"order: must be a list of the tasks' names, not {type(order).__name__}")
    if not isinstance(modes, Mapping | None):
        raise InputError(f"modes: must map tasks' names to machines or numbers, not be {type(modes).__name__}")


@per_shop
def _builder(shop: Shop) -> "Builder":
    from taktik_scheduling.engine.builder import Builder

    return Builder(shop, is_compiled=True)


@per_shop
def _numbers(shop: Shop) -> dict[str, int]:
    """By name, each task's number in the array form; NONE for a fact."""
    numbers = {name: number for number, name in enumerate(shop_data_of(shop).task_names)}
    return {task.name: numbers.get(task.name, NONE) for task in shop.tasks}


@per_shop
def _mode_numbers(shop: Shop) -> dict[tuple[str, int | str | None], list[int]]:
    """By a task's name and a machine or a mode's number, the modes that its pin allows and that can run."""
    data, machines = shop_data_of(shop), [*shop.machines, None]
    found: dict[tuple[str, int | str | None], list[int]] = {}
    for task in shop.tasks:
        found |= {
            (task.name, key): [] for way in ways_of(task, shop) for key in (way.machine, way.mode) if key is not None
        }
    for mode in np.flatnonzero(usable_modes(shop)).tolist():
        record = data.modes[mode]
        for key in (machines[record.machine], int(record.number)):
            found.get((data.task_names[record.task], key), []).append(mode)
    return found


def _turns(shop: Shop, order: list[str]) -> Ints:
    numbers, data = _numbers(shop), shop_data_of(shop)
    to_do, begun = data.task_names, [data.task_names[task] for task in data.true_starts]
    try:
        tasks = np.fromiter(map(numbers.__getitem__, order), np.int64, len(order))
    except (KeyError, TypeError):
        stranger = next(name for name in order if not isinstance(name, str) or name not in numbers)
        cause = (
            unknown("task", stranger, numbers)
            if isinstance(stranger, str)
            else f"give the tasks' names, not {type(stranger).__name__}"
        )
        raise InputError(f"order: {cause}") from None
    if len(named := set(order)) < len(order):
        repeated = [name for name, count in Counter(order).items() if count > 1]
        raise InputError(f"order: it names {listed(repeated)} more than once")
    tasks = np.append(tasks[tasks != NONE], np.array([numbers[name] for name in begun if name not in named], np.int64))
    if len(tasks) < len(to_do):
        named.update(begun)
        raise InputError(f"order: it leaves out {listed(name for name in to_do if name not in named)}")
    return np.argsort(tasks)


def _chosen_modes(shop: Shop, wishes: Mapping[str, int | str]) -> Ints | None:
    """By task, NONE where it is free to choose. None if one of the ways is ruled out by a pin or the calendars."""
    numbers, chosen = _numbers(shop), np.full(len(shop_data_of(shop).tasks), NONE)
    ways, is_possible = _mode_numbers(shop) if wishes else {}, True
    for name, wish in wishes.items():
        if name not in numbers:
            raise InputError(f"modes: {unknown('task', name, numbers)}")
        if not isinstance(wish, Hashable) or (fitting := ways.get((name, wish))) is None:
            way = f"way on the machine {quoted(wish)}" if isinstance(wish, str) else f"mode {wish!r}"
            raise InputError(f"modes: the task {quoted(name)} has no {way}")
        if len(fitting) > 1:
            raise InputError(f"modes: the task {quoted(name)} has several modes on {quoted(wish)}; give a number")
        if fitting:
            chosen[numbers[name]] = fitting[0]
        elif numbers[name] != NONE and numbers[name] not in shop_data_of(shop).true_starts:
            is_possible = False
    return chosen if is_possible else None
