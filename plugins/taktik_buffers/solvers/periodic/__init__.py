"""Sizing by strictly periodic schedules, whose model does not grow with the repetition vector."""

from typing import Literal

from pydantic import Field

import taktik
from taktik_buffers.analysis import infeasibility, is_periodic, iteration_size
from taktik_buffers.data import data_of
from taktik_buffers.model import Buffers
from taktik_buffers.solvers.periodic.offsets import Offsets
from taktik_buffers.timing import MOST_EVENTS, phase_waits_of


class Periodic(taktik.Solver):
    """Let each actor, or each of its phases, fire at equal intervals, and choose the offsets by a linear model.

    Other schedules can need less, so the model's optimum is no bound for the instance.
    """

    name = "periodic"
    problem = "buffers"
    method = "mip"
    features = ("phases",)

    class Options(taktik.Options):
        model: Literal["integer", "relaxed", "none"] = Field(
            default="integer",
            description="integer: the best periodic sizing. relaxed: the LP, rounded up. none: early offsets only.",
        )

    def declines(self, instance: Buffers) -> str | None:
        if is_periodic(instance) or infeasibility(instance):
            return None
        if (waits := phase_waits_of(instance)) > MOST_EVENTS:
            return f"the phases can wait for each other in {waits:,} ways, and the limit is {MOST_EVENTS:,}"
        if is_periodic(instance) is None:
            return "the graph is too large to tell whether a strictly periodic schedule keeps the period"
        return "with the given tokens, no strictly periodic schedule keeps the period; set a longer `period`"

    def role(self, instance: Buffers) -> taktik.Role | None:
        if iteration_size(instance) > MOST_EVENTS:
            return taktik.Role("proof")
        if phase_waits_of(instance) > iteration_size(instance):  # following the firings is quicker
            return None
        # `cuts` trims a sizing far sooner than the model is solved.
        return taktik.Role("start", options={"model": "none"})

    def solve(self, instance: Buffers, options: Options, run: taktik.Run) -> None:
        offsets = Offsets(data_of(instance), run)
        offsets.offer(offsets.along_forest(instance))
        offsets.offer(offsets.spread())
        if options.model != "none" and not run.should_stop():
            from taktik_buffers.solvers.periodic.program import optimise

            optimise(offsets, run, integer=options.model == "integer")
