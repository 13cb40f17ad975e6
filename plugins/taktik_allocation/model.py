"""Instances and solutions of the allocation problem."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

import taktik
from taktik import Fault
from taktik.fields import Count, PerMachine, by_machine, repeated_names, too_many, unknown_machines
from taktik.wording import listed, quoted

MOST_MACHINES = 100_000
MOST_PAIRS = 50_000_000
# Up to here, a number of units survives the trip through a JSON number.
MOST_UNITS = 10**15


class Task(taktik.Model):
    """Work that takes fixed + scalable / u on a machine that holds u units."""

    name: str
    fixed: PerMachine = Field(
        description="The time that units do not shorten. A machine left out cannot take the task."
    )
    scalable: PerMachine = Field(description="The time that is divided by the machine's units; for the same machines.")


class Allocation(taktik.Instance):
    """Tasks and units to give to machines so that the last one finishes as early as possible."""

    problem: Literal["allocation"] = "allocation"
    units: Count = Field(description="How many whole units of the resource there are; at least one.")
    machines: list[str]
    tasks: list[Task]

    def faults(self) -> Iterator[Fault]:
        yield from _size_faults(self)
        yield from repeated_names(self.machines, "machines", "machine")
        yield from repeated_names([task.name for task in self.tasks], "tasks", "task")
        machines = dict.fromkeys(self.machines)
        for index, task in enumerate(self.tasks):
            yield from _table_faults(task, machines, ("tasks", index))


class Placement(taktik.Model):
    task: str
    machine: str


class Holding(taktik.Model):
    machine: str
    units: Count


class Plan(taktik.Solution):
    tasks: list[Placement]
    machines: list[Holding]


def _size_faults(instance: Allocation) -> Iterator[Fault]:
    if instance.units == 0:
        yield Fault("there must be at least one unit, since a machine needs one to work", ("units",))
    if instance.units > MOST_UNITS:
        yield Fault(f"{instance.units:,} units are more than the limit of 10^15", ("units",))
    yield from too_many(len(instance.tasks), "tasks")
    yield from too_many(len(instance.machines), "machines", MOST_MACHINES)
    yield from too_many(len(instance.tasks) * len(instance.machines), "pairs of a task and a machine", MOST_PAIRS)


def _table_faults(task: Task, machines: dict[str, None], path: tuple[str, int]) -> Iterator[Fault]:
    unknown = [
        *unknown_machines(task.fixed, machines, (*path, "fixed")),
        *unknown_machines(task.scalable, machines, (*path, "scalable")),
    ]
    if unknown:
        yield from unknown
    elif not machines or task.fixed == task.scalable == {}:
        yield Fault(f"no machine can run the task {quoted(task.name)}", path)
    elif isinstance(task.fixed, dict) or isinstance(task.scalable, dict):
        names = list(machines)
        fixed, scalable = by_machine(task.fixed, names), by_machine(task.scalable, names)
        if fixed.keys() != scalable.keys():
            for field, table, other in (("fixed", fixed, scalable), ("scalable", scalable, fixed)):
                if missing := [machine for machine in other if machine not in table]:
                    cause = (
                        f"'fixed' and 'scalable' must cover the same machines, but '{field}' lacks {listed(missing)}"
                    )
                    yield Fault(cause, (*path, field))
