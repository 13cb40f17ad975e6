"""Facts about an instance: its shortest period, the period to keep, and why it may be out of reach."""

import contextlib
import math
from fractions import Fraction

import taktik
from taktik.exact import exact
from taktik.wording import counted, figure, listed, quoted
from taktik_buffers import timing
from taktik_buffers.model import Buffers, Sizing, rates_of
from taktik_buffers.phrases import shown
from taktik_buffers.timing import CycleTime, TooLargeError


@taktik.per_instance
def fastest(instance: Buffers) -> CycleTime:
    """The shortest period that any capacities reach. May raise `TooLargeError`."""
    return timing.cycle_time(instance, timing.given_places(instance))


def reached(instance: Buffers, sizing: Sizing) -> CycleTime:
    """The period of a valid sizing. Most keep the shortest, and starting from that spares a search."""
    best = fastest(instance)
    own = timing.cycle_time(instance, timing.sized_places(instance, sizing), floor=best.period or Fraction(0))
    return own if own.cycle else best


def target_period(instance: Buffers) -> Fraction:
    """The longest allowed period; for a graph that deadlocks anyway, the intrinsic one."""
    if instance.period is not None:
        return exact(instance.period)
    return fastest(instance).period or timing.intrinsic_period(instance)


@taktik.per_instance
def infeasibility(instance: Buffers) -> str | None:
    try:
        best = fastest(instance)
        shortest = "the shortest that can be reached is"
    except TooLargeError:
        best = CycleTime(timing.intrinsic_period(instance))
        shortest = "none can be shorter than"
    if best.period is None:
        return f"the graph deadlocks: there are too few tokens on the cycle {timing.named(instance, best.cycle)}"
    if instance.period is not None and exact(instance.period) < best.period:
        return (
            f"the period {figure(instance.period)} cannot be reached: "
            f"{shortest} {shown(best.period)}, set by {bottleneck(instance, best)}"
        )
    return None


@taktik.per_instance
def is_periodic(instance: Buffers) -> bool | None:
    """Whether some capacities let a strictly periodic schedule keep the period; None if it is too large to tell."""
    if timing.phase_waits_of(instance) > timing.MOST_EVENTS:
        return None
    with contextlib.suppress(TooLargeError):
        return timing.has_periodic_schedule(instance, timing.given_places(instance), target_period(instance))
    return None


@taktik.per_instance
def iteration_size(instance: Buffers) -> int:
    """The firings of an iteration and the waits between them, for tokens and for space."""
    rates = rates_of(instance)
    pairs = [(link.source, link.target) for link in rates.links if link.source != link.target]
    return timing.events_in(dict(enumerate(rates.repetitions)), 2 * pairs)


def size(instance: Buffers) -> str:
    phased = sum(count > 1 for count in rates_of(instance).phases)
    actors = counted(len(instance.actors), "actor") + f" ({phased:,} with phases)" * bool(phased)
    return f"{actors} and {counted(len(instance.channels), 'channel')}"


def busiest_actors(instance: Buffers) -> list[int]:
    most = timing.intrinsic_period(instance)
    return [actor for actor, work in enumerate(timing.workloads(instance)) if work == most]


def limiting_actors(instance: Buffers, cycle_time: CycleTime) -> list[int]:
    return list(dict.fromkeys(place.source for place in cycle_time.cycle)) or busiest_actors(instance)


def bottleneck(instance: Buffers, cycle_time: CycleTime) -> str:
    if cycle_time.cycle:
        return f"the cycle {timing.named(instance, cycle_time.cycle)}"
    names = [instance.actors[actor].name for actor in busiest_actors(instance)]
    if not cycle_time.period:
        return "nothing"
    return f"the actor {quoted(names[0])}" if len(names) == 1 else f"the actors {listed(names)}"


def normalisation(instance: Buffers) -> list[int]:
    """The paper's Z: scale each channel's tokens, and an actor has this one rate per round on all its channels."""
    rates = rates_of(instance)
    part_of = {actor: number for number, part in enumerate(rates.parts) for actor in part}
    common = [1] * len(rates.parts)
    for source, target, ends in rates.links:
        if source != target:
            common[part_of[source]] = math.lcm(common[part_of[source]], rates.rounds[source] * ends.produced)
    return [common[part_of[actor]] // count for actor, count in enumerate(rates.rounds)]


def intrinsic_throughput(instance: Buffers) -> Fraction | None:
    """The paper's least Z / duration; None where no firing takes time."""
    actors = zip(normalisation(instance), rates_of(instance).rounds, timing.workloads(instance), strict=True)
    return min((rate * rounds / work for rate, rounds, work in actors if work), default=None)
