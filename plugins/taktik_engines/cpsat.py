"""The one adapter for OR-Tools' CP-SAT."""

import math
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from ortools.sat.python import cp_model

from taktik import Run

__all__ = ["Outcome", "solve"]

_POLL_SECONDS = 0.01


@dataclass(frozen=True)
class Outcome:
    status: Literal["optimal", "infeasible", "stopped"]
    conflicts: int = 0


def solve(
    model: cp_model.CpModel,
    run: Run,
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
    # Left alone, CP-SAT would take over Ctrl-C for the whole process.
    defaults = {"num_workers": run.workers, "random_seed": run.seed % 2**31, "catch_sigint_signal": False}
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
            on_bound(math.ceil(bound - 1e-6))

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
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        pass_bound(solver.best_objective_bound)
    return Outcome("optimal" if status == cp_model.OPTIMAL else "stopped", solver.num_conflicts)
