"""An instance as arrays, for solvers and bounds. An assignment is an array of each task's machine."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

import taktik
from taktik_allocation.model import Allocation, Plan
from taktik_allocation.split import whole_split
from taktik_engines.arrays import Flags, Floats, Ints, TasksAndMachines, matrix_of

# A plan counts as better only if it is shorter by this share, a tenth of the problem's tolerance.
MARGIN = 1e-7


@dataclass(frozen=True)
class ProblemData(TasksAndMachines):
    units: int
    fixed: Floats
    """By task and machine; infinite where the machine cannot take the task."""
    scalable: Floats

    @property
    def most_busy(self) -> int:
        """How many machines can have a task at once."""
        return min(self.tasks, self.machines, self.units)

    @cached_property
    def able(self) -> Flags:
        return np.isfinite(self.fixed)

    def times(self, units: float | Floats | Ints) -> Floats:
        """By task and machine, given the units of every machine or of each."""
        return self.fixed + self.scalable / units

    def in_multiples_of(self, time: float) -> tuple[Floats, Floats]:
        """The fixed and the scalable times. One that overflows is of no use to any plan."""
        with np.errstate(over="ignore"):
            return self.fixed / time, self.scalable / time

    def sums(self, assignment: Ints) -> tuple[Floats, Floats]:
        """Each machine's fixed time and scalable time."""
        chosen = np.arange(self.tasks), assignment
        fixed, scalable = (np.bincount(assignment, part[chosen], self.machines) for part in (self.fixed, self.scalable))
        return fixed.astype(np.float64), scalable.astype(np.float64)

    def busy(self, assignment: Ints) -> Flags:
        return np.bincount(assignment, minlength=self.machines) > 0

    def best_split(self, assignment: Ints) -> Ints:
        fixed, scalable = self.sums(assignment)
        busy = self.busy(assignment)
        held = np.zeros(self.machines, np.int64)
        held[busy] = whole_split(fixed[busy], scalable[busy], self.units)
        return held

    def objective(self, assignment: Ints, held: Ints | None = None) -> float:
        """With the units `held`, or else with the best split."""
        fixed, scalable = self.sums(assignment)
        held = self.best_split(assignment) if held is None else held
        return float((fixed + scalable / np.maximum(held, 1)).max(initial=0))

    def decode(self, assignment: Ints, held: Ints | None = None) -> dict[str, Any]:
        """A solution to offer, with the units `held` or else with the best split."""
        held = self.best_split(assignment) if held is None else held
        placed = zip(self.task_names, assignment.tolist(), strict=True)
        holdings = zip(self.machine_names, held.tolist(), strict=True)
        return {
            "tasks": [{"task": task, "machine": self.machine_names[machine]} for task, machine in placed],
            "machines": [{"machine": machine, "units": units} for machine, units in holdings],
        }

    def encode(self, plan: Plan) -> Ints:
        number = {name: index for index, name in enumerate(self.machine_names)}
        machine_of = {entry.task: number[entry.machine] for entry in plan.tasks}
        return np.array([machine_of[name] for name in self.task_names], np.int64)


@taktik.per_instance
def data_of(instance: Allocation) -> ProblemData:
    machines = list(instance.machines)
    fixed = matrix_of([task.fixed for task in instance.tasks], machines, missing=np.inf)
    scalable = matrix_of([task.scalable for task in instance.tasks], machines, missing=0)
    return ProblemData([task.name for task in instance.tasks], machines, instance.units, fixed, scalable)
