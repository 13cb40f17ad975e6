"""Dedicates machines to groups of tasks so that no group is left without one.

A group is a type, or a single task under `one-to-one`. Each group that has no machine yet holds
one in reserve; together the reservations are a matching.
"""

from __future__ import annotations

import copy

import numpy as np

import taktik
from taktik.wording import counted, listed, quoted
from taktik_engines.arrays import Flags
from taktik_mapping.data import NONE, ProblemData, data_of
from taktik_mapping.model import ProductionLine


class Dedication:
    def __init__(self, data: ProblemData) -> None:
        self.exclusive = data.exclusive
        self.owner = [NONE] * data.machines
        """The group that each machine is dedicated to."""
        self.open = np.zeros((data.groups, data.machines), dtype=bool)
        """By group, the machines that it is not known to be barred from."""
        self.open[data.group] = data.able
        self._holder = np.full(data.machines, NONE)
        self._held = [NONE] * data.groups
        self.contested: Flags | None = None
        """Machines that are too few for the groups that can use no others."""
        for group in range(data.groups if data.exclusive else 0):
            self.contested = self._hold_another(group, self.open[group].copy())
            if self.contested is not None:
                return

    def take(self, group: int, machine: int) -> bool:
        """Dedicate an open machine to the group, unless another group cannot do without it."""
        if not self.exclusive or self.owner[machine] == group:
            return True
        if not self.open[group, machine]:
            return False
        own = self._held[group]
        if own != NONE:
            self._holder[own] = NONE
        rival = int(self._holder[machine])
        if rival != NONE and (needed := self._hold_another(rival, self.open[rival].copy())) is not None:
            self.open[group] &= ~needed
            if own != NONE:
                self._holder[own] = group
            return False
        self._held[group] = self._holder[machine] = NONE
        self.owner[machine] = group
        self.open[:, machine] = False
        self.open[group, machine] = True
        return True

    def copy(self) -> Dedication:
        twin = copy.copy(self)
        vars(twin).update({name: copy.copy(value) for name, value in vars(self).items()})
        return twin

    def _hold_another(self, group: int, reached: Flags) -> Flags | None:
        """Move reservations along an augmenting path. If there is none, return the machines reached."""
        unheld = self._holder == NONE
        wanted_by = np.full(len(reached), group)
        queue, fresh = [], reached.copy()
        if self._held[group] != NONE:
            fresh[self._held[group]] = False
        while not (ends := fresh & unheld).any():
            queue += self._holder[fresh].tolist()
            if not queue:
                return reached
            holder = queue.pop()
            fresh = self.open[holder] & ~reached
            wanted_by[fresh] = holder
            reached |= fresh
        machine, mover = int(ends.argmax()), NONE
        while mover != group:
            mover = int(wanted_by[machine])
            self._holder[machine] = mover
            self._held[mover], machine = machine, self._held[mover]
        return None


@taktik.per_instance
def _first_dedication(instance: ProductionLine) -> Dedication:
    return Dedication(data_of(instance))


def new_dedication(instance: ProductionLine) -> Dedication:
    return _first_dedication(instance).copy()


def shortage(instance: ProductionLine) -> str | None:
    """Why the machines cannot serve every task under the rule, or None if they can."""
    data = data_of(instance)
    for name, times in zip(data.type_names, data.time, strict=True):
        if not np.isfinite(times).any():
            tasks = [task.name for task in instance.tasks if task.type == name]
            return f"no machine can take the type {quoted(name)}, which is needed for {listed(tasks)}"
    contested = _first_dedication(instance).contested
    if contested is None:
        return None
    confined = {
        name for name, times in zip(data.type_names, data.time, strict=True) if np.isinf(times[~contested]).all()
    }
    if instance.rule == "one-to-one":
        kind, rivals = "task", [task.name for task in instance.tasks if task.type in confined]
    else:
        kind, rivals = "type", [name for name in data.type_names if name in confined]
    machines = [data.machine_names[machine] for machine in np.flatnonzero(contested).tolist()]
    return (
        f"under the rule {quoted(instance.rule)} a machine takes one {kind}, but the {counted(len(rivals), kind)} "
        f"{listed(rivals)} compete for {counted(len(machines), 'machine')}: {listed(machines)}"
    )
