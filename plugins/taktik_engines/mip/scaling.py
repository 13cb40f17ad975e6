"""The program as HiGHS gets it, and how far its claims about it can be trusted.

HiGHS works in floating point, with tolerances. On five-digit sizes it now and then calls a solution optimal that
is one unit off, and on 14-digit rows it loses solutions that just meet them. So the magnitudes decide:

| the program | what HiGHS can vouch for |
| --- | --- |
| Small whole numbers | The bound, to the last unit while it is under 100,000; and `infeasible`. |
| Real numbers of moderate size | The bound less a relative 2e-7. |
| Large numbers in the costs, or in the rows of a min-max | The bound less a relative 1e-5. |
| Large numbers in any other row | Nothing: an error there changes which solutions exist. |

No margin covers its rare gross errors on near ties, one in some thousand tiny programs. So a bound
of the second or third kind also takes two runs with different settings, and the lower one counts.
"""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from taktik_engines.mip.program import Program, Row, Values, Variable

_LARGEST_WHOLE_COEFFICIENT = 2_000
_LARGEST_REAL_COEFFICIENT = 10_000
_LARGEST_VALUE = 10**6
_LARGEST_PEAK = 10**5
_SCALED_MAGNITUDE = 1_000
_FINE_MARGIN, _COARSE_MARGIN = 2e-7, 1e-5
_TOLERANCE = 1e-8
_DROPPED_COEFFICIENT = 1e-9  # HiGHS takes anything smaller for 0
_LEAST_COST = 1e-3


class Scaled:
    """A program with its large numbers divided down, and the way back from HiGHS's answers."""

    def __init__(self, original: Program, is_mip: bool) -> None:
        self.original = original
        self.is_whole = is_mip and original.is_whole()
        self._largest = _LARGEST_WHOLE_COEFFICIENT if self.is_whole else _LARGEST_REAL_COEFFICIENT
        self._peak, self._peak_unit = self._large_peak(is_mip)
        variables = list(original.variables)
        if self._peak is not None:
            lower, upper, _, cost = variables[self._peak]
            variables[self._peak] = Variable(lower / self._peak_unit, upper / self._peak_unit, False, cost)
        self._row_units = [self._unit_of(row) for row in original.rows]
        rows = list(map(self._divided, original.rows, self._row_units))

        dearest = max((abs(variable.cost) for variable in variables), default=0)
        self._step = (math.gcd(*(int(variable.cost) for variable in variables)) or 1) if self.is_whole else 1
        has_odd_costs = dearest > self._largest * self._step or 0 < dearest < _LEAST_COST
        cost_unit = dearest / _SCALED_MAGNITUDE if has_odd_costs else self._step
        self.program = Program([one._replace(cost=one.cost / cost_unit) for one in variables], rows)
        self._objective_unit = cost_unit * self._peak_unit

        self.gives_bounds = all(map(self._is_moderate, rows)) and _are_moderate(
            limit for variable in variables for limit in variable[:2]
        )
        self.proves_infeasibility = self.gives_bounds and self._peak is None
        self.is_exact = self.is_whole and self.proves_infeasibility and not has_odd_costs
        is_coarse = self.is_whole or has_odd_costs or self._peak is not None
        self._margin = _COARSE_MARGIN if is_coarse else _FINE_MARGIN
        # The margin is a share of the bound, or of this if that is more.
        self._least_magnitude = dearest / cost_unit * (1 if self._peak is None else _SCALED_MAGNITUDE)

    def options(self) -> dict[str, Any]:
        """HiGHS stops at a gap that it could not vouch for closing, and keeps its tolerances within the margin."""
        if self.is_whole:
            return {} if self.is_exact else {"mip_rel_gap": self._margin * self.gives_bounds}
        tolerances = {"mip_feasibility_tolerance": _TOLERANCE, "primal_feasibility_tolerance": _TOLERANCE}
        return tolerances if self.gives_bounds else {}

    def safe_bound(self, claimed: float) -> float:
        """A bound on the original program, from one that HiGHS claims for the scaled one."""
        if not self.gives_bounds or not math.isfinite(claimed):
            return -math.inf
        bound = (claimed - self._margin * max(abs(claimed), self._least_magnitude, 1)) * self._objective_unit
        return math.ceil(bound / self._step) * self._step if self.is_whole else bound

    def to_highs(self, values: Values) -> Values:
        scaled = values.copy()
        if self._peak is not None:
            scaled[self._peak] /= self._peak_unit
        return scaled

    def solution(self, values: Values) -> list[float] | None:
        """HiGHS's values in the original's units. A program of whole numbers gets exact ones, or none."""
        found: list[float] = values.tolist()
        if self._peak is not None:
            found[self._peak] *= self._peak_unit
        if not self.is_whole:
            return found
        found = [round(value) for value in found]
        if self._peak is not None:
            rows = [row for row in self.original.rows if self._peak in row.terms]
            needs = (found[self._peak] - row.slack(found) // abs(row.terms[self._peak]) for row in rows)
            found[self._peak] = max([self.original.variables[self._peak].lower, *needs])
        return found if self.original.allows(found) else None

    def duals(self, scaled: Values) -> Values:
        return scaled * self._objective_unit / np.array(self._row_units, dtype=np.float64)

    def _large_peak(self, is_mip: bool) -> tuple[int | None, float]:
        """The peak of a min-max with large numbers, which becomes a real variable; and its unit."""
        peak = self.original.peak()
        if peak is None or (is_mip and not self.is_whole and self.original.variables[peak].is_integer):
            return None, 1
        lower, upper, _, _ = self.original.variables[peak]
        rows = [(row, abs(row.terms[peak])) for row in self.original.rows if peak in row.terms]
        heaviest = max((max(map(abs, row.terms.values())) / own for row, own in rows), default=0)
        limits = [lower, upper, *(row.limit / own for row, own in rows)]
        farthest = max((abs(limit) for limit in limits if math.isfinite(limit)), default=0)
        if heaviest <= self._largest and farthest <= _LARGEST_PEAK:
            return None, 1
        return peak, max(farthest, heaviest if upper == math.inf else 1) / _SCALED_MAGNITUDE

    def _unit_of(self, row: Row) -> float:
        if self._peak is not None and self._peak in row.terms:
            return abs(row.terms[self._peak]) * self._peak_unit
        # Rows of real numbers keep the scale that their author gave them, since the tolerances are absolute.
        heaviest = max(map(abs, row.terms.values()), default=0)
        return heaviest / _LARGEST_VALUE if self.is_whole and heaviest > _LARGEST_VALUE else 1

    def _divided(self, row: Row, unit: float) -> Row:
        if unit == 1 and self._peak not in row.terms:
            return row
        terms = {number: weight / unit for number, weight in row.terms.items()}
        if self._peak is not None and self._peak in terms:
            terms[self._peak] *= self._peak_unit
        return Row(terms, row.sense, row.limit / unit)

    def _is_moderate(self, row: Row) -> bool:
        weights = list(map(abs, row.terms.values()))
        if max(weights, default=0) > self._largest or not _are_moderate([row.limit]):
            return False
        if min(weights, default=1) > _DROPPED_COEFFICIENT:
            return True
        # Dropping a term is harmless if it could only have tightened the row, or if it stays tiny.
        variables = self.original.variables
        return all(
            (variables[number].lower >= 0 and weight * row.sense < 0)
            or abs(weight) * variables[number].magnitude <= _TOLERANCE
            for number, weight in row.terms.items()
            if abs(weight) <= _DROPPED_COEFFICIENT
        )


def _are_moderate(limits: Iterable[float]) -> bool:
    return all(abs(limit) <= _LARGEST_VALUE or abs(limit) == math.inf for limit in limits)
