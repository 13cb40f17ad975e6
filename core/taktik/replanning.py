"""For problems: how a plan that is under way is brought up to date."""

from collections.abc import Callable
from datetime import date, timedelta
from typing import Any, NamedTuple

from taktik.dates import Timescale

__all__ = ["Request", "Revision", "Trial"]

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


class Revision(NamedTuple):
    instance: Any
    """The instance to solve."""
    start: Any
    """A valid solution of it, or None."""
    report: Callable[[Any], dict[str, Any]]
    """What has changed, given the new solution or None. It has `now`, and sentences for people under `summary`."""
