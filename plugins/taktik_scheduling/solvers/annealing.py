"""The paper's refinement on its own."""

from pydantic import Field

import taktik
from taktik_scheduling.listing import starting_plan
from taktik_scheduling.lookahead import CITATION
from taktik_scheduling.model import Scheduling
from taktik_scheduling.refinement import DEFAULT_ITERATIONS, anneal
from taktik_scheduling.shop import shop_of


class Annealing(taktik.Solver):
    """Swap tasks within machines by simulated annealing, from --start or a list schedule.

    Every task stays on its machine.
    """

    name = "annealing"
    problem = "scheduling"
    method = "search"
    citation = CITATION
    label = "SA"
    auto = False

    class Options(taktik.Options):
        iterations: int = Field(default=DEFAULT_ITERATIONS, ge=0, description="The swaps to try while cooling.")

    def solve(self, instance: Scheduling, options: Options, run: taktik.Run) -> None:
        shop = shop_of(instance)
        start = starting_plan(shop, run)
        shop.offer(run, start)
        anneal(shop, start, options.iterations, run)


@taktik.hookimpl
def taktik_solvers() -> list[type[taktik.Solver]]:
    return [Annealing]
