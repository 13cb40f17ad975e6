"""A program as plain numbers, and the exact arithmetic on it. Whole numbers stay Python's, of any size."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]
Status = Literal["optimal", "infeasible", "stopped"]


@dataclass(frozen=True)
class Outcome:
    """`stopped` covers every end without a proof: the time limit, a stop request, numerical trouble.

    On a program of whole numbers, `optimal` and `infeasible` are exact. On any other they hold to within the
    margin that `bound` has, so only `bound` is fit to be claimed.
    """

    status: Status
    values: Values | None = None
    objective: float | None = None
    bound: float = -math.inf
    """No solution of the program is below this. It is an `int` for a program of whole numbers."""
    duals: Values | None = None
    """One value per constraint, for a linear program that was solved."""


class Variable(NamedTuple):
    lower: float
    upper: float
    is_integer: bool
    cost: float

    @property
    def magnitude(self) -> float:
        return max(abs(self.lower), abs(self.upper))


class Row(NamedTuple):
    """The sum of the terms is at most (-1), equal to (0) or at least (1) the limit."""

    terms: Mapping[int, float]
    sense: int
    limit: float

    def slack(self, values: Sequence[float]) -> float:
        """Negative if the values break the row."""
        excess = sum(weight * values[number] for number, weight in self.terms.items()) - self.limit
        return excess * self.sense if self.sense else -abs(excess)


@dataclass
class Program:
    variables: list[Variable] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def is_whole_row(self, row: Row) -> bool:
        return all(type(weight) is int and self.variables[number].is_integer for number, weight in row.terms.items())

    def is_whole(self) -> bool:
        """Whether it has integer variables and whole coefficients only."""
        has_whole_costs = all(variable.is_integer and type(variable.cost) is int for variable in self.variables)
        return has_whole_costs and all(map(self.is_whole_row, self.rows))

    def cost(self, values: Sequence[float]) -> float:
        return sum(variable.cost * value for variable, value in zip(self.variables, values, strict=True))

    def allows(self, values: Sequence[float]) -> bool:
        within = (one.lower <= value <= one.upper for one, value in zip(self.variables, values, strict=True))
        return all(within) and all(row.slack(values) >= 0 for row in self.rows)

    def highest_cost(self) -> float:
        """What no solution can exceed, by the limits of the variables alone."""
        return sum(one.cost * (one.upper if one.cost > 0 else one.lower) for one in self.variables if one.cost)

    def peak(self) -> int | None:
        """The variable of a min-max program: the only one with a cost, and no row gets tighter as it rises."""
        costed = [number for number, variable in enumerate(self.variables) if variable.cost]
        if len(costed) != 1 or self.variables[costed[0]].cost < 0:
            return None
        rows = [row for row in self.rows if costed[0] in row.terms]
        return costed[0] if all(row.sense * row.terms[costed[0]] > 0 for row in rows) else None

    def reduced(self) -> "Program":
        """The same integer solutions, with each row of whole numbers divided by their common factor."""
        return Program(self.variables, [_reduced(row) if self.is_whole_row(row) else row for row in self.rows])


def exact_number(value: float) -> float:
    """A Python `int` if the value is whole, and else a `float`."""
    return value if type(value) is int else int(value) if math.isfinite(value) and value == int(value) else float(value)


def _reduced(row: Row) -> Row:
    if not math.isfinite(row.limit):
        return row
    factor = math.gcd(*map(int, row.terms.values())) or 1
    floor, ceiling = math.floor(row.limit) // factor, -(-math.ceil(row.limit) // factor)
    if not row.sense and floor != ceiling:
        return Row({}, 0, 1)
    terms = row.terms if factor == 1 else {number: weight // factor for number, weight in row.terms.items()}
    return Row(terms, row.sense, ceiling if row.sense > 0 else floor)
