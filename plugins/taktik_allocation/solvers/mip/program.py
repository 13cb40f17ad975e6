"""The mixed-integer program, in which each machine picks a range of units.

A machine pays for the fewest units of its range and works as if it held the most. That makes the
program a linear relaxation for any number of units, and exact where the ranges are single numbers.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np

import taktik
from taktik_allocation.data import ProblemData
from taktik_engines.arrays import Floats, Ints
from taktik_engines.mip import Mip, Outcome

# Times are scaled so that the ceiling is this, which keeps HiGHS's absolute tolerances out of sight.
_CEILING = 100.0


class Program:
    """Looks for a plan that ends by `ceiling`. `starts` holds the first number of each machine's ranges."""

    def __init__(self, data: ProblemData, starts: Sequence[set[int]], floor: float, ceiling: float) -> None:
        self._data, self._starts, self._floor, self._ceiling = data, starts, floor, ceiling
        self._mip = Mip()
        self._makespan = self._mip.variable(min(floor / ceiling, 1) * _CEILING, _CEILING, cost=1)
        self._placements: dict[int, tuple[int, int]] = {}
        self._paid: dict[int, float] = {}

    def build(self, barred: Sequence[Ints], run: taktik.Run) -> bool:
        """Leave out the assignments that are `barred`. Returns whether it finished in time."""
        for machine in range(self._data.machines):
            if run.should_stop():
                return False
            self._add_machine(machine)
        self._mip.at_most(self._paid, _CEILING)
        ways: list[dict[int, float]] = [{} for _ in range(self._data.tasks)]
        for variable, (task, _) in self._placements.items():
            ways[task][variable] = 1
        for terms in ways:
            self._mip.equal(terms, 1)
        for assignment in barred:
            same = {variable: 1 for variable, (task, at) in self._placements.items() if assignment[task] == at}
            self._mip.at_most(same, self._data.tasks - 1)
        return True

    def solve(self, run: taktik.Run, seconds: float, on_assignment: Callable[[Ints], object]) -> Outcome:
        def pass_bound(bound: float) -> None:
            # Up to the floor, which may be another solver's claim, it only repeats what the program was told.
            if (time := bound / _CEILING * self._ceiling) > self._floor:
                run.raise_bound(time)

        def pass_solution(values: Floats) -> None:
            on_assignment(self._assignment(values))

        return self._mip.solve(run, seconds=seconds, on_solution=pass_solution, on_bound=pass_bound)

    def _add_machine(self, machine: int) -> None:
        data, mip = self._data, self._mip
        load: dict[int, float] = {self._makespan: -1}
        switches = []
        for fewest, most in self._ranges(machine):
            times = data.fixed[:, machine] + data.scalable[:, machine] / most
            switch = mip.binary()
            switches.append(switch)
            self._paid[switch] = fewest / data.units * _CEILING
            own = {}
            for task in np.flatnonzero(times <= self._ceiling).tolist():
                variable = mip.binary()
                self._placements[variable] = task, machine
                own[variable] = times[task] / self._ceiling * _CEILING
                mip.at_most({variable: 1, switch: -1}, 0)
            mip.at_most({**own, switch: -_CEILING}, 0)
            load |= own
        mip.at_most(dict.fromkeys(switches, 1), 1)
        mip.at_most(load, 0)

    def _ranges(self, machine: int) -> Iterator[tuple[int, int]]:
        for fewest, following in pairwise([*sorted(self._starts[machine]), self._data.units + 1]):
            yield fewest, following - 1

    def _assignment(self, values: Floats) -> Ints:
        assignment = np.zeros(self._data.tasks, np.int64)
        for variable, (task, machine) in self._placements.items():
            if values[variable] > 0.5:
                assignment[task] = machine
        return assignment
