"""A one-to-one chain with equal times is an assignment problem: Theorem 1 of INRIA RR-7479 (2010)."""

import numpy as np

import taktik
from taktik.wording import figure, quoted
from taktik_mapping.bounds import ROUNDING
from taktik_mapping.data import NONE, data_of
from taktik_mapping.instance import Mapping
from taktik_mapping.matching import why_no_matching
from taktik_mapping.paper import PaperHeuristic


class Hungarian(PaperHeuristic):
    """The optimum of a one-to-one chain with equal times: the matching that loses the least."""

    name = "hungarian"
    label = "Theorem 1"
    exact = True

    def declines(self, instance: Mapping) -> str | None:
        if reason := why_no_matching(instance):
            return reason
        data = data_of(instance)
        for task, successor in enumerate(data.successor.tolist()):
            if successor != task - 1:
                sibling = data.task_names[0 if successor == NONE else successor + 1]
                both = "end a line" if successor == NONE else f"feed {quoted(data.task_names[successor])}"
                return f"it needs one chain, but {quoted(data.task_names[task])} and {quoted(sibling)} both {both}"
        times = data.time[np.isfinite(data.time)]
        if times.size and times.min() != times.max():
            return f"it needs equal times, but they range from {figure(times.min())} to {figure(times.max())}"
        return None

    def solve(self, instance: Mapping, options: taktik.Options, run: taktik.Run) -> None:
        from scipy.optimize import linear_sum_assignment

        # The first task starts the most products, so its machine sets the period.
        data = data_of(instance)
        _, machine = linear_sum_assignment(np.where(data.able, -np.log(data.kept), np.inf))
        run.offer(data.decode(machine))
        run.raise_bound(data.objective(machine) * ROUNDING)
