"""What a solve knows: the best checked solution, the bounds, and who broke a rule."""

import math
import numbers
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from taktik._errors import InputError, InvalidSolutionError
from taktik._interfaces.model import Instance, Solution
from taktik._interfaces.problem import Evaluation, Problem
from taktik._interfaces.result import Status
from taktik._solving.clock import Clock
from taktik.exact import plain
from taktik.memory import collector_paused
from taktik.wording import figure

Value = float | Fraction

# How far floating-point noise may lift a bound: in steps, and relative to its size.
_STEP_NOISE = Fraction(1, 10**6)
_RELATIVE_NOISE = Fraction(1, 10**12)


@dataclass(frozen=True)
class Author:
    name: str
    package: str


class Incumbent(NamedTuple):
    solution: Solution
    evaluation: Evaluation
    found_by: str

    @property
    def objective(self) -> Value:
        return self.evaluation.priorities[0]


class Step(NamedTuple):
    seconds: float
    author: Author
    objective: Value | None = None
    bound: Value | None = None


def checked(problem: Problem[Any, Any], instance: Instance, offered: object) -> tuple[Solution, Evaluation]:
    """The solution as a model, with the values that the problem's check computes."""
    with collector_paused():
        try:
            solution = problem.solution_model.parse(offered)
        except InputError as error:
            raise InvalidSolutionError(str(error.faults[0])) from None
        return solution, problem.check_priorities(instance, solution)


class Ledger:
    """Safe to share between threads. It takes no solver's word for a solution or its objective."""

    def __init__(self, problem: Problem[Any, Any], instance: Instance, clock: Clock) -> None:
        self.problem = problem
        self.instance = instance
        self.best: Incumbent | None = None
        self.bound: Value | None = None
        self.step: int | Fraction | None = None
        self.settled = False
        """Whether infeasibility is proved, or the optimum in every priority."""
        self.proved = 0
        """In how many priorities, from the first on, the best solution is proved optimal."""
        self.later_bounds: Sequence[Value] = ()
        """The problem's own, for the priorities after the first."""
        self.failures: dict[Author, str] = {}
        self.steps: list[Step] = []
        self._clock = clock
        self._bounds: dict[Author, Value] = {}
        self._given_bounds: dict[tuple[Author, tuple[Value, ...]], Value] = {}
        self._infeasible: dict[Author, str] = {}
        self._misses: list[tuple[float, str]] = []
        self._lock = threading.RLock()

    def record(self, offered: object, author: Author) -> Incumbent | None:
        """Check a solution, and return it if it is the new best."""
        solution, evaluation = checked(self.problem, self.instance, offered)
        with self._lock:
            if self.best is not None and evaluation.priorities >= self.best.evaluation.priorities:
                return None
            if self.best is None or evaluation.priorities[0] < self.best.objective:
                self.steps.append(Step(self._clock.seconds, author, objective=evaluation.priorities[0]))
            self.best = Incumbent(solution, evaluation, author.name)
            self._review()
            return self.best

    def raise_bound(self, value: Any, author: Author, given: tuple[Value, ...] = ()) -> None:
        if not isinstance(value, numbers.Real) or value != value or value == math.inf:
            self.fail(author, f"claimed the bound {value!r}, which is not a finite number")
        elif given:
            bound: Any = value
            with self._lock:
                self._given_bounds[author, given] = max(self._given_bounds.get((author, given), -math.inf), bound)
                self._review()
        elif value != -math.inf:
            bound = self._rounded(value)
            with self._lock:
                if author not in self.failures and bound > self._bounds.get(author, -math.inf):
                    self._bounds[author] = bound
                    self.steps.append(Step(self._clock.seconds, author, bound=bound))
                    self._review()

    def claim_infeasible(self, reason: str, author: Author) -> None:
        with self._lock:
            if author not in self.failures:
                self._infeasible[author] = reason
                self._review()

    def note_miss(self, distance: float, text: str) -> None:
        with self._lock:
            self._misses = [min([*self._misses, (distance, text)])]

    @property
    def nearest_miss(self) -> str | None:
        return next((text for _, text in self._misses), None)

    def fail(self, author: Author, rule: str) -> None:
        """Note a broken rule. Only the author's solutions stand, for they were checked."""
        with self._lock:
            self.failures.setdefault(author, rule)
            self._bounds.pop(author, None)
            self._infeasible.pop(author, None)
            self._review()

    def meets_bound(self, objective: Value) -> bool:
        if (bound := self.bound) is None:
            return False
        return objective - bound <= self.problem.tolerance * min(abs(float(objective)), abs(float(bound)))

    @property
    def reason(self) -> str | None:
        with self._lock:
            return next(iter(self._infeasible.values()), None)

    def state(self) -> tuple[Status, Incumbent | None, Value | None]:
        """The status, the best solution and the bound, all of one moment."""
        with self._lock:
            if self.best is None:
                return ("infeasible", None, None) if self._infeasible else ("unknown", None, self.bound)
            bound = None if self.bound is None else min(self.bound, self.best.objective)
            return "optimal" if self.proved else "feasible", self.best, bound

    def _rounded(self, value: Any) -> Value:
        if isinstance(value, numbers.Rational):
            bound = Fraction(int(value.numerator), int(value.denominator))
            return bound if self.step is None else math.ceil(bound / self.step) * self.step
        if self.step is None:
            return float(value)
        steps = Fraction(float(value)) / self.step
        noise = min(_STEP_NOISE + abs(steps) * _RELATIVE_NOISE, Fraction(1, 2))
        return math.ceil(steps - noise) * self.step

    def _review(self) -> None:
        if self.best is not None:
            objective = self.best.objective
            tolerance = self.problem.tolerance or (0 if self.step else _RELATIVE_NOISE)
            found = f"a checked solution has the {self.problem.priority_names(self.instance)[0]} {figure(objective)}"
            for author, bound in list(self._bounds.items()):
                if bound - objective > tolerance * abs(float(objective)):
                    self.failures.setdefault(author, f"claimed the false bound {figure(plain(bound))}: {found}")
                    del self._bounds[author]
            priorities = self.best.evaluation.priorities
            for (author, given), bound in self._given_bounds.items():
                if given == priorities[: len(given)] and (*given, bound) > priorities[: len(given) + 1]:
                    self.failures.setdefault(author, f"claimed the false bound {figure(bound)} on a later priority")
                    self._bounds.pop(author, None)
            for author in self._infeasible:
                self.failures.setdefault(author, f"claimed falsely that the instance is infeasible: {found}")
                self._bounds.pop(author, None)
            self._infeasible.clear()
        self.bound = max(self._bounds.values(), default=None)
        if self.best is None:
            self.settled = bool(self._infeasible)
        else:
            priorities = self.best.evaluation.priorities
            self.proved = next(
                (at for at in range(len(priorities)) if not self._is_met(priorities, at)), len(priorities)
            )
            self.settled = self.proved == len(priorities)

    def _is_met(self, priorities: tuple[Value, ...], at: int) -> bool:
        if at == 0:
            return self.meets_bound(priorities[0])
        claimed = self._given_bounds.items()
        bounds = [
            bound for (author, given), bound in claimed if given == priorities[:at] and author not in self.failures
        ]
        return priorities[at] in [*bounds, *self.later_bounds[at - 1 : at]]
