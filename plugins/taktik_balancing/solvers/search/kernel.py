"""The kernel of the search. No move raises the largest load, so the present packing is the best."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from taktik_balancing.solvers.search.completion import FITS, IMPOSSIBLE, UNDECIDED, Tree, fit, new_tree
from taktik_engines.arrays import Ints
from taktik_engines.kernels import inlined, kernel, step
from taktik_engines.randomness import RandomState, below

_LARGEST_GROUP = 32
_MOST_FROM_A_MACHINE = 16
_LEAST_EFFORT = 2**10
_MOST_EFFORT = 2**24
_PAIR_EFFORT_FACTOR = 64
_STALL_BEFORE_SHAKING = 100
_NONE = -1


class State(NamedTuple):
    size: Ints
    machine: Ints
    following: Ints
    """The next piece on the same machine."""
    first: Ints
    held: Ints
    """The number of pieces on each machine."""
    load: Ints
    group: Ints
    proved: Ints
    """A bound on the largest load, from a group that held every piece."""
    stalled: Ints
    """The moves since the fullest machine was last relieved."""
    tree: Tree
    random: RandomState


def new_state(sizes: Sequence[int], machines: Sequence[int], loads: Sequence[int], random: RandomState) -> State:
    first, following = [_NONE] * len(loads), []
    for piece, machine in enumerate(machines):
        following.append(first[machine])
        first[machine] = piece
    placed = np.array(machines, np.int64)
    return State(
        size=np.array(sizes, np.int64),
        machine=placed,
        following=np.array(following, np.int64),
        first=np.array(first, np.int64),
        held=np.bincount(placed, minlength=len(loads)).astype(np.int64),
        load=np.array(loads, np.int64),
        group=np.zeros(_LARGEST_GROUP, np.int64),
        proved=np.zeros(1, np.int64),
        stalled=np.zeros(1, np.int64),
        tree=new_tree(_LARGEST_GROUP, _LARGEST_GROUP * _MOST_FROM_A_MACHINE),
        random=random,
    )


@kernel
def improve(state: State, bound: int, iterations: int) -> int:
    """Repack that many groups, or fewer if the bound is met. Returns how many."""
    for done in range(iterations):
        fullest = _fullest(state)
        peak = state.load[fullest]
        if peak <= max(bound, state.proved[0]) or len(state.load) < 2:
            return done
        machines, effort = _draw_scale(state)
        shakes = state.stalled[0] > _STALL_BEFORE_SHAKING and machines <= 3 and below(state.random, 3) == 0
        relieves = machines > 3 or below(state.random, 8 if shakes else 2) == 0
        _draw_group(state, machines, fullest if relieves else below(state.random, len(state.load)))
        highest = _lift_pieces(state, machines)
        state.tree.effort[0] = effort
        if shakes:
            _shake(state, machines, max(highest, peak - 1))
        else:
            _level(state, machines, bound, highest)
        _put_back(state)
        state.stalled[0] = 0 if state.load[fullest] < peak and not shakes else state.stalled[0] + 1
    return iterations


@step
def _fullest(state: State) -> int:
    """Ties are broken at random."""
    start = fullest = below(state.random, len(state.load))
    peak = state.load[start]
    for machine in range(start, start + len(state.load)):
        wrapped = machine - len(state.load) if machine >= len(state.load) else machine
        if state.load[wrapped] > peak:
            fullest, peak = wrapped, state.load[wrapped]
    return fullest


@step
def _draw_scale(state: State) -> tuple[int, int]:
    """Twice the effort is half as likely, so that each scale gets the same share of the time."""
    effort, machines = _LEAST_EFFORT, 2
    while effort < _MOST_EFFORT and below(state.random, 2) == 0:
        effort *= 2
        machines += below(state.random, 2 + machines // 2)
    if below(state.random, 8) == 0:
        # Sizes with many digits need a long look at a pair; with few digits, it ends early.
        return 2, min(effort * _PAIR_EFFORT_FACTOR, _MOST_EFFORT)
    return min(machines, _LARGEST_GROUP, len(state.load)), effort


@step
def _draw_group(state: State, machines: int, leader: int) -> None:
    """The leader, a light machine that has room to give, and others at random."""
    state.group[0] = leader
    drawn = 1
    while drawn < machines:
        machine = below(state.random, len(state.load))
        for _ in range(below(state.random, 8) if drawn == 1 else 0):
            rival = below(state.random, len(state.load))
            if state.load[rival] < state.load[machine]:
                machine = rival
        is_new = True
        for row in range(drawn):
            is_new = is_new and state.group[row] != machine
        if is_new:
            state.group[drawn] = machine
            drawn += 1


@step
def _lift_pieces(state: State, machines: int) -> int:
    """Move a sample of each machine's pieces into the tree. Returns the group's largest load."""
    tree = state.tree
    quota = 4 + below(state.random, _MOST_FROM_A_MACHINE - 3)
    count = highest = 0
    for row in range(machines):
        machine = state.group[row]
        highest = max(highest, state.load[machine])
        tree.base[row] = state.load[machine]
        piece, unseen, wanted = state.first[machine], state.held[machine], quota
        state.first[machine], state.held[machine] = _NONE, 0
        while piece != _NONE:
            following = state.following[piece]
            if below(state.random, unseen) < wanted:
                tree.piece[0, count], tree.size[0, count] = piece, state.size[piece]
                tree.base[row] -= state.size[piece]
                count += 1
                wanted -= 1
            else:
                _link(state, piece, machine)
            piece, unseen = following, unseen - 1
    tree.pieces[0] = count
    return highest


@step
def _shake(state: State, machines: int, capacity: int) -> None:
    """Take the first packing that fits, with the pieces in random order."""
    tree = state.tree
    for at in range(1, tree.pieces[0]):
        _swap(tree, at, below(state.random, at + 1))
    if fit(tree, machines, capacity) == FITS:
        _adopt(state, machines)


@step
def _level(state: State, machines: int, bound: int, highest: int) -> None:
    """Bisect for the group's least largest load. It first asks for any gain, since most groups have none."""
    tree = state.tree
    volume = 0
    for row in range(machines):
        volume += state.load[state.group[row]]
    low = max(-(-volume // machines), min(bound, highest - 1))
    for at in range(tree.pieces[0]):
        while at > 0 and tree.size[0, at - 1] < tree.size[0, at]:
            _swap(tree, at, at - 1)
            at -= 1
    is_whole = machines == len(state.load) and tree.pieces[0] == len(state.size)
    capacity, effort = highest - 1, tree.effort[0]
    while low < highest:
        tree.effort[0] = effort
        verdict = fit(tree, machines, capacity)
        if verdict == FITS:
            highest = _adopt(state, machines)
        else:
            low = capacity + 1
        if verdict == UNDECIDED:
            effort //= 2
        if verdict == IMPOSSIBLE and is_whole:
            state.proved[0] = max(state.proved[0], low)
        capacity = (low + highest) // 2


@step
def _adopt(state: State, machines: int) -> int:
    """Take over the packing that the tree holds, and return its largest load."""
    tree, highest = state.tree, 0
    for row in range(machines):
        machine = state.group[row]
        state.load[machine] = tree.base[row]
        for picked in range(tree.depth[row]):
            piece = tree.piece[row, tree.pick[row, picked]]
            state.machine[piece] = machine
            state.load[machine] += state.size[piece]
        highest = max(highest, state.load[machine])
    return highest


@step
def _put_back(state: State) -> None:
    for at in range(state.tree.pieces[0]):
        piece = state.tree.piece[0, at]
        _link(state, piece, state.machine[piece])


@inlined
def _link(state: State, piece: int, machine: int) -> None:
    state.following[piece] = state.first[machine]
    state.first[machine] = piece
    state.held[machine] += 1


@inlined
def _swap(tree: Tree, one: int, other: int) -> None:
    tree.piece[0, one], tree.piece[0, other] = tree.piece[0, other], tree.piece[0, one]
    tree.size[0, one], tree.size[0, other] = tree.size[0, other], tree.size[0, one]
