"""The paper's own search for the best assignment: branch and bound, with a linear program a node."""

from typing import NamedTuple

import numpy as np

import taktik
from taktik_scheduling.assignment.program import Program
from taktik_scheduling.listing import mean_durations
from taktik_scheduling.shop import Ints, Shop


class _Node(NamedTuple):
    bound: int
    assigned: tuple[int, ...]
    """The alternatives of the first tasks in the order of branching."""


def branch_and_bound(shop: Shop, run: taktik.Run, leave: float = 0.0) -> Ints:
    """The best assignment found until `leave` seconds are left. The bound reached goes to the run."""
    order = np.argsort(-mean_durations(shop), kind="stable")
    best = shop.cheapest(shop.duration)
    highest = int(shop.loads(best).max(initial=0))
    nodes = [_Node(0, ())]
    while nodes and not run.should_stop() and run.seconds_left > leave:
        bound, assigned = nodes[-1]
        if bound >= highest:
            nodes.pop()
            continue
        choice = np.full(shop.tasks, -1)
        choice[order[: len(assigned)]] = assigned
        loads = shop.loads(choice[choice >= 0])
        relaxation = Program(
            shop, np.flatnonzero((choice[shop.task] < 0) & (shop.duration <= highest)), run, loads
        ).relax()
        if relaxation is None:
            break
        nodes.pop()
        run.count_iterations(1)
        bound = max(bound, int(loads.max()), relaxation.bound)
        if bound >= highest:
            continue
        rounded = np.where(choice < 0, shop.cheapest(-relaxation.shares), choice)
        for completed in (rounded, latest_first(shop, choice, run)):
            if shop.loads(completed).max() < highest:
                best, highest = completed, int(shop.loads(completed).max())
        if len(assigned) + 1 < shop.tasks:  # with one task left, the second upper bound was exact
            task = order[len(assigned)]
            options = sorted(range(shop.first[task], shop.first[task + 1]), key=lambda one: relaxation.shares[one])
            ends = [int(loads[shop.machine[one]] + shop.duration[one]) for one in options]
            nodes += [_Node(max(bound, end), (*assigned, one)) for one, end in zip(options, ends, strict=True)]
    run.raise_bound(shop.time(min([highest, *(node.bound for node in nodes)])))
    return best


def latest_first(shop: Shop, partial: Ints, run: taktik.Run) -> Ints:
    """The paper's algorithm UB: next, the task whose earliest completion is latest."""
    choice, loads = partial.copy(), shop.loads(partial[partial >= 0])
    while (choice < 0).any():
        ends = loads[shop.machine] + shop.duration
        earliest = shop.cheapest(ends)
        if run.should_stop():
            return np.where(choice < 0, earliest, choice)
        task = np.where(choice < 0, ends[earliest], -1).argmax()
        choice[task] = earliest[task]
        loads[shop.machine[choice[task]]] = ends[choice[task]]
    return choice
