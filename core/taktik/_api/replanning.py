"""`taktik.replan` and `taktik.promise`."""

import math
import numbers
import os
import threading
import warnings
from collections.abc import Callable, Mapping
from datetime import date, datetime, timedelta
from typing import Any, TypeVar

from taktik._api.plugins import known_features, registry
from taktik._api.reading import Source, read_hinted
from taktik._api.solving import Caller, Proposal, solve_watched, trials_within
from taktik._api.trials import Trials
from taktik._errors import InputError, TaktikWarning
from taktik._files.content import blaming
from taktik._files.results import read_plan, solution_in
from taktik._interfaces.model import Instance, Options, doubts_of
from taktik._interfaces.result import Result
from taktik._tables.hints import Hints
from taktik.dates import SECONDS_IN, Timescale
from taktik.replanning import Request, Revision
from taktik.views import Report
from taktik.wording import quoted

Read = TypeVar("Read")

PROMISE_SECONDS = 3.0
_ASSUMPTIONS = ("planned", "nothing")


def replan(
    instance: Source,
    plan: Proposal,
    now: float | str | date,
    *,
    freeze: float | str | timedelta = 0,
    change_cost: float | None = None,
    assume: str = "planned",
    relax: bool = False,
    solver: str = "auto",
    time_limit: float = 10.0,
    workers: int | None = None,
    seed: int = 0,
    options: Mapping[str, Any] | Options | None = None,
    on_improvement: Callable[[Result], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """A new plan for the instance as it is now, which keeps the past of the old plan and moves little.

    The result's `replanning` says what has changed, and its `instance` is the one that was solved.
    """
    trials = trials_within(time_limit, workers, seed, stop)
    shop = _read_at(instance, now)
    revision = revised(shop, request_for(shop, plan, now, freeze, change_cost, assume), solver, relax, trials)
    arguments = solver, trials.seconds_left, workers, seed, options, revision.start, Caller(on_improvement), stop
    return with_report(trials.settled(solve_watched(revision.instance, *arguments)), revision)


def promise(
    instance: Source,
    job: str,
    plan: Proposal,
    now: float | str | date,
    *,
    assume: str = "planned",
    time_limit: float = PROMISE_SECONDS,
    workers: int | None = None,
    seed: int = 0,
    stop: threading.Event | None = None,
) -> dict[str, Any]:
    """When an order that the instance has, and the old plan has not, can be done. It is what `--json` prints."""
    trials = trials_within(time_limit, workers, seed, stop)
    shop = _read_at(instance, now)
    return promised(shop, job, request_for(shop, plan, now, 0, None, assume), trials).data


def promised(instance: Instance, job: str, request: Request, trials: Trials) -> Report:
    return registry().problem(instance.problem).promise(instance, job, request, trials.solve, trials.budget)


def _read_at(source: Source, now: float | str | date) -> Any:
    hints = Hints(defaults=(("now", now.isoformat() if isinstance(now, date) else now),))
    return read_at(lambda fields: read_hinted(source, None, fields, hints), now)


def read_at(reader: Callable[[dict[str, Any]], Read], now: object) -> Read:
    """A file may hold progress that lies after its own `now`, or have no `now` at all."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", TaktikWarning)
        try:
            found = reader({})
        except InputError:
            caught.clear()
            found = reader({"now": now.isoformat() if isinstance(now, date) else now})
    for warning in caught:
        warnings.warn(warning.message, stacklevel=3)
    return found


def request_for(
    instance: Instance, plan: object, now: float | str | date, freeze: object, change_cost: object, assume: str
) -> Request:
    if assume not in _ASSUMPTIONS:
        raise InputError(f"assume takes {' or '.join(_ASSUMPTIONS)}, not {quoted(assume)}")
    if change_cost is not None and not _is_amount(change_cost):
        raise InputError(f"the change cost must be a finite number of 0 or more, not {quoted(change_cost)}")
    problem, is_file = registry().problem(instance.problem), isinstance(plan, str | os.PathLike)
    with blaming(str(plan) if is_file else ""):
        stored = read_plan(str(plan), problem, instance, Hints()) if is_file else plan
        if isinstance(stored, Mapping) and "problem" in stored and "solution" not in stored:
            raise InputError("this is an instance, and no plan; name a result that --output has written")
        solution = problem.solution_model.parse(solution_in(stored, problem.name))
        claims = dict(stored) if isinstance(stored, Result | Mapping) else {}
        try:
            scale, report = claims.get("timescale"), claims.get("replanning") or {}
            earlier = report.get("now")
            timescale = Timescale(datetime.fromisoformat(scale["start"]), scale["unit"]) if scale else None
            if timescale and (timescale.unit not in SECONDS_IN or timescale.start.tzinfo):
                raise ValueError
        except (AttributeError, KeyError, TypeError, ValueError):
            raise InputError("the result's 'timescale' or 'replanning' is damaged") from None
    cost: Any = change_cost
    return Request(solution, timescale, earlier, now, _length(freeze), cost, assume, report)


def revised(instance: Instance, request: Request, solver: str, relax: bool, trials: Trials) -> Revision:
    request = request._replace(features=known_features(registry().solver(solver, instance.problem)))
    request = request._replace(relax=trials.relax) if relax else request
    revision = registry().problem(instance.problem).revise(instance, request, trials.solve)
    doubts_of(revision.instance)[:] = doubts_of(instance)
    return revision


def with_report(result: Result, revision: Revision) -> Result:
    return result.model_copy(update={"replanning": revision.report(result.solution)})


def _is_amount(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and 0 <= float(value) < math.inf


def _length(freeze: Any) -> float | timedelta:
    """A bare number is in the instance's own unit."""
    from taktik._tables.numbers import rough_number  # these load the words of all languages
    from taktik._tables.units import Scale, Span, clock_seconds, parts_with_units

    if isinstance(freeze, str) and (number := rough_number(freeze)) is not None:
        freeze = number
    elif isinstance(freeze, str):
        spans = [Span(rough_number(amount) or 0, unit) for amount, unit in parts_with_units(freeze)]
        seconds = Scale("seconds").number(*spans) if spans else clock_seconds(freeze)
        freeze = freeze if seconds is None or seconds > 1e12 else timedelta(seconds=float(seconds))
    if not _is_amount(freeze.total_seconds() if isinstance(freeze, timedelta) else freeze):
        raise InputError(f"the freeze must be a length of time such as 90, 4h or 2d, not {quoted(freeze)}")
    length: float | timedelta = freeze
    return length
