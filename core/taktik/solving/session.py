"""One solve: the state that its solvers share, and the thread that watches over them."""

from __future__ import annotations

import threading
from collections import Counter, deque
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from taktik.errors import DeclinedError, InputError, InvalidSolutionError, explain
from taktik.model import Instance, Options
from taktik.problem import Problem
from taktik.result import Result
from taktik.solver import Solver
from taktik.solving.abandon import abandon
from taktik.solving.clock import Clock
from taktik.solving.ledger import Author, Incumbent, Ledger
from taktik.solving.outcome import history, result_of
from taktik.solving.runner import GRACE, SolverRun

if TYPE_CHECKING:
    from taktik.registry import Registry

_TICK = 0.02


class Observer:
    """Is told of a solve as it goes, on the thread that called for it."""

    wants_improvements = False

    def improved(self, result: Result) -> None: ...

    def tick(self, session: Session) -> None: ...

    def notice(self, message: str) -> None: ...


class Session:
    def __init__(
        self,
        registry: Registry,
        instance: Instance,
        time_limit: float,
        observer: Observer,
        stop: threading.Event | None = None,
        parent: SolverRun | None = None,
    ) -> None:
        self.registry = registry
        self.instance = instance
        self.problem: Problem[Any, Any] = registry.problem(instance.problem)
        self.time_limit = time_limit
        self.parent = parent
        self.clock: Clock = parent.session.clock if parent else Clock()
        self.began = self.clock.seconds
        self.deadline = self.began + time_limit
        self.ledger = Ledger(self.problem, instance, self.clock)
        self.stop = stop or threading.Event()
        self.closed = False
        self.changed = threading.Event()
        self.reserve = 0.0
        """Solvers stop this many seconds early, so that checking their last offers fits in the limit."""
        self.runs: list[SolverRun] = []
        self.iterations: Counter[str] = Counter()
        self.warnings: list[str] = []
        self._observer = observer
        self.is_prepared = False
        self._events: deque[Incumbent | str] = deque()
        self._announced: set[str] = set()

    @property
    def is_over(self) -> bool:
        """Whether every solver should stop, whatever its own share of the time."""
        if self.closed or self.ledger.settled or self.stop.is_set():
            return True
        return self.parent is not None and self.parent.is_due

    def author(self, provided: Any) -> Author:
        return Author(provided.name, self.registry.package_of(provided))

    def record(self, offered: object, author: Author) -> None:
        improved = self.ledger.record(offered, author)
        if improved and self._observer.wants_improvements:
            self._events.append(improved)

    def begin_from(self, start: object) -> None:
        try:
            self.record(start, Author("start", ""))
        except InvalidSolutionError as error:
            raise InputError(f"the start is no valid solution of this instance: {error}") from None

    def announce(self, message: str) -> None:
        if self.parent:
            self.parent.session.announce(message)
        elif message not in self._announced:
            self._announced.add(message)
            self._events.append(message)

    def launch(self, run: SolverRun, first: Callable[[], None] | None = None) -> SolverRun:
        self.runs.append(run)
        run.begin(first)
        return run

    def solve(self, solver: type[Solver], options: Options, seed: int, workers: int) -> None:
        """Run the solver until it returns or must be abandoned. Safe to leave by an exception."""
        lead = SolverRun(self, solver, options, seed, workers, self.deadline)
        try:
            self.launch(lead, lambda: self._prepare(lead))
            while not lead.is_over:
                self._relay(lead)
                self.changed.wait(_TICK)
                self.changed.clear()
        except BaseException:
            self.stop.set()
            lead.thread.join(GRACE)
            raise
        finally:
            self._close(lead)
        self._relay(lead)

    def result(self, solver: str, seed: int) -> Result:
        return result_of(
            self.ledger,
            solver=solver,
            seed=seed,
            seconds=round(self.clock.seconds - self.began, 4),
            warnings=self.warnings + [self.failure(author) for author in list(self.ledger.failures)],
            iterations=dict(self.iterations),
            history=history(self.ledger),
        )

    def failure(self, author: Author) -> str:
        kind = "problem" if author == self.author(type(self.problem)) else "solver"
        return f"the {kind} '{author.name}' from the package {author.package} {self.ledger.failures[author]}"

    def _prepare(self, lead: SolverRun) -> None:
        """It runs on the solver's thread, under the time limit: even `declines` may build a large array form."""
        if reason := lead.solver().declines(self.instance):
            message = f"the solver '{lead.solver.name}' declines this instance: {reason}"
            lead.objection = DeclinedError(message, reason)  # it stands if the time runs out over the other solvers
            others = ", ".join(other.name for other in self.registry.solvers(lead.solver.problem) if self._fits(other))
            lead.objection = DeclinedError(f"{message}\nSolvers that fit: {others}", reason)
            raise lead.objection
        self._assess()
        self.is_prepared = True

    def _fits(self, solver: type[Solver]) -> bool:
        try:
            return not solver().declines(self.instance)
        except Exception:
            return False

    def _assess(self) -> None:
        """What the problem itself can prove."""
        author = self.author(type(self.problem))
        try:
            self.ledger.step = self.problem.objective_step(self.instance)
            if (reason := self.problem.infeasibility(self.instance)) is not None:
                self.ledger.claim_infeasible(reason, author)
            elif (bound := self.problem.lower_bound(self.instance)) is not None:
                self.ledger.raise_bound(bound, author)
        except Exception as error:
            self.ledger.fail(author, f"raised {explain(error)}")

    def _relay(self, lead: SolverRun) -> None:
        for _ in range(len(self._events)):
            event = self._events.popleft()
            if isinstance(event, str):
                self._observer.notice(event)
            else:
                seconds = round(self.clock.seconds - self.began, 4)
                self._observer.improved(
                    result_of(self.ledger, event, solver=lead.author.name, seed=lead.seed, seconds=seconds)
                )
        self._observer.tick(self)

    def _close(self, lead: SolverRun) -> None:
        for run in list(self.runs):
            run.cancel()
            run.hand_in(wait=False)
        self.closed = True
        late = self.clock.seconds > self.deadline
        if late and not lead.is_finished and not self.ledger.settled:
            if not self.is_prepared:
                self.warnings.append("the time limit ran out while the instance was being prepared; allow more time")
            elif lead.author.name != "auto":
                self.warnings.append(
                    f"the solver '{lead.author.name}' did not stop at the time limit and was abandoned"
                )
        for run in self.runs:
            if not run.is_finished:
                abandon(run.thread)
