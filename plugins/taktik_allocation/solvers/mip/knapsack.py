"""A 0-1 knapsack, by branch and bound outward from the greedy fill (Pisinger's expanding core, 1995)."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktik_engines.arrays import Flags, Ints
from taktik_engines.kernels import inlined, step

_MOST_NODES = 3000
_ITEM = np.dtype([("task", "i8"), ("time", "f8"), ("reward", "f8"), ("rate", "f8")])
_NODE = np.dtype([("reward", "f8"), ("room", "f8"), ("inside", "i8"), ("outside", "i8"), ("flipped", "i8")])


class Knapsack(NamedTuple):
    items: NDArray[Any]
    heap: Ints
    """The items that are not ranked yet; most never have to be."""
    ranked: Ints
    """By falling reward for their time."""
    packed: Flags
    """The answer, by item."""
    path: NDArray[Any]
    best_flips: Ints


def new_knapsack(size: int) -> Knapsack:
    heap, ranked, flips = np.zeros((3, size), np.int64)
    return Knapsack(np.zeros(size, _ITEM), heap, ranked, np.zeros(size, bool), np.zeros(size + 1, _NODE), flips)


@step
def pack(knapsack: Knapsack, count: int, room: float, cutoff: float) -> tuple[float, bool]:
    """Pack some of the first `count` items. Returns a limit on any packing's reward, and whether this one has it.

    It does not search where the greedy fill shows that no packing earns more than `cutoff`.
    """
    for item in range(count):
        knapsack.heap[item], knapsack.packed[item] = item, False
    for place in range(count // 2 - 1, -1, -1):
        _sift(knapsack, place, count)
    reward = 0.0
    for rank in range(count):
        item = _rank_next(knapsack, rank, count)
        if knapsack.items[item].time > room:
            limit = reward + room * knapsack.items[item].rate
            if limit <= cutoff:
                return limit, False
            best, is_exact = _improve(knapsack, count, rank, reward, room)
            return (best if is_exact else limit), is_exact
        reward += knapsack.items[item].reward
        room -= knapsack.items[item].time
        knapsack.packed[item] = True
    return reward, True


@step
def _improve(knapsack: Knapsack, count: int, first_out: int, reward: float, room: float) -> tuple[float, bool]:
    """Add further items while there is room, and take out earlier ones while there is not."""
    node = knapsack.path[0]
    node.reward, node.room, node.inside, node.outside = reward, room, first_out - 1, first_out
    best, flips, depth, nodes, known = reward, 0, 0, 0, first_out + 1
    while depth >= 0 and nodes < _MOST_NODES:
        node = knapsack.path[depth]
        adds = node.room >= 0
        rank = node.outside if adds else node.inside
        if rank == known < count:
            _rank_next(knapsack, rank, count)
            known += 1
        if not 0 <= rank < count or node.reward + node.room * knapsack.items[knapsack.ranked[rank]].rate <= best:
            depth -= 1
            continue
        nodes += 1
        depth += 1
        child = _flip(knapsack, node, knapsack.path[depth], knapsack.ranked[rank])
        if child.room >= 0 and child.reward > best:
            best, flips = child.reward, depth
            for level in range(depth):
                knapsack.best_flips[level] = knapsack.path[level + 1].flipped
    for level in range(flips):
        knapsack.packed[knapsack.best_flips[level]] ^= True
    return best, depth < 0


@inlined
def _flip(knapsack: Knapsack, node: Any, child: Any, item: int) -> Any:
    sign = 1 if node.room >= 0 else -1
    node.outside += sign > 0
    node.inside -= sign < 0
    child.reward = node.reward + sign * knapsack.items[item].reward
    child.room = node.room - sign * knapsack.items[item].time
    child.inside, child.outside, child.flipped = node.inside, node.outside, item
    return child


@step
def _rank_next(knapsack: Knapsack, rank: int, count: int) -> int:
    item: int = knapsack.heap[0]
    knapsack.ranked[rank] = item
    knapsack.heap[0] = knapsack.heap[count - rank - 1]
    _sift(knapsack, 0, count - rank - 1)
    return item


@step
def _sift(knapsack: Knapsack, place: int, size: int) -> None:
    heap, items = knapsack.heap, knapsack.items
    item = heap[place]
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and items[heap[child + 1]].rate > items[heap[child]].rate:
            child += 1
        if items[heap[child]].rate <= items[item].rate:
            break
        heap[place] = heap[child]
        place = child
    heap[place] = item
