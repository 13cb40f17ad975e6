"""The arrays on which the tabu search works.

Task numbers are unsigned, which spares Numba a test for negative indices. The number `tasks`
stands for no task: its end and its tail are always 0.
"""

from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktik_engines.randomness import RandomState
from taktik_scheduling.shop import Ints, Shop

Numbers = NDArray[np.uint32]

# The entries of `State.counters`.
CLOCK, MAKESPAN, WORK, BEST_MAKESPAN, BEST_WORK, STALLED, PATIENCE, TARGET = range(8)
# And those that set a walk's temper: how long a reversed pair and a left machine stay tabu, whether
# a task that changed machine must stay there, the charge on added work in sixteenths, and whether
# two tasks may change places across machines.
ARC_TENURE, MACHINE_TENURE, STAYS, THRIFT, SWAPS = range(8, 13)

# Casts, typed as plain whole numbers for the sake of the type checker.
signed: Any = np.int64
unsigned: Any = np.uint32

_ARC_SLOTS = 2**16


class Links(NamedTuple):
    """Each task's predecessors or successors. Most tasks have at most one, so that one stands apart."""

    main: Numbers
    first: Numbers
    further: Numbers


class Data(NamedTuple):
    """The instance; all workers share it."""

    earlier: Links
    later: Links
    release: Ints
    first: Numbers
    machine: Numbers
    duration: Ints
    work: Ints
    """Each alternative's duration at its machine's price."""
    row: Ints
    """Where each machine's sequence begins in `State.sequence`; no task stands on either side of it."""
    is_simple: bool
    """Whether no task has a second predecessor or successor."""


class State(NamedTuple):
    """One worker's present schedule, its memory and its best."""

    choice: Numbers
    length: Ints
    order: Numbers
    """A topological order of the precedences and the machines' sequences together."""
    rank: Numbers
    sequence: Numbers
    slot: Numbers
    size: Ints
    before: Numbers
    behind: Numbers
    ready: Ints
    """The earliest start that the task's release and predecessors allow."""
    end: Ints
    rest: Ints
    """The longest path that follows the task through its successors."""
    tail: Ints
    """The longest path from the task's start."""
    path: Numbers
    scratch: Numbers
    marked: NDArray[np.uint8]
    arc_tabu: NDArray[np.int32]
    choice_tabu: NDArray[np.int32]
    best_choice: Numbers
    best_order: Numbers
    counters: Ints
    move: Ints
    random: RandomState


def new_data(shop: Shop, prices: NDArray[np.float64]) -> Data:
    earlier, later = _links(shop.graph.predecessors), _links(shop.graph.successors)
    room = np.bincount(shop.machine, minlength=shop.machines) + 1
    return Data(
        earlier=earlier,
        later=later,
        release=shop.release,
        first=shop.first.astype(np.uint32),
        machine=shop.machine.astype(np.uint32),
        duration=shop.duration,
        work=np.round(16 * prices[shop.machine] / prices.max() * shop.duration).astype(np.int64),
        row=np.cumsum(room) - room + 1,
        is_simple=not len(earlier.further) and not len(later.further),
    )


def new_state(shop: Shop, random: RandomState) -> State:
    def numbers(size: int = shop.tasks + 1) -> Numbers:
        return np.zeros(size, np.uint32)

    def times(size: int = shop.tasks + 1) -> Ints:
        return np.zeros(size, np.int64)

    return State(
        choice=numbers(shop.tasks),
        length=times(),
        order=numbers(shop.tasks),
        rank=numbers(),
        sequence=numbers(len(shop.machine) + shop.machines + 1),
        slot=numbers(),
        size=times(shop.machines),
        before=numbers(),
        behind=numbers(),
        ready=times(),
        end=times(),
        rest=times(),
        tail=times(),
        path=numbers(),
        scratch=numbers(),
        marked=np.zeros(shop.tasks + 1, np.uint8),
        arc_tabu=np.zeros(_ARC_SLOTS, np.int32),
        choice_tabu=np.zeros(len(shop.machine), np.int32),
        best_choice=numbers(shop.tasks),
        best_order=numbers(shop.tasks),
        counters=times(16),
        move=times(16),
        random=random,
    )


def _links(neighbours: list[list[int]]) -> Links:
    main = [tasks[0] if tasks else len(neighbours) for tasks in neighbours]
    first = np.cumsum([0, *(max(0, len(tasks) - 1) for tasks in neighbours)])
    further = list(chain.from_iterable(tasks[1:] for tasks in neighbours))
    return Links(np.array(main, np.uint32), first.astype(np.uint32), np.array(further, np.uint32))
