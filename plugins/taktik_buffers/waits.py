"""Which firing waits for which, between two actors that pass tokens.

The check and the solver `periodic` both use `phase_waits`, so the tests hold it against playing the firing rule.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from taktik_buffers.series import Series


class Ends(NamedTuple):
    """The rates at which tokens come and go, and how many phases the two actors have."""

    produce: Series
    consume: Series
    source_phases: int
    target_phases: int

    @property
    def has_phases(self) -> bool:
        return self.source_phases > 1 or self.target_phases > 1

    @property
    def unit(self) -> int:
        """Tokens move in multiples of this, so a remainder lies in the buffer for ever."""
        return math.gcd(self.produce.unit, self.consume.unit)

    @property
    def produced(self) -> int:
        """The tokens that one round of the source's phases delivers."""
        return self.produce.before(self.source_phases)

    @property
    def consumed(self) -> int:
        return self.consume.before(self.target_phases)

    @property
    def stride(self) -> int:
        """Whole rounds of the two actors change the content by multiples of this."""
        return math.gcd(self.produced, self.consumed)

    def reversed(self) -> "Ends":
        """Those of the free space."""
        return Ends(self.consume, self.produce, self.target_phases, self.source_phases)

    def in_units(self) -> "Ends":
        if (unit := self.unit) == 1:
            return self
        return Ends(self.produce.in_units(unit), self.consume.in_units(unit), self.source_phases, self.target_phases)


def firing_waits(ends: Ends, tokens: int, made: int, taken: int) -> list[tuple[int, int]]:
    """Pairs of a delivery and a firing that needs it, in an iteration with these numbers of firings."""
    produce, consume = ends.produce, ends.consume
    givers, takers = produce.active(made), consume.active(taken)
    if len(givers) <= len(takers):  # each delivery, and the first firing that needs it
        return [(giver, consume.firing_with(produce.before(giver) + tokens)) for giver in givers]
    return [(produce.firing_with(consume.before(taker + 1) - tokens - 1), taker) for taker in takers]


def phase_waits(ends: Ends, tokens: int) -> Iterator[tuple[int, int, int]]:
    """For a schedule in which each phase recurs at equal intervals: a source phase, a target phase and a lead.

    The target phase may start before the source phase ends, by the time in which `lead` strides pass.
    Of the source phases with one lead only the last is given, since it ends last.
    """
    produce, consume, stride = ends.produce, ends.consume, ends.stride
    for taker in consume.active(ends.target_phases):
        spare, token = tokens - consume.before(taker + 1), ends.produced - 1
        while token >= 0:
            giver = produce.firing_with(token)
            lead = (spare + produce.before(giver)) // stride + 1
            yield giver, taker, lead
            token = (lead - 1) * stride - spare - 1


def most_phase_waits(ends: Ends) -> int:
    """How many `phase_waits` there can be, beyond the one that a channel without phases has."""
    return ends.target_phases * min(ends.source_phases, ends.produced // ends.stride + 1) - 1 if ends.has_phases else 0


def tokens_for(ends: Ends, source_ends: Sequence[int], target_starts: Sequence[int], interval: int) -> int:
    """The fewest tokens that let the phases recur from these times on, where a stride passes in `interval`."""
    produce, consume, stride = ends.produce, ends.consume, ends.stride
    givers = [(source_ends[at], -produce.before(at)) for at in produce.active(ends.source_phases)]
    takers = [(target_starts[at], consume.before(at + 1)) for at in consume.active(ends.target_phases)]
    return max(0, _best_pair(givers, takers, interval, stride) - stride)


def least_live_capacity(ends: Ends, tokens: int) -> int:
    """With less, the two actors come to a state in which one lacks tokens and the other lacks space."""
    produce, consume, stride = ends.produce, ends.consume, ends.stride
    takers = [
        (consume.before(at + 1) - tokens - stride, tokens - consume.before(at))
        for at in consume.active(ends.target_phases)
    ]
    givers = [(produce.before(at), produce.before(at + 1)) for at in produce.active(ends.source_phases)]
    return max(tokens, _best_pair(takers, givers, stride, stride))


def _best_pair(lefts: Sequence[tuple[int, int]], rights: Sequence[tuple[int, int]], span: int, gain: int) -> int:
    """Of pairs (x, a) and (y, b), the largest a + b + gain * ceil((x - y) / span), without trying them all."""
    firsts = [(x % span, False, a + gain * (x // span)) for x, a in lefts]
    seconds = [(y % span, True, b - gain * (y // span)) for y, b in rights]
    best, passed = max(a for _, _, a in firsts) + max(b for _, _, b in seconds), None
    for _, is_second, value in sorted(firsts + seconds):  # a larger remainder on the left rounds up once more
        if is_second:
            passed = value if passed is None else max(passed, value)
        elif passed is not None:
            best = max(best, value + passed + gain)
    return best
