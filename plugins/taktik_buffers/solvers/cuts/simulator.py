"""Questions to the compiled simulator: how low can a place go, and which cycle stops it?"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

import taktik
from taktik_buffers.data import ProblemData
from taktik_buffers.solvers.cuts import kernel
from taktik_buffers.solvers.cuts.state import AMPLE, IS_FOCUSED, ON_CYCLE, new_state
from taktik_engines.kernels import interpreted

_LONGEST_DEBT = 2**48


class Stopped(Exception):
    """The run should stop."""


class Cut(NamedTuple):
    """A cycle that is too slow, unless its places span `laps` more iterations between them.

    Each term is a place, how often the cycle passes it, and the marking from which on it gains an
    iteration. It gains or loses another with each iteration's worth of tokens above or below that.
    """

    terms: tuple[tuple[int, int, int], ...]
    laps: int


class Simulator:
    """Its marking always keeps the period. Every place begins ample."""

    def __init__(self, data: ProblemData, run: taktik.Run, compiled: bool = True) -> None:
        self.data = data
        self.state = new_state(data)
        self.marking = self.state.marking
        self._run = run
        self._tighten = kernel.tighten if compiled else interpreted(kernel.tighten)
        # A slow cycle spans fewer iterations than there are actors, so this many tokens are as good as ample.
        self._plenty = [flow * (data.actors + 1) for flow in data.flow]
        rank = {actor: at for at, actor in enumerate(data.downstream_order())}
        ends = [max(rank[source], rank[target]) for source, target in zip(data.source, data.target, strict=True)]
        self.downstream = sorted(range(len(ends)), key=ends.__getitem__)
        """The places in an order in which lowering them delays few firings."""
        self._first_starts = self.state.start.copy()

    def compile(self) -> None:
        self._tighten = kernel.tighten

    def allow_debts(self, floor: Sequence[int]) -> bool:
        """Prepare for negative markings down to these floors, unless the times would outgrow 64 bits."""
        flows = self.data.flow
        laps = self.data.actors + 1 + sum(max(0, -(low // flow)) for low, flow in zip(floor, flows, strict=True))
        if fits := laps * max(self.state.period, *flows) < _LONGEST_DEBT:
            self._plenty = [flow * laps for flow in flows]
        return fits

    def load(self, marking: Sequence[int]) -> None:
        """Begin anew, from a marking that is known to keep the period."""
        self.marking[:] = AMPLE
        self.state.start[:] = self._first_starts
        for place in self.downstream:
            if marking[place] < self._plenty[place]:
                self.excess(place, marking[place])

    def excess(self, place: int, marking: int, keep: bool = True) -> int:
        """By how much a cycle is too slow with this marking of the place. If none is, the marking is kept."""
        if self._run.should_stop():
            raise Stopped
        return int(self._tighten(self.state, place, marking, keep)) if marking < self._plenty[place] else 0

    def lower(self, place: int, wanted: int) -> bool:
        """Lower the place as far towards the wanted marking as the period allows; return whether it got there."""
        held = int(self.marking[place])
        if held <= wanted or not self.excess(place, wanted):
            self.marking[place] = min(held, wanted)
            return True
        self.marking[place] = _last(wanted, min(held, self._plenty[place]), lambda low: self.excess(place, low) > 0) + 1
        return False

    def cut(self, place: int) -> Cut:
        """Why the place can go no lower, with the other places grown as far as that stays so."""
        state, short = self.state, int(self.marking[place]) - 1
        self.excess(place, short, keep=False)
        held = {other: int(self.marking[other]) for other in self._cycle()}
        state.in_focus[list(held)] = state.counts[IS_FOCUSED] = 1

        def stays_slow(other: int, marking: int) -> bool:
            self.marking[other] = marking if marking < self._plenty[other] else AMPLE
            return self.excess(place, short, keep=False) > 0

        others = [other for other in held if other != place]
        for other in others:
            if not stays_slow(other, AMPLE):
                self.marking[other] = held[other]
        for other in others:
            if self.marking[other] < AMPLE and self.data.flow[other] > 1:
                self.marking[other] = _last(held[other], self._plenty[other], partial(stays_slow, other))
        excess = self.excess(place, short, keep=False)
        terms = [(on, int(state.passes[on]), int(self.marking[on]) + (on != place)) for on in self._cycle()]
        state.in_focus[list(held)] = state.counts[IS_FOCUSED] = 0
        self.marking[list(held)] = list(held.values())
        return Cut(tuple(sorted(terms)), -(-excess // state.period))

    def _cycle(self) -> Iterable[int]:
        return self.state.cycle[: self.state.counts[ON_CYCLE]].tolist()  # type: ignore[no-any-return]


def _last(low: int, high: int, holds: Callable[[int], bool]) -> int:
    """The last number for which it holds, given that it does for `low` and not for `high`. Near `low` is quickest."""
    stride = 1
    while high - low > 1:
        middle = min(low + stride, (low + high) // 2)
        if holds(middle):
            low, stride = middle, 2 * stride
        else:
            high = middle
    return low
