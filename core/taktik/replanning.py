"""For problems: how a plan that is under way is brought up to date."""

from collections.abc import Callable, Collection, Mapping
from datetime import date, timedelta
from typing import Any, NamedTuple

from taktik.dates import Timescale

__all__ = ["Budget", "Relaxation", "Request", "Revision", "Trial"]

Trial = Callable[[Any, str, float, Any], Any]
"""Takes an instance, a solver's name, a share of the time limit and a start or None. Returns a solution or None."""


class Request(NamedTuple):
    plan: Any
    """The old solution. It is not checked, since the instance has changed."""
    timescale: Timescale | None
    """What the numbers of the old solution stand for, if its result says so."""
    earlier_now: float | str | None
    """The `now` for which the old solution was made, if that is known."""
    now: float | str | date
    freeze: float | timedelta
    change_cost: float | None
    """None asks for the problem's default."""
    assume: str = "planned"
    """What has become of work that nobody has reported: `planned` or `nothing`."""
    earlier_report: Mapping[str, Any] = {}
    """What `Revision.report` gave for the old solution, if its result has that."""
    features: Collection[str] | None = None
    """Those that the chosen solver knows."""
    relax: Callable[[Any, Any], tuple[Any, Any]] = lambda instance, start: (instance, start)
    """Takes an instance and a start or None. If the user allows it, it returns them with limits that can be kept."""


class Revision(NamedTuple):
    instance: Any
    """The instance to solve."""
    start: Any
    """A valid solution of it, or None."""
    report: Callable[[Any], dict[str, Any]]
    """What has changed, given the new solution or None. It has `now`, and sentences for people under `summary`."""


class Budget(NamedTuple):
    """For work that a problem does beside its trials."""

    seconds: float
    workers: int
    seed: int
    is_stopped: Callable[[], bool]


class Relaxation(NamedTuple):
    instance: Any
    """The instance to solve. The limits that cannot be kept are widened in it, by no more than need be."""
    start: Any
    """A valid solution of it, or None."""
    settle: Callable[[Any, Any], tuple[Any, list[dict[str, Any]]]] | None = None
    """None if nothing was widened. Takes the instance that was solved and its solution. Returns that instance without
    the rules that the solution misses, and a record of each, with a sentence under `text`."""
