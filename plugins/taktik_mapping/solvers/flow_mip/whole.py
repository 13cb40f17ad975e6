"""The program for whole tasks: each on one machine.

A task's output on a machine is its binary plus a surplus, which makes up for the losses downstream
beyond the least. That keeps the link between binary and flow as tight as the failure rates allow.
"""

from collections import defaultdict

import numpy as np

import taktik
from taktik_engines.arrays import Floats, Ints
from taktik_engines.limits import UNTRUSTED_COEFFICIENT
from taktik_engines.mip import Mip
from taktik_mapping.data import NONE, data_of
from taktik_mapping.instance import Mapping
from taktik_mapping.placing import offer_mapping
from taktik_mapping.scaling import Scaled
from taktik_mapping.solvers.flow_mip.counting import most_tasks

_ROOM = 1 + 2e-7  # so that rounding cannot shut out the mapping that set the ceiling
_LEAST_SURPLUS = 1e-3  # a smaller limit would be lost among the tolerances
# The search supplies the mappings, so HiGHS can spend its time on the proof.
_NO_HEURISTICS = {
    "mip_heuristic_effort": 0.0,
    **{f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")},
}


class WholeProgram:
    def __init__(self, instance: Mapping, units: Scaled, run: taktik.Run) -> None:
        self._instance, self._data, self._units, self._run = instance, data_of(instance), units, run
        self._mip = Mip()
        self._period = self._mip.variable(0, _ROOM, cost=1)
        self._placed = np.zeros(units.usable.shape, dtype=np.int64)
        self._surplus = np.zeros(units.usable.shape, dtype=np.int64)
        self._serves: dict[tuple[int, int], int] = {}

    def solve(self) -> None:
        data, run = self._data, self._run
        for add, count in ((self._add_task, data.tasks), (self._add_machine, data.machines)):
            for index in range(count):
                if run.should_stop():
                    return
                add(index)
        self._mip.solve(
            run,
            start=self._values_of(data.encode(run.best)),
            on_solution=self._offer,
            on_bound=self._raise_bound,
            options=_NO_HEURISTICS,
        )

    def _add_task(self, task: int) -> None:
        mip, units = self._mip, self._units
        machines = np.flatnonzero(units.usable[task]).tolist()
        for machine in machines:
            fitting = 1 / max(units.work[task, machine], 1 / UNTRUSTED_COEFFICIENT)
            most = max(min(units.reach[task], fitting) - 1, _LEAST_SURPLUS)
            self._placed[task, machine] = placed = mip.binary()
            self._surplus[task, machine] = surplus = mip.variable(0, most)
            mip.at_most({surplus: 1, placed: -most}, 0)
        mip.equal(dict.fromkeys(self._placed[task, machines].tolist(), 1), 1)
        if (successor := self._data.successor[task]) != NONE:
            # The binaries of each task sum to 1, so they cancel out of the balance.
            balance = dict.fromkeys(self._surplus[task, machines].tolist(), 1.0)
            for machine in np.flatnonzero(units.usable[successor]).tolist():
                gain = min(units.gain[successor, machine], UNTRUSTED_COEFFICIENT)
                balance |= {self._placed[successor, machine]: 1 - gain, self._surplus[successor, machine]: -gain}
            mip.at_least(balance, 0)

    def _add_machine(self, machine: int) -> None:
        mip, data = self._mip, self._data
        tasks = np.flatnonzero(self._units.usable[:, machine]).tolist()
        mip.at_most({**self._load(machine, tasks), self._period: -1}, 0)
        if self._instance.rule == "one-to-one":
            mip.at_most(dict.fromkeys(self._placed[tasks, machine].tolist(), 1), 1)
        elif data.exclusive:
            by_type = defaultdict(list)
            for task in tasks:
                by_type[int(data.type[task])].append(task)
            for kind, own in by_type.items():
                self._serves[kind, machine] = serves = mip.binary()
                placed = self._placed[own, machine].tolist()
                mip.at_most({**self._load(machine, own), serves: -_ROOM}, 0)
                mip.at_most({**dict.fromkeys(placed, 1), serves: -most_tasks(self._units.work[own, machine], 1)}, 0)
                for one in placed:
                    mip.at_most({one: 1, serves: -1}, 0)
            mip.at_most({self._serves[kind, machine]: 1 for kind in by_type}, 1)

    def _load(self, machine: int, tasks: list[int]) -> dict[int, float]:
        work = self._units.work[:, machine]
        return {part[task, machine]: work[task] for task in tasks for part in (self._placed, self._surplus)}

    def _values_of(self, machine: Ints) -> dict[int, float]:
        data = self._data
        kept, tasks = data.kept_on(machine), np.arange(data.tasks)
        surplus = np.maximum(data.inputs(kept) * kept / data.least_output - 1, 0)
        dedicated = self._serves.keys() & set(zip(data.type.tolist(), machine.tolist(), strict=True))
        return {
            **dict.fromkeys(self._placed[tasks, machine].tolist(), 1),
            **dict(zip(self._surplus[tasks, machine].tolist(), surplus.tolist(), strict=True)),
            **{self._serves[pair]: 1 for pair in dedicated},
            self._period: data.objective(machine) / self._units.ceiling,
        }

    def _offer(self, values: Floats) -> None:
        machine = np.where(self._units.usable, values[self._placed], -1).argmax(axis=1)
        offer_mapping(self._instance, self._run, machine)

    def _raise_bound(self, bound: float) -> None:
        self._run.raise_bound(min(bound, 1) * self._units.ceiling)
