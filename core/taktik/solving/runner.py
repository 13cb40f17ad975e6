"""One solver on a thread of its own: the `Run` that it is given."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from taktik.errors import DeclinedError, InputError, InvalidSolutionError, explain
from taktik.model import Instance, Options
from taktik.result import Result
from taktik.run import Offer
from taktik.solver import Solver
from taktik.solving.abandon import Abandoned
from taktik.solving.ledger import Value

if TYPE_CHECKING:
    from taktik.solving.session import Session

GRACE = 0.3
"""Seconds that a solver has to return once it should stop; then it is abandoned."""
_GRACE_FOR_A_CHECK = 0.7
_WORK_PER_CHECK = 20
_CHECKS_IN_RESERVE = 2  # one under way when time is up, and the last
_NAP = 0.005

_log = logging.getLogger(__name__)


class SolverRun:
    """Implements `taktik.Run`."""

    def __init__(
        self, session: Session, solver: type[Solver], options: Options, seed: int, workers: int, until: float
    ) -> None:
        self.session = session
        self.solver = solver
        self.author = session.author(solver)
        self.seed = seed
        self.workers = workers
        self.until = until
        self.is_finished = False
        self.is_parked = False
        """While set, `should_stop` blocks, which lends the solver's worker to another."""
        self.polls = 0
        self.wants_compile = False
        self.may_compile: Callable[[], bool] = lambda: True
        self.objection: InputError | DeclinedError | None = None
        self.thread = threading.Thread(name=f"taktik {solver.name}", daemon=True)
        self._options = options
        self._cancelled = False
        self._due_since: float | None = None
        self._waiting: tuple[Callable[[], Offer], Value] | None = None
        self._waiting_lock = threading.Lock()
        self._handing_in = threading.Lock()
        self._next_check = 0.0

    @property
    def best(self) -> Any:
        best = self.session.ledger.best
        return best.solution if best else None

    @property
    def best_objective(self) -> Value | None:
        best = self.session.ledger.best
        return best.objective if best else None

    @property
    def bound(self) -> Value | None:
        return self.session.ledger.bound

    @property
    def seconds_left(self) -> float:
        session = self.session
        return max(0.0, min(self.until, session.deadline - session.reserve) - session.clock.seconds)

    def should_stop(self) -> bool:
        self.polls += 1
        if self._waiting and (self.is_parked or time.monotonic() >= self._next_check):
            self.hand_in(wait=False)
        while self._must_wait and not self.is_due:
            time.sleep(_NAP)
        return self.is_due

    def offer(self, solution: Offer) -> None:
        self._check(lambda: solution)

    def offer_later(self, build: Callable[[], Offer], objective: Value) -> None:
        best = self.best_objective
        with self._waiting_lock:
            if (best is not None and objective >= best) or (self._waiting and objective >= self._waiting[1]):
                return
            self._waiting = build, objective
        if time.monotonic() >= self._next_check or self.session.ledger.meets_bound(objective):
            self.hand_in(wait=False)

    def raise_bound(self, value: Value) -> None:
        if not self.session.closed:
            self.session.ledger.raise_bound(value, self.author)

    def prove_infeasible(self, reason: str) -> None:
        if not self.session.closed:
            self.session.ledger.claim_infeasible(str(reason), self.author)

    def count_iterations(self, number: int) -> None:
        with self._waiting_lock:
            self.session.iterations[self.author.name] += int(number)

    def delegate(
        self, instance: Instance, solver: str, options: Mapping[str, Any] | None = None, seconds: float | None = None
    ) -> Result:
        from taktik.solving.solve import delegate

        try:
            return delegate(self, instance, solver, options, seconds)
        except (InputError, DeclinedError) as error:
            self.objection = error  # a bad name in the user's options is no fault of this solver
            raise

    @contextmanager
    def compiling(self) -> Iterator[None]:
        self.wants_compile = True
        with self.session.clock.paused():
            while not self.may_compile() and not self.is_cancelled:
                time.sleep(_NAP)
            if self.is_cancelled:
                raise Abandoned
            self.session.announce(f"compiling {self.author.name}: once on this machine, and not charged to the limit")
            yield

    # What follows is for the session and the portfolio, not for solvers.

    @property
    def is_cancelled(self) -> bool:
        return self._cancelled or self.session.is_over or self.author in self.session.ledger.failures

    @property
    def _must_wait(self) -> bool:
        return self.is_parked or (self.session.parent is not None and self.session.parent._must_wait)

    @property
    def is_due(self) -> bool:
        return self.is_cancelled or self.seconds_left <= 0

    @property
    def is_over(self) -> bool:
        """Whether it has returned, or has used up its grace."""
        if self.is_finished:
            return True
        if not self.session.is_prepared and self.session.clock.seconds > max(self.until, self.session.began + GRACE):
            return True  # it has nothing to hand in
        # A large solution that is being checked is waited for, as long as the whole solve's limit allows.
        is_checking = any(run._handing_in.locked() for run in self.session.runs)
        if self.session.clock.seconds > (self.session.deadline if is_checking else self.until) + GRACE:
            return True
        if not self.is_cancelled:
            self._due_since = None
            return False
        if self._due_since is None:
            self._due_since = time.monotonic()
        return time.monotonic() - self._due_since > (_GRACE_FOR_A_CHECK if is_checking else GRACE)

    def cancel(self) -> None:
        self._cancelled = True

    def begin(self, first: Callable[[], None] | None = None) -> None:
        self.thread = threading.Thread(target=self._work, args=(first,), name=self.thread.name, daemon=True)
        self.thread.start()

    def hand_in(self, wait: bool) -> None:
        """Build and check the solution that waits, unless another thread is at that already."""
        if self._handing_in.acquire(blocking=wait):
            try:
                with self._waiting_lock:
                    waiting, self._waiting = self._waiting, None
                best = self.best_objective
                if waiting and (best is None or waiting[1] < best):
                    self._check(waiting[0])
            finally:
                self._handing_in.release()

    def _check(self, build: Callable[[], Offer]) -> None:
        if self.session.closed:
            return
        began = time.thread_time()
        try:
            self.session.record(build(), self.author)
        except InvalidSolutionError as error:
            self.session.ledger.fail(self.author, f"offered an invalid solution: {error}")
        except Exception as error:
            self._failed("offered a solution that could not be built or checked:", error)
        cost = time.thread_time() - began
        self.session.reserve = max(self.session.reserve, _CHECKS_IN_RESERVE * cost)
        self._next_check = time.monotonic() + cost * _WORK_PER_CHECK

    def _work(self, first: Callable[[], None] | None) -> None:
        try:
            try:
                if first is not None:
                    first()
                if not self.session.ledger.settled:
                    self.solver().solve(self.session.instance, self._options, self)
            finally:
                self.hand_in(wait=True)
        except Abandoned:
            pass
        except BaseException as error:
            if error is not self.objection:
                self.objection = None
            self._failed("raised", error)
        else:
            self.objection = None
        finally:
            self.is_finished = True
            self.session.changed.set()

    def _failed(self, verb: str, error: BaseException) -> None:
        if not self.session.closed:
            _log.debug("%s failed", self.author.name, exc_info=error)
            self.session.ledger.fail(self.author, f"{verb} {explain(error)}{_where(error)}")


def _where(error: BaseException) -> str:
    """The last line that raised outside the core, for the plugin's author."""
    place, trace = "", error.__traceback__
    while trace is not None:
        module = trace.tb_frame.f_globals.get("__name__", "")
        if module.partition(".")[0] != "taktik":
            place = f" (in {module}, line {trace.tb_lineno})"
        trace = trace.tb_next
    return place
