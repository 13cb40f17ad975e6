"""The paper's heuristic H1."""

import taktik
from taktik_scheduling.lookahead import CITATION, Lookahead
from taktik_scheduling.model import Scheduling
from taktik_scheduling.shop import shop_of


class LookaheadSolver(taktik.Solver):
    """Schedule next the task whose chain of successors threatens to end latest.

    The task goes to the machine, and into the idle gap, that lets its chain end first.
    """

    name = "lookahead"
    problem = "scheduling"
    method = "heuristic"
    citation = CITATION
    label = "H1"
    auto = False

    def solve(self, instance: Scheduling, options: taktik.Options, run: taktik.Run) -> None:
        shop = shop_of(instance)
        if plan := Lookahead(shop).plan(run.should_stop):
            shop.offer(run, plan)


@taktik.hookimpl
def taktik_solvers() -> list[type[taktik.Solver]]:
    return [LookaheadSolver]
