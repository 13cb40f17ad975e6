"""The process that makes runs."""

import contextlib
import functools
import json
import warnings
from typing import Any

from taktik._api.plugins import registry
from taktik._api.reading import read
from taktik._api.solving import solve_watched
from taktik._bench.records import Job
from taktik._errors import DeclinedError, TaktikError, TaktikWarning, explain
from taktik._interfaces.model import Instance
from taktik._interfaces.result import SolverError
from taktik._interfaces.solver import Solver, why_declined
from taktik._solving.session import Observer, Session
from taktik.children import Parent

_warm: set[type[Solver]] = set()


def serve() -> None:
    parent = Parent()
    warnings.simplefilter("ignore", TaktikWarning)
    parent.serve(lambda _, arguments: _outcome(Job.parse(arguments["job"]), arguments["text"], parent))


class _Reporter(Observer):
    def __init__(self, parent: Parent) -> None:
        self._parent = parent
        self.was_abandoned = False

    def tick(self, session: Session) -> None:
        self.was_abandoned = session.was_abandoned

    def notice(self, message: str) -> None:
        self._parent.send("compiling", None)


def _outcome(job: Job, text: str, parent: Parent) -> dict[str, Any]:
    outcome: dict[str, Any] = {}
    reporter = _Reporter(parent)
    try:
        instance = _instance(text)
        solver = registry().solver(job.solver, job.problem)
        _prepare(solver, instance)
        # A fresh copy, so that no run gains from what an earlier one derived from the instance.
        instance = instance.model_copy()
        parent.send("solving", None)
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
