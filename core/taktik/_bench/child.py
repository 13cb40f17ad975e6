"""The process that makes runs: it reads a job and an instance a line, and answers in JSON lines."""

import contextlib
import functools
import json
import os
import signal
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from taktik._api.plugins import registry
from taktik._api.reading import read
from taktik._api.solving import solve_watched
from taktik._bench.records import Job
from taktik._errors import DeclinedError, TaktikError, TaktikWarning, explain
from taktik._interfaces.model import Instance
from taktik._interfaces.result import SolverError
from taktik._interfaces.solver import Solver, why_declined
from taktik._solving.abandon import still_running
from taktik._solving.session import Observer, Session

_SET_PARENT_DEATH_SIGNAL = 1
_WINDING_DOWN_SECONDS = 0.5

_warm: set[type[Solver]] = set()

Send = Callable[[dict[str, Any]], None]


def serve() -> None:
    _stay_disposable()
    warnings.simplefilter("ignore", TaktikWarning)
    # Solvers may print or read; the two pipes are kept out of their reach.
    with open(os.dup(0), encoding="utf-8") as requests, open(os.dup(1), "w", encoding="utf-8") as answers:
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)

        def send(message: dict[str, Any]) -> None:
            print(json.dumps(message), file=answers, flush=True)

        for line in requests:
            job, text = json.loads(line)
            outcome = _outcome(Job.parse(job), text, send)
            for thread in still_running():
                thread.join(_WINDING_DOWN_SECONDS)
            send({"outcome": outcome, "spoilt": bool(still_running()) or outcome["status"] == "failed"})
    os._exit(0)


def _stay_disposable() -> None:
    """On Linux: die with the parent, and be the first to go when memory runs out."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
        with contextlib.suppress(OSError):
            Path("/proc/self/oom_score_adj").write_text("1000")


class _Reporter(Observer):
    def __init__(self, send: Send) -> None:
        self._send = send
        self.was_abandoned = False

    def tick(self, session: Session) -> None:
        self.was_abandoned = session.was_abandoned

    def notice(self, message: str) -> None:
        self._send({"phase": "compiling"})


def _outcome(job: Job, text: str, send: Send) -> dict[str, Any]:
    outcome: dict[str, Any] = {}
    reporter = _Reporter(send)
    try:
        instance = _instance(text)
        solver = registry().solver(job.solver, job.problem)
        _prepare(solver, instance)
        # A fresh copy, so that no run gains from what an earlier one derived from the instance.
        instance = instance.model_copy()
        send({"phase": "solving"})
        result = solve_watched(instance, job.solver, job.time_limit, job.workers, job.seed, job.options, None, reporter)
    except DeclinedError as error:
        return {"status": "declined", "reason": error.reason}
    except Exception as error:
        outcome = {"status": "failed", "reason": str(error) if isinstance(error, TaktikError) else explain(error)}
        if not isinstance(error, SolverError) or error.result is None:
            return outcome
        result = error.result
    fields = {"status", "objective", "bound", "seconds", "found_by", "reason", "warnings", "iterations", "measures"}
    history = [(step.seconds, step.objective, step.bound) for step in result.history]
    later = [priority.objective for priority in result.priorities[1:]]
    if reporter.was_abandoned:
        outcome = outcome or {"status": "failed", "reason": "it did not stop at the time limit"}
    return result.model_dump(include=fields) | {"history": history, "later_priorities": later} | outcome


@functools.lru_cache(maxsize=1)
def _instance(text: str) -> Instance:
    instance: Instance = read(json.loads(text))
    return instance


def _prepare(solver: type[Solver], instance: Instance) -> None:
    """Load the kernels first, or a process's first run would be at a disadvantage."""
    problem = registry().problem(solver.problem)
    if solver.name != "auto":
        if solver.warm_up is not Solver.warm_up and solver not in _warm and not why_declined(solver, problem, instance):
            _warm_up(solver)
        return
    for member in registry().solvers(solver.problem):
        with contextlib.suppress(Exception):  # auto reports a member that fails
            may_load = member.warm_up is not Solver.warm_up and not why_declined(member, problem, instance)
            if may_load and member().role(problem.for_solvers(instance)):
                _warm_up(member)


def _warm_up(solver: type[Solver]) -> None:
    if solver not in _warm:
        solver().warm_up()
        _warm.add(solver)


if __name__ == "__main__":
    serve()
