"""`taktik.solve` and `taktik.check`."""

from __future__ import annotations

import logging
import math
import numbers
import os
import threading
from collections.abc import Callable, Mapping
from typing import Any

from taktik.errors import InputError, Interrupted, SolverError
from taktik.exact import plain
from taktik.files.reading import Source, read, read_solution
from taktik.model import Instance, Options, Solution
from taktik.registry import registry
from taktik.result import Result
from taktik.solver import Solver
from taktik.solving.ledger import checked
from taktik.solving.runner import SolverRun
from taktik.solving.session import Observer, Session

MOST_WORKERS = 1024
LARGEST_SEED = 2**63 - 1

Plan = Result | Solution | Mapping[str, Any] | str | os.PathLike[str]

_log = logging.getLogger("taktik")


def solve(
    instance: Source,
    solver: str = "auto",
    time_limit: float = 10.0,
    workers: int | None = None,
    seed: int = 0,
    options: Mapping[str, Any] | Options | None = None,
    start: Plan | None = None,
    on_improvement: Callable[[Result], object] | None = None,
) -> Result:
    """Solve an instance, and return the best checked solution with a proved bound.

    `start` is a result, a solution or a file of either; the answer is never worse than it.
    `on_improvement` gets a result for each better solution, on the calling thread.
    """
    return solve_watched(read(instance), solver, time_limit, workers, seed, options, start, _Caller(on_improvement))


def check(instance: Source, solution: Plan) -> float:
    """Return the objective of a solution or result, or raise `InvalidSolutionError`."""
    instance = read(instance)
    problem = registry().problem(instance.problem)
    return plain(checked(problem, instance, read_solution(solution, instance))[1])


def solve_watched(
    instance: Instance,
    solver: str,
    time_limit: float,
    workers: int | None = None,
    seed: int = 0,
    options: Mapping[str, Any] | Options | None = None,
    start: Plan | None = None,
    observer: Observer | None = None,
    stop: threading.Event | None = None,
    parent: SolverRun | None = None,
) -> Result:
    workers = usable_cores() if workers is None else workers
    verify_limits(time_limit, workers, seed)
    chosen = registry().solver(solver, instance.problem)
    settings = parse_options(chosen, options)
    offered = None if start is None else read_solution(start, instance)
    session = Session(registry(), instance, float(time_limit), observer or Observer(), stop, parent)
    if offered is not None:
        session.begin_from(offered)
    try:
        session.solve(chosen, settings, int(seed), int(workers))
    except KeyboardInterrupt:
        raise Interrupted(session.result(chosen.name, seed)) from None
    return _verdict(session, session.result(chosen.name, seed))


def delegate(
    parent: SolverRun, instance: Instance, solver: str, options: Mapping[str, Any] | None, seconds: float | None
) -> Result:
    limit = max(1e-3, min(parent.seconds_left, math.inf if seconds is None else seconds))
    return solve_watched(instance, solver, limit, parent.workers, parent.seed, options, parent=parent)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def verify_limits(time_limit: object, workers: object, seed: object) -> None:
    if not isinstance(time_limit, numbers.Real) or not 0 < float(time_limit) < math.inf:
        raise InputError(f"the time limit must be a finite number of seconds above 0, not {time_limit!r}")
    if not isinstance(workers, numbers.Integral) or not 1 <= int(workers) <= MOST_WORKERS:
        raise InputError(f"the number of workers must be from 1 to {MOST_WORKERS}, not {workers!r}")
    if not isinstance(seed, numbers.Integral) or not 0 <= int(seed) <= LARGEST_SEED:
        raise InputError(f"the seed must be a whole number from 0 to 2^63 - 1, not {seed!r}")


def parse_options(solver: type[Solver], options: Mapping[str, Any] | Options | None) -> Options:
    try:
        return solver.Options.parse({} if options is None else options)
    except InputError as error:
        raise InputError(error.faults, f"the solver '{solver.name}'") from None


def _verdict(session: Session, result: Result) -> Result:
    """Raise if the chosen solver failed. `auto` fails only if its members' failures left nothing."""
    lead, failures = session.runs[0], session.ledger.failures
    if lead.objection is not None:
        raise lead.objection
    fatal = [author for author in failures if author in (lead.author, session.author(type(session.problem)))]
    if not fatal and result.status == "unknown":
        fatal = list(failures)
    if fatal:
        raise SolverError("\n".join(map(session.failure, fatal)), result)
    for warning in result.warnings:
        _log.warning(warning)
    return result


class _Caller(Observer):
    def __init__(self, on_improvement: Callable[[Result], object] | None) -> None:
        self._on_improvement = on_improvement
        self.wants_improvements = on_improvement is not None

    def improved(self, result: Result) -> None:
        if self._on_improvement is not None:
            self._on_improvement(result)

    def notice(self, message: str) -> None:
        _log.info(message)
