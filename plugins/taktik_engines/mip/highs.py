"""Runs HiGHS, through PuLP 3 or 4.

Variables and constraints are numbered, since PuLP rewrites characters in names. The status and
the bound are read from HiGHS, since PuLP can call a timed-out solve optimal.
"""

import math
import time
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import highspy
import numpy as np
import pulp

from taktik_engines.mip.program import Status, Values
from taktik_engines.mip.scaling import Scaled
from taktik_engines.mip.watch import Watch

_POLL_SECONDS = 0.005
_ROWS_BETWEEN_POLLS = 256
_LARGEST_ACCEPTED = 1e15
_OPTIONS = {
    "output_flag": False,
    # HiGHS fixes the number of threads for the process at its first solve; its MIP search uses one.
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 1e-9,
}


class Verdict(NamedTuple):
    """What HiGHS says, which need not be true."""

    status: Status
    duals: Values | None = None


def solve(
    scaled: Scaled, is_mip: bool, start: Values | None, options: Mapping[str, Any], watch: Watch, leave: float
) -> Verdict:
    """Solve until the watch has `leave` seconds left. Solutions and safe bounds go to the watch."""
    settings = {**_OPTIONS, **scaled.options(), "random_seed": watch.run.seed % 2**31, **options}
    if not is_mip or scaled.is_exact or not scaled.gives_bounds:
        return _run(_Highs(scaled, is_mip, settings, start, watch, leave, watch.proved))
    bounds = [-math.inf]
    first = _run(_Highs(scaled, is_mip, settings, start, watch, watch.seconds_left / 2, bounds.append))
    highest, start = max(bounds), start if watch.values is None else watch.values
    settings |= {"presolve": "off", "random_seed": (watch.run.seed + 1) % 2**31}
    second = _run(_Highs(scaled, is_mip, settings, start, watch, leave, lambda low: watch.proved(min(low, highest))))
    if "stopped" in (first.status, second.status):
        return Verdict("stopped")
    return first if first.status == second.status else Verdict("optimal")


def _run(solver: "_Highs") -> Verdict:
    if (problem := _problem(solver.scaled, solver.watch)) is None:
        return Verdict("stopped")
    try:
        problem.solve(solver)
    except _Solved as solved:
        return solver.verdict(solved.highs)
    raise RuntimeError("PuLP did not hand the program to HiGHS")


def _problem(scaled: Scaled, watch: Watch) -> Any:
    """None on a stop, or if HiGHS would refuse a coefficient."""
    problem = pulp.LpProblem("taktik", pulp.LpMinimize)
    variables: list[Any] = []

    def expression(terms: Mapping[int, float]) -> Any:
        pairs = [(variables[number], float(value)) for number, value in terms.items()]
        return getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)(pairs)

    for number, variable in enumerate(scaled.program.variables):
        limits = [float(limit) if math.isfinite(limit) else None for limit in variable[:2]]
        category = pulp.LpInteger if variable.is_integer else pulp.LpContinuous
        # PuLP 3 orders the columns by name.
        variables.append(problem.add_variable(f"x{number:09}", *limits, category))
    for number, (terms, sense, limit) in enumerate(scaled.program.rows):
        is_refused = not scaled.gives_bounds and any(abs(weight) >= _LARGEST_ACCEPTED for weight in terms.values())
        if is_refused or (number % _ROWS_BETWEEN_POLLS == 0 and watch.is_due()):
            return None
        total, limit = expression(terms or {0: 0.0}), float(limit)
        problem += total == limit if not sense else total <= limit if sense < 0 else total >= limit
    # Zero costs too, or PuLP 3 would drop a variable that no constraint uses.
    problem.setObjective(expression({number: one.cost for number, one in enumerate(scaled.program.variables)}))
    return None if watch.is_due() else problem


class _Solved(BaseException):
    """Leaves PuLP once HiGHS has run, before it misreads the status."""

    def __init__(self, highs: Any) -> None:
        self.highs = highs


class _Highs(pulp.HiGHS):  # type: ignore[misc]
    def __init__(
        self,
        scaled: Scaled,
        is_mip: bool,
        settings: Mapping[str, Any],
        start: Values | None,
        watch: Watch,
        leave: float,
        on_bound: Callable[[float], object],
    ) -> None:
        super().__init__(mip=is_mip, msg=False)
        self.scaled, self._settings, self._start, self.watch, self._leave = scaled, settings, start, watch, leave
        self._on_bound = on_bound
        self._next_poll = 0.0
        self._is_due = False
        self._error: BaseException | None = None

    def callSolver(self, lp: Any, **_: Any) -> None:
        highs, seconds = lp.solverModel, max(0.0, self.watch.seconds_left - self._leave)
        for name, value in {**self._settings, "time_limit": seconds}.items():
            if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise ValueError(f"HiGHS refuses the option {name} = {value!r}")
        if self._start is not None:
            start = self.scaled.to_highs(self._start)
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        if self.mip:
            highs.cbMipInterrupt.subscribe(self._poll_search)
            highs.cbMipImprovingSolution.subscribe(
                lambda event: self._guarded(self._found, event.data_out.mip_solution)
            )
        else:
            highs.cbSimplexInterrupt.subscribe(self._poll)
            highs.cbIpmInterrupt.subscribe(self._poll)
        if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == highspy.HighsModelStatus.kNotset:
            highs.setOptionValue("threads", 0)  # other code in this process chose another number first
            highs.run()
        raise _Solved(highs)

    def verdict(self, highs: Any) -> Verdict:
        if self._error is not None:
            raise self._error
        status, info = highs.getModelStatus(), highs.getInfo()
        if status == highspy.HighsModelStatus.kInfeasible:
            if not self.scaled.is_exact:  # a solution that HiGHS has lost lies within the margin of a limit
                self._proved(self.scaled.program.highest_cost())
            return Verdict("infeasible")
        is_optimal = status == highspy.HighsModelStatus.kOptimal
        if is_optimal or info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            self._found(highs.getSolution().col_value)
        if not is_optimal:  # its last bound is rounded up already, noise and all; those that came before are not
            return Verdict("stopped")
        self._proved(info.mip_dual_bound if self.mip else info.objective_function_value)
        return Verdict("optimal", None if self.mip else self.scaled.duals(np.array(highs.getSolution().row_dual)))

    def _found(self, values: Any) -> None:
        if (solution := self.scaled.solution(np.array(values))) is not None:
            self.watch.found(solution, self.scaled.original.cost(solution))

    def _proved(self, claimed: float) -> None:
        self._on_bound(self.scaled.safe_bound(claimed))

    def _poll(self, event: Any) -> None:
        if time.monotonic() >= self._next_poll:
            self._next_poll = time.monotonic() + _POLL_SECONDS
            self._is_due = self._error is not None or self.watch.is_due()
        if self._is_due:
            event.interrupt()

    def _poll_search(self, event: Any) -> None:
        self._guarded(self._proved, event.data_out.mip_dual_bound)
        self._poll(event)

    def _guarded(self, callback: Callable[[Any], object], value: object) -> None:
        try:
            if self._error is None:
                callback(value)
        except BaseException as error:  # it must not unwind through C++
            self._error = error
