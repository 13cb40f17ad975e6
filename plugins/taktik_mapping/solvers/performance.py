"""Place tasks greedily, by speed and reliability together: H4 of INRIA RR-7479 (2010)."""

import numpy as np

import taktik
from taktik_engines.arrays import Floats
from taktik_mapping.data import data_of
from taktik_mapping.instance import Mapping
from taktik_mapping.paper import FailureOptions, PaperHeuristic
from taktik_mapping.placing import offer_mapping, place_by_score


class Performance(PaperHeuristic):
    """From the last task backward, choose the machine that would finish soonest, failures included."""

    name = "performance"
    label = "H4"
    auto = False
    Options = FailureOptions

    def solve(self, instance: Mapping, options: FailureOptions, run: taktik.Run) -> None:
        data = data_of(instance)

        def score(task: int, output: float, loads: Floats) -> Floats:
            return np.asarray(loads + output * data.time[data.type[task]] * options.weights(data.kept[task]))

        offer_mapping(instance, run, place_by_score(instance, score, run.should_stop))
