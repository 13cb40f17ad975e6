"""The caller's side of one solve: its time, its callbacks, and the best that has been passed to them."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from taktik import Run
from taktik_engines.mip.program import Values


class Watch:
    def __init__(
        self,
        run: Run,
        seconds: float,
        on_solution: Callable[[Values], object] | None,
        on_bound: Callable[[float], object] | None,
    ) -> None:
        self.run = run
        self.solution: Sequence[float] | None = None
        self.objective = math.inf
        self.bound = -math.inf
        self._leave = max(0.0, run.seconds_left - seconds)
        self._on_solution = on_solution
        self._on_bound = on_bound

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.run.seconds_left - self._leave)

    @property
    def values(self) -> Values | None:
        return None if self.solution is None else np.array(self.solution, dtype=np.float64)

    def is_due(self) -> bool:
        return self.run.should_stop() or self.seconds_left <= 0

    def found(self, solution: Sequence[float], objective: float) -> None:
        if objective <= self.objective and solution != self.solution:
            self.solution, self.objective = solution, objective
            if self._on_solution is not None:
                self._on_solution(np.array(solution, dtype=np.float64))

    def proved(self, bound: float) -> None:
        if bound > self.bound:
            self.bound = bound
            if self._on_bound is not None:
                self._on_bound(bound)
