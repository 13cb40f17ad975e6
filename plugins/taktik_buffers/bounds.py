"""Lower bounds from each channel and its two actors alone."""

from fractions import Fraction

import taktik
from taktik.exact import MILLION, millionths
from taktik_buffers.analysis import target_period
from taktik_buffers.model import Buffers, rates_of
from taktik_buffers.timing import TooLargeError, ticks_of
from taktik_buffers.waits import Ends, least_live_capacity


def lower_bound(instance: Buffers) -> Fraction | None:
    try:
        pairs = zip(instance.channels, least_capacities(instance), strict=True)
    except TooLargeError:
        return None
    return Fraction(sum(millionths(channel.cost) * capacity for channel, capacity in pairs), MILLION)


@taktik.per_instance
def least_capacities(instance: Buffers) -> list[int]:
    """A capacity for each channel, below which the target period is missed; 0 for a loop."""
    rates, (times, tick) = rates_of(instance), ticks_of(instance)
    period = target_period(instance) / tick
    never_idle = [0 < own.before(count) == period for count, own in zip(rates.repetitions, times, strict=True)]

    def mean_content(source: int, target: int, ends: Ends) -> int:
        """Little's law: every token holds its slot through a firing of each end."""
        held = sum(
            rates.rounds[actor] * sum(rate.at(phase) * times[actor].at(phase) for phase in range(rates.phases[actor]))
            for actor, rate in ((source, ends.produce), (target, ends.consume))
        )
        return -(-held * period.denominator // period.numerator) if period else 0

    def with_phases(source: int, target: int, ends: Ends, tokens: int | None) -> int:
        largest_rate = max(*ends.produce.amounts, *ends.consume.amounts)
        live = largest_rate if tokens is None else least_live_capacity(ends, tokens)
        return max(live, mean_content(source, target, ends))

    def without_phases(source: int, target: int, ends: Ends) -> int:
        produce, consume, writing, reading = ends.produced, ends.consumed, times[source].at(0), times[target].at(0)
        live = produce + consume - 1
        if never_idle[source] and never_idle[target]:
            return 2 * live  # the paper's Theorem 2
        # An actor that never idles goes on firing, and so holds slots, while the other end fires once.
        if never_idle[target]:
            return live + consume * -(-writing // reading)
        if never_idle[source]:
            return live + produce * -(-reading // writing)
        return max(live, mean_content(source, target, ends))

    capacities = []
    for channel, (source, target, ends) in zip(instance.channels, rates.links, strict=True):
        unit, tokens = ends.unit, instance.given_tokens(channel)
        if channel.is_loop:
            capacities.append(0)
            continue
        if ends.has_phases:
            units = with_phases(source, target, ends.in_units(), tokens and tokens // unit)
        else:
            units = without_phases(source, target, ends.in_units())
        capacities.append(max(unit * units + (tokens or 0) % unit, tokens or 0))
    return capacities
