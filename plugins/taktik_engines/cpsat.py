"""The one adapter for OR-Tools' CP-SAT. It passes on only the bounds that it can vouch for."""

import math
import re
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Protocol

from ortools.sat.python import cp_model

__all__ = ["Outcome", "solve"]

_POLL_SECONDS = 0.01
_PARAMETERS = {
    # Left alone, CP-SAT would take over Ctrl-C for the whole process.
    "catch_sigint_signal": False,
    # In 9.15 this step of the presolve adds coefficients in 32 bits, and then "proves" false optima.
    "presolve_inclusion_work_limit": 0,
    # It compares this gap in floating point, where two large objectives can look the same.
    "absolute_gap_limit": 0.0,
}
# Until the end, a bound comes as a float, which is off by a share of the model's largest number.
_ABSOLUTE_NOISE, _RELATIVE_NOISE = 1e-6, 1e-12
_LONG_NUMBER = re.compile(r"[0-9]{10,}")
_INFINITIES = {str(2**63 - 1), str(2**63)}


class Effort(Protocol):
    """What the adapter needs of a `taktik.Run`."""

    @property
    def workers(self) -> int: ...

    @property
    def seed(self) -> int: ...

    def should_stop(self) -> bool: ...


@dataclass(frozen=True)
class Outcome:
    status: Literal["optimal", "infeasible", "stopped"]
    conflicts: int = 0


def solve(
    model: cp_model.CpModel,
    run: Effort,
    *,
    on_solution: Callable[[Sequence[int]], object],
    on_bound: Callable[[int], object] | None = None,
    give_up: Callable[[], bool] = lambda: False,
    parameters: Mapping[str, Any] | None = None,
) -> Outcome:
    """Minimise a whole-number objective until the run should stop or `give_up()` is true.

    `on_solution` gets the values of each better solution, by the variables' `index`.
    """
    if run.should_stop():
        return Outcome("stopped")
    solver = cp_model.CpSolver()
    defaults = {**_PARAMETERS, "num_workers": run.workers, "random_seed": run.seed % 2**31}
    largest = 0 if on_bound is None else _largest_number(model)
    for name, value in {**defaults, **(parameters or {})}.items():
        if isinstance(value, list):
            getattr(solver.parameters, name).extend(value)
        else:
            setattr(solver.parameters, name, value)
    errors: list[BaseException] = []
    ended = threading.Event()

    def guarded(callback: Callable[..., object], *values: object) -> None:
        try:
            callback(*values)
        except BaseException as error:  # it must not unwind through C++
            errors.append(error)

    def pass_bound(bound: float) -> None:
        if on_bound is not None and math.isfinite(bound):
            on_bound(math.ceil(bound - _ABSOLUTE_NOISE - _RELATIVE_NOISE * max(abs(bound), largest)))

    class Solutions(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            guarded(on_solution, list(self.response_proto.solution))

    def watch() -> None:
        # No time limit is set: the run's clock stops while a kernel compiles, and CP-SAT's would not.
        while not ended.wait(_POLL_SECONDS):
            if errors or run.should_stop() or give_up():
                solver.stop_search()

    solver.best_bound_callback = lambda bound: guarded(pass_bound, bound)
    threading.Thread(target=watch, daemon=True).start()
    try:
        status = solver.solve(model, Solutions())
    finally:
        ended.set()
    if errors:
        raise errors[0]
    if status == cp_model.MODEL_INVALID:
        raise ValueError(f"CP-SAT refuses the model: {model.validate() or solver.solution_info()}")
    if status == cp_model.INFEASIBLE:
        return Outcome("infeasible", solver.num_conflicts)
    if on_bound is not None and status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        if model.proto.has_objective() and model.proto.objective.scaling_factor in (0, 1):
            offset = model.proto.objective.offset
            noise = 0 if abs(offset) < 2**53 else math.ulp(offset)
            on_bound(solver.response_proto.inner_objective_lower_bound + math.floor(offset - noise))
        else:
            pass_bound(solver.best_objective_bound)
    return Outcome("optimal" if status == cp_model.OPTIMAL else "stopped", solver.num_conflicts)


def _largest_number(model: cp_model.CpModel) -> int:
    """0 if all are under 10^9. The text covers every kind of constraint, and is quicker than a walk through them."""
    return max(map(int, set(_LONG_NUMBER.findall(str(model.proto))) - _INFINITIES), default=0)
