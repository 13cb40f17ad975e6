"""Pins the tasks that start soon, as far as that leaves a plan."""

from collections.abc import Collection

from taktik.exact import millionths
from taktik.replanning import Trial
from taktik_scheduling.model import Schedule, ScheduledTask, Scheduling, Task, in_numbers
from taktik_scheduling.model.moments import stated_moment
from taktik_scheduling.model.records import Pinned

_SHARE_OF_TIME = 0.25


def frozen(
    state: Scheduling, start: Schedule | None, until: int, solve: Trial
) -> tuple[Scheduling, Schedule | None, list[str]]:
    """The shop with its pins, a plan that keeps them, and the tasks that could not be pinned."""
    numbered, now = in_numbers(state).tasks, millionths(in_numbers(state).now or 0)
    soon = {task.name for task in numbered if task.planned and now <= millionths(task.planned.start) < until}
    if not soon:
        return state, start, []
    start = start or _calmest(state, soon, solve)
    entries = {entry.task: entry for entry in start.tasks} if start else {}
    kept = {task.name for task in numbered if task.name in soon and _is_as_planned(task, entries.get(task.name))}
    tasks = [_pinned(state, task, entries[task.name]) if task.name in kept else task for task in state.tasks]
    moved = [task.name for task in state.tasks if task.name in soon and task.name not in kept]
    return state.model_copy(update={"tasks": tasks}), start, moved


def _calmest(state: Scheduling, names: Collection[str], solve: Trial) -> Schedule | None:
    """The plan that moves the fewest of these tasks. It is the proof that the others can stay."""
    tasks = [task if task.name in names else task.model_copy(update={"planned": None}) for task in state.tasks]
    trial = state.model_copy(update={"tasks": tasks, "objective": "changes"})
    # A small share of a short limit would go to loading the kernels, and leave no plan at all.
    best: Schedule | None = solve(trial, "auto", _SHARE_OF_TIME, solve(trial, "dispatch", 1, None))
    return best


def _is_as_planned(task: Task, entry: ScheduledTask | None) -> bool:
    if entry is None or task.planned is None:
        return False
    return (entry.machine, millionths(entry.start)) == (task.planned.machine, millionths(task.planned.start))


def _pinned(shop: Scheduling, task: Task, entry: ScheduledTask) -> Task:
    """A pin of the user's own must outlast the freeze, so it is completed but not marked."""
    if task.pinned and task.pinned.start is not None:
        return task
    start = stated_moment(shop, entry.start)
    pin = Pinned(machine=entry.machine, mode=entry.mode, start=start, frozen=task.pinned is None)
    return task.model_copy(update={"pinned": pin})
