"""The `Run` that a solver is given."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from taktik._errors import DeclinedError, InputError
from taktik._interfaces.model import Instance
from taktik._interfaces.result import Result
from taktik._interfaces.run import Offer
from taktik._interfaces.supervisor import Controls, Supervisor
from taktik._solving.abandon import Abandoned
from taktik._solving.ledger import Author, Value
from taktik._solving.offers import OfferThrottle
from taktik._solving.session import Session

_NAP = 0.005
_SHORTEST_LIMIT = 1e-3


class SolverRun:
    """Implements `taktik.Run`."""

    def __init__(self, session: Session, supervisor: Supervisor, author: Author, seed: int, controls: Controls) -> None:
        self.session = session
        self.supervisor = supervisor
        self.author = author
        self.seed = seed
        self.controls = controls
        self.offers = OfferThrottle(session, author)
        self.delegate_refusal: InputError | DeclinedError | None = None
        """A bad name in the user's options is no fault of the solver that passes it on."""
        self._counting = threading.Lock()

    @property
    def workers(self) -> int:
        return self.controls.workers

    @workers.setter
    def workers(self, number: int) -> None:
        self.controls.workers = number

    @property
    def best(self) -> Any:
        best = self.session.ledger.best
        return best.solution if best else None

    @property
    def best_objective(self) -> Value | None:
        best = self.session.ledger.best
        return best.objective if best else None

    @property
    def best_priorities(self) -> tuple[Value, ...] | None:
        best = self.session.ledger.best
        return best.evaluation.priorities if best else None

    @property
    def proved_priorities(self) -> int:
        return self.session.ledger.proved

    @property
    def bound(self) -> Value | None:
        return self.session.ledger.bound

    @property
    def seconds_left(self) -> float:
        session = self.session
        return max(0.0, min(self.controls.until, session.deadline - session.reserve) - session.clock.seconds)

    @property
    def is_cancelled(self) -> bool:
        return self.controls.is_cancelled or self.session.is_over or self.author in self.session.ledger.failures

    @property
    def is_due(self) -> bool:
        return self.is_cancelled or self.seconds_left <= 0

    @property
    def must_wait(self) -> bool:
        return self.controls.is_parked or (self.session.parent is not None and self.session.parent.must_wait)

    def should_stop(self) -> bool:
        self.offers.flush_if_due(at_once=self.controls.is_parked)
        while self.must_wait and not self.is_due:
            time.sleep(_NAP)
        return self.is_due

    def offer(self, solution: Offer) -> None:
        self.offers.check(lambda: solution)

    def offer_later(self, build: Callable[[], Offer], objective: Value | tuple[Value, ...]) -> None:
        self.offers.hold(build, objective if isinstance(objective, tuple) else (objective,))

    def raise_bound(self, value: Value, given: Sequence[Value] = ()) -> None:
        if not self.session.is_closed:
            self.session.ledger.raise_bound(value, self.author, tuple(given))

    def prove_infeasible(self, reason: str) -> None:
        if not self.session.is_closed:
            self.session.ledger.claim_infeasible(str(reason), self.author)

    def report_miss(self, distance: float, text: str) -> None:
        self.session.ledger.note_miss(float(distance), str(text))

    def count_iterations(self, number: int) -> None:
        self.controls.has_loaded = True
        with self._counting:
            self.session.iterations[self.author.name] += int(number)

    def delegate(
        self, instance: Instance, solver: str, options: Mapping[str, Any] | None = None, seconds: float | None = None
    ) -> Result:
        limit = max(_SHORTEST_LIMIT, min(self.seconds_left, math.inf if seconds is None else seconds))
        try:
            return self.session.host.delegate(self, instance, solver, options, limit)
        except (InputError, DeclinedError) as error:
            self.delegate_refusal = error
            raise

    @contextmanager
    def compiling(self) -> Iterator[None]:
        self.controls.wants_compile = True
        with self.session.clock.paused():
            # Once the time is up, nothing is left to wait for, and the paused clock would never end the wait.
            while not self.controls.may_compile() and not self.is_due:
                time.sleep(_NAP)
            if self.is_cancelled or not self.controls.may_compile():
                raise Abandoned
            self.session.announce(f"compiling {self.author.name}: once on this machine, and not charged to the limit")
            yield
