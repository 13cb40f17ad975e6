"""Instances and solutions of the scheduling problem."""

from collections.abc import Iterator
from itertools import chain
from typing import Literal

from pydantic import Field

import taktik
from taktik import Fault
from taktik.exact import common_unit, warn_of_rounding
from taktik.fields import Amount, Number, PerMachine, in_stages, repeated_names, too_many, unknown_machines
from taktik.wording import cycle, quoted, unknown
from taktik_scheduling.graph import Graph

MOST_MACHINES = 100_000
MOST_ALTERNATIVES = 100_000_000
# Up to here, every start and end survives the trip through a JSON number.
LONGEST_HORIZON = 4 * 10**15


class Task(taktik.Model):
    """Work that runs once, without a break, on one machine."""

    name: str
    durations: PerMachine = Field(description="By machine, or one for all. A machine left out cannot take the task.")
    after: list[str] = Field(default_factory=list, description="The tasks that must end first.")
    release: Amount = Field(default=0, description="The earliest start.")
    job: str | None = Field(default=None, description="A label for tables and charts.")


class Scheduling(taktik.Instance):
    """Tasks to place on machines so that the last one ends as early as possible."""

    problem: Literal["scheduling"] = "scheduling"
    machines: list[str]
    tasks: list[Task]

    def faults(self) -> Iterator[Fault]:
        return in_stages(_size_faults(self), _name_faults(self), _cycle_faults(self), _horizon_faults(self))


class ScheduledTask(taktik.Model):
    task: str
    machine: str
    start: Number
    end: Number


class Schedule(taktik.Solution):
    tasks: list[ScheduledTask]


@taktik.per_instance
def graph_of(instance: Scheduling) -> Graph:
    number = {task.name: index for index, task in enumerate(instance.tasks)}
    earlier = [list(map(number.__getitem__, task.after)) for task in instance.tasks]
    return Graph([tasks if len(tasks) < 2 else list(dict.fromkeys(tasks)) for tasks in earlier])


@taktik.per_instance
def distinct_times(instance: Scheduling) -> set[float]:
    tables = (task.durations for task in instance.tasks)
    durations = chain.from_iterable(table.values() if isinstance(table, dict) else (table,) for table in tables)
    return {*durations, *(task.release for task in instance.tasks)}


def _size_faults(instance: Scheduling) -> Iterator[Fault]:
    machines = len(instance.machines)
    pairs = sum(len(task.durations) if isinstance(task.durations, dict) else machines for task in instance.tasks)
    yield from too_many(len(instance.tasks), "tasks")
    yield from too_many(machines, "machines", MOST_MACHINES)
    yield from too_many(pairs, "pairs of a task and a machine", MOST_ALTERNATIVES)


def _name_faults(instance: Scheduling) -> Iterator[Fault]:
    names = [task.name for task in instance.tasks]
    yield from repeated_names(instance.machines, "machines", "machine")
    yield from repeated_names(names, "tasks", "task")
    machines, tasks = dict.fromkeys(instance.machines), dict.fromkeys(names)
    known = set(machines)
    for index, task in enumerate(instance.tasks):
        durations = task.durations
        if durations == {} or not machines:
            yield Fault(f"no machine can run the task {quoted(task.name)}", ("tasks", index))
        if isinstance(durations, dict) and not known.issuperset(durations):
            yield from unknown_machines(durations, machines, ("tasks", index, "durations"))
        for position, name in enumerate(task.after):
            if name not in tasks:
                yield Fault(unknown("task", name, tasks), ("tasks", index, "after", position))


def _cycle_faults(instance: Scheduling) -> Iterator[Fault]:
    if tasks := graph_of(instance).cycle():
        names = [instance.tasks[task].name for task in tasks]
        yield Fault(f"the precedences form a cycle: {cycle(names)}", ("tasks", tasks[0], "after"))


def _horizon_faults(instance: Scheduling) -> Iterator[Fault]:
    times = distinct_times(instance)
    warn_of_rounding(times)
    unit = common_unit(times)
    decimals = next(places for places in range(7) if (unit * 10**places).denominator == 1)
    work = sum(max(t.durations.values()) if isinstance(t.durations, dict) else t.durations for t in instance.tasks)
    horizon = work + max((task.release for task in instance.tasks), default=0)
    if horizon * 10**decimals > LONGEST_HORIZON:
        yield Fault(
            f"the latest release and the longest durations add up to {horizon:.4g}; with {decimals} decimal places "
            f"the limit is {LONGEST_HORIZON / 10**decimals:.0e}. Use a larger unit of time, or fewer decimals"
        )
