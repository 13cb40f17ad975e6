"""Solves the program again and again, splitting the ranges of units that misled it."""

import numpy as np

import taktik
from taktik_allocation.data import MARGIN, ProblemData
from taktik_allocation.solvers.mip.program import Program
from taktik_engines.arrays import Ints

_FEW_UNITS = 8


def first_starts(data: ProblemData, assignment: Ints) -> list[set[int]]:
    """Ranges that are narrow around the units of a good plan."""
    starts = []
    for held in data.best_split(assignment).tolist():
        near = {1, held // 2 + 1, held, held + 1, 2 * held}
        if held <= _FEW_UNITS:
            near |= set(range(1, held + 3))
        starts.append({units for units in near if 1 <= units <= data.units})
    return starts


def size(data: ProblemData, starts: list[set[int]], ceiling: float) -> int:
    """The most variables that the program can have."""
    return int((data.times(data.units) <= ceiling).sum(axis=0) @ [len(own) for own in starts])


def prove(data: ProblemData, starts: list[set[int]], run: taktik.Run, seconds: float) -> None:
    """Each round rules out the assignments that it found, so the rounds end."""
    reserve = run.seconds_left - seconds
    found: list[Ints] = []
    barred: list[Ints] = []

    def keep(assignment: Ints) -> None:
        if data.busy(assignment).sum() <= data.units:
            run.offer(data.decode(assignment))
        found.append(assignment)

    while not run.should_stop() and (best := float(run.best_objective or 0)):
        program = Program(data, starts, float(run.bound or 0), best * (1 - MARGIN))
        if not program.build(barred, run):
            return
        outcome = program.solve(run, run.seconds_left - reserve, keep)
        if outcome.status != "optimal":
            return
        target = float(run.best_objective or 0) * (1 - MARGIN)
        if not _split_ranges(data, starts, found[-1], target):  # HiGHS's tolerances let it through
            barred.append(found[-1])


def _split_ranges(data: ProblemData, starts: list[set[int]], assignment: Ints, target: float) -> bool:
    """Begin a range at the units that each machine needs for the target. Returns whether any is new."""
    fixed, scalable = data.sums(assignment)
    count = sum(map(len, starts))
    for machine in np.flatnonzero((scalable > 0) & (fixed + scalable / data.units <= target) & (fixed < target)):
        starts[machine].add(min(data.units, max(1, int(np.ceil(scalable[machine] / (target - fixed[machine]))))))
    return sum(map(len, starts)) > count
