"""The best assignment by a MIP: first over each task's few best machines, then over all that can matter."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

import taktik
from taktik_scheduling.assignment.program import Program
from taktik_scheduling.prices import priced_bound
from taktik_scheduling.shop import Ints, Shop

# The core: this many alternatives a task and a machine, those of least reduced cost (Fanjul-Peyro and Ruiz, 2011).
_CORE_A_TASK, _CORE_A_MACHINE = 1.3, 8
_SHARE_FOR_CORE = 0.5


def optimise_assignment(
    shop: Shop,
    prices: NDArray[np.float64],
    run: taktik.Run,
    start: Ints,
    on_assignment: Callable[[Ints], object] = lambda _: None,
    leave: float = 0.0,
) -> Ints:
    """The best assignment that HiGHS reaches from `start` until `leave` seconds are left. Its bounds go to the run."""
    best, highest = start, int(shop.loads(start).max(initial=0))
    lowest = max(priced_bound(shop, prices), int(shop.shortest.max(initial=0)))
    run.raise_bound(shop.time(lowest))

    def keep(choice: Ints) -> None:
        nonlocal best, highest
        if len(choice) == shop.tasks and shop.loads(choice).max() < highest:
            best, highest = choice, int(shop.loads(choice).max())
            on_assignment(best)

    size = int(_CORE_A_TASK * shop.tasks + _CORE_A_MACHINE * shop.machines)
    if lowest < highest and len(choices := _useful(shop, prices, highest - 1)) > 2 * size:
        if relaxation := Program(shop, np.union1d(choices, best), run).relax():
            prices = relaxation.prices
            lowest = max(lowest, priced_bound(shop, prices))
            run.raise_bound(shop.time(lowest))
        if lowest < highest:
            core = np.union1d(
                np.argsort(_reduced_costs(shop, prices), kind="stable")[:size],
                shop.cheapest(prices[shop.machine] * shop.duration),
            )
            seconds = _SHARE_FOR_CORE * (run.seconds_left - leave)
            Program(shop, core, run).optimise(None, keep, lambda _: None, (lowest, highest - 1), seconds)
        if run.best is not None:
            keep(shop.plan(run.best).choice)
    if lowest < highest and not run.should_stop():
        # What is left out cannot beat the best so far, so the program's bounds hold up to that.
        beaten = highest
        program = Program(shop, np.union1d(_useful(shop, prices, beaten - 1), best), run)
        program.optimise(
            best,
            keep,
            lambda bound: run.raise_bound(shop.time(min(bound, beaten))),
            (lowest, beaten),
            run.seconds_left - leave,
        )
    return best


def _reduced_costs(shop: Shop, prices: NDArray[np.float64]) -> NDArray[np.float64]:
    costs = prices[shop.machine] * shop.duration
    reduced: NDArray[np.float64] = costs - shop.least(costs)[shop.task]
    return reduced


def _useful(shop: Shop, prices: NDArray[np.float64], highest: int) -> Ints:
    """The alternatives that an assignment with no load above `highest` can use."""
    spare = highest * prices.sum() * (1 + 1e-9) - shop.least(prices[shop.machine] * shop.duration).sum()
    return np.flatnonzero((_reduced_costs(shop, prices) <= spare) & (shop.duration <= highest))
