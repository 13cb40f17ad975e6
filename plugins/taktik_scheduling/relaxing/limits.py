"""The limits that may be lifted, by how much a plan misses them, and the shop with some widened or gone.

Times are in millionths.
"""

from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple

from taktik.exact import millionths
from taktik.wording import quoted
from taktik_scheduling.check.placed import Placed
from taktik_scheduling.check.plan import Plan
from taktik_scheduling.model import Schedule, Scheduling, per_shop, tasks_to_start
from taktik_scheduling.model.moments import stated_moment
from taktik_scheduling.model.phrases import due_moment, moment, number, span

_RULES = {
    **dict.fromkeys(("task deadline", "job deadline"), "deadline"),
    **dict.fromkeys(("pinned start", "pinned way"), "pin"),
    "maximum lag": "maximum lag",
}


class Limit(NamedTuple):
    kind: Literal["task deadline", "job deadline", "maximum lag", "pinned start", "pinned way"]
    name: str
    """Of its task or its job."""
    time: int = 0
    """The moment or the length that it sets."""
    link: int = 0
    """The place of a lag among the task's links."""

    @property
    def rule(self) -> object:
        """The two parts of a pin count as one."""
        return self.name if self.kind.startswith("pinned") else self


Misses = dict[Limit, int]
"""By how much. That of a pin is negative where the task starts too early, and 0 where it runs in another way."""


@per_shop
def limits_of(shop: Scheduling) -> list[Limit]:
    limits, tasks = [], tasks_to_start(shop)
    for task in tasks:
        if task.deadline is not None:
            limits.append(Limit("task deadline", task.name, millionths(task.deadline)))
        for at, link in enumerate(task.links):
            if link.max is not None:
                limits.append(Limit("maximum lag", task.name, millionths(link.max), at))
        if (pin := task.pinned) and pin.start is not None:
            limits.append(Limit("pinned start", task.name, millionths(pin.start)))
        if pin and (pin.machine is not None or pin.mode is not None):
            limits.append(Limit("pinned way", task.name))
    jobs = {task.job for task in tasks}
    for job in shop.jobs:
        if job.deadline is not None and job.name in jobs:
            limits.append(Limit("job deadline", job.name, millionths(job.deadline)))
    return limits


def misses_of(shop: Scheduling, solution: Schedule) -> Misses:
    plan = Plan(shop, solution)
    return {limit: by for limit, _, by in _measured(plan, limits_of(shop)) if by is not None}


def loosened(shop: Scheduling, changes: Mapping[Limit, int | None]) -> Scheduling:
    """Each of these limits is moved by so much, or is gone for None. A pinned way is gone in any case."""
    tasks, jobs = {task.name: task for task in shop.tasks}, {job.name: job for job in shop.jobs}
    for limit, by in changes.items():
        time = None if by is None else number(limit.time + by)
        stated = None if time is None else stated_moment(shop, time)
        if limit.kind == "job deadline":
            jobs[limit.name] = jobs[limit.name].model_copy(update={"deadline": stated})
            continue
        task = tasks[limit.name]
        fields: dict[str, Any] = {"deadline": stated}
        if limit.kind == "maximum lag":
            fields = {"links": list(task.links)}
            fields["links"][limit.link] = task.links[limit.link].model_copy(update={"max": time})
        elif limit.kind != "task deadline" and task.pinned:
            freed = {"start": stated} if limit.kind == "pinned start" else {"machine": None, "mode": None}
            pin = task.pinned.model_copy(update=freed)
            fields = {"pinned": None if (pin.machine, pin.mode, pin.start) == (None, None, None) else pin}
        tasks[limit.name] = task.model_copy(update=fields)
    return shop.model_copy(update={"tasks": list(tasks.values()), "jobs": list(jobs.values())})


def records_of(shop: Scheduling, solution: Schedule) -> list[dict[str, Any]]:
    """Those of a result's `relaxed`, the largest miss first."""
    plan, records = Plan(shop, solution), dict[object, dict[str, Any]]()
    for limit, placed, by in _measured(plan, limits_of(shop)):
        if by is not None:
            record = {"rule": _RULES[limit.kind], "task": placed.task.name, "job": placed.task.job}
            known = records.setdefault(limit.rule, record | {"by": number(abs(by)), "text": ""})
            known["text"] = f"{known['text']} {_sentence(plan, limit, placed, by)}".lstrip()
    return sorted(records.values(), key=lambda record: -record["by"])


def _measured(plan: Plan, limits: list[Limit]) -> Iterator[tuple[Limit, Placed, int | None]]:
    """Each with the task that decides, and with its miss if there is one."""
    last = {placed.task.job: placed for placed in sorted(plan.to_start, key=lambda placed: placed.end)}
    for limit in limits:
        placed = last[limit.name] if limit.kind == "job deadline" else plan.by_name[limit.name]
        if limit.kind == "pinned way" and (pin := placed.task.pinned):
            is_kept = pin.machine in (None, placed.machine) and pin.mode in (None, placed.mode)
            yield limit, placed, None if is_kept else 0
        elif limit.kind == "pinned start":
            yield limit, placed, placed.start - limit.time or None
        else:
            time = placed.end
            if limit.kind == "maximum lag":
                time = plan.lag(placed.task.links[limit.link], placed, for_max=True)[2]
            yield limit, placed, time - limit.time if time > limit.time else None


def _sentence(plan: Plan, limit: Limit, placed: Placed, by: int) -> str:
    shop, task, length = plan.shop, placed.task, span(plan.shop, abs(by))
    subject = placed.name + (f" of {quoted(task.job)}" if task.job not in (None, task.name) else "")
    if limit.kind == "pinned way":
        where = "without a machine" if placed.machine is None else f"on {quoted(placed.machine)}"
        return f"{subject} runs {where}{f' in mode {placed.mode}' * bool(placed.mode)}, and not as it was pinned."
    if limit.kind == "pinned start":
        return f"{subject} starts {length} {'after' if by > 0 else 'before'} its pin, {moment(shop, limit.time)}."
    if limit.kind == "maximum lag":
        return f"{subject} comes {length} later than its maximum lag from {quoted(task.links[limit.link].task)} allows."
    subject = quoted(limit.name) if limit.kind == "job deadline" else subject
    return f"{subject} ends {length} after its deadline, {due_moment(shop, limit.time)}."
