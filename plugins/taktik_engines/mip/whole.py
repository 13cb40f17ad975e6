"""Finishes a program of whole numbers on CP-SAT, where its digits are too many for HiGHS."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ortools.sat.python import cp_model

from taktik_engines import cpsat
from taktik_engines.limits import LARGEST_CP_SUM
from taktik_engines.mip.program import Program, Row, Status
from taktik_engines.mip.watch import Watch

_LARGEST_VALUE = 2**53  # the values go back as floats
_BASE = 2**20

Range = tuple[int, int]


class _TooLargeError(Exception):
    """A variable has no limit, or a sum does not fit CP-SAT's 64 bits."""


def solve(program: Program, watch: Watch, until_first: bool) -> Status:
    """Begin from the watch's solution, if it has one. Better solutions and bounds go to the watch."""
    try:
        model = _Model(_ranges(program, watch.objective))
        for row in program.rows:
            if watch.is_due():
                return "stopped"
            for terms, limit in _at_least_forms(row):
                model.at_least(terms, limit)
        model.minimise({number: int(variable.cost) for number, variable in enumerate(program.variables)})
    except _TooLargeError:
        return "stopped"
    for variable, value in zip(model.variables, watch.solution or (), strict=False):
        model.model.add_hint(variable, int(value))

    def found(values: Sequence[int]) -> None:
        solution = values[: len(program.variables)]
        watch.found(solution, program.cost(solution))

    return cpsat.solve(
        model.model,
        watch.run,
        on_solution=found,
        on_bound=watch.proved,
        give_up=lambda: watch.seconds_left <= 0,
        parameters={"num_workers": 1, "linearization_level": 2, "stop_after_first_solution": until_first},
    ).status


class _Model:
    def __init__(self, ranges: list[Range]) -> None:
        self.model = cp_model.CpModel()
        self.variables = [self.model.new_int_var(lower, upper, "") for lower, upper in ranges]
        self._ranges = ranges

    def at_least(self, terms: Mapping[int, int], limit: int) -> None:
        """A sum that is too large is written as in long addition: a row for each digit, and a carry to the next."""
        while (
            self._magnitude(terms) + abs(limit) >= LARGEST_CP_SUM and max(map(abs, terms.values()), default=0) > _BASE
        ):
            digits = {number: weight % _BASE for number, weight in terms.items()}
            reach = self._magnitude(digits) // _BASE + 1
            if reach > _LARGEST_VALUE:
                raise _TooLargeError
            carry = len(self.variables)
            self.variables.append(self.model.new_int_var(-reach - 1, reach, ""))
            self._ranges.append((-reach - 1, reach))
            self.model.add(self._sum({**digits, carry: -_BASE}) >= limit % _BASE)
            terms, limit = {**{number: weight // _BASE for number, weight in terms.items()}, carry: 1}, limit // _BASE
        if abs(limit) >= LARGEST_CP_SUM:
            raise _TooLargeError
        self.model.add(self._sum(terms) >= limit)

    def minimise(self, costs: Mapping[int, int]) -> None:
        self.model.minimize(self._sum(costs))

    def _magnitude(self, terms: Mapping[int, int]) -> int:
        return sum(abs(weight) * max(1, *map(abs, self._ranges[number])) for number, weight in terms.items())

    def _sum(self, terms: Mapping[int, int]) -> Any:
        if self._magnitude(terms) >= LARGEST_CP_SUM:
            raise _TooLargeError
        return cp_model.LinearExpr.weighted_sum([self.variables[number] for number in terms], list(terms.values()))


def _ranges(program: Program, known: float) -> list[Range]:
    """Each variable's limits, among the solutions that cost no more than the known one."""
    least = sum(one.cost * (one.lower if one.cost > 0 else one.upper) for one in program.variables if one.cost)
    ranges = []
    for lower, upper, _, cost in program.variables:
        if cost > 0 and math.isfinite(known - least):
            upper = min(upper, lower + (known - least) // cost)
        if max(abs(lower), abs(upper)) > _LARGEST_VALUE:
            raise _TooLargeError
        ranges.append((int(lower), int(upper)))
    if sum(max(map(abs, limits)) for limits in ranges) >= LARGEST_CP_SUM:
        raise _TooLargeError
    return ranges


def _at_least_forms(row: Row) -> Iterator[tuple[dict[int, int], int]]:
    for sign in [row.sense] if row.sense else [1, -1]:
        yield {number: sign * int(weight) for number, weight in row.terms.items()}, sign * int(row.limit)
