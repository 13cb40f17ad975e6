"""The solves that come before the main one, as when tasks are frozen or limits relaxed. All share one time limit."""

import threading
import time
from collections.abc import Callable
from typing import Any

from taktik._api.plugins import registry
from taktik._interfaces.model import Instance
from taktik._interfaces.result import Result
from taktik._solving.review import restated
from taktik.replanning import Budget, Relaxation

Solve = Callable[[Instance, str, float, Any], Result]
"""Of an instance, a solver, the seconds and a start."""

_LEAST_SHARE = 0.5


class Trials:
    def __init__(self, solve: Solve, time_limit: float, workers: int, seed: int, stop: threading.Event | None) -> None:
        self._solve, self._spent = solve, 0.0
        self.budget = Budget(time_limit, workers, seed, (stop or threading.Event()).is_set)
        self._relaxation: Relaxation | None = None

    @property
    def seconds_left(self) -> float:
        """For the main solve."""
        return max(self.budget.seconds - self._spent, _LEAST_SHARE * self.budget.seconds)

    def solve(self, instance: Instance, solver: str, share: float, start: Any) -> Any:
        """This is the `Trial` that a problem is given."""
        result = self._solve(instance, solver, share * self.budget.seconds, start)
        self._spent += result.seconds
        return result.solution

    def relax(self, instance: Instance, start: Any) -> tuple[Instance, Any]:
        problem, began, spent = registry().problem(instance.problem), time.monotonic(), self._spent
        budget = self.budget._replace(seconds=(1 - _LEAST_SHARE) * self.budget.seconds)
        can_relax = problem.can_relax(instance)
        self._relaxation = (
            problem.relax(instance, start, self.solve, budget) if can_relax else Relaxation(instance, start)
        )
        self._spent = spent + time.monotonic() - began
        return self._relaxation.instance, self._relaxation.start

    def settled(self, result: Result) -> Result:
        """The main solve's result. Its bound was for the widened limits, and does not hold once they are lifted."""
        if self._relaxation is None:
            return result
        if self._relaxation.settle is None or result.solution is None:
            return result.model_copy(update={"relaxed": []})
        instance, relaxed = self._relaxation.settle(result.instance, result.solution)
        result = restated(registry().problem(result.problem), instance, result)
        return result.model_copy(update={"relaxed": relaxed})
