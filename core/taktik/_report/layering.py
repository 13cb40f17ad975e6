"""Places a directed graph in layers, in the manner of Sugiyama, Tagawa and Toda (1981)."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

_SWEEPS = 6


class Layering(NamedTuple):
    """Points below the number of nodes are the nodes; the others are the bends of edges."""

    layers: list[list[int]]
    routes: list[list[int]]
    """Each edge's points, from its source to its target. There is always a bend, for its label."""


def layering(nodes: int, edges: Sequence[tuple[int, int]]) -> Layering:
    rank = _forward_ranks(nodes, edges)
    layer = [0] * nodes
    for earlier, later in sorted((sorted(edge, key=rank.__getitem__) for edge in edges), key=lambda e: rank[e[0]]):
        if earlier != later:
            layer[later] = max(layer[later], layer[earlier] + 2)
    routes = []
    for source, target in edges:
        step = 1 if layer[target] >= layer[source] else -1
        between = range(layer[source] + step, layer[target], step) if source != target else [layer[source] + 1]
        routes.append([source, *range(len(layer), len(layer) + len(between)), target])
        layer += between
    layers: list[list[int]] = [[] for _ in range(max(layer, default=-1) + 1)]
    for point, number in enumerate(layer):
        layers[number].append(point)
    _untangle(layers, routes)
    return Layering(layers, routes)


def _forward_ranks(nodes: int, edges: Sequence[tuple[int, int]]) -> dict[int, int]:
    """An order in which only the edges that close a cycle point back."""
    successors = defaultdict(list)
    for source, target in edges:
        successors[source].append(target)
    finished: list[int] = []
    seen = set()

    def visit(node: int) -> None:
        if node not in seen:
            seen.add(node)
            for successor in successors[node]:
                visit(successor)
            finished.append(node)

    for node in range(nodes):
        visit(node)
    return {node: rank for rank, node in enumerate(reversed(finished))}


def _untangle(layers: list[list[int]], routes: list[list[int]]) -> None:
    """Sort each layer by the mean place of its points' neighbours in the layer before, down and up in turn."""
    neighbours = defaultdict(list)
    for route in routes:
        for one, other in pairwise(route):
            neighbours[one].append(other)
            neighbours[other].append(one)
    for sweep in range(_SWEEPS):
        for fixed, free in pairwise(layers[:: -1 if sweep % 2 else 1]):
            place = {point: at - len(fixed) / 2 for at, point in enumerate(fixed)}
            pulls = {
                point: fmean([place[other] for other in neighbours[point] if other in place] or [at - len(free) / 2])
                for at, point in enumerate(free)
            }
            free.sort(key=pulls.__getitem__)
