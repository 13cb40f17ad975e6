"""The one adapter for linear and mixed-integer programs: PuLP 3 or 4, on HiGHS.

Variables and constraints are numbered, since PuLP rewrites characters in names. The status and
the bound are read from HiGHS, since PuLP can call a timed-out solve optimal.
"""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import highspy
import numpy as np
import pulp
from numpy.typing import NDArray

from taktik import Run

__all__ = ["Mip", "Outcome", "Values"]

Values = NDArray[np.float64]

_POLL_SECONDS = 0.005
_ROWS_BETWEEN_POLLS = 256
_OPTIONS = {
    "output_flag": False,
    # HiGHS fixes the number of threads for the process at its first solve; its MIP search uses one.
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 1e-9,
}


@dataclass(frozen=True)
class Outcome:
    """`stopped` covers every end without a proof: the time limit, a stop request, numerical trouble."""

    status: Literal["optimal", "infeasible", "stopped"]
    values: Values | None = None
    objective: float | None = None
    bound: float = -math.inf
    """A lower bound on this program's optimum, to within HiGHS's tolerances."""
    duals: Values | None = None
    """A value a constraint, for a linear program that was solved."""


class Mip:
    """A program to minimise. It may be extended and solved again."""

    def __init__(self) -> None:
        self._problem = pulp.LpProblem("taktik", pulp.LpMinimize)
        self._variables: list[Any] = []
        self._costs: list[float] = []
        self._has_integers = False
        self._rows: list[tuple[Mapping[int, float], int, float]] = []
        self._rows_built = 0

    def variable(self, lower: float = 0, upper: float = math.inf, integer: bool = False, cost: float = 0) -> int:
        """Add a variable and return its number."""
        number = len(self._variables)
        limits = [float(limit) if math.isfinite(limit) else None for limit in (lower, upper)]
        category = pulp.LpInteger if integer else pulp.LpContinuous
        # PuLP 3 orders the columns by name.
        self._variables.append(self._problem.add_variable(f"x{number:09}", *limits, category))
        self._costs.append(float(cost))
        self._has_integers |= integer
        return number

    def binary(self, cost: float = 0) -> int:
        return self.variable(0, 1, integer=True, cost=cost)

    def at_most(self, terms: Mapping[int, float], limit: float) -> int:
        """Require the sum of coefficient * variable to be at most `limit`; return the constraint's number."""
        return self._constrain(terms, pulp.LpConstraintLE, limit)

    def at_least(self, terms: Mapping[int, float], limit: float) -> int:
        return self._constrain(terms, pulp.LpConstraintGE, limit)

    def equal(self, terms: Mapping[int, float], value: float) -> int:
        return self._constrain(terms, pulp.LpConstraintEQ, value)

    def solve(
        self,
        run: Run,
        *,
        start: Mapping[int, float] | None = None,
        seconds: float = math.inf,
        relaxed: bool = False,
        on_solution: Callable[[Values], object] | None = None,
        on_bound: Callable[[float], object] | None = None,
        options: Mapping[str, Any] | None = None,
    ) -> Outcome:
        """Solve within `seconds` and the run's time.

        `start` is a warm start; variables left out of it are zero. `on_solution` gets each better
        solution and `on_bound` each better bound, the last ones included. `options` go to HiGHS.
        """
        watch = _Watch(run, seconds, on_solution, on_bound)
        is_mip = self._has_integers and not relaxed
        if not self._build(watch):
            return Outcome("stopped")
        first = None if start is None or not is_mip else np.zeros(len(self._variables))
        if start is not None and first is not None:
            first[list(start)] = list(start.values())
        settings = {**_OPTIONS, "random_seed": run.seed % 2**31, **(options or {})}
        try:
            self._problem.solve(_Highs(is_mip, settings, first, watch))
        except _Solved as solved:
            return watch.finish(_outcome(solved.highs, is_mip))
        raise RuntimeError("PuLP did not hand the program to HiGHS")

    def _constrain(self, terms: Mapping[int, float], sense: int, limit: float) -> int:
        self._rows.append((dict(terms), sense, float(limit)))
        return len(self._rows) - 1

    def _build(self, watch: "_Watch") -> bool:
        if not self._variables:
            self.variable(0, 0)
        for terms, sense, limit in self._rows[self._rows_built :]:
            if self._rows_built % _ROWS_BETWEEN_POLLS == 0 and watch.is_due():
                return False
            total = self._expression(terms or {0: 0.0})
            if sense == pulp.LpConstraintEQ:
                self._problem += total == limit
            else:
                self._problem += total <= limit if sense == pulp.LpConstraintLE else total >= limit
            self._rows_built += 1
        # Zero costs too, or PuLP 3 would drop a variable that no constraint uses.
        self._problem.setObjective(self._expression(dict(enumerate(self._costs))))
        return not watch.is_due()

    def _expression(self, terms: Mapping[int, float]) -> Any:
        pairs = [(self._variables[number], float(value)) for number, value in terms.items()]
        return getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)(pairs)


class _Watch:
    """Passes on what HiGHS finds while it runs, and interrupts it when the run should stop."""

    def __init__(
        self,
        run: Run,
        seconds: float,
        on_solution: Callable[[Values], object] | None,
        on_bound: Callable[[float], object] | None,
    ) -> None:
        self._run = run
        self._leave = max(0.0, run.seconds_left - seconds)
        self._on_solution = on_solution
        self._on_bound = on_bound
        self._bound = -math.inf
        self._next_poll = 0.0
        self._due = False
        self._error: BaseException | None = None

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._run.seconds_left - self._leave)

    def is_due(self) -> bool:
        return self._error is not None or self._run.should_stop() or self.seconds_left <= 0

    def poll(self, event: Any) -> None:
        if time.monotonic() >= self._next_poll:
            self._next_poll = time.monotonic() + _POLL_SECONDS
            self._due = self.is_due()
        if self._due:
            event.interrupt()

    def poll_search(self, event: Any) -> None:
        self._guarded(self._pass_bound, event.data_out.mip_dual_bound)
        self.poll(event)

    def improved(self, event: Any) -> None:
        self._guarded(self._on_solution, np.array(event.data_out.mip_solution))

    def finish(self, outcome: Outcome) -> Outcome:
        if self._error is not None:
            raise self._error
        if outcome.values is not None and self._on_solution is not None:
            self._on_solution(outcome.values)
        self._pass_bound(outcome.bound)
        return outcome

    def _pass_bound(self, bound: float) -> None:
        if self._bound < bound < math.inf and self._on_bound is not None:
            self._bound = bound
            self._on_bound(bound)

    def _guarded(self, callback: Callable[[Any], object] | None, value: object) -> None:
        try:
            if callback is not None and self._error is None:
                callback(value)
        except BaseException as error:  # it must not unwind through C++
            self._error = error


class _Solved(BaseException):
    """Leaves PuLP once HiGHS has run, before it misreads the status."""

    def __init__(self, highs: Any) -> None:
        self.highs = highs


class _Highs(pulp.HiGHS):  # type: ignore[misc]
    def __init__(self, is_mip: bool, settings: Mapping[str, Any], start: Values | None, watch: _Watch) -> None:
        super().__init__(mip=is_mip, msg=False)
        self._settings, self._start, self._watch = settings, start, watch

    def callSolver(self, lp: Any, **_: Any) -> None:
        highs, watch = lp.solverModel, self._watch
        for name, value in {**self._settings, "time_limit": watch.seconds_left}.items():
            if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise ValueError(f"HiGHS refuses the option {name} = {value!r}")
        if self._start is not None:
            highs.setSolution(len(self._start), np.arange(len(self._start), dtype=np.int32), self._start)
        if self.mip:
            highs.cbMipInterrupt.subscribe(watch.poll_search)
            highs.cbMipImprovingSolution.subscribe(watch.improved)
        else:
            highs.cbSimplexInterrupt.subscribe(watch.poll)
            highs.cbIpmInterrupt.subscribe(watch.poll)
        if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == highspy.HighsModelStatus.kNotset:
            highs.setOptionValue("threads", 0)  # other code in this process chose another number first
            highs.run()
        raise _Solved(highs)


def _outcome(highs: Any, is_mip: bool) -> Outcome:
    status, info, statuses = highs.getModelStatus(), highs.getInfo(), highspy.HighsModelStatus
    if status == statuses.kInfeasible:
        return Outcome("infeasible")
    optimal = status == statuses.kOptimal
    trusted = optimal or status in (statuses.kTimeLimit, statuses.kInterrupt, statuses.kSolutionLimit)
    if is_mip:
        bound = info.mip_dual_bound if trusted and info.mip_node_count >= 0 else -math.inf
    else:
        bound = info.objective_function_value if optimal else -math.inf
    bound = bound if math.isfinite(bound) else -math.inf
    if not optimal and info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Outcome("stopped", bound=bound)
    solution = highs.getSolution()
    duals = np.array(solution.row_dual) if optimal and not is_mip else None
    values = np.array(solution.col_value)
    return Outcome("optimal" if optimal else "stopped", values, info.objective_function_value, bound, duals)
