"""Place tasks greedily, by reliability alone: H4f of INRIA RR-7479 (2010)."""

import numpy as np

import taktik
from taktik_engines.arrays import Floats
from taktik_mapping.data import data_of
from taktik_mapping.instance import Mapping
from taktik_mapping.paper import FailureOptions, PaperHeuristic
from taktik_mapping.placing import offer_mapping, place_by_score


class Reliable(PaperHeuristic):
    """From the last task backward, choose a lightly loaded, reliable machine, ignoring its speed."""

    name = "reliable"
    label = "H4f"
    auto = False
    Options = FailureOptions

    def solve(self, instance: Mapping, options: FailureOptions, run: taktik.Run) -> None:
        data = data_of(instance)

        def score(task: int, output: float, loads: Floats) -> Floats:
            return np.asarray(loads + output * options.weights(data.kept[task]))

        offer_mapping(instance, run, place_by_score(instance, score, run.should_stop))
