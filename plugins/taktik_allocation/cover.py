"""Which machines to switch on. Each needs a unit, so with few units this is a set cover."""

import numpy as np

import taktik
from taktik.wording import counted, listed
from taktik_allocation.data import ProblemData
from taktik_engines.arrays import Floats, Ints


def shortage(data: ProblemData) -> str | None:
    """Why the units cannot suffice, if more tasks than units have no machine in common."""
    if data.units >= min(data.tasks, data.machines):
        return None
    taken = np.zeros(data.machines, bool)
    apart = []
    choices = data.able.sum(axis=1)
    choosy = np.flatnonzero(choices < data.machines)
    for task in choosy[np.argsort(choices[choosy], kind="stable")].tolist():
        if not (data.able[task] & taken).any():
            taken |= data.able[task]
            apart.append(data.task_names[task])
    if len(apart) <= data.units:
        return None
    machines = listed(data.machine_names[machine] for machine in np.flatnonzero(taken))
    return (
        f"no two of the tasks {listed(apart)} can share a machine, so they need {len(apart):,} of the machines "
        f"{machines}; each must hold a unit, and the instance has only {counted(data.units, 'unit')}"
    )


def find_cover(data: ProblemData, slowness: Floats, run: taktik.Run) -> Ints | None:
    """Few machines, and no more than the units, that can take every task between them.

    Without any, the run is out of time or has been told that the instance is infeasible.
    """
    cover = _greedy_cover(data, slowness)
    return cover if len(cover) <= data.units else _exact_cover(data, run)


def _greedy_cover(data: ProblemData, slowness: Floats) -> Ints:
    order = np.argsort(slowness, kind="stable")
    waiting = np.ones(data.tasks, bool)
    reach = data.able.sum(axis=0)
    cover = []
    while waiting.any():
        cover.append(order[reach[order].argmax()])
        served = waiting & data.able[:, cover[-1]]
        reach -= data.able[served].sum(axis=0)
        waiting &= ~served
    return np.array(cover, np.int64)


def _exact_cover(data: ProblemData, run: taktik.Run) -> Ints | None:
    from taktik_engines.mip import Mip

    mip = Mip()
    switches = [mip.binary(cost=1) for _ in range(data.machines)]
    mip.at_most(dict.fromkeys(switches, 1), data.units)
    for machines in dict.fromkeys(tuple(np.flatnonzero(row).tolist()) for row in data.able):
        mip.at_least(dict.fromkeys(machines, 1), 1)
    outcome = mip.solve(run, options={"mip_max_improving_sols": 1})
    if outcome.status == "infeasible":
        choosy = np.flatnonzero(~data.able.all(axis=1))
        run.prove_infeasible(
            f"the tasks {listed(data.task_names[task] for task in choosy)} need more than "
            f"{counted(data.units, 'machine')} between them; each must hold a unit, "
            f"and the instance has only {counted(data.units, 'unit')}"
        )
    return None if outcome.values is None else np.flatnonzero(outcome.values > 0.5)
