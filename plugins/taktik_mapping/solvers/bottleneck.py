"""The one-to-one optimum where failures depend on the task alone, and so the inputs are fixed."""

import numpy as np

import taktik
from taktik.wording import quoted
from taktik_mapping.data import data_of
from taktik_mapping.instance import Mapping
from taktik_mapping.matching import match_least_work, why_no_matching
from taktik_mapping.paper import PaperHeuristic


class Bottleneck(PaperHeuristic):
    """The one-to-one optimum where failures depend on the task alone: a bottleneck matching."""

    name = "bottleneck"
    label = "OtO"
    exact = True

    def declines(self, instance: Mapping) -> str | None:
        if reason := why_no_matching(instance):
            return reason
        data = data_of(instance)
        if (varying := np.flatnonzero(data.best_kept > data.worst_kept)).size:
            name = quoted(data.task_names[varying[-1]])
            return f"it needs failure rates that depend on the task alone, but that of {name} depends on the machine"
        return None

    def solve(self, instance: Mapping, options: taktik.Options, run: taktik.Run) -> None:
        match_least_work(instance, run)
