"""Choose machines at random, as a baseline for the others: H1 of INRIA RR-7479 (2010)."""

import numpy as np

import taktik
from taktik_engines.arrays import Floats
from taktik_mapping.data import data_of
from taktik_mapping.instance import Mapping
from taktik_mapping.paper import PaperHeuristic
from taktik_mapping.placing import offer_mapping, place_by_score


class Random(PaperHeuristic):
    """Give each task a random free machine while one can be spared, then a random one of its type."""

    name = "random"
    label = "H1"
    auto = False

    def solve(self, instance: Mapping, options: taktik.Options, run: taktik.Run) -> None:
        rng = np.random.default_rng(run.seed)
        machines = data_of(instance).machines

        def score(task: int, output: float, loads: Floats) -> Floats:
            return np.asarray(rng.random(machines) + (loads > 0))

        offer_mapping(instance, run, place_by_score(instance, score, run.should_stop))
