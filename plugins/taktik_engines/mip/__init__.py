"""The one adapter for linear and mixed-integer programs. It passes on only what it can vouch for.

HiGHS solves the program, and `scaling` says how far to trust it. Where that leaves a gap in a program of whole
numbers, CP-SAT closes it. So state a program in whole numbers if you can, however large, and claim `bound` as it is.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from taktik import Run
from taktik_engines.mip import highs
from taktik_engines.mip.program import Outcome, Program, Row, Status, Values, Variable, exact_number
from taktik_engines.mip.scaling import Scaled
from taktik_engines.mip.watch import Watch

__all__ = ["Mip", "Outcome", "Values"]

# With one of HiGHS's options among these, the caller is content with a solution that is not the best.
_EARLY_ENDS = {"mip_rel_gap", "mip_abs_gap", "mip_max_improving_sols"}


class Mip:
    """A program to minimise. It may be extended and solved again."""

    def __init__(self) -> None:
        self._program = Program()

    def variable(self, lower: float = 0, upper: float = math.inf, integer: bool = False, cost: float = 0) -> int:
        """Add a variable and return its number."""
        if integer:
            lower = math.ceil(lower) if math.isfinite(lower) else lower
            upper = math.floor(upper) if math.isfinite(upper) else upper
        self._program.variables.append(Variable(exact_number(lower), exact_number(upper), integer, exact_number(cost)))
        return len(self._program.variables) - 1

    def binary(self, cost: float = 0) -> int:
        return self.variable(0, 1, integer=True, cost=cost)

    def at_most(self, terms: Mapping[int, float], limit: float) -> int:
        """Require the sum of coefficient * variable to be at most `limit`; return the constraint's number."""
        return self._constrain(terms, -1, limit)

    def at_least(self, terms: Mapping[int, float], limit: float) -> int:
        return self._constrain(terms, 1, limit)

    def equal(self, terms: Mapping[int, float], value: float) -> int:
        return self._constrain(terms, 0, value)

    def solve(
        self,
        run: Run,
        *,
        start: Mapping[int, float] | None = None,
        seconds: float = math.inf,
        relaxed: bool = False,
        exact: bool = True,
        on_solution: Callable[[Values], object] | None = None,
        on_bound: Callable[[float], object] | None = None,
        options: Mapping[str, Any] | None = None,
    ) -> Outcome:
        """Solve within `seconds` and the run's time.

        `start` is a warm start; variables left out of it are zero. `on_solution` gets each better
        solution and `on_bound` each better bound, the last ones included. `options` go to HiGHS.
        Without `exact`, CP-SAT is never called, and a gap that HiGHS cannot vouch for closing stays open.
        """
        watch, options = Watch(run, seconds, on_solution, on_bound), options or {}
        if not self._program.variables:
            self.variable(0, 0, integer=not relaxed)
        if watch.is_due():
            return Outcome("stopped")
        is_mip = not relaxed and any(variable.is_integer for variable in self._program.variables)
        scaled = Scaled(self._program.reduced() if is_mip else self._program, is_mip)
        first = None if start is None or not is_mip else np.zeros(len(self._program.variables))
        if start is not None and first is not None:
            first[list(start)] = list(start.values())
        # Where HiGHS can only find solutions, it must leave time for the proof.
        leave = watch.seconds_left / 2 if exact and scaled.is_whole and not scaled.gives_bounds else 0.0
        status, duals = highs.solve(scaled, is_mip, first, options, watch, leave)
        if not scaled.is_whole:
            status = _status_of_real(scaled, status, is_mip)
        elif status == "infeasible" and scaled.proves_infeasibility:
            return Outcome("infeasible")
        elif watch.solution is not None and (watch.bound >= watch.objective or _EARLY_ENDS & options.keys()):
            status = "optimal" if watch.bound >= watch.objective or status == "optimal" else "stopped"
        elif exact and not watch.is_due() and (status != "stopped" or not scaled.proves_infeasibility):
            from taktik_engines.mip import whole

            status = whole.solve(scaled.original, watch, until_first=bool(_EARLY_ENDS & options.keys()))
        else:
            status = "stopped"
        return Outcome(status, watch.values, None if watch.solution is None else watch.objective, watch.bound, duals)

    def _constrain(self, terms: Mapping[int, float], sense: int, limit: float) -> int:
        weights = {int(number): exact_number(weight) for number, weight in terms.items() if weight}
        self._program.rows.append(Row(weights, sense, exact_number(limit)))
        return len(self._program.rows) - 1


def _status_of_real(scaled: Scaled, said: Status, is_mip: bool) -> Status:
    if said == "infeasible":
        return said if scaled.proves_infeasibility else "stopped"
    # The duals of a linear program are of use even without its bound.
    return said if scaled.gives_bounds or not is_mip else "stopped"
