"""The numbers of a line in units that a MIP solver can bear.

On a long, lossy line the inputs span many orders of magnitude. So each task's output is counted in
multiples of its least possible output, and loads in multiples of a period that is known to be reachable.
"""

import math
from dataclasses import dataclass

import numpy as np

import taktik
from taktik_engines.arrays import Flags, Floats
from taktik_mapping.data import NONE, ProblemData, data_of
from taktik_mapping.instance import Mapping
from taktik_mapping.placing import offer_mapping, quick_mapping

_SLACK = 1 + 1e-7


@dataclass(frozen=True)
class Scaled:
    ceiling: float
    """The period that counts as 1."""
    usable: Flags
    """The pairs of a task and a machine that a mapping within the ceiling may use."""
    work: Floats
    """By task and machine, the load for one unit of output."""
    gain: Floats
    """By task and machine, the units that each feeder must deliver for one unit of output."""
    reach: Floats
    """By task, the most units of output that a mapping within the ceiling may need."""
    has_feeders: Flags


def scaled(instance: Mapping, ceiling: float) -> Scaled:
    data = data_of(instance)
    has_feeders = np.isin(np.arange(data.tasks), data.successor)
    with np.errstate(divide="ignore", over="ignore"):
        work = data.least_work / ceiling
        gain = data.best_kept[:, None] / data.kept
        usable = data.able if instance.split else work <= _SLACK
        room = np.where(usable, _SLACK / work, 0)
        reach = _reach(
            data, room.sum(axis=1) if instance.split else room.max(axis=1), gain.max(axis=1, where=usable, initial=1)
        )
    if not instance.split:
        feeders_reach = np.full(data.tasks + 1, math.inf)
        np.minimum.at(feeders_reach, data.successor, reach)
        usable = usable & (gain <= feeders_reach[:-1, None] * _SLACK)
    return Scaled(ceiling, usable, work, gain, reach, has_feeders)


def _reach(data: ProblemData, room: Floats, worst_gain: Floats) -> Floats:
    """Output is limited by the room for the task and for those upstream, and by the worst losses downstream."""
    reach = np.append(room, math.inf)
    for task in reversed(range(data.tasks)):
        reach[data.successor[task]] = min(reach[data.successor[task]], reach[task])
    for task, successor in enumerate(data.successor):
        reach[task] = 1 if successor == NONE else min(reach[task], reach[successor] * worst_gain[successor])
    return np.asarray(np.maximum(reach[:-1], 1))


def first_ceiling(instance: Mapping, run: taktik.Run) -> float | None:
    """The best period so far, after a quick mapping has been offered. None if nothing is left to do."""
    offer_mapping(instance, run, quick_mapping(instance, run.should_stop))
    if run.best_objective == 0:
        run.raise_bound(0)
    return None if run.should_stop() or not run.best_objective else float(run.best_objective)
