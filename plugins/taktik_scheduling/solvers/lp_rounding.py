"""The 2-approximation for independent tasks."""

import numpy as np
from numpy.typing import NDArray

import taktik
from taktik_scheduling.assignment.independent import back_to_back, greedy_assignment, why_not_independent
from taktik_scheduling.model import Scheduling
from taktik_scheduling.prices import priced_bound
from taktik_scheduling.shop import Ints, Shop, shop_of

_TRACE = 1e-9


class LpRounding(taktik.Solver):
    """Round a vertex of the linear relaxation by a matching; at most twice the optimum.

    It finds the least deadline at which the relaxation is feasible without the alternatives that
    are longer than the deadline. Each machine then gets at most one of the tasks that are split.
    """

    name = "lp-rounding"
    problem = "scheduling"
    method = "approximation"
    ratio = 2
    citation = "Lenstra, Shmoys and Tardos (1990), Mathematical Programming 46"
    auto = False

    def declines(self, instance: Scheduling) -> str | None:
        return why_not_independent(instance)

    def solve(self, instance: Scheduling, options: taktik.Options, run: taktik.Run) -> None:
        from taktik_scheduling.assignment.program import Program

        shop, greedy = shop_of(instance), greedy_assignment(instance)
        highest = int(shop.loads(greedy).max(initial=0))
        # The program changes only where the deadline passes a duration, so only those are tried.
        limits = np.unique(shop.duration[shop.duration >= shop.shortest.max(initial=0)])
        low, high, best = 0, len(limits) - 1, None
        probe = int(np.searchsorted(limits, highest, "right")) - 1
        while low <= high:
            relaxation = Program(shop, np.flatnonzero(shop.duration <= limits[probe]), run).relax()
            if relaxation is None:
                break
            deadline = max(int(limits[probe]), relaxation.bound)
            if best is None or deadline < best[0]:
                best = deadline, relaxation.shares
            run.raise_bound(shop.time(priced_bound(shop, relaxation.prices)))
            low, high = (probe + 1, high) if relaxation.bound > limits[probe] else (low, probe - 1)
            high = min(high, int(np.searchsorted(limits, best[0])) - 1)
            probe = (low + high) // 2
        else:
            run.raise_bound(shop.time(0 if best is None else best[0]))
        shop.offer(run, back_to_back(shop, greedy if best is None else rounded(shop, best[1])))


def rounded(shop: Shop, shares: NDArray[np.float64]) -> Ints:
    """Whole tasks stay; split ones are matched to machines of their own, which at a vertex is always possible."""
    from scipy.optimize import linear_sum_assignment

    choice = shop.cheapest(-shares)
    split = np.flatnonzero(shares[choice] < 1 - _TRACE)
    loads = shop.loads(np.delete(choice, split))
    options = np.flatnonzero((shares > 0) & np.isin(shop.task, split))
    rows, columns = np.searchsorted(split, shop.task[options]), shop.machine[options]
    # Any matching keeps the ratio; squared ends favour a balanced one.
    ends = (loads[columns] + shop.duration[options]).astype(float) ** 2
    costs, picks = np.full((len(split), shop.machines), ends.sum() + 1), np.full((len(split), shop.machines), -1)
    costs[rows, columns], picks[rows, columns] = ends, options
    matched = picks[linear_sum_assignment(costs)]
    choice[shop.task[matched[matched >= 0]]] = matched[matched >= 0]
    return choice


@taktik.hookimpl
def taktik_solvers() -> list[type[taktik.Solver]]:
    return [LpRounding]
