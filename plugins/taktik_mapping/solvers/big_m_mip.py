"""Make the losses linear with large constants: the mixed-integer program of INRIA RR-7479 (2010), section 6.1."""

from typing import TYPE_CHECKING

import numpy as np

import taktik
from taktik_engines.arrays import Floats
from taktik_engines.limits import UNTRUSTED_COEFFICIENT
from taktik_mapping.data import NONE, ProblemData, data_of
from taktik_mapping.instance import Mapping
from taktik_mapping.paper import CITATION
from taktik_mapping.placing import offer_mapping
from taktik_mapping.scaling import Scaled, first_ceiling, scaled

if TYPE_CHECKING:
    from taktik_engines.mip import Mip

_MOST_PAIRS = 50_000


class BigMMip(taktik.Solver):
    """The paper's program, which links each task's input to its machine by big-M constraints.

    `flow-mip` proves the same optima sooner.
    """

    name = "big-m-mip"
    problem = "mapping"
    method = "mip"
    citation = CITATION
    label = "MIP"
    exact = True
    auto = False

    def declines(self, instance: Mapping) -> str | None:
        if instance.split:
            return "it gives each task one machine, but `split` is set"
        if (pairs := len(instance.tasks) * len(instance.machines)) > _MOST_PAIRS:
            return f"{pairs:,} pairs of a task and a machine are more than its limit of {_MOST_PAIRS:,}"
        return None

    def solve(self, instance: Mapping, options: taktik.Options, run: taktik.Run) -> None:
        ceiling = first_ceiling(instance, run)
        while ceiling is not None and not run.should_stop():
            _solve_below(instance, scaled(instance, ceiling), run)
            # The margin is a share of the ceiling, so a proof may need a second, lower one.
            best = float(run.best_objective or 0)
            ceiling = best if 0 < best < ceiling else None


def _solve_below(instance: Mapping, units: Scaled, run: taktik.Run) -> None:
    from taktik_engines.mip import Mip

    data, mip = data_of(instance), Mip()
    period = mip.variable(cost=1)
    reach = np.minimum(units.reach, UNTRUSTED_COEFFICIENT)
    outputs = [mip.variable(1, most) for most in reach]  # the paper's x of the successor
    placed = np.zeros(units.usable.shape, dtype=np.int64)
    loads: list[dict[int, float]] = [{period: -1} for _ in range(data.machines)]
    for task, successor in enumerate(data.successor):
        if run.should_stop():
            return
        most = reach[task]
        for machine in np.flatnonzero(units.usable[task]).tolist():
            placed[task, machine] = here = mip.binary()
            made = mip.variable(0, most)
            mip.at_most({made: 1, here: -most}, 0)  # (8)
            mip.at_most({made: 1, outputs[task]: -1}, 0)
            mip.at_least({made: 1, outputs[task]: -1, here: -most}, -most)
            loads[machine][made] = units.work[task, machine]
        mip.equal(dict.fromkeys(placed[task, units.usable[task]].tolist(), 1), 1)  # (3)
        for machine in np.flatnonzero(units.usable[successor]).tolist() if successor != NONE else ():
            gain = min(units.gain[successor, machine], UNTRUSTED_COEFFICIENT)
            big = gain * reach[successor]
            mip.at_least({outputs[task]: 1, outputs[successor]: -gain, placed[successor, machine]: -big}, -big)  # (6)
    for machine, load in enumerate(loads):
        mip.at_most(load, 0)  # (7)
        if data.exclusive:
            tasks = np.flatnonzero(units.usable[:, machine]).tolist()
            _dedicate(mip, data, {task: placed[task, machine] for task in tasks})

    def offer(values: Floats) -> None:
        offer_mapping(instance, run, np.where(units.usable, values[placed], -1).argmax(axis=1))

    def raise_bound(bound: float) -> None:
        run.raise_bound(min(bound, 1) * units.ceiling)

    mip.solve(run, on_solution=offer, on_bound=raise_bound)


def _dedicate(mip: "Mip", data: ProblemData, placed: dict[int, int]) -> None:
    serves = {group: mip.binary() for group in dict.fromkeys(data.group[list(placed)].tolist())}
    mip.at_most(dict.fromkeys(serves.values(), 1), 1)  # (4)
    for task, here in placed.items():
        mip.at_most({here: 1, serves[data.group[task]]: -1}, 0)  # (5)
