"""The rules of a mapping. This is the definition of the problem, and no solver shares its code."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from taktik import InvalidSolutionError
from taktik.wording import figure, quoted
from taktik_mapping.model import Plan, ProductionLine, Task

SHARE_TOLERANCE = 1e-6


class Flow(NamedTuple):
    """What one machine does of one task, for one finished product."""

    task: Task
    machine: str
    share: float
    started: float
    load: float


def period(instance: ProductionLine, solution: Plan) -> float:
    loads = dict.fromkeys(instance.machines, 0.0)
    for flow in flows(instance, solution):
        loads[flow.machine] += flow.load
        if not math.isfinite(loads[flow.machine]):
            raise InvalidSolutionError(f"so much is lost that the input of the task {quoted(flow.task.name)} overflows")
    return max(loads.values(), default=0.0)


def flows(instance: ProductionLine, solution: Plan) -> Iterator[Flow]:
    """From the end of the line backward."""
    shares = _shares(instance, solution)
    _require_rule(instance, shares)
    feeders: dict[str | None, list[Task]] = {}
    for task in instance.tasks:
        feeders.setdefault(task.next, []).append(task)
    waiting = [(task, 1.0) for task in feeders.get(None, [])]
    while waiting:
        task, output = waiting.pop()
        times, own = instance.times[task.type], shares[task.name]
        started = output / sum(share * (1 - failure(task, machine)) for machine, share in own.items())
        for machine, share in own.items():
            time = times.get(machine) if isinstance(times, dict) else times
            if time is None:
                raise InvalidSolutionError(
                    f"the machine {quoted(machine)} cannot take the task {quoted(task.name)}: "
                    f"it has no time for the type {quoted(task.type)}"
                )
            yield Flow(task, machine, share, started * share, started * share * time)
        waiting += [(feeder, started) for feeder in feeders.get(task.name, [])]


def failure(task: Task, machine: str) -> float:
    return task.failure.get(machine, 0) if isinstance(task.failure, dict) else task.failure


def _shares(instance: ProductionLine, solution: Plan) -> dict[str, dict[str, float]]:
    machines = set(instance.machines)
    shares: dict[str, dict[str, float]] = {task.name: {} for task in instance.tasks}
    for placement in solution.placements:
        name, machine = placement.task, placement.machine
        if name not in shares:
            raise InvalidSolutionError(f"the instance has no task {quoted(name)}")
        if machine not in machines:
            raise InvalidSolutionError(f"the task {quoted(name)} is on the unknown machine {quoted(machine)}")
        if machine in shares[name]:
            raise InvalidSolutionError(f"the task {quoted(name)} is placed on {quoted(machine)} twice")
        if not 0 <= placement.share <= 1 + SHARE_TOLERANCE:
            raise InvalidSolutionError(f"the task {quoted(name)} has the share {figure(placement.share)}, not 0 to 1")
        if placement.share:
            shares[name][machine] = placement.share
    for name, own in shares.items():
        if not own:
            raise InvalidSolutionError(f"the task {quoted(name)} is on no machine")
        if len(own) > 1 and not instance.split:
            raise InvalidSolutionError(f"the task {quoted(name)} is on {len(own)} machines, but `split` is not set")
        total = sum(own.values())
        if abs(total - 1) > SHARE_TOLERANCE:
            raise InvalidSolutionError(f"the shares of the task {quoted(name)} sum to {figure(total)}, not to 1")
        shares[name] = {machine: share / total for machine, share in own.items()}
    return shares


def _require_rule(instance: ProductionLine, shares: dict[str, dict[str, float]]) -> None:
    if instance.rule == "general":
        return
    kind = "task" if instance.rule == "one-to-one" else "type"
    dedicated: dict[str, str] = {}
    for task in instance.tasks:
        name = task.name if kind == "task" else task.type
        for machine in shares[task.name]:
            if dedicated.setdefault(machine, name) != name:
                raise InvalidSolutionError(
                    f"the machine {quoted(machine)} has the {kind}s {quoted(dedicated[machine])} and {quoted(name)}, "
                    f"but the rule {quoted(instance.rule)} allows one"
                )
