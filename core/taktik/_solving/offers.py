"""The throttle on a solver's offers, which keeps checking to a small share of its time."""

import threading
import time
from collections.abc import Callable

from taktik._errors import InvalidSolutionError
from taktik._interfaces.run import Offer
from taktik._solving.ledger import Author, Value
from taktik._solving.session import Session

_WORK_PER_CHECK = 20
_CHECKS_IN_RESERVE = 2  # one under way when time is up, and the last


class OfferThrottle:
    """Of the offers that need not be checked at once, only the lowest waits."""

    def __init__(self, session: Session, author: Author) -> None:
        self._session = session
        self._author = author
        self._waiting: tuple[Callable[[], Offer], tuple[Value, ...]] | None = None
        self._waiting_lock = threading.Lock()
        self._flushing = threading.Lock()
        self._next_check = 0.0

    def hold(self, build: Callable[[], Offer], priorities: tuple[Value, ...]) -> None:
        with self._waiting_lock:
            if not self._improves(priorities) or (self._waiting and priorities >= self._waiting[1]):
                return
            self._waiting = build, priorities
        ledger = self._session.ledger
        self.flush_if_due(at_once=not ledger.proved and ledger.meets_bound(priorities[0]))

    def flush_if_due(self, at_once: bool) -> None:
        if self._waiting and (at_once or time.monotonic() >= self._next_check):
            self.flush(wait=False)

    def flush(self, wait: bool) -> None:
        """Build and check the offer that waits, unless another thread is at that already."""
        if self._flushing.acquire(blocking=wait):
            try:
                self._session.checking.add(self)
                with self._waiting_lock:
                    waiting, self._waiting = self._waiting, None
                if waiting and self._improves(waiting[1]):
                    self.check(waiting[0])
            finally:
                self._session.checking.discard(self)
                self._flushing.release()

    def check(self, build: Callable[[], Offer]) -> None:
        session = self._session
        if session.is_closed:
            return
        began = time.thread_time()
        try:
            session.record(build(), self._author)
        except InvalidSolutionError as error:
            session.ledger.fail(self._author, f"offered an invalid solution: {error}")
        except Exception as error:
            session.blame(self._author, "offered a solution that could not be built or checked:", error)
        cost = time.thread_time() - began
        session.reserve = max(session.reserve, _CHECKS_IN_RESERVE * cost)
        self._next_check = time.monotonic() + cost * _WORK_PER_CHECK

    def _improves(self, priorities: tuple[Value, ...]) -> bool:
        best = self._session.ledger.best
        if best is None:
            return True
        known = best.evaluation.priorities  # a tie on fewer priorities than there are must be checked
        return priorities < known
