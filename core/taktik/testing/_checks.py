"""The checks of the conformance kit, as a class that pytest collects once it is subclassed."""

import functools
import math
import random
from collections.abc import Mapping
from numbers import Rational
from typing import Any, ClassVar

from taktik._api.plugins import known_features, registry
from taktik._api.solving import parse_options
from taktik._interfaces.model import Instance
from taktik._interfaces.problem import Problem
from taktik._interfaces.solver import Solver
from taktik._solving.ledger import Value
from taktik._solving.session import Observer, Session
from taktik.exact import plain
from taktik.testing import _trial as trial
from taktik.testing._trial import Case, ConformanceError, Trial
from taktik.wording import figure

_ROUNDING = 1e-9
_SHORT_LIMIT = 0.25
_NEAR_TIE_LIMIT = 0.5
_LONG_LIMIT = 60.0
_STOP_AFTER = 0.15
_REPEATED_CASES = 3
_WARM_CASES = 4
_HARD_CASES = 3
# On top of the core's grace; a busy test machine must not fail a solver that does stop.
_EXTRA_GRACE = 0.7


class Conformance:
    """Subclass it as `TestSomething` in a pytest file, and set `solver`."""

    solver: ClassVar[str | type[Solver]]
    """The solver's class, or its full name in the registry."""
    options: ClassVar[Mapping[str, Any]] = {}
    iterations: ClassVar[int] = 200
    """The cap on effort for tiny instances, if the solver has an option `iterations`."""
    time_limit: ClassVar[float] = 2.0
    """Seconds for each tiny instance."""
    seed: ClassVar[int] = 0

    def test_solutions_are_valid(self) -> None:
        for case, run in self._trials():
            if run.objective is not None and (case.optimum is None or self._exceeds(case.optimum, run.objective)):
                raise self._failure(f"beat the brute-force optimum {case.optimum}: the problem is at fault", case)
        if all(run.objective is None for _, run in self._trials()):
            raise self._failure("found no solution for any tiny instance, such as", self._trials()[-1][0])

    def test_bounds_are_true(self) -> None:
        for case, run in self._trials():
            self._require_true(case, run)

    def test_bounds_are_true_on_near_ties(self) -> None:
        for case, run in self._near_tie_trials():
            self._require_true(case, run)

    def test_bounds_are_true_when_stopped(self) -> None:
        solver, rng, options = self._solver(), random.Random(self.seed), self._capped_options()
        for case, whole in [*self._trials(), *self._near_tie_trials()]:
            # At its first poll, at a later one, and by the clock, which is what stops an engine.
            stops = [(self.time_limit, polls) for polls in {0, rng.randrange(whole.polls)}] if whole.polls else []
            for seconds, polls in [*stops, (whole.result.seconds * rng.random() + 1e-4, math.inf)]:
                run = trial.attempt(solver, trial.fresh(case.instance), options, seconds, self.seed, most_polls=polls)
                self._require_true(case, run, "when it was stopped early, ")

    def test_guarantee_holds(self) -> None:
        solver = self._solver()
        options = parse_options(solver, self._capped_options())
        for case, run in self._trials():
            ratio = solver().proved_ratio(self._problem().for_solvers(case.instance), options)
            ratio = 1 if solver.exact else ratio
            if ratio is None or case.optimum is None or run.cut_short:
                continue
            if run.objective is None or run.objective > ratio * case.optimum * (1 + self._tolerance() + _ROUNDING):
                promise = "to be exact" if solver.exact else f"the ratio {ratio:.4g}"
                found = "nothing" if run.objective is None else figure(run.objective)
                raise self._failure(f"declares {promise}, but found {found} against {figure(case.optimum)}", case)
            later = [priority.objective for priority in run.result.priorities[1:]]
            if solver.exact and later != list(map(plain, (case.priorities or ())[1:])):
                raise self._failure(f"declares to be exact, but its later priorities {later} are not the best", case)

    def test_time_limit_is_obeyed(self) -> None:
        for instance in self._hard_instances():
            run = trial.attempt(self._solver(), instance, self.options, _SHORT_LIMIT, self.seed)
            self._require_ended(run, f"ignored the time limit of {_SHORT_LIMIT} s", instance)

    def test_stop_request_is_obeyed(self) -> None:
        for instance in self._hard_instances():
            stopper = _Stopper()
            done = trial.attempt(self._solver(), instance, self.options, _LONG_LIMIT, self.seed, None, stopper)
            self._require_ended(done, "went on after run.should_stop() became true", instance)

    def test_seed_repeats(self) -> None:
        finished = [(case, run) for case, run in self._trials() if not run.cut_short]
        for case, first in finished[-_REPEATED_CASES:]:
            second = self._attempt(case.instance)
            if not second.cut_short and second.result.solution != first.result.solution:
                raise self._failure(f"gave two different solutions for the seed {self.seed}; use run.seed", case)

    def test_warm_start_is_not_made_worse(self) -> None:
        solved = [(case, run) for case, run in self._trials() if run.objective is not None]
        for case, first in solved[-_WARM_CASES:]:
            start = self._problem().solution_model.parse(first.result.solution.model_dump())
            try:
                again = self._attempt(case.instance, start)
            except ConformanceError as error:
                raise ConformanceError(f"from a warm start, {error}") from None
            kept = again.result.solution
            if start != first.result.solution or self._problem().check(case.instance, kept) > first.objective:  # type: ignore[operator]
                raise self._failure("spoilt the warm start; run.best must not be changed", case)
            if case.optimum is not None and again.highest_bound and self._exceeds(again.highest_bound, case.optimum):
                raise self._failure("claimed a bound above the optimum from a warm start", case)

    def test_instance_is_not_changed(self) -> None:
        for case, run in self._trials():
            if run.thread.run.session.instance.model_dump(warnings=False) != case.instance.model_dump():
                raise self._failure("changed the instance", case)

    @classmethod
    def _solver(cls) -> type[Solver]:
        return registry().solver(cls.solver) if isinstance(cls.solver, str) else cls.solver

    @classmethod
    def _problem(cls) -> Problem[Any, Any]:
        return registry().problem(cls._solver().problem)

    @classmethod
    def _capped_options(cls) -> Mapping[str, Any]:
        solver = cls._solver()
        capped = "iterations" in solver.Options.model_fields and not solver.exact
        return {"iterations": cls.iterations, **cls.options} if capped else cls.options

    @classmethod
    def _attempt(cls, instance: Instance, start: object = None) -> Trial:
        options = cls._capped_options()
        return trial.attempt(cls._solver(), trial.fresh(instance), options, cls.time_limit, cls.seed, start)

    @classmethod
    @functools.cache
    def _trials(cls) -> list[tuple[Case, Trial]]:
        solver, cases = cls._solver(), trial.tiny_cases(cls._problem(), cls.seed)
        if isinstance(solver.features, str):
            raise ConformanceError(f"features must be a list or tuple of names, such as ({solver.features!r},)")
        features = tuple(known_features(solver))
        for used in [*((name,) for name in features), *([features] if len(features) > 1 else [])]:
            cases = [*cases, *trial.feature_cases(cls._problem(), used, cls.seed)]
        if not cases:
            raise ConformanceError(f"the problem {solver.problem} supplies no tiny instances")
        accepted = [case for case in cases if trial.accepts(solver, case.instance)]
        if not accepted:
            raise trial.failure(solver, f"declined all {len(cases)} tiny instances, the last", cases[-1].instance)
        solver().warm_up()
        return [(case, cls._attempt(case.instance)) for case in accepted]

    @classmethod
    @functools.cache
    def _near_tie_trials(cls) -> list[tuple[Case, Trial]]:
        """No proof is asked for here, since an honest solver may have none at these sizes."""
        solver, options, seconds = cls._solver(), cls._capped_options(), min(cls.time_limit, _NEAR_TIE_LIMIT)
        cls._trials()  # loads its libraries
        cases = [
            case for case in trial.near_tie_cases(cls._problem(), cls.seed) if trial.accepts(solver, case.instance)
        ]
        return [(case, trial.attempt(solver, trial.fresh(case.instance), options, seconds, cls.seed)) for case in cases]

    def _require_true(self, case: Case, run: Trial, when: str = "") -> None:
        if case.optimum is None:
            return
        if run.result.status == "infeasible":
            raise self._failure(f"{when}claimed infeasibility, but the optimum is {figure(case.optimum)}", case)
        for priority, best in zip(run.result.priorities[1:], (case.priorities or ())[1:], strict=False):
            if priority.proved and self._exceeds(priority.objective, plain(best)):
                rule = f"{when}claimed that the {priority.name} {priority.objective} is optimal, but {figure(best)} is"
                raise self._failure(rule, case)
        if run.highest_bound is not None and self._exceeds(run.highest_bound, case.optimum):
            rule = f"{when}claimed the bound {figure(run.highest_bound)}, above the optimum {figure(case.optimum)}"
            raise self._failure(rule, case)

    def _hard_instances(self) -> list[Instance]:
        tiny = self._trials()[-1][0].instance  # also loads the solver's libraries, which no limit can cut short
        hard = [one for one in trial.hard_instances(self._problem(), self.seed) if trial.accepts(self._solver(), one)]
        return [trial.fresh(instance) for instance in hard[:_HARD_CASES] or [tiny]]

    def _require_ended(self, done: Trial, rule: str, instance: Instance) -> None:
        done.thread.wait(_EXTRA_GRACE)
        if not done.thread.is_finished:
            raise trial.failure(self._solver(), rule, instance)

    def _tolerance(self) -> float:
        return self._problem().tolerance

    def _exceeds(self, value: Value, limit: Value) -> bool:
        if not self._tolerance() and isinstance(value, Rational) and isinstance(limit, Rational):
            return value > limit
        return value - limit > abs(float(limit)) * (self._tolerance() or _ROUNDING / 1000)

    def _failure(self, rule: str, case: Case) -> ConformanceError:
        return trial.failure(self._solver(), rule, case.instance)


class _Stopper(Observer):
    def tick(self, session: Session) -> None:
        if session.clock.seconds > _STOP_AFTER:
            session.stop.set()
