"""The paper's H4w, which looks at speed alone."""

import numpy as np

import taktik
from taktik_mapping.line import Floats, line_of
from taktik_mapping.model import Mapping
from taktik_mapping.paper import CITATION
from taktik_mapping.placing import offer_mapping, place_by_score


class Fastest(taktik.Solver):
    """From the last task backward, choose the machine that would finish soonest, ignoring failures."""

    name = "fastest"
    problem = "mapping"
    method = "heuristic"
    citation = CITATION
    label = "H4w"

    def solve(self, instance: Mapping, options: taktik.Options, run: taktik.Run) -> None:
        line = line_of(instance)

        def score(task: int, output: float, loads: Floats) -> Floats:
            return np.asarray(loads + output * line.time[line.type[task]])

        offer_mapping(instance, run, place_by_score(instance, score, run.should_stop))


@taktik.hookimpl
def taktik_solvers() -> list[type[taktik.Solver]]:
    return [Fastest]
