"""A bound for specialized lines with few tasks a machine, where whole tasks leave much time unused.

Within a period, a machine has room for only so many of a type's heaviest tasks. If no way to
dedicate the machines makes room for all, the period is too short. The program holds small whole
numbers only, so its answer does not depend on tolerances.
"""

import numpy as np

import taktik
from taktik_engines.arrays import Floats
from taktik_engines.mip import Mip
from taktik_mapping.data import ProblemData

_SLACK = 1 + 1e-6
_CLASSES = 8
_PRECISION = 1e-3
_MOST_WHOLE_MACHINES = 150  # with more, the relaxation is nearly as strong and much quicker


def most_tasks(work: Floats, period: float) -> int:
    """How many of these tasks fit on their machine together."""
    return int((np.sort(work).cumsum() <= period * _SLACK).sum())


def raise_by_counting(data: ProblemData, run: taktik.Run, seconds: float) -> None:
    """Bisect between the bound and the best period."""
    leave = run.seconds_left - seconds
    classes = [_classes(data.least_work[data.type == kind]) for kind in range(len(data.type_names))]
    low, high = float(run.bound or 0), float(run.best_objective or 0)
    period = low * (1 + _PRECISION)  # where counting adds nothing, one trial shows it
    while high > low * (1 + _PRECISION) > 0 and run.seconds_left > leave and not run.should_stop():
        if _is_too_short(classes, period, run, (run.seconds_left - leave) / 3):
            run.raise_bound(low := period)
        else:
            high = period
        period = (low + high) / 2


def _classes(work: Floats) -> list[Floats]:
    """For some numbers of a type's heaviest tasks, the least load of 1, 2, ... of them on each machine."""
    heaviest_first = work[np.argsort(-work.min(axis=1), kind="stable")]
    sizes = np.unique(np.linspace(1, len(work), _CLASSES).round().astype(int))
    return [np.sort(heaviest_first[:size], axis=0).cumsum(axis=0) for size in sizes]


def _is_too_short(classes: list[list[Floats]], period: float, run: taktik.Run, seconds: float) -> bool:
    mip = Mip()
    serves = [[mip.binary() for _ in range(own[0].shape[1])] for own in classes]
    for choices in zip(*serves, strict=True):
        mip.at_most(dict.fromkeys(choices, 1), 1)
    for own, machines in zip(classes, serves, strict=True):
        for loads in own:
            room = (loads <= period * _SLACK).sum(axis=0).tolist()
            mip.at_least({machine: count for machine, count in zip(machines, room, strict=True) if count}, len(loads))
    return mip.solve(run, seconds=seconds, relaxed=len(serves[0]) > _MOST_WHOLE_MACHINES).status == "infeasible"
