"""Place tasks greedily, by speed alone: H4w of INRIA RR-7479 (2010)."""

import numpy as np

import taktik
from taktik_engines.arrays import Floats
from taktik_mapping.data import data_of
from taktik_mapping.instance import Mapping
from taktik_mapping.paper import PaperHeuristic
from taktik_mapping.placing import offer_mapping, place_by_score


class Fastest(PaperHeuristic):
    """From the last task backward, choose the machine that would finish soonest, ignoring failures."""

    name = "fastest"
    label = "H4w"

    def solve(self, instance: Mapping, options: taktik.Options, run: taktik.Run) -> None:
        data = data_of(instance)

        def score(task: int, output: float, loads: Floats) -> Floats:
            return np.asarray(loads + output * data.time[data.type[task]])

        offer_mapping(instance, run, place_by_score(instance, score, run.should_stop))
