"""Bisect on the period, and save the all-round machines for last: H3 of INRIA RR-7479 (2010)."""

import numpy as np

import taktik
from taktik_mapping.data import data_of
from taktik_mapping.instance import Mapping
from taktik_mapping.paper import PaperHeuristic
from taktik_mapping.placing import offer_mapping, place_by_preference


class Heterogeneity(PaperHeuristic):
    """Fit each task on the machine whose times vary most, for ever shorter periods."""

    name = "heterogeneity"
    label = "H3"
    auto = False

    def solve(self, instance: Mapping, options: taktik.Options, run: taktik.Run) -> None:
        data = data_of(instance)
        times = data.time[data.type].T
        spread = [own[able].std() if able.any() else 0.0 for own, able in zip(times, data.able.T, strict=True)]
        preferences = np.lexsort((data.time, -np.broadcast_to(spread, data.time.shape)))
        offer_mapping(instance, run, place_by_preference(instance, preferences, run.should_stop))
