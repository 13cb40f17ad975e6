"""A quick lower bound that prices machine time and units.

Let a moment of a machine that holds u units cost its own price plus u times the price of a unit.
No plan can spend more than its makespan times the price of all machines and units, and no task
can cost less than on its cheapest machine with the units that suit it best. Any prices give a bound.
"""

from typing import NamedTuple

import numpy as np

import taktik
from taktik_allocation.data import ProblemData, data_of
from taktik_allocation.model import Allocation
from taktik_engines.arrays import Floats

_MOST_ROUNDS = 60
_PAIRS_TO_VISIT = 4_000_000
_FIRST_STEP, _LAST_STEP = 0.4, 0.02
# The price of a unit goes with the inverse square of the units, so it has further to go.
_UNIT_STEP_FACTOR = 4


class Prices(NamedTuple):
    machine: Floats
    unit: float
    bound: float


class Estimates(NamedTuple):
    """What things are worth if the units are split evenly. Methods that adjust prices start here."""

    time_prices: Floats
    unit_worth: float
    """The priced time that one more unit saves."""
    task_costs: Floats


def lower_bound(instance: Allocation) -> float:
    data = data_of(instance)
    if not data.tasks:
        return 0.0
    shortest = data.times(data.units).min(axis=1)
    return max(float(shortest.max()), float(shortest.sum()) / data.most_busy, prices_of(instance).bound)


@taktik.per_instance
def prices_of(instance: Allocation) -> Prices:
    """Raise the price of whatever the tasks overuse, and keep the prices that bound best."""
    data = data_of(instance)
    machine, unit = np.ones(data.machines), (data.most_busy / data.units) ** 2
    best = Prices(machine, unit, 0.0)
    tasks = np.arange(data.tasks)
    rounds = min(_MOST_ROUNDS, max(1, _PAIRS_TO_VISIT // data.fixed.size))
    for step in np.geomspace(_FIRST_STEP, _LAST_STEP, rounds):
        costs, units = task_costs(data, machine, unit)
        chosen = tasks, costs.argmin(axis=1)
        supply = np.sort(machine)[-data.most_busy :].sum() + unit * data.units
        bound = float(costs[chosen].sum() / supply)
        if bound == 0:
            break
        if bound > best.bound:
            best = Prices(machine, unit, bound)
        times = (data.fixed[chosen] + data.scalable[chosen] / units[chosen]) / bound
        machine = machine * np.clip(np.bincount(chosen[1], times, data.machines), 0.5, 2) ** step
        unit *= float(np.clip((times * units[chosen]).sum() / data.units, 0.25, 4) ** (_UNIT_STEP_FACTOR * step))
    return best


@taktik.per_instance
def estimates_of(instance: Allocation) -> Estimates:
    data, prices = data_of(instance), prices_of(instance)
    even = data.units / data.most_busy
    time_prices = prices.machine + prices.unit * even
    costs = data.times(even) * time_prices
    chosen = np.arange(data.tasks), costs.argmin(axis=1)
    saving = float((time_prices[chosen[1]] * data.scalable[chosen]).sum()) / (even * data.units)
    return Estimates(time_prices, max(saving, 1e-9 * float(costs[chosen].sum()) / data.units), costs[chosen])


def task_costs(data: ProblemData, machine_price: Floats, unit_price: float) -> tuple[Floats, Floats]:
    """By task and machine, the least that the task can cost there, and the units at which it does."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        ideal = np.sqrt(data.scalable / data.fixed * (machine_price / unit_price))
    units = np.fmin(np.fmax(ideal, 1), data.units)
    return (machine_price + unit_price * units) * data.times(units), units
