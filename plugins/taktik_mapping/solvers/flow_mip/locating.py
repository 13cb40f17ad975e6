"""A bound for long, lossy, specialized lines, on which each type would like to have every reliable machine.

Give the tasks weights w that sum to 1. By Jensen's inequality, the logarithm of the period is at least

    sum over tasks of w log(work / w)  +  sum over machines of V log V,

where V is the weight on a machine. A task's work is a product of attempts, so its logarithm is a sum, and a
tangent at a price p makes V log V linear too. What is left is a facility location problem: each machine opens for one
type, and each task takes an open machine. A Lagrangian relaxation bounds that, by an offer from each task to all
machines. Any weights, prices and offers give a true bound; subgradient steps look for good ones.
"""

import math
from collections.abc import Callable

import numpy as np

import taktik
from taktik_engines.arrays import Flags, Floats, Ints
from taktik_mapping.bounds import heaviest_upstream
from taktik_mapping.data import NONE, ProblemData

_STAGES, _STEPS_PER_STAGE = 40, 25
# After these stages, a bound below this share of the known one will not catch up.
_TRIAL_STAGES, _HOPELESS = 5, 0.9
_FIRST_STEP, _LAST_STEP = 0.3, 0.003
_MOMENTUM = 0.7
_PRICE_STEP_FACTOR, _WEIGHT_STEP_FACTOR, _LARGEST_WEIGHT_STEP = 0.3, 8, 0.7
_CANDIDATES_PER_TYPE = 6
_FIRST_MARKUP, _LEAST_MARKUP = 1e-3, 1e-7
_LOWEST_PRICE = 1e-12
_ROUNDING = 1e-7


def raise_by_locating(data: ProblemData, usable: Flags, run: taktik.Run, seconds: float) -> None:
    """Where a single task comes near the known bound, weigh that alone first. Then weigh all by their work."""
    leave, times, heaviest = run.seconds_left - seconds, data.time[data.type], heaviest_upstream(data)
    if heaviest[NONE] > float(run.bound or 0) / 2:
        # A task then stands for the heaviest upstream of it. Downstream of the last that sets the bound, time is free.
        times_upstream = np.maximum(times, heaviest[:-1, None])
        with np.errstate(over="ignore"):
            work = (data.least_output[:, None] * times_upstream / data.kept).min(axis=1)
        last = np.flatnonzero(work >= heaviest[NONE] * (1 - _ROUNDING))[-1:]
        alone = np.zeros(data.tasks)
        alone[last] = work[last]
        _ascend(data, usable, times_upstream, alone, run, seconds / 2)
    _ascend(data, usable, times, data.least_work.min(axis=1), run, run.seconds_left - leave)


def _ascend(data: ProblemData, usable: Flags, times: Floats, weights: Floats, run: taktik.Run, seconds: float) -> None:
    if seconds <= 0 or not 0 < weights.sum() < math.inf or run.should_stop():
        return
    began, relaxation = run.seconds_left, _Relaxation(data, usable, times, weights / weights.sum())

    def is_over() -> bool:
        return run.should_stop() or began - run.seconds_left >= seconds

    for stage in range(_STAGES):
        if is_over():
            return
        progress = max(stage / _STAGES, (began - run.seconds_left) / seconds)
        bound = relaxation.advance(_FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** progress, is_over)
        run.raise_bound(min(bound, float(run.best_objective or 0)))
        if stage == _TRIAL_STAGES and bound < _HOPELESS * float(run.bound or 0):
            return


class _Relaxation:
    """It has a row for each task with weight upstream or of its own. The others do not count."""

    def __init__(self, data: ProblemData, usable: Flags, times: Floats, weights: Floats) -> None:
        self._data = data
        self._tasks = np.flatnonzero(weights + data.summed_upstream(weights))
        self._weights = weights[self._tasks]
        self._losses = -np.log(data.kept[self._tasks])
        self._barrier = np.where(usable[self._tasks], 0.0, np.inf)
        is_weighed = usable[self._tasks] & (self._weights > 0)[:, None]
        self._log_times = np.log(times[self._tasks], out=np.zeros(is_weighed.shape), where=is_weighed)
        self._slots = data.type[self._tasks, None] * data.machines + np.arange(data.machines)
        """Where each pair's type and machine stand in the prices."""
        self._prices = np.full(data.time.size, max((1 - weights.max()) / data.machines, _LOWEST_PRICE))
        self._markups = np.full(len(self._tasks), _FIRST_MARKUP)
        """What a task offers above its cheapest machine, per unit of the weight that its losses bear on."""
        self._drift = np.zeros(len(self._tasks))

    def advance(self, step: float, is_over: Callable[[], bool]) -> float:
        """Return the bound as it stands, and take a stage of steps on each task's cheapest machines."""
        data, weights = self._data, self._weights[:, None]
        reach = self._weights + data.summed_upstream(self._by_task(self._weights))[self._tasks]
        base = reach[:, None] * self._losses + weights * self._log_times + self._barrier
        costs = base + self._congestion(self._slots)
        offers = costs.min(axis=1) + self._markups * reach
        earned = self._earnings(self._slots, offers[:, None] - costs).max(axis=0).sum()
        entropy = -(self._weights * np.log(np.maximum(self._weights, 1e-300))).sum()
        error = _ROUNDING + 1e-12 * (np.abs(offers).sum() + earned)
        few = min(data.machines, _CANDIDATES_PER_TYPE * len(data.time))
        self._take_steps(np.argpartition(costs, few - 1, axis=1)[:, :few], base, reach, step, is_over)
        return math.exp(min(offers.sum() + entropy - earned - error, 700))

    def _take_steps(
        self, candidates: Ints, base: Floats, reach: Floats, step: float, is_over: Callable[[], bool]
    ) -> None:
        base, slots = np.take_along_axis(base, candidates, 1), np.take_along_axis(self._slots, candidates, 1)
        types, taken = self._data.type[self._tasks, None], np.full(slots.shape, 1e-9)
        for _ in range(_STEPS_PER_STAGE):
            if is_over():
                return
            costs = base + self._congestion(slots)
            gains = (costs.min(axis=1) + self._markups * reach)[:, None] - costs
            is_wanted = gains > 0
            is_taken = is_wanted & (self._earnings(slots, gains).argmax(axis=0)[candidates] == types)
            taken += is_taken
            self._drift += (1 - _MOMENTUM) * (np.maximum(1 - is_taken.sum(axis=1), -2) - self._drift)
            self._markups = np.maximum(self._markups * np.exp(step * self._drift), _LEAST_MARKUP)
            demand = np.bincount(slots.ravel(), (is_wanted * self._weights[:, None]).ravel(), len(self._prices))
            rise = _PRICE_STEP_FACTOR * step * np.minimum(demand / self._prices - 1, 1)
            self._prices = np.maximum(self._prices * np.exp(rise), _LOWEST_PRICE)
        self._reweigh(candidates, slots, taken / taken.sum(axis=1, keepdims=True), step)

    def _reweigh(self, candidates: Ints, slots: Ints, shares: Floats, step: float) -> None:
        """Move the weights towards the priced work of the tasks, where the inequality is tight."""
        losses, log_times = (np.take_along_axis(table, candidates, axis=1) for table in (self._losses, self._log_times))
        weights = np.maximum(self._weights, 1e-300)[:, None]
        crowding = np.log(np.maximum(self._prices[slots], weights) / weights)
        inputs = self._data.inputs(np.exp(-self._by_task((shares * losses).sum(axis=1))))[self._tasks]
        slope = np.log(np.minimum(inputs, 1e300)) + (shares * (log_times + crowding)).sum(axis=1)
        rise = min(_WEIGHT_STEP_FACTOR * step, _LARGEST_WEIGHT_STEP) * np.clip(slope - slope @ self._weights, -5, 1)
        self._weights = self._weights * np.exp(rise)
        self._weights /= self._weights.sum()

    def _congestion(self, slots: Ints) -> Floats:
        """A task's part of V log V: along the tangent, and along the curve itself if it alone outweighs the price."""
        weights, prices = self._weights[:, None], self._prices[slots]
        own = np.log(np.maximum(weights, 1e-300))
        return np.asarray(weights * np.maximum(np.log(self._prices)[slots], own) + np.minimum(weights, prices))

    def _earnings(self, slots: Ints, gains: Floats) -> Floats:
        """By type and machine, what the machine earns from the tasks that offer more than they cost."""
        earned = np.bincount(slots.ravel(), np.maximum(gains, 0).ravel(), len(self._prices)) + self._prices
        return np.asarray(earned.reshape(self._data.time.shape))

    def _by_task(self, values: Floats) -> Floats:
        return np.bincount(self._tasks, values, self._data.tasks).astype(np.float64)
