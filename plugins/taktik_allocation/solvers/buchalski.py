"""Buchalski's heuristic, in its twelve steps: deal out long and short tasks in turn, then share out the units."""

from collections import deque
from fractions import Fraction
from typing import Annotated

import numpy as np
from pydantic import Field

import taktik
from taktik_allocation import equal_units
from taktik_allocation.data import ProblemData, data_of
from taktik_allocation.model import Allocation
from taktik_allocation.paper import CITATION
from taktik_engines.arrays import Floats, Ints


class Buchalski(taktik.Solver):
    """Fill each machine with long and short tasks in turn, then give the first machines most units.

    It takes the machines to be listed fastest first.
    """

    name = "buchalski"
    problem = "allocation"
    method = "heuristic"
    citation = CITATION
    label = "H"
    auto = False

    class Options(taktik.Options):
        gamma: list[Annotated[float, Field(gt=1, le=1e15)]] = Field(
            default=[4, 8, 12, 16, 20, 24, 28],
            min_length=1,
            description="The values of γ to try. The machine k places before the last gets k · γ times its units.",
        )

    def declines(self, instance: Allocation) -> str | None:
        return equal_units.too_few_units(instance)

    def solve(self, instance: Allocation, options: Options, run: taktik.Run) -> None:
        data = data_of(instance)
        if not data.tasks:
            run.offer({"tasks": [], "machines": []})
        elif (assignment := assign(data, run)) is not None:
            fixed, scalable = data.sums(assignment)

            def makespan(gamma: float) -> float:
                weights = np.maximum(1, gamma * np.arange(data.machines)[::-1])
                return float((fixed + scalable * weights.sum() / (weights * data.units)).max())

            held = rounded_shares(data.units, data.machines, min(options.gamma, key=makespan))  # steps 8 to 12
            _give_each_a_unit(data, assignment, held)
            run.offer(data.decode(assignment, held))


def assign(data: ProblemData, run: taktik.Run) -> Ints | None:
    """Steps 1 to 6. Step 7 only measures their result."""
    times = equal_units.equal_times(data)
    waiting = deque(equal_units.longest_first(times))
    mean_load = float(equal_units.mean_times(times).sum()) / data.machines
    assignment, loads = np.zeros(data.tasks, np.int64), np.zeros(data.machines)
    for machine in range(data.machines):
        if run.should_stop():
            return None
        taken = _fill(times[:, machine], waiting, mean_load)
        assignment[taken], loads[machine] = machine, times[taken, machine].sum()
    return assignment if equal_units.place_on_least_loaded(times, waiting, loads, assignment, run) else None


def _fill(times: Floats, waiting: deque[int], mean_load: float) -> list[int]:
    """Step 4: the longest and the shortest task in turn, until one does not fit. The first may exceed the mean."""
    taken: list[int] = []
    load = 0.0
    while waiting:
        from_front = len(taken) % 2 == 0
        load += times[waiting[0 if from_front else -1]]
        if load == np.inf or (taken and load > mean_load):
            break
        taken.append(waiting.popleft() if from_front else waiting.pop())
    return taken


def rounded_shares(units: int, machines: int, gamma: float) -> Ints:
    """Equations 8 and 9, rounded as in step 12: the largest remainders get the units that are left."""
    ratio = Fraction(gamma)
    weights = [place * ratio.numerator for place in range(machines - 1, 0, -1)] + [ratio.denominator]
    total = sum(weights)
    floors, remainders = zip(*(divmod(units * weight, total) for weight in weights), strict=True)
    held = np.array(floors, np.int64)
    held[sorted(range(machines), key=lambda machine: -remainders[machine])[: units - sum(floors)]] += 1
    return held


def _give_each_a_unit(data: ProblemData, assignment: Ints, held: Ints) -> None:
    """Rounding can leave a busy machine with no unit. It gets one from the machine that slows least."""
    _, scalable = data.sums(assignment)
    busy = data.busy(assignment)
    for empty in np.flatnonzero(busy & (held == 0)):
        slowdown = scalable / np.maximum(1, held * (held - 1.0))
        held[np.where(held > busy, slowdown, np.inf).argmin()] -= 1
        held[empty] = 1
