"""The types of the arrays that solvers and kernels work on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


def matrix_of(tables: Sequence[dict[str, float] | float], machines: list[str], missing: float) -> Floats:
    """A row for each per-machine table."""
    column = {name: index for index, name in enumerate(machines)}
    matrix = np.full((len(tables), len(machines)), missing, dtype=np.float64)
    for row, table in zip(matrix, tables, strict=True):
        if not isinstance(table, dict):
            row[:] = table
        elif list(table) == machines:
            row[:] = list(table.values())
        else:
            row[[column[name] for name in table]] = list(table.values())
    return matrix


@dataclass(frozen=True, eq=False)
class TasksAndMachines:
    """The base of a problem's array form."""

    task_names: list[str]
    machine_names: list[str]

    @property
    def tasks(self) -> int:
        return len(self.task_names)

    @property
    def machines(self) -> int:
        return len(self.machine_names)
