"""Two integer programs for the optimum; which one fits depends on how many pieces share a machine."""

from typing import Literal

from pydantic import Field

import taktik
from taktik_balancing.bounds import lower_bound
from taktik_balancing.data import data_of
from taktik_balancing.first_fit import starting_packing
from taktik_balancing.model import Balancing
from taktik_balancing.solvers.mip import assignment, patterns

_FEW_PIECES = 24
_FEW_KINDS = 12


class Mip(taktik.Solver):
    """An integer program over the ways to fill a machine or, if they are many, over assignments."""

    name = "mip"
    problem = "balancing"
    method = "mip"
    exact = True

    class Options(taktik.Options):
        model: Literal["either", "patterns", "assignment"] = Field(
            default="either",
            description="patterns: how many machines get each filling. assignment: how many pieces go to each machine. "
            "either: patterns if they are few enough. A model that does not suit the instance proves nothing.",
        )

    def declines(self, instance: Balancing) -> str | None:
        reason = assignment.why_declined(data_of(instance))
        if reason is None or patterns.are_few(instance):
            return None
        return f"there are too many ways to fill a machine, and {reason}"

    def role(self, instance: Balancing) -> taktik.Role:
        data = data_of(instance)
        if data.pieces <= _FEW_PIECES:
            return taktik.Role("proof")
        # With many sizes the assignment model proves nothing, and the search makes better use of its worker.
        model = "either" if len(data.sizes) <= _FEW_KINDS else "patterns"
        return taktik.Role("proof", options={"model": model}, head_start=0.1)

    def solve(self, instance: Balancing, options: Options, run: taktik.Run) -> None:
        data = data_of(instance)
        if starting_packing(instance, run) is None:
            return
        run.raise_bound(lower_bound(instance) * data.tick)
        if options.model != "assignment" and patterns.solve(instance, run):
            return
        if options.model != "patterns" and assignment.why_declined(data) is None:
            assignment.solve(instance, run)
