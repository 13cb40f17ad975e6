"""Instances and solutions of the mapping problem."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

import taktik
from taktik import Fault
from taktik.fields import Number, NumberPerMachine, PerMachine, in_stages, repeated_names, too_many, unknown_machines
from taktik.wording import cycle, figure, unknown

MOST_TASKS = 1_000_000
MOST_MACHINES = 100_000
MOST_PAIRS = 20_000_000

Rule = Literal["one-to-one", "specialized", "general"]


class Task(taktik.Model):
    """A step that every product goes through."""

    name: str
    type: str = Field(description="A key of `times`.")
    next: str | None = Field(default=None, description="The task that takes its output; without it, one is delivered.")
    failure: NumberPerMachine = Field(
        default=0, description="The share lost, in [0, 1): by machine, or one for all. A machine left out never fails."
    )


class ProductionLine(taktik.Instance):
    """The fields of a `Mapping`. Whatever helps to validate one stands on this class."""

    problem: Literal["mapping"] = "mapping"
    rule: Rule = Field(default="specialized", description="A machine takes one task, one type, or anything.")
    split: bool = Field(default=False, description="Whether machines may share a task's input.")
    machines: list[str]
    times: dict[str, PerMachine] = Field(description="By type, the time a product. A machine left out cannot take it.")
    tasks: list[Task]

    def faults(self) -> Iterator[Fault]:
        return in_stages(_size_faults(self), _field_faults(self), _cycle_faults(self))


class Placement(taktik.Model):
    task: str
    machine: str
    share: Number = 1


class Plan(taktik.Solution):
    placements: list[Placement]


def _size_faults(instance: ProductionLine) -> Iterator[Fault]:
    yield from too_many(len(instance.tasks), "tasks", MOST_TASKS)
    yield from too_many(len(instance.machines), "machines", MOST_MACHINES)
    yield from too_many(len(instance.tasks) * len(instance.machines), "pairs of a task and a machine", MOST_PAIRS)


def _field_faults(instance: ProductionLine) -> Iterator[Fault]:
    names = [task.name for task in instance.tasks]
    yield from repeated_names(instance.machines, "machines", "machine")
    yield from repeated_names(names, "tasks", "task")
    machines, tasks = dict.fromkeys(instance.machines), dict.fromkeys(names)
    for kind, times in instance.times.items():
        yield from unknown_machines(times, machines, ("times", kind))
    for index, task in enumerate(instance.tasks):
        if task.type not in instance.times:
            yield Fault(unknown("type", task.type, instance.times), ("tasks", index, "type"))
        if task.next is not None and task.next not in tasks:
            yield Fault(unknown("task", task.next, tasks), ("tasks", index, "next"))
        path = ("tasks", index, "failure")
        yield from unknown_machines(task.failure, machines, path)
        if isinstance(task.failure, dict):
            yield from (_rate_fault(rate, (*path, name)) for name, rate in task.failure.items() if not 0 <= rate < 1)
        elif not 0 <= task.failure < 1:
            yield _rate_fault(task.failure, path)


def _rate_fault(rate: float, path: tuple[str | int, ...]) -> Fault:
    cause = f"a failure rate must be at least 0 and below 1, not {figure(rate)}"
    if 1 <= rate < 100:
        cause += f"; did you mean {figure(rate)}%? Then write {figure(rate / 100)}"
    return Fault(cause, path)


def _cycle_faults(instance: ProductionLine) -> Iterator[Fault]:
    number = {task.name: index for index, task in enumerate(instance.tasks)}
    seen: set[str] = set()
    for task in instance.tasks:
        name: str | None = task.name
        walk = []
        while name is not None and name not in seen:
            seen.add(name)
            walk.append(name)
            name = instance.tasks[number[name]].next
        if name is not None and name in walk:
            yield Fault(f"the tasks form a cycle: {cycle(walk[walk.index(name) :])}", ("tasks", number[name], "next"))
