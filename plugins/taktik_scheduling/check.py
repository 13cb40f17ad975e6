"""The rules of a schedule. This is the definition of the problem, and no solver shares its code."""

from collections import defaultdict
from fractions import Fraction
from itertools import pairwise

from taktik import InvalidSolutionError
from taktik.exact import MILLION, millionths
from taktik.wording import figure, quoted
from taktik_scheduling.model import Schedule, Scheduling


def makespan(instance: Scheduling, solution: Schedule) -> Fraction:
    tasks = {task.name: task for task in instance.tasks}
    machines = set(instance.machines)
    starts: dict[str, int] = {}
    ends: dict[str, int] = {}
    turns: defaultdict[str, list[tuple[int, int, str]]] = defaultdict(list)

    for entry in solution.tasks:
        name, machine = entry.task, entry.machine
        if name not in tasks:
            raise InvalidSolutionError(f"the instance has no task {quoted(name)}")
        if name in starts:
            raise InvalidSolutionError(f"the task {quoted(name)} is scheduled twice")
        if machine not in machines:
            raise InvalidSolutionError(f"the task {quoted(name)} is on the unknown machine {quoted(machine)}")
        task = tasks[name]
        duration = task.durations.get(machine) if isinstance(task.durations, dict) else task.durations
        if duration is None:
            raise InvalidSolutionError(f"the machine {quoted(machine)} cannot run the task {quoted(name)}")
        start, end = starts[name], ends[name] = millionths(entry.start), millionths(entry.end)
        if end - start != millionths(duration):
            raise InvalidSolutionError(
                f"the task {quoted(name)} runs from {figure(entry.start)} to {figure(entry.end)}, "
                f"but its duration on {quoted(machine)} is {figure(duration)}"
            )
        if start < millionths(task.release):
            raise InvalidSolutionError(
                f"the task {quoted(name)} starts at {figure(entry.start)}, before its release at {figure(task.release)}"
            )
        turns[machine].append((start, end, name))

    if len(starts) < len(tasks):
        missing = next(name for name in tasks if name not in starts)
        raise InvalidSolutionError(f"the task {quoted(missing)} is missing from the schedule")

    for name, task in tasks.items():
        for earlier in task.after:
            if starts[name] < ends[earlier]:
                raise InvalidSolutionError(
                    f"the task {quoted(name)} starts at {_time(starts[name])}, "
                    f"before its predecessor {quoted(earlier)} ends at {_time(ends[earlier])}"
                )

    for machine, entries in turns.items():
        for (_, end, first), (start, _, second) in pairwise(sorted(entries)):
            if start < end:
                raise InvalidSolutionError(
                    f"the tasks {quoted(first)} and {quoted(second)} overlap on the machine {quoted(machine)}: "
                    f"the first ends at {_time(end)}, the second starts at {_time(start)}"
                )

    return Fraction(max(ends.values(), default=0), MILLION)


def _time(count: int) -> str:
    return figure(Fraction(count, MILLION))
