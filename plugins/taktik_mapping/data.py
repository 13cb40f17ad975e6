"""An instance as arrays, for solvers and bounds.

Tasks are numbered from the end of the line backward, depth first. So a task's successor has a
lower number, and the tasks upstream of it follow it without a gap.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

import taktik
from taktik_engines.arrays import Flags, Floats, Ints, TasksAndMachines, matrix_of
from taktik_mapping.model import Plan, ProductionLine, Task

NONE = -1
LARGEST = 1e280
"""The largest input of a task. Times the longest time and the most tasks, it still fits a float."""


@dataclass(frozen=True)
class ProblemData(TasksAndMachines):
    type_names: list[str]
    successor: Ints
    type: Ints
    group: Ints
    """What a machine is dedicated to: the task under `one-to-one`, else its type."""
    exclusive: bool
    """Whether a machine serves one group only."""
    time: Floats
    """By type and machine; infinite where the machine cannot take the type."""
    kept: Floats
    """By task and machine, the share of products that survive."""

    @property
    def groups(self) -> int:
        return int(self.group.max(initial=NONE)) + 1

    @cached_property
    def able(self) -> Flags:
        """By task and machine."""
        return np.asarray(np.isfinite(self.time)[self.type])

    @cached_property
    def best_kept(self) -> Floats:
        return np.asarray(self.kept.max(axis=1, where=self.able, initial=0))

    @cached_property
    def worst_kept(self) -> Floats:
        return np.asarray(self.kept.min(axis=1, where=self.able, initial=1))

    @cached_property
    def least_output(self) -> Floats:
        """What each task must deliver if all that follow it are on their most reliable machines."""
        return self.inputs(self.best_kept) * self.best_kept

    @cached_property
    def least_work(self) -> Floats:
        """By task and machine, the least load that the whole task puts on the machine."""
        with np.errstate(over="ignore"):
            return np.asarray(self.least_output[:, None] * self.time[self.type] / self.kept)

    def kept_on(self, machine: Ints) -> Floats:
        return self.kept[np.arange(self.tasks), machine]

    def inputs(self, kept: Floats) -> Floats:
        """How many products each task must start, given the share that each keeps."""
        inputs = [1.0] * (self.tasks + 1)  # the last entry is the successor NONE
        for task, (successor, share) in enumerate(zip(self.successor.tolist(), kept.tolist(), strict=True)):
            inputs[task] = inputs[successor] / share
        return np.array(inputs[:-1])

    def summed_upstream(self, values: Floats) -> Floats:
        """For each task, the sum over the tasks upstream of it."""
        sums, own, successor = [0.0] * (self.tasks + 1), values.tolist(), self.successor.tolist()
        for task in reversed(range(self.tasks)):
            sums[successor[task]] += sums[task] + own[task]
        return np.array(sums[:-1])

    def loads(self, machine: Ints) -> Floats:
        """All are infinite if an input overflows."""
        inputs = self.inputs(self.kept_on(machine))
        if inputs.max(initial=0) > LARGEST:
            return np.full(self.machines, np.inf)
        return np.asarray(np.bincount(machine, inputs * self.time[self.type, machine], self.machines), np.float64)

    def objective(self, machine: Ints) -> float:
        return float(self.loads(machine).max(initial=0))

    def decode(self, machine: Ints) -> dict[str, Any]:
        pairs = zip(reversed(self.task_names), reversed(machine.tolist()), strict=True)
        return {"placements": [{"task": task, "machine": self.machine_names[at], "share": 1} for task, at in pairs]}

    def decode_shares(self, shares: Floats) -> dict[str, Any]:
        return {
            "placements": [
                {"task": self.task_names[task], "machine": self.machine_names[at], "share": float(shares[task, at])}
                for task in reversed(range(self.tasks))
                for at in np.flatnonzero(shares[task]).tolist()
            ]
        }

    def encode_shares(self, plan: Plan) -> Floats:
        task = {name: number for number, name in enumerate(self.task_names)}
        machine = {name: number for number, name in enumerate(self.machine_names)}
        shares = np.zeros(self.kept.shape)
        for placement in plan.placements:
            shares[task[placement.task], machine[placement.machine]] = placement.share
        return shares

    def encode(self, plan: Plan) -> Ints:
        """Each task's machine; for a shared task, the one with the largest share."""
        return np.asarray(self.encode_shares(plan).argmax(axis=1))


@taktik.per_instance
def data_of(instance: ProductionLine) -> ProblemData:
    tasks = _backward(instance.tasks)
    number: dict[str | None, int] = {None: NONE} | {task.name: index for index, task in enumerate(tasks)}
    types = {name: index for index, name in enumerate(dict.fromkeys(task.type for task in instance.tasks))}
    kind = np.array([types[task.type] for task in tasks], dtype=np.int64)
    return ProblemData(
        task_names=[task.name for task in tasks],
        type_names=list(types),
        machine_names=instance.machines,
        successor=np.array([number[task.next] for task in tasks], dtype=np.int64),
        type=kind,
        group=np.arange(len(tasks)) if instance.rule == "one-to-one" else kind,
        exclusive=instance.rule != "general",
        time=matrix_of([instance.times[name] for name in types], instance.machines, missing=np.inf),
        kept=1 - matrix_of([task.failure for task in tasks], instance.machines, missing=0),
    )


def _backward(tasks: Sequence[Task]) -> list[Task]:
    feeders: defaultdict[str | None, list[Task]] = defaultdict(list)
    for task in tasks:
        feeders[task.next].append(task)
    order, stack = [], feeders[None]
    while stack:
        order.append(stack.pop())
        stack += feeders.get(order[-1].name, ())
    return order
