"""Exact sizing: a simulator finds cycles that are too slow, and a small MIP chooses how to break them."""

from pydantic import Field

import taktik
from taktik_buffers.analysis import infeasibility, iteration_size
from taktik_buffers.data import data_of
from taktik_buffers.model import Buffers
from taktik_buffers.timing import MOST_EVENTS, too_long

# The simulator's times must fit 64 bits, with room to spare for delays. So must its counts of tokens.
_LONGEST_SPAN = 2**56
_MOST_TOKENS = 2**61


class Cuts(taktik.Solver):
    """Rule out sizings cycle by cycle, until the cheapest one left keeps the period.

    Every round also gives a valid sizing and a bound. On large graphs it anneals as well.
    """

    name = "cuts"
    problem = "buffers"
    method = "mip"
    exact = True
    parallel = True
    features = ("phases",)

    class Options(taktik.Options):
        iterations: int | None = Field(default=None, ge=0, description="The most rounds of the MIP.")

    def declines(self, instance: Buffers) -> str | None:
        if iteration_size(instance) > MOST_EVENTS:
            return too_long(iteration_size(instance))
        if infeasibility(instance):
            return None
        data = data_of(instance)
        if data.whole_times()[1] * data.actors > _LONGEST_SPAN:
            return "its times have too many digits for the simulator's 64 bits; round the durations and the period"
        if max(data.flow, default=0) * (data.actors + 2) > _MOST_TOKENS:
            return "its rates have too many digits for the simulator's 64 bits"
        return None

    def solve(self, instance: Buffers, options: Options, run: taktik.Run) -> None:
        data, start = data_of(instance), run.best
        if start is None:  # something valid, before any library is loaded or compiled
            data.offer(run, data.ample_marking())
        if not data.chosen:
            return
        from taktik_buffers.solvers.cuts.search import Search

        Search(data, run, options.iterations).solve(start)

    def warm_up(self) -> None:
        from taktik_buffers.solvers.cuts.annealing import warm_up

        warm_up()
