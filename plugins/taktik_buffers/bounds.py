"""Lower bounds from each channel and its two actors alone."""

import math
from fractions import Fraction

import taktik
from taktik.exact import MILLION, millionths
from taktik_buffers.analysis import target_period
from taktik_buffers.model import Buffers, rates_of
from taktik_buffers.timing import TooLargeError, ticks_of


def lower_bound(instance: Buffers) -> Fraction | None:
    try:
        pairs = zip(instance.channels, least_capacities(instance), strict=True)
    except TooLargeError:
        return None
    return Fraction(sum(millionths(channel.cost) * capacity for channel, capacity in pairs), MILLION)


@taktik.per_instance
def least_capacities(instance: Buffers) -> list[int]:
    """A capacity for each channel, below which the target period is missed; 0 for a loop."""
    rates, (durations, tick) = rates_of(instance), ticks_of(instance)
    period = target_period(instance) / tick
    never_idle = [0 < count * duration == period for count, duration in zip(rates.repetitions, durations, strict=True)]

    def in_units(source: int, target: int, produce: int, consume: int) -> int:
        live = produce + consume - 1
        if never_idle[source] and never_idle[target]:
            return 2 * live  # the paper's Theorem 2
        # An actor that never idles goes on firing, and so holds slots, while the other end fires once.
        if never_idle[target]:
            return live + consume * -(-durations[source] // durations[target])
        if never_idle[source]:
            return live + produce * -(-durations[target] // durations[source])
        # Little's law: every token holds its slot through a firing of each end.
        held = rates.repetitions[source] * produce * (durations[source] + durations[target])
        return max(live, -(-held * period.denominator // period.numerator)) if period else live

    capacities = []
    for channel, (source, target, produce, consume) in zip(instance.channels, rates.links, strict=True):
        # Tokens move in multiples of this unit, so a remainder lies in the buffer for ever.
        unit, tokens = math.gcd(produce, consume), instance.given_tokens(channel) or 0
        least = unit * in_units(source, target, produce // unit, consume // unit) + tokens % unit
        capacities.append(0 if channel.is_loop else max(least, tokens))
    return capacities
