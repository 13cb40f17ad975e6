"""The program for shared tasks: it solves `split`, and bounds the same line without it.

It maximises the throughput, the products finished within the ceiling. Every machine then has a capacity
of 1, which a binary hands to one group without any big M.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import taktik
from taktik_engines.arrays import Flags, Floats
from taktik_engines.limits import UNTRUSTED_COEFFICIENT
from taktik_engines.mip import Mip
from taktik_mapping.bounds import priced_bound
from taktik_mapping.data import LARGEST, NONE, data_of
from taktik_mapping.instance import Mapping
from taktik_mapping.scaling import Scaled

_LIGHT = 1e-3  # work so small that the capacity alone would not tie it to the binary
_NEGLIGIBLE_SHARE = 1e-10
_LOWEST_PRICE = 1e-15
_HIGHEST_THROUGHPUT = 1e4


class Relaxation(NamedTuple):
    bound: float
    """On the mappings that keep to the program's pairs."""
    loads: Floats
    """By task and machine."""


class SharedProgram:
    def __init__(self, instance: Mapping, units: Scaled, run: taktik.Run, allowed: Flags | None = None) -> None:
        """`allowed` restricts it to some pairs; then only the relaxation may be solved."""
        self._instance, self._data, self._units, self._run = instance, data_of(instance), units, run
        self._usable = units.usable if allowed is None else allowed
        self._mip = Mip()
        floor = max(float(run.bound or 0), units.ceiling / _HIGHEST_THROUGHPUT)
        self._top_throughput = 1.01 * units.ceiling / floor
        self._throughput = self._mip.variable(0, self._top_throughput, cost=-1)
        self._output = np.zeros(units.usable.shape, dtype=np.int64)
        self._serves: list[dict[int, int]] = []
        self._capacities: list[list[int]] = []
        self._is_built = all(not run.should_stop() for _ in self._build())

    def solve_relaxed(self, seconds: float = math.inf) -> Relaxation | None:
        """Let machines divide their time among groups."""
        if not self._is_built:
            return None
        outcome = self._mip.solve(self._run, relaxed=True, seconds=seconds)
        if outcome.values is not None and not any(self._serves):
            self._offer(outcome.values)
        if outcome.values is None or outcome.duals is None:
            return None
        # Any prices give a true bound, however far off HiGHS is.
        prices = np.array([abs(outcome.duals[rows]).max() for rows in self._capacities]) + _LOWEST_PRICE
        bound = min(priced_bound(self._data, prices, self._usable)[0], self._units.ceiling)
        return Relaxation(bound, self._made(outcome.values) * np.minimum(self._units.work, UNTRUSTED_COEFFICIENT))

    def solve(self) -> None:
        if self._is_built and any(self._serves):
            self._mip.solve(
                self._run,
                start=self._values_of_best(),
                on_solution=self._offer,
                on_bound=self._raise_bound,
            )

    def _build(self) -> Iterator[None]:
        for task in range(self._data.tasks):
            self._add_task(task)
            yield
        for machine in range(self._data.machines):
            self._add_machine(machine)
            yield

    def _add_task(self, task: int) -> None:
        machines = np.flatnonzero(self._usable[task])
        self._output[task, machines] = [self._mip.variable() for _ in machines]
        balance = dict.fromkeys(self._output[task, machines].tolist(), 1.0)
        if (successor := self._data.successor[task]) == NONE:
            balance[self._throughput] = -1
        else:
            usable = self._usable[successor]
            gains = np.minimum(self._units.gain[successor, usable], UNTRUSTED_COEFFICIENT)
            balance |= zip(self._output[successor, usable].tolist(), (-gains).tolist(), strict=True)
        self._mip.equal(balance, 0)

    def _add_machine(self, machine: int) -> None:
        mip, units = self._mip, self._units
        work, output = np.minimum(units.work[:, machine], UNTRUSTED_COEFFICIENT), self._output[:, machine]
        tasks = np.flatnonzero(self._usable[:, machine]).tolist()
        by_group = defaultdict(list)
        for task in tasks:
            by_group[int(self._data.group[task])].append(task)
        if not self._data.exclusive or len(by_group) < 2:
            self._serves.append({})
            self._capacities.append([mip.at_most({output[task]: work[task] for task in tasks}, 1)])
            return
        serves = {group: mip.binary() for group in by_group}
        self._serves.append(serves)
        self._capacities.append([])
        mip.at_most(dict.fromkeys(serves.values(), 1), 1)
        for group, own in by_group.items():
            load = {output[task]: work[task] for task in own}
            self._capacities[-1].append(mip.at_most({**load, serves[group]: -1}, 0))
            for task in own:
                most = min(units.reach[task], UNTRUSTED_COEFFICIENT) * self._top_throughput
                if work[task] < _LIGHT and work[task] * most < 1:
                    mip.at_most({output[task]: 1, serves[group]: -most}, 0)

    def _made(self, values: Floats) -> Floats:
        return np.where(self._usable, values[self._output].clip(0), 0)

    def _values_of_best(self) -> dict[int, float]:
        data, shares = self._data, self._data.encode_shares(self._run.best)
        throughput = self._units.ceiling / float(self._run.best_objective or math.inf)
        made = (
            (data.inputs((shares * data.kept).sum(axis=1)) / data.least_output)[:, None]
            * shares
            * data.kept
            * throughput
        )
        values = {self._throughput: throughput}
        for task, machine in zip(*np.nonzero(shares * self._usable), strict=True):
            values[self._output[task, machine]] = made[task, machine]
            if self._serves[machine]:
                values[self._serves[machine][data.group[task]]] = 1
        return values

    def _offer(self, values: Floats) -> None:
        if not self._instance.split:
            return
        data, made = self._data, self._made(values)
        for machine, serves in enumerate(self._serves):
            if serves:
                made[data.group != max(serves, key=lambda group: values[serves[group]]), machine] = 0
        # A trace within HiGHS's tolerance on a very slow machine would set the period.
        made[made * np.where(self._usable, self._units.work, 0) > 2] = 0
        shares = made / data.kept
        shares[shares < _NEGLIGIBLE_SHARE * shares.sum(axis=1, keepdims=True)] = 0
        if shares.any(axis=1).all():
            shares /= shares.sum(axis=1, keepdims=True)
            if data.inputs((shares * data.kept).sum(axis=1)).max() <= LARGEST:
                self._run.offer(data.decode_shares(shares))

    def _raise_bound(self, bound: float) -> None:
        throughput = max(-bound, 1)
        if throughput < self._top_throughput:
            self._run.raise_bound(self._units.ceiling / throughput)
