"""The rules of a plan. This is the definition of the problem, and no solver shares its code."""

import math
from collections import defaultdict

from taktik import InvalidSolutionError
from taktik.wording import quoted
from taktik_allocation.model import Allocation, Plan, Task


def makespan(instance: Allocation, solution: Plan) -> float:
    return max(finishing_times(instance, solution).values(), default=0.0)


def finishing_times(instance: Allocation, solution: Plan) -> dict[str, float]:
    """The total time of each machine that has a task."""
    units = _units(instance, solution)
    tasks = {task.name: task for task in instance.tasks}
    placed: set[str] = set()
    times: defaultdict[str, list[float]] = defaultdict(list)
    for entry in solution.tasks:
        name, machine = entry.task, entry.machine
        if name not in tasks:
            raise InvalidSolutionError(f"the instance has no task {quoted(name)}")
        if name in placed:
            raise InvalidSolutionError(f"the task {quoted(name)} is placed twice")
        if machine not in units:
            raise InvalidSolutionError(f"the task {quoted(name)} is on the unknown machine {quoted(machine)}")
        task = tasks[name]
        if isinstance(task.fixed, dict) and machine not in task.fixed:
            raise InvalidSolutionError(f"the machine {quoted(machine)} cannot run the task {quoted(name)}")
        if units[machine] == 0:
            raise InvalidSolutionError(f"the machine {quoted(machine)} has the task {quoted(name)} but holds no unit")
        placed.add(name)
        times[machine].append(duration(task, machine, units[machine]))

    if len(placed) < len(tasks):
        missing = next(name for name in tasks if name not in placed)
        raise InvalidSolutionError(f"the task {quoted(missing)} is missing from the plan")
    return {machine: math.fsum(own) for machine, own in times.items()}


def duration(task: Task, machine: str, units: int) -> float:
    fixed = task.fixed[machine] if isinstance(task.fixed, dict) else task.fixed
    scalable = task.scalable[machine] if isinstance(task.scalable, dict) else task.scalable
    return fixed + scalable / units


def _units(instance: Allocation, solution: Plan) -> dict[str, int]:
    """A machine that the plan leaves out holds none."""
    units = dict.fromkeys(instance.machines, 0)
    seen: set[str] = set()
    for entry in solution.machines:
        if entry.machine not in units:
            raise InvalidSolutionError(f"units are given to the unknown machine {quoted(entry.machine)}")
        if entry.machine in seen:
            raise InvalidSolutionError(f"the machine {quoted(entry.machine)} is given units twice")
        seen.add(entry.machine)
        units[entry.machine] = entry.units
    if (total := sum(units.values())) > instance.units:
        raise InvalidSolutionError(f"the machines hold {total:,} units, but the instance has only {instance.units:,}")
    return units
