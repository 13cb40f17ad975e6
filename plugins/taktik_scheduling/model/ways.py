"""The ways to do a task, however they are written: as `durations` or as `modes`."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import taktik
from taktik.exact import exact, plain
from taktik.fields import by_machine
from taktik_scheduling.model.moments import tasks_with
from taktik_scheduling.model.records import Actual, Pinned, Resource, Shop, Task


class Way(NamedTuple):
    machine: str | None
    duration: float
    needs: Mapping[str, float]
    """The task's and the mode's together. An amount of 0 is no need."""
    mode: int | None
    """Counted from 1; None where the task has `durations`."""

    def fits(self, fixed: Actual | Pinned) -> bool:
        return fixed.machine in (None, self.machine) and fixed.mode in (None, self.mode)


def ways_of(task: Task, instance: Shop) -> list[Way]:
    needs = {name: amount for name, amount in task.needs.items() if amount}
    if task.durations is None:
        return [
            Way(mode.machine, mode.duration, _added(needs, mode.needs), at) for at, mode in enumerate(task.modes, 1)
        ]
    if not instance.machines and not isinstance(task.durations, dict):
        return [Way(None, task.durations, needs, None)]
    return [Way(machine, time, needs, None) for machine, time in by_machine(task.durations, instance.machines).items()]


def actual_ways(task: Task, instance: Shop) -> list[Way]:
    """Those that the task's `actual` may stand for. Without a machine or a mode, it had no machine."""
    actual = task.actual
    ways = [way for way in ways_of(task, instance) if actual and way.fits(actual)]
    return [way for way in ways if actual and (actual.mode is not None or way.machine == actual.machine)]


def needs_tables(task: Task) -> list[Mapping[str, float]]:
    return [task.needs, task.setup_needs, *(mode.needs for mode in task.modes)]


@taktik.per_instance
def members_of(instance: Shop) -> dict[str, list[str]]:
    """By skill."""
    return {skill.name: skill.members for skill in instance.skills}


def units_of(amount: float) -> int:
    """How many entries a need of a skill has in `staff`."""
    return math.ceil(exact(amount))


@taktik.per_instance
def oven_capacities(instance: Shop) -> dict[str, float]:
    """By machine, for those that take loads."""
    return {name: entry.capacity for entry in instance.batching for name in entry.for_ or instance.machines}


@taktik.per_instance
def users_of(instance: Shop) -> dict[str, list[Task]]:
    """By resource or skill, the tasks that need some of it in one of their ways, or for their setup."""
    users: dict[str, list[Task]] = {}
    for _, task in tasks_with(instance, "needs", "modes", "setup_needs"):
        for name in {name for needs in needs_tables(task) for name, amount in needs.items() if amount}:
            users.setdefault(name, []).append(task)
    return users


@taktik.per_instance
def needed_resources(instance: Shop) -> list[tuple[Resource, list[Task]]]:
    """Each with the tasks that need it by its name. A member of a skill that is needed may have none."""
    users = users_of(instance)
    members = {name for skill in instance.skills if skill.name in users for name in skill.members}
    return [(one, users.get(one.name, [])) for one in instance.resources if one.name in users or one.name in members]


def with_staff(needs: Mapping[str, float], staff: Mapping[str, Sequence[str]]) -> Mapping[str, float]:
    """The needs, as if they had named these members in place of their skills."""
    named = {name: amount for name, amount in needs.items() if name not in staff}
    for skill, members in staff.items():
        for member in members:
            named = _added(named, {member: min(needs.get(skill, 0), 1)})
    return named


def with_needs_of(task: Task, resources: Collection[str], amount: float) -> Task:
    """The task, with this amount wherever it needs one of these resources."""

    def changed(needs: Mapping[str, float]) -> dict[str, float]:
        return {name: amount if name in resources else stated for name, stated in needs.items() if stated}

    modes = [mode.model_copy(update={"needs": changed(mode.needs)}) for mode in task.modes]
    needs = {"needs": changed(task.needs), "setup_needs": changed(task.setup_needs)}
    return task.model_copy(update={**needs, "modes": modes})


def _added(needs: dict[str, float], further: Mapping[str, float]) -> dict[str, float]:
    more = {
        name: plain(exact(needs[name]) + exact(amount)) if name in needs else amount for name, amount in further.items()
    }
    return {name: amount for name, amount in (needs | more).items() if amount}
