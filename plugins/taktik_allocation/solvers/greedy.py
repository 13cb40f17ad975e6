"""Earliest completion, then the best split."""

from typing import Annotated

from pydantic import Field

import taktik
from taktik_allocation.data import data_of
from taktik_allocation.listing import offer_greedy
from taktik_allocation.model import Allocation


class Greedy(taktik.Solver):
    """Give the longest task to the machine that ends it first, then split the units at their best.

    It tries again on half the machines for as long as that shortens the plan.
    """

    name = "greedy"
    problem = "allocation"
    method = "heuristic"

    class Options(taktik.Options):
        thrift: list[Annotated[float, Field(ge=0, le=1e15)]] = Field(
            default=[0],
            min_length=1,
            description="How much the machine time used counts beside the end; a pass for each value.",
        )

    def role(self, instance: Allocation) -> taktik.Role:
        # The more tasks share a machine, the more wasted machine time costs.
        crowded = len(instance.tasks) > 100 * len(instance.machines)
        return taktik.Role("start", options={"thrift": [64, 4] if crowded else [4, 0]})

    def solve(self, instance: Allocation, options: Options, run: taktik.Run) -> None:
        offer_greedy(data_of(instance), run, options.thrift)
