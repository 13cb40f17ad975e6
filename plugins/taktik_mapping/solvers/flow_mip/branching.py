"""A bound for specialized lines with few machines: branch on the machines' types, lowest bound first.

It explores the same tree as the shared program, with priced bounds in place of linear programs.
Those are much cheaper, and they hold however lossy the line is.
"""

import heapq
import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import taktik
from taktik_engines.arrays import Flags, Floats, Ints
from taktik_engines.kernels import compiling_for
from taktik_mapping.bounds import ROUNDING
from taktik_mapping.data import NONE, ProblemData
from taktik_mapping.solvers.flow_mip.pricing import ascend, new_lagrangian

# Rounds of pricing, and the last stride.
_QUICK = (30, 0.01)
_THOROUGH = (300, 1e-3)
_MOST_STORED_PRICES = 5_000_000
_NODES_BETWEEN_REPORTS = 256


class Node(NamedTuple):
    bound: float
    number: int
    serves: Ints
    prices: Floats
    effort: int = 0
    """Once every machine has a type: 1 after thorough pricing, 2 after the linear program."""


def raise_by_branching(
    data: ProblemData, usable: Flags, run: taktik.Run, seconds: float, solve_within: Callable[[Flags], float]
) -> None:
    """`solve_within` solves the linear program on some pairs, and returns its bound."""
    lagrangian, numbers = new_lagrangian(data, usable), itertools.count()
    leave, ceiling = run.seconds_left - seconds, float(run.best_objective or 0)
    groups_of = [np.unique(data.group[able]).tolist() or [0] for able in usable.T]

    def priced(parent: Node, serves: Ints, effort: tuple[int, float]) -> Node:
        prices = parent.prices.copy()
        bound = ascend(lagrangian, serves, prices, *effort, ceiling)
        return Node(max(bound, parent.bound), next(numbers), serves, prices)

    free = np.full(data.machines, NONE)
    with compiling_for(run):
        nodes = [priced(Node(0, 0, free, np.full(data.machines, 1 / data.machines)), free, _THOROUGH)]
    for turn in itertools.count():
        is_over = not nodes or nodes[0].effort == 2 or len(nodes) * data.machines > _MOST_STORED_PRICES
        is_over = is_over or run.should_stop() or run.seconds_left < leave
        if is_over or turn % _NODES_BETWEEN_REPORTS == 0:
            run.raise_bound(min(nodes[0].bound if nodes else ceiling, ceiling) * ROUNDING)
        if is_over:
            return
        node = heapq.heappop(nodes)
        dedicated = node.serves.tolist()
        if NONE not in dedicated:
            if node.effort == 0:
                node = priced(node, node.serves, _THOROUGH)
                heapq.heappush(nodes, node._replace(effort=1))
            else:
                bound = solve_within(usable & (data.group[:, None] == node.serves))
                heapq.heappush(nodes, node._replace(bound=max(bound, node.bound), effort=2))
            continue
        machine = int(np.where(node.serves == NONE, node.prices, -1).argmax())
        served = set(dedicated) - {NONE}
        has_spare = dedicated.count(NONE) > data.groups - len(served)
        for group in groups_of[machine]:
            if has_spare or group not in served:
                serves = node.serves.copy()
                serves[machine] = group
                if (child := priced(node, serves, _QUICK)).bound < ceiling:
                    heapq.heappush(nodes, child)
