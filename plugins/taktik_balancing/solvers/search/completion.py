"""Bin completion: whether some pieces fit a group of machines, by filling one machine after another."""

from typing import NamedTuple

import numpy as np

from taktik_engines.arrays import Ints
from taktik_engines.kernels import step

FITS, IMPOSSIBLE, UNDECIDED = 0, 1, 2


class Tree(NamedTuple):
    """The search tree, with a row for each machine of the group. The caller fills `base` and the first row."""

    base: Ints
    """The load that stays on the machine."""
    pieces: Ints
    piece: Ints
    """The pieces that the machines before it left over; `pieces` says how many."""
    size: Ints
    tail: Ints
    """The sum of the sizes from each position on."""
    depth: Ints
    pick: Ints
    """The `depth` positions of the pieces that it takes."""
    room: Ints
    slack: Ints
    """The room that it and the later machines may leave unused."""
    allowed: Ints
    """By the number of picks kept: the most room that a filling worth trying leaves."""
    effort: Ints
    """The steps that are left."""


def new_tree(machines: int, pieces: int) -> Tree:
    lists = {name: np.zeros(machines, np.int64) for name in ("base", "pieces", "depth", "room", "slack")}
    tables = {name: np.zeros((machines, pieces + 1), np.int64) for name in ("piece", "size", "tail", "pick", "allowed")}
    return Tree(**lists, **tables, effort=np.zeros(1, np.int64))


@step
def fit(tree: Tree, machines: int, capacity: int) -> int:
    """After FITS, each row's picks are the pieces of its machine."""
    slack, alike = 0, True
    for row in range(machines):
        if tree.base[row] > capacity:
            return IMPOSSIBLE
        slack += capacity - tree.base[row]
        alike = alike and tree.base[row] == tree.base[0]
    for at in range(tree.pieces[0]):
        if alike and tree.base[0] + tree.size[0, at] > capacity:
            return IMPOSSIBLE
        slack -= tree.size[0, at]
    if slack < 0:
        return IMPOSSIBLE
    tree.slack[0] = slack
    row, fresh = 0, True
    while row >= 0:
        if fresh:
            _open(tree, row, capacity)
        # Among machines that are alike, this one may as well be the one with the first piece.
        fresh = _next_filling(tree, row, fresh, 1 if alike else 0)
        if fresh and row == machines - 1:
            return FITS
        if fresh:
            _pass_on(tree, row)
        elif tree.effort[0] <= 0:
            return UNDECIDED
        row += 1 if fresh else -1
    return IMPOSSIBLE


@step
def _open(tree: Tree, row: int, capacity: int) -> None:
    count = tree.pieces[row]
    tree.tail[row, count] = 0
    for at in range(count - 1, -1, -1):
        tree.tail[row, at] = tree.tail[row, at + 1] + tree.size[row, at]
    tree.depth[row] = 0
    tree.room[row] = capacity - tree.base[row]
    tree.allowed[row, 0] = tree.slack[row]
    tree.effort[0] -= count


@step
def _next_filling(tree: Tree, row: int, fresh: bool, kept: int) -> bool:
    """Go on to the next set of pieces that wastes no more than is allowed. The first `kept` picks stay."""
    size, tail, pick, allowed = tree.size[row], tree.tail[row], tree.pick[row], tree.allowed[row]
    count, depth, room, effort = tree.pieces[row], tree.depth[row], tree.room[row], tree.effort[0]
    at, found = 0, False
    while not found and effort > 0 and (fresh or depth > kept):
        if not fresh:
            depth -= 1
            dropped = pick[depth]
            # What takes a dropped piece's place must outweigh it, or the two could be swapped.
            allowed[depth] = min(allowed[depth], room - 1)
            room += size[dropped]
            at = dropped + 1
            while at < count and size[at] == size[dropped]:
                at += 1
        fresh = False
        effort -= 1
        while at < count and max(0, room - tail[at]) <= allowed[depth]:
            if size[at] <= room:
                room -= size[at]
                pick[depth] = at
                allowed[depth + 1] = allowed[depth]
                depth += 1
            at += 1
            effort -= 1
        found = room <= allowed[depth]
    tree.depth[row], tree.room[row], tree.effort[0] = depth, room, effort
    return found


@step
def _pass_on(tree: Tree, row: int) -> None:
    picked = left = 0
    for at in range(tree.pieces[row]):
        if picked < tree.depth[row] and tree.pick[row, picked] == at:
            picked += 1
        else:
            tree.piece[row + 1, left] = tree.piece[row, at]
            tree.size[row + 1, left] = tree.size[row, at]
            left += 1
    tree.pieces[row + 1] = left
    tree.slack[row + 1] = tree.slack[row] - tree.room[row]
