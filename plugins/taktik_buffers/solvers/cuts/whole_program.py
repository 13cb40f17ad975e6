"""The master program in exact arithmetic, for costs with more digits than HiGHS can tell apart."""

from collections.abc import Callable, Mapping

import numpy as np

import taktik
from taktik_engines.mip import Outcome, Values

_LARGEST_SUM = 2**53


class WholeProgram:
    """Takes a program as `Mip` does, and solves it on CP-SAT."""

    def __init__(self, largest: int) -> None:
        self._largest = largest
        self._variables: list[tuple[int, int]] = []
        self._rows: list[tuple[Mapping[int, int], int]] = []

    def variable(self, upper: float, integer: bool, cost: int) -> int:
        self._variables.append((int(min(upper, self._largest)), cost))
        return len(self._variables) - 1

    def at_least(self, terms: Mapping[int, int], limit: int) -> None:
        self._rows.append((terms, limit))

    def solve(
        self,
        run: taktik.Run,
        start: Mapping[int, int],
        on_solution: Callable[[Values], object],
        on_bound: Callable[[int], object],
    ) -> Outcome:
        from ortools.sat.python import cp_model

        from taktik_engines import cpsat

        known = sum(cost * start[number] for number, (_, cost) in enumerate(self._variables))
        uppers = [min(upper, known // cost) if cost else upper for upper, cost in self._variables]
        if sum(upper * cost for upper, (_, cost) in zip(uppers, self._variables, strict=True)) > _LARGEST_SUM:
            return Outcome("stopped")
        model = cp_model.CpModel()
        counts = [model.new_int_var(0, upper, "") for upper in uppers]
        for number, upper in enumerate(uppers):
            model.add_hint(counts[number], min(upper, start[number]))
        for terms, limit in self._rows:
            model.add(sum(weight * counts[number] for number, weight in terms.items()) >= limit)
        model.minimize(sum(cost * counts[at] for at, (_, cost) in enumerate(self._variables) if uppers[at]))
        outcome = cpsat.solve(
            model,
            run,
            on_solution=lambda values: on_solution(np.array(values, dtype=np.float64)),
            on_bound=on_bound,
            parameters={"num_workers": 1, "linearization_level": 2},
        )
        return Outcome(outcome.status)
