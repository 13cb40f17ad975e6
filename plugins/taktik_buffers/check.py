"""The rules of a sizing. This is the definition of the problem, and no solver judges a sizing with it."""

import math
from fractions import Fraction

from taktik import InvalidSolutionError
from taktik.exact import MILLION, millionths
from taktik.wording import quoted
from taktik_buffers import timing
from taktik_buffers.analysis import bottleneck, target_period
from taktik_buffers.model import Buffers, Channel, SizedChannel, Sizing
from taktik_buffers.phrases import shown


def total_cost(instance: Buffers, solution: Sizing) -> Fraction:
    channels = {channel.name: channel for channel in instance.channels}
    capacities: dict[str, int] = {}
    for entry in solution.channels:
        if entry.channel not in channels:
            raise InvalidSolutionError(f"the instance has no channel {quoted(entry.channel)}")
        if entry.channel in capacities:
            raise InvalidSolutionError(f"the channel {quoted(entry.channel)} is sized twice")
        if fault := _fault(instance, channels[entry.channel], entry):
            raise InvalidSolutionError(f"the channel {quoted(entry.channel)} {fault}")
        capacities[entry.channel] = entry.capacity

    sized = [channel for channel in instance.channels if not channel.is_loop]
    for channel in sized:
        if channel.name not in capacities:
            raise InvalidSolutionError(f"the channel {quoted(channel.name)} is missing from the sizing")

    allowed = target_period(instance)
    cycle_time = timing.cycle_time(instance, timing.sized_places(instance, solution), floor=allowed)
    if cycle_time.period is None:
        raise InvalidSolutionError(f"the graph deadlocks on the cycle {timing.named(instance, cycle_time.cycle)}")
    if cycle_time.period > allowed:
        raise InvalidSolutionError(
            f"the period is {shown(cycle_time.period)}, above the allowed {shown(allowed)}; "
            f"it is set by {bottleneck(instance, cycle_time)}"
        )
    return Fraction(sum(millionths(channel.cost) * capacities[channel.name] for channel in sized), MILLION)


def _fault(instance: Buffers, channel: Channel, entry: SizedChannel) -> str | None:
    given = instance.given_tokens(channel)
    if given is not None and entry.tokens != given:
        return f"starts with {entry.tokens} tokens, but the instance gives it {given}"
    if channel.is_loop:
        return None
    if entry.tokens > entry.capacity:
        return f"starts with {entry.tokens} tokens, above its capacity of {entry.capacity}"
    if isinstance(channel.produce, list) or isinstance(channel.consume, list):
        return None  # no formula is as short, and following the firings finds the deadlock too
    least = channel.produce + channel.consume - math.gcd(channel.produce, channel.consume)
    if entry.capacity < least:
        return f"has the capacity {entry.capacity}, and deadlocks below {least}"
    return None
