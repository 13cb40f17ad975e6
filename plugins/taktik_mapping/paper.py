"""What the solvers from the paper share."""

from typing import Literal

from pydantic import Field

import taktik
from taktik_engines.arrays import Floats

CITATION = "INRIA research report RR-7479 (2010), on the throughput of micro-factories with task and machine failures"


class FailureOptions(taktik.Options):
    weight: Literal["attempts", "rate"] = Field(
        default="attempts", description="The paper's F: attempts per good product, 1 / (1 - f), or the failure rate f."
    )

    def weights(self, kept: Floats) -> Floats:
        return 1 / kept if self.weight == "attempts" else 1 - kept


class PaperHeuristic(taktik.Solver):
    problem = "mapping"
    method = "heuristic"
    citation = CITATION
