"""One row of a schedule, read against its task: in one of its own ways, with its staff. Times are in millionths."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from taktik import InvalidSolutionError
from taktik.exact import MILLION, millionths
from taktik.wording import quoted
from taktik_scheduling.model import ScheduledTask, Scheduling, Task, members_of
from taktik_scheduling.model.records import Mode
from taktik_scheduling.model.staff import Staff


@dataclass(slots=True, eq=False)
class Placed:
    task: Task
    machine: str | None
    mode: int | None
    duration: float
    start: int
    resume: int
    """When the work that is planned begins. Only for a begun task is that not its start."""
    end: int
    staff: Staff = field(default_factory=dict)
    """For each skill that it needs. A fact may have nobody."""
    setup_start: int | None = None
    setup_staff: Staff = field(default_factory=dict)
    mates: Sequence["Placed"] = ()
    """On an oven, the tasks of its load in the instance's order, itself among them."""

    @property
    def name(self) -> str:
        return quoted(self.task.name)

    @property
    def load(self) -> Sequence["Placed"]:
        """Any task on another machine, or on none, counts as a load by itself."""
        return self.mates or (self,)

    @property
    def stated_needs(self) -> dict[str, int]:
        """By resource or skill."""
        further = self.task.modes[self.mode - 1].needs if self.mode else {}
        amounts = {name: millionths(amount) for name, amount in self.task.needs.items()}
        for name, amount in further.items():
            amounts[name] = amounts.get(name, 0) + millionths(amount)
        return {name: amount for name, amount in amounts.items() if amount}

    @property
    def needs(self) -> dict[str, int]:
        """By resource, as if it had named its staff."""
        return _staffed(self.stated_needs, self.staff) if self.staff else self.stated_needs

    @property
    def setup_needs(self) -> dict[str, int]:
        return _staffed(_in_millionths(self.task.setup_needs), self.setup_staff)

    @property
    def is_as_planned(self) -> bool:
        planned = self.task.planned
        return planned is not None and (planned.machine, millionths(planned.start)) == (self.machine, self.start)


def placed_of(shop: Scheduling, task: Task, entry: ScheduledTask) -> Placed:
    mode, duration = _way(shop, task, entry)
    start = millionths(entry.start)
    resume = start if entry.resume is None and not task.actual else _resume(task, entry)
    placed = Placed(task, entry.machine, mode, duration, start, resume, millionths(entry.end))
    if shop.skills or entry.staff or entry.setup_staff or entry.setup_start is not None:
        _enter_staff(shop, placed, entry)
    return placed


def _in_millionths(amounts: Mapping[str, float]) -> dict[str, int]:
    return {name: count for name, amount in amounts.items() if (count := millionths(amount))}


def _staffed(amounts: dict[str, int], staff: Staff) -> dict[str, int]:
    for skill, members in staff.items():
        each = min(amounts.pop(skill, 0), MILLION)
        for member in members if each else ():
            amounts[member] = amounts.get(member, 0) + each
    return amounts


def _enter_staff(shop: Scheduling, placed: Placed, entry: ScheduledTask) -> None:
    """What the task's `actual` says may be left out. Whether the right people are named is a rule."""
    task, skills, given = placed.task, members_of(shop), entry.staff or {}
    if task.actual:
        chosen = {skill: names for skill, names in given.items() if task.is_begun or skill in task.actual.staff}
        given = {**task.actual.staff, **chosen}
    placed.staff = {skill: () for skill in placed.stated_needs if skill in skills} | given
    placed.setup_staff = {skill: () for skill in task.setup_needs if skill in skills} | (entry.setup_staff or {})
    placed.setup_start = None if entry.setup_start is None else millionths(entry.setup_start)


def _resume(task: Task, entry: ScheduledTask) -> int:
    if task.is_begun and entry.resume is None:
        raise InvalidSolutionError(
            f"the task {quoted(task.name)} has begun, so it needs 'resume', when its rest begins"
        )
    if not task.is_begun and entry.resume not in (None, entry.start):
        unreported = "it has not begun in this shop, as it has in the one that `replan --save` writes"
        cause = "its 'actual' has an end" if task.actual else unreported
        raise InvalidSolutionError(f"the task {quoted(task.name)} is given 'resume', but {cause}")
    return millionths(entry.start if entry.resume is None else entry.resume)


def _way(shop: Scheduling, task: Task, entry: ScheduledTask) -> tuple[int | None, float]:
    """The mode and the duration."""
    if task.durations is None:
        return _mode(task, entry)
    if entry.mode is not None:
        raise InvalidSolutionError(f"the task {quoted(task.name)} is given the mode {entry.mode}, but has no modes")
    if entry.machine is None and shop.machines:
        raise InvalidSolutionError(f"the task {quoted(task.name)} is given no machine")
    duration = task.durations.get(entry.machine or "") if isinstance(task.durations, dict) else task.durations
    if duration is None:
        raise InvalidSolutionError(f"the machine {quoted(entry.machine)} cannot run the task {quoted(task.name)}")
    return None, duration


def _mode(task: Task, entry: ScheduledTask) -> tuple[int, float]:
    """The mode may be left out where the machine tells it."""
    modes: Mapping[int, Mode] = dict(enumerate(task.modes, 1))
    fitting = [at for at, mode in modes.items() if mode.machine == entry.machine and entry.mode in (None, at)]
    if len(fitting) == 1:
        return fitting[0], modes[fitting[0]].duration
    place = "without a machine" if entry.machine is None else f"on {quoted(entry.machine)}"
    if fitting:
        raise InvalidSolutionError(f"the task {quoted(task.name)} has several modes {place}, but none is given")
    number = "" if entry.mode is None else f" {entry.mode}"
    raise InvalidSolutionError(f"the task {quoted(task.name)} has no mode{number} {place}")
