"""Launches a solve's threads, watches the clock on the calling thread, and closes the solve."""

from typing import NoReturn

from taktik._errors import DeclinedError
from taktik._interfaces.model import Options
from taktik._interfaces.solver import Solver, why_declined
from taktik._interfaces.supervisor import Controls
from taktik._solving.run import SolverRun
from taktik._solving.session import Session
from taktik._solving.thread import GRACE, SolverThread

_TICK = 0.02


class SessionSupervisor:
    """Implements `Supervisor`."""

    def __init__(self, session: Session) -> None:
        self.time_limit = session.time_limit
        self.deadline = session.deadline
        self._session = session
        self._threads: list[SolverThread] = []

    @property
    def seconds(self) -> float:
        return self._session.clock.seconds

    @property
    def is_over(self) -> bool:
        return self._session.is_over

    @property
    def is_settled(self) -> bool:
        return self._session.ledger.settled

    def launch(self, solver: type[Solver], options: Options, seed: int, controls: Controls) -> SolverThread:
        session = self._session
        run = SolverRun(session, self, session.author(solver), seed, controls)

        def work() -> None:
            if not session.is_prepared:
                self.prepare(solver)
            if not self.is_settled:
                solver().solve(session.problem.for_solvers(session.instance), options, run)

        self._threads.append(thread := SolverThread(run, work))
        thread.start()
        return thread

    def blame(self, solver: type[Solver], error: Exception) -> None:
        self._session.blame(self._session.author(solver), "raised", error)

    def warn(self, message: str) -> None:
        self._session.warnings.append(message)

    def decline(self, message: str, reason: str | None = None) -> NoReturn:
        self._session.refusal = DeclinedError(message, reason)
        raise self._session.refusal

    def solve(self, solver: type[Solver], options: Options, seed: int, workers: int) -> SolverThread:
        """Run the chosen solver until it returns or must be abandoned. Safe to leave by an exception."""
        session = self._session
        try:
            lead = self.launch(solver, options, seed, Controls(workers, self.deadline))
            while not lead.is_over:
                session.relay(solver.name, seed)
                session.changed.wait(_TICK)
                session.changed.clear()
        except BaseException:
            session.stop.set()
            for thread in self._threads[:1]:
                thread.wait(GRACE)
            raise
        finally:
            self._close()
        if lead.error is lead.run.delegate_refusal is not None:
            session.refusal = lead.run.delegate_refusal
        session.relay(solver.name, seed)
        return lead

    def prepare(self, solver: type[Solver]) -> None:
        """It runs on the solver's thread, under the time limit: even `declines` may build a large array form."""
        session = self._session
        if reason := why_declined(solver, session.problem, session.instance):
            message = f"the solver '{solver.name}' declines this instance: {reason}"
            session.refusal = DeclinedError(message, reason)  # it stands if the time runs out over the other solvers
            others = ", ".join(other.name for other in session.host.solvers() if self._fits(other))
            self.decline(f"{message}\nSolvers that fit: {others}", reason)
        session.assess()
        session.is_prepared = True

    def _fits(self, solver: type[Solver]) -> bool:
        try:
            return not why_declined(solver, self._session.problem, self._session.instance)
        except Exception:
            return False

    def _close(self) -> None:
        session, threads = self._session, list(self._threads)
        for thread in threads:
            thread.controls.is_cancelled = True
            thread.run.offers.flush(wait=False)
        session.is_closed = True
        if threads and not threads[0].is_finished and self.seconds > self.deadline and not self.is_settled:
            name = threads[0].run.author.name
            if not session.is_prepared:
                self.warn("the time limit ran out while the instance was being prepared; allow more time")
            elif name != "auto":
                session.was_abandoned = True
                self.warn(f"the solver '{name}' did not stop at the time limit and was abandoned")
        for thread in self._threads:
            if not thread.is_finished:
                thread.abandon()
