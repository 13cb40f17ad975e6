"""A 0-1 knapsack, by branch and bound outward from the greedy fill (Pisinger's expanding core, 1995)."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktik_engines.kernels import inlined, step

_MOST_NODES = 3000
_ITEM = np.dtype([("task", "i8"), ("time", "f8"), ("reward", "f8"), ("rate", "f8")])
_NODE = np.dtype([("reward", "f8"), ("room", "f8"), ("inside", "i8"), ("outside", "i8"), ("flipped", "i8")])


class Sack(NamedTuple):
    items: NDArray[Any]
    heap: NDArray[np.int64]
    """The items that are not ranked yet; most never have to be."""
    ranked: NDArray[np.int64]
    """By falling reward for their time."""
    packed: NDArray[np.bool_]
    """The answer, by item."""
    path: NDArray[Any]
    best_flips: NDArray[np.int64]


def new_sack(size: int) -> Sack:
    heap, ranked, flips = np.zeros((3, size), np.int64)
    return Sack(np.zeros(size, _ITEM), heap, ranked, np.zeros(size, bool), np.zeros(size + 1, _NODE), flips)


@step
def pack(sack: Sack, count: int, room: float, dull: float) -> tuple[float, bool]:
    """Pack some of the first `count` items. Returns a limit on any packing's reward, and whether this one has it.

    It does not search where the greedy fill shows that no packing earns more than `dull`.
    """
    for item in range(count):
        sack.heap[item], sack.packed[item] = item, False
    for place in range(count // 2 - 1, -1, -1):
        _sift(sack, place, count)
    reward = 0.0
    for rank in range(count):
        item = _rank_next(sack, rank, count)
        if sack.items[item].time > room:
            limit = reward + room * sack.items[item].rate
            if limit <= dull:
                return limit, False
            best, is_exact = _improve(sack, count, rank, reward, room)
            return (best if is_exact else limit), is_exact
        reward += sack.items[item].reward
        room -= sack.items[item].time
        sack.packed[item] = True
    return reward, True


@step
def _improve(sack: Sack, count: int, first_out: int, reward: float, room: float) -> tuple[float, bool]:
    """Add further items while there is room, and take out earlier ones while there is not."""
    node = sack.path[0]
    node.reward, node.room, node.inside, node.outside = reward, room, first_out - 1, first_out
    best, flips, depth, nodes, known = reward, 0, 0, 0, first_out + 1
    while depth >= 0 and nodes < _MOST_NODES:
        node = sack.path[depth]
        adds = node.room >= 0
        rank = node.outside if adds else node.inside
        if rank == known < count:
            _rank_next(sack, rank, count)
            known += 1
        if not 0 <= rank < count or node.reward + node.room * sack.items[sack.ranked[rank]].rate <= best:
            depth -= 1
            continue
        nodes += 1
        depth += 1
        child = _flip(sack, node, sack.path[depth], sack.ranked[rank])
        if child.room >= 0 and child.reward > best:
            best, flips = child.reward, depth
            for level in range(depth):
                sack.best_flips[level] = sack.path[level + 1].flipped
    for level in range(flips):
        sack.packed[sack.best_flips[level]] ^= True
    return best, depth < 0


@inlined
def _flip(sack: Sack, node: Any, child: Any, item: int) -> Any:
    sign = 1 if node.room >= 0 else -1
    node.outside += sign > 0
    node.inside -= sign < 0
    child.reward = node.reward + sign * sack.items[item].reward
    child.room = node.room - sign * sack.items[item].time
    child.inside, child.outside, child.flipped = node.inside, node.outside, item
    return child


@step
def _rank_next(sack: Sack, rank: int, count: int) -> int:
    item: int = sack.heap[0]
    sack.ranked[rank] = item
    sack.heap[0] = sack.heap[count - rank - 1]
    _sift(sack, 0, count - rank - 1)
    return item


@step
def _sift(sack: Sack, place: int, size: int) -> None:
    heap, items = sack.heap, sack.items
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
