"""A strong bound for instances of any size: the Lagrangian relaxation with a knapsack a machine.

Put a reward on each task and a price on a unit, and let each machine on its own choose the units
and whole tasks that earn most by a target time. A plan that meets the target collects every reward
and pays for at most all units. If the machines' profits add up to less, there is no such plan.
"""

from collections.abc import Iterator

import numpy as np

import taktik
from taktik_allocation.bounds import estimates_of, lower_bound
from taktik_allocation.model import Allocation
from taktik_allocation.plant import MARGIN, plant_of
from taktik_allocation.solvers.mip.bids import bid, new_bids
from taktik_engines.kernels import compiling_for

_FIRST_STEP, _LAST_STEP = 0.1, 0.0005
_MOMENTUM = 0.8
_PRICE_STEP_FACTOR = 4
_ROUNDS = 500
_SHARE_OF_TIME = 0.6
_PAIRS_BETWEEN_POLLS = 20_000
_ROUNDING = 1e-10
# Both are in steps: how far the target leads the bound, and the share of a machine's reward that may be overstated.
_LEAD, _SLACK = 0.02, 0.02


class Market:
    """Rewards and the price of a unit, which move until every task is taken once and all units are bought."""

    def __init__(self, instance: Allocation, scale: float) -> None:
        self._plant, estimates = plant_of(instance), estimates_of(instance)
        self._scale = scale
        self._bids = new_bids(self._plant, scale)
        rewards = estimates.task_costs / scale
        self._rewards = np.maximum(rewards, 1e-6 * rewards.mean())
        self._unit_price = max(1e-40, estimates.unit_worth / scale)
        self._reward_drift, self._price_drift = np.zeros(self._plant.tasks), 0.0

    def rules_out(self, target: float, step: float, run: taktik.Run) -> bool:
        """Collect the machines' bids, and say whether they prove that no plan meets the target."""
        plant, total = self._plant, float(self._rewards.sum())
        slack = _SLACK * step * total / plant.machines
        batch = max(1, _PAIRS_BETWEEN_POLLS // plant.tasks)
        for first in range(0, plant.machines, batch):
            if run.should_stop():
                return False
            last = min(first + batch, plant.machines)
            bid(self._bids, first, last, self._rewards, self._unit_price, target / self._scale, slack)
        return bool(self._bids.profit.sum() + self._unit_price * plant.units < total * (1 - _ROUNDING))

    def adjust(self, step: float) -> None:
        """A subgradient step with momentum. It multiplies, so that long and short tasks settle alike."""
        unwanted = np.maximum(1 - self._bids.taken.sum(axis=0), -3)
        overdraft = min(float(self._bids.bought.sum()) / self._plant.units - 1, 1)
        self._reward_drift += (1 - _MOMENTUM) * (unwanted - self._reward_drift)
        self._price_drift += (1 - _MOMENTUM) * (overdraft - self._price_drift)
        self._rewards *= np.exp(step * self._reward_drift)
        self._unit_price *= float(np.exp(_PRICE_STEP_FACTOR * step * self._price_drift))


def raise_bound(instance: Allocation, run: taktik.Run) -> None:
    """Aim just above the bound, and further with each success in a row."""
    bound = max(lower_bound(instance), float(run.bound or 0))
    if not bound:  # every task is free somewhere, so there are no prices to begin from
        return
    market = Market(instance, bound)
    with compiling_for(run):
        for step in _shrinking_steps(run):
            lead, best = _LEAD * step, float(run.best_objective or 0)
            ceiling = best * (1 - MARGIN)
            while market.rules_out(target := min(bound * (1 + lead), ceiling), step, run):
                bound, lead = target, 2 * lead
                run.raise_bound(bound)
                if bound == ceiling:
                    return
            market.adjust(step)


def _shrinking_steps(run: taktik.Run) -> Iterator[float]:
    """They shrink faster where the rounds would take more than their share of the time."""
    seconds = run.seconds_left
    for done in range(_ROUNDS):
        if run.should_stop() or (hurry := (1 - run.seconds_left / seconds) / _SHARE_OF_TIME) >= 1:
            return
        yield _FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** max(done / _ROUNDS, hurry)
