"""The Pareto curve of total cost against period."""

import math
import time
from fractions import Fraction
from typing import NamedTuple

import taktik
from taktik.exact import MILLION, exact, plain
from taktik.fields import LARGEST_AMOUNT
from taktik_buffers import timing
from taktik_buffers.analysis import fastest, reached
from taktik_buffers.model import Buffers, Sizing

# No solve gets more than this share of the time, so that a large graph still gets a coarse curve.
_LARGEST_SHARE = 1 / 6


class Point(NamedTuple):
    cost: Fraction
    period: Fraction
    is_proved: bool
    """Whether nothing cheaper reaches this period."""
    sizing: Sizing


class Tradeoff(NamedTuple):
    points: list[Point]
    """From the cheapest to the fastest."""
    is_complete: bool
    """Whether every point is proved and none is missing."""


def tradeoff(instance: Buffers, time_limit: float = 10.0, workers: int | None = None) -> Tradeoff:
    """Find the cheapest live sizing, then again and again the cheapest that is faster. `period` is ignored.

    A graph that deadlocks has no points. Ctrl-C raises `CurveInterrupted`, with the points so far.
    """
    shortest = fastest(instance).period
    if shortest is None:
        return Tradeoff([], True)
    sweep = _Sweep(instance, time_limit, workers)
    try:
        return sweep.curve(sweep.walk(shortest))
    except KeyboardInterrupt:
        raise CurveInterrupted(sweep.curve(False)) from None


class CurveInterrupted(KeyboardInterrupt):
    def __init__(self, curve: Tradeoff) -> None:
        super().__init__()
        self.curve = curve


class _Sweep:
    def __init__(self, instance: Buffers, time_limit: float, workers: int | None) -> None:
        self._instance, self._workers = instance, workers
        self._seconds_left, self._share = time_limit, time_limit * _LARGEST_SHARE
        self._points: list[Point] = []
        self._reserve = 0.0
        """The seconds kept back for finding the exact period of the last point, which cannot be cut short."""

    def walk(self, shortest: Fraction) -> bool:
        """Gather the points, and return whether none was skipped."""
        quickest = self._solve(None)
        # No live sizing is slower than all firings one after another.
        period = sum(timing.workloads(self._instance), Fraction(0))
        is_complete = period <= LARGEST_AMOUNT
        while quickest and self._seconds_left > 0:
            allowed = _typed(period)
            if exact(allowed) <= shortest:
                return is_complete
            point = self._solve(allowed, quickest.sizing)
            if point is None or point.period == shortest or point.cost >= quickest.cost:
                return is_complete and point is not None and point.is_proved
            period = self._just_below(point.period)
            if not point.is_proved:  # spread the solves that the time still allows over the rest of the range
                is_complete = False
                period -= (period - shortest) / (1 + math.ceil(max(0, self._seconds_left) / self._share))
        return False

    def curve(self, is_complete: bool) -> Tradeoff:
        front: list[Point] = []
        for point in sorted(self._points, key=lambda point: (point.cost, point.period, not point.is_proved)):
            if not front or point.period < front[-1].period:
                front.append(point)
        return Tradeoff(front, is_complete and all(point.is_proved for point in front))

    def _solve(self, period: float | None, start: Sizing | None = None) -> Point | None:
        began = time.monotonic()
        instance = self._instance.model_copy(update={"period": period})
        before = time.monotonic()
        limit = self._seconds_left / 2 if start is None else min(self._share, self._seconds_left)
        result = taktik.solve(instance, time_limit=limit, workers=self._workers, start=start)
        after, point = time.monotonic(), None
        if result.solution is not None:
            cost, period_reached = exact(result.objective or 0), reached(instance, result.solution).period
            point = Point(cost, period_reached or Fraction(0), result.status == "optimal", result.solution)
            self._points.append(point)
        # The result's own seconds leave out a compile.
        self._seconds_left -= before - began + result.seconds + (evaluation := time.monotonic() - after)
        self._seconds_left -= max(0.0, evaluation - self._reserve)
        self._reserve = max(self._reserve, evaluation)
        return point

    def _just_below(self, period: Fraction) -> Fraction:
        """A period is whole ticks over at most as many iterations as there are actors, so none lies nearer."""
        tick = timing.ticks_of(self._instance)[1]
        return period - tick / ((period / tick).denominator * len(self._instance.actors))


def _typed(period: Fraction) -> float:
    """The longest period up to this one that an instance can state."""
    period = min(period, Fraction(LARGEST_AMOUNT))
    scale = min(MILLION, 10 ** max(0, 15 - len(str(int(period)))))  # a float holds 15 digits
    return plain(Fraction(math.floor(period * scale), scale))
