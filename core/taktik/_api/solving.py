"""`taktik.solve` and `taktik.check`."""

import functools
import logging
import math
import numbers
import os
import threading
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from taktik._api.plugins import registry
from taktik._api.reading import Source, read, read_solution
from taktik._api.trials import Trials
from taktik._errors import InputError
from taktik._interfaces.model import Instance, Options, Solution
from taktik._interfaces.result import Interrupted, Result, SolverError
from taktik._interfaces.solver import Solver
from taktik._solving.ledger import checked
from taktik._solving.session import Host, Observer, Parent, Session
from taktik._solving.supervisor import SessionSupervisor
from taktik.exact import plain

MOST_WORKERS = 1024
LARGEST_SEED = 2**63 - 1

Proposal = Result | Solution | Mapping[str, Any] | str | os.PathLike[str]

_log = logging.getLogger("taktik")


def solve(
    instance: Source,
    solver: str = "auto",
    time_limit: float = 10.0,
    workers: int | None = None,
    seed: int = 0,
    options: Mapping[str, Any] | Options | None = None,
    start: Proposal | None = None,
    on_improvement: Callable[[Result], object] | None = None,
    *,
    stop: threading.Event | None = None,
    relax: bool = False,
) -> Result:
    """Solve an instance, and return the best checked solution with a proved bound.

    `start` is a result, a solution or a file of either; the answer is never worse than it.
    `on_improvement` gets a result for each better solution, on the calling thread.
    Setting `stop`, from any thread, ends the solve early with its best solution.
    With `relax`, firm limits that leave no solution are lifted, and the result's `relaxed` names them.
    """
    model, observer = read(instance), Caller(on_improvement)
    if not relax:
        return solve_watched(model, solver, time_limit, workers, seed, options, start, observer, stop)
    trials = trials_within(time_limit, workers, seed, stop)
    model, start = trials.relax(model, None if start is None else read_solution(start, model))
    return trials.settled(
        solve_watched(model, solver, trials.seconds_left, workers, seed, options, start, observer, stop)
    )


def trials_within(
    time_limit: float,
    workers: int | None,
    seed: int,
    stop: threading.Event | None,
    watch: Callable[[Callable[[Observer], Result]], Result] = lambda solve: solve(Observer()),
) -> Trials:
    """`watch` runs each trial with an observer of its choice."""

    def trial(instance: Instance, solver: str, seconds: float, start: Any) -> Result:
        return watch(partial(solve_watched, instance, solver, seconds, workers, seed, None, start, stop=stop))

    workers = usable_cores() if workers is None else workers
    verify_limits(time_limit, workers, seed)
    return Trials(trial, time_limit, workers, seed, stop)


def check(instance: Source, solution: Proposal) -> float:
    """Return the objective of a solution or result, or raise `InvalidSolutionError`."""
    instance = read(instance)
    problem = registry().problem(instance.problem)
    return plain(checked(problem, instance, read_solution(solution, instance))[1].priorities[0])


def solve_watched(
    instance: Instance,
    solver: str,
    time_limit: float,
    workers: int | None = None,
    seed: int = 0,
    options: Mapping[str, Any] | Options | None = None,
    start: Proposal | None = None,
    observer: Observer | None = None,
    stop: threading.Event | None = None,
    parent: Parent | None = None,
) -> Result:
    workers = usable_cores() if workers is None else workers
    verify_limits(time_limit, workers, seed)
    chosen = registry().solver(solver, instance.problem)
    settings = parse_options(chosen, options)
    offered = None if start is None else read_solution(start, instance)
    session = Session(host_of(instance.problem), instance, float(time_limit), observer or Observer(), stop, parent)
    if offered is not None:
        session.begin_from(offered)
    try:
        SessionSupervisor(session).solve(chosen, settings, int(seed), int(workers))
    except KeyboardInterrupt:
        raise Interrupted(session.result(chosen.name, seed)) from None
    return _verdict(session, chosen, session.result(chosen.name, seed))


def require_solvable(
    instance: Instance, solver: str, options: Mapping[str, Any] | None, start: Proposal | None
) -> None:
    """Raise what `solve` would for a solver, its options or a start that cannot be used, and solve nothing."""
    parse_options(chosen := registry().solver(solver, instance.problem), options)
    session = Session(host_of(instance.problem), instance, math.inf, Observer(), None, None)
    if start is not None:
        session.begin_from(read_solution(start, instance))
    try:
        SessionSupervisor(session).prepare(chosen)
    except Exception:
        if session.refusal is not None:  # any other error is the solver's, and the solve will blame it
            raise session.refusal from None


def host_of(problem: str) -> Host:
    plugins = registry()
    return Host(plugins.problem(problem), functools.partial(plugins.solvers, problem), plugins.package_of, _delegate)


def _delegate(
    parent: Parent, instance: Instance, solver: str, options: Mapping[str, Any] | None, seconds: float
) -> Result:
    return solve_watched(instance, solver, seconds, parent.workers, parent.seed, options, parent=parent)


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


def _verdict(session: Session, solver: type[Solver], result: Result) -> Result:
    """Raise if the chosen solver failed. `auto` fails only if its members' failures left nothing."""
    if session.refusal is not None:
        raise session.refusal
    failures = session.ledger.failures
    fatal = [author for author in failures if author in map(session.author, (solver, type(session.problem)))]
    if not fatal and result.status == "unknown":
        fatal = list(failures)
    if fatal:
        raise SolverError("\n".join(map(session.failure, fatal)), result)
    for warning in result.warnings:
        _log.warning(warning)
    return result


class Caller(Observer):
    def __init__(self, on_improvement: Callable[[Result], object] | None) -> None:
        self._on_improvement = on_improvement
        self.wants_improvements = on_improvement is not None

    def improved(self, result: Result) -> None:
        if self._on_improvement is not None:
            self._on_improvement(result)

    def notice(self, message: str) -> None:
        _log.info(message)
