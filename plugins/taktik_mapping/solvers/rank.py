"""Bisect on the period, and give each task to the machine that is best at it: H2 of INRIA RR-7479 (2010)."""

import numpy as np

import taktik
from taktik_mapping.data import data_of
from taktik_mapping.instance import Mapping
from taktik_mapping.paper import PaperHeuristic
from taktik_mapping.placing import offer_mapping, place_by_preference


class Rank(PaperHeuristic):
    """Fit each task on the machine among whose times it ranks best, for ever shorter periods."""

    name = "rank"
    label = "H2"

    def solve(self, instance: Mapping, options: taktik.Options, run: taktik.Run) -> None:
        data = data_of(instance)
        # A type's rank on a machine is the number of tasks that the machine does faster.
        ranks = np.zeros(data.time.shape, dtype=np.int64)
        for machine, times in enumerate(data.time.T):
            ranks[:, machine] = np.searchsorted(np.sort(times[data.type]), times)
        preferences = np.lexsort((data.time, ranks))
        offer_mapping(instance, run, place_by_preference(instance, preferences, run.should_stop))
