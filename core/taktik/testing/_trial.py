"""Runs a solver for the conformance kit, and reports a failure with its instance."""

import functools
import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from taktik._api.plugins import registry
from taktik._api.solving import host_of, parse_options
from taktik._files.json_text import record_lines
from taktik._interfaces.model import Instance
from taktik._interfaces.problem import Problem
from taktik._interfaces.result import Result
from taktik._interfaces.solver import Solver, full_name, why_declined
from taktik._solving.ledger import Value
from taktik._solving.session import Observer, Session
from taktik._solving.supervisor import SessionSupervisor
from taktik._solving.thread import SolverThread

_LONGEST_SHOWN = 6000


class ConformanceError(AssertionError):
    """A solver broke a rule; the message shows the instance."""


class Case(NamedTuple):
    instance: Instance
    priorities: tuple[Value, ...] | None
    """The best, or None if there is no solution."""

    @property
    def optimum(self) -> Value | None:
        return self.priorities[0] if self.priorities else None


class Trial(NamedTuple):
    result: Result
    objective: Value | None
    highest_bound: Value | None
    """As claimed, before the core lowers it to the objective."""
    cut_short: bool
    polls: int
    """How often it asked `should_stop`."""
    thread: SolverThread


class _UnaidedSession(Session):
    """The problem's own bound would end most tiny solves before the solver had shown its bounds."""

    def assess(self) -> None:
        self.ledger.step = self.problem.objective_step(self.instance)
        if (reason := self.problem.infeasibility(self.instance)) is not None:
            self.ledger.claim_infeasible(reason, self.author(type(self.problem)))


@functools.cache
def tiny_cases(problem: Problem[Any, Any], seed: int) -> list[Case]:
    return [Case(instance, problem.best_priorities(instance)) for instance in problem.tiny_instances(seed)]


@functools.cache
def feature_cases(problem: Problem[Any, Any], features: tuple[str, ...], seed: int) -> list[Case]:
    return [Case(one, problem.best_priorities(one)) for one in problem.tiny_instances_with(features, seed)]


@functools.cache
def near_tie_cases(problem: Problem[Any, Any], seed: int) -> list[Case]:
    return [Case(instance, problem.best_priorities(instance)) for instance in problem.near_ties(seed)]


@functools.cache
def hard_instances(problem: Problem[Any, Any], seed: int) -> list[Instance]:
    return list(problem.hard_instances(seed))


def fresh(instance: Instance) -> Instance:
    """A copy that shares nothing, so that a solver that edits it spoils no other test."""
    return type(instance).parse(instance.model_dump(exclude_unset=True))


def accepts(solver: type[Solver], instance: Instance) -> bool:
    return not why_declined(solver, registry().problem(solver.problem), instance)


def failure(solver: type[Solver], rule: str, instance: Instance) -> ConformanceError:
    text = record_lines({"problem": instance.problem, **instance.model_dump(mode="json", exclude_defaults=True)})
    shown = text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}\n... (one of the hard instances)"
    return ConformanceError(f"{full_name(solver)} {rule}\non this instance:\n{shown}")


def attempt(
    solver: type[Solver],
    instance: Instance,
    options: Mapping[str, Any],
    time_limit: float,
    seed: int = 0,
    start: object = None,
    observer: Observer | None = None,
    most_polls: float = math.inf,
) -> Trial:
    """Solve on one worker, and stop after `most_polls`. Any rule that the core sees broken is a failure."""
    polls = 0

    class Polled(solver):  # type: ignore[valid-type, misc]
        def solve(self, instance: Any, options: Any, run: Any) -> None:
            should_stop = run.should_stop

            def poll() -> bool:
                nonlocal polls
                polls += 1
                run.controls.is_cancelled |= polls > most_polls
                return bool(should_stop())

            run.should_stop = poll
            super().solve(instance, options, run)

    host = host_of(instance.problem)
    kind = Session if solver.name == "auto" else _UnaidedSession
    renamed = host._replace(package_of=lambda provided: host.package_of(solver if provided is Polled else provided))
    session = kind(renamed, instance, time_limit, observer or Observer())
    if start is not None:
        session.begin_from(start)
    lead = SessionSupervisor(session).solve(Polled, parse_options(solver, options), seed, workers=1)
    if session.ledger.failures:
        rules = "; ".join(map(session.failure, session.ledger.failures))
        raise failure(solver, f"broke a rule: {rules}", instance)
    best = session.ledger.best
    cut_short = lead.run.seconds_left <= 0
    result = session.result(solver.name, seed)
    return Trial(result, best.objective if best else None, session.ledger.bound, cut_short, polls, lead)
