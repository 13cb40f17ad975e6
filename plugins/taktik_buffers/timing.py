"""The period of the earliest schedule. Solvers learn their target from it, but judge no sizing with it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import taktik
from taktik.exact import common_unit, millionths
from taktik.wording import quoted
from taktik_buffers.cycles import Arc, Events, strong_parts
from taktik_buffers.model import Buffers, Sizing, per_phase, rates_of
from taktik_buffers.phrases import route, shown
from taktik_buffers.series import Series, series_of
from taktik_buffers.waits import Ends, firing_waits, most_phase_waits, phase_waits

MOST_EVENTS = 1_000_000
"""The largest iteration that is followed firing by firing: its firings, and the waits between them."""
_WORTH_A_SHORTCUT = 5


class TooLargeError(taktik.InputError):
    """Only following the firings could give the answer, and there are too many."""


class Place(NamedTuple):
    """A channel's tokens, or its free space, which flows the other way."""

    source: int
    target: int
    ends: Ends
    tokens: int
    channel: int
    is_space: bool = False


class CycleTime(NamedTuple):
    """A period, and the cycle that sets it."""

    period: Fraction | None
    """None for a deadlock."""
    cycle: Sequence[Place] = ()
    """Empty where no cycle is slower than the busiest actor."""


@taktik.per_instance
def ticks_of(instance: Buffers) -> tuple[list[Series], Fraction]:
    """The durations as whole numbers, and their unit."""
    times = [per_phase(actor.duration) for actor in instance.actors]
    tick = common_unit(time for own in times for time in own)
    size = int(tick * 10**6)
    return [series_of([millionths(time) // size for time in own]) for own in times], tick


@taktik.per_instance
def workloads(instance: Buffers) -> list[Fraction]:
    """Each actor's busy time in an iteration."""
    durations, tick = ticks_of(instance)
    return [own.before(count) * tick for count, own in zip(rates_of(instance).repetitions, durations, strict=True)]


@taktik.per_instance
def intrinsic_period(instance: Buffers) -> Fraction:
    """The busiest actor's workload, which is the period given enough tokens and space."""
    return max(workloads(instance), default=Fraction(0))


def given_places(instance: Buffers) -> list[Place]:
    """What holds the actors back however large the buffers are."""
    tokens = map(instance.given_tokens, instance.channels)
    pairs = enumerate(zip(rates_of(instance).links, tokens, strict=True))
    return [Place(*link, count, number) for number, (link, count) in pairs if count is not None]


def sized_places(instance: Buffers, sizing: Sizing) -> list[Place]:
    entries = {entry.channel: entry for entry in sizing.channels}
    places = []
    for number, (channel, link) in enumerate(zip(instance.channels, rates_of(instance).links, strict=True)):
        if channel.is_loop:
            places.append(Place(*link, int(channel.tokens), number))
        else:
            entry = entries[channel.name]
            space = entry.capacity - entry.tokens
            places.append(Place(*link, entry.tokens, number))
            places.append(Place(link.target, link.source, link.ends.reversed(), space, number, True))
    return places


def cycle_time(instance: Buffers, places: Sequence[Place], floor: Fraction = Fraction(0)) -> CycleTime:
    """The period of the earliest schedule, or `floor` if that is longer."""
    starved = [(place.source, place.target, 0, at) for at, place in enumerate(places) if _is_starved(place)]
    if stuck := Events([0] * len(instance.actors), starved).stuck_cycle():
        return CycleTime(None, [places[arc[3]] for arc in stuck])
    period, cycle, tick = max(floor, intrinsic_period(instance)), list[Place](), ticks_of(instance)[1]
    for part in _cyclic_parts(instance, places):
        counts, rounds = _own_iteration(instance, part)
        size = events_in(counts, [(place.source, place.target) for place in part])
        is_large = size > min(MOST_EVENTS, _WORTH_A_SHORTCUT * len(part))
        is_shorter = is_large and sum(most_phase_waits(place.ends) for place in part) <= min(size, MOST_EVENTS)
        if is_shorter and _is_periodic(instance, part, period):
            continue
        if size > MOST_EVENTS:
            raise TooLargeError(
                f"the period cannot be found: no strictly periodic schedule proves it, and {too_long(size)}"
            )
        events = _firings(instance, part, counts)
        if stuck := events.stuck_cycle():
            return CycleTime(None, _places_on(stuck, part))
        while slow := events.slow_cycle(period / tick / rounds):
            period, cycle = events.period(slow) * rounds * tick, _places_on(slow, part)
    return CycleTime(period, cycle)


def has_periodic_schedule(instance: Buffers, places: Sequence[Place], period: Fraction) -> bool:
    """Whether the period can be kept with each phase recurring at equal intervals."""
    parts = _cyclic_parts(instance, places)
    return period >= intrinsic_period(instance) and all(_is_periodic(instance, part, period) for part in parts)


@taktik.per_instance
def phase_waits_of(instance: Buffers) -> int:
    """What phases add to the proof that a sizing has a strictly periodic schedule."""
    ends = [link.ends for link in rates_of(instance).links if link.source != link.target and link.ends.has_phases]
    return sum(most_phase_waits(one) + most_phase_waits(one.reversed()) for one in ends)


def events_in(counts: dict[int, int], pairs: Sequence[tuple[int, int]]) -> int:
    return sum(counts.values()) + sum(min(counts[source], counts[target]) for source, target in pairs)


def too_long(size: int) -> str:
    return (
        f"the repetition vector is too large to simulate: an iteration has {shown(size)} firings and waits, "
        f"and the limit is {MOST_EVENTS:,}"
    )


def named(instance: Buffers, cycle: Sequence[Place]) -> str:
    steps = [quoted(instance.actors[cycle[0].source].name)]
    for place in cycle:
        label = f"{'space in ' * place.is_space}{quoted(instance.channels[place.channel].name)}"
        steps.append(f"-[{label}]-> {quoted(instance.actors[place.target].name)}")
    return route(steps)


def _is_starved(place: Place) -> bool:
    """Whether the target comes to a halt unless the source goes ahead of it."""
    produce, consume, _, phases = place.ends
    if place.source != place.target:
        return place.tokens < consume.amounts[0]
    return any(place.tokens + produce.before(phase) < consume.before(phase + 1) for phase in range(phases))


def _cyclic_parts(instance: Buffers, places: Sequence[Place]) -> list[list[Place]]:
    # A loop that lets its actor through its phases adds nothing to the rule that an actor never overlaps itself.
    between = [place for place in places if place.source != place.target]
    part_of = strong_parts(len(instance.actors), [(place.source, place.target) for place in between])
    parts = defaultdict(list)
    for place in between:
        if part_of[place.source] == part_of[place.target]:
            parts[part_of[place.source]].append(place)
    return list(parts.values())


def _own_iteration(instance: Buffers, part: Sequence[Place]) -> tuple[dict[int, int], int]:
    """The part's smallest repetition vector, and how many times an iteration holds it."""
    rates = rates_of(instance)
    times = math.gcd(*(rates.rounds[place.source] for place in part))
    return {place.source: rates.repetitions[place.source] // times for place in part}, times


def _firings(instance: Buffers, part: Sequence[Place], counts: dict[int, int]) -> Events:
    """An event for each firing of an iteration."""
    ticks = ticks_of(instance)[0]
    durations: list[int] = []
    first: dict[int, int] = {}
    arcs: list[Arc] = []
    for actor, count in counts.items():
        first[actor] = len(durations)
        durations += list(ticks[actor].amounts) * (count // len(ticks[actor].amounts))
        arcs += _ring(first[actor], count, 1)
    for label, (source, target, ends, tokens, _, _) in enumerate(part):
        made, taken = counts[source], counts[target]
        for giver, taker in firing_waits(ends, tokens, made, taken):
            height = taker // taken - giver // made
            arcs.append((first[source] + giver % made, first[target] + taker % taken, height, label))
    return Events(durations, arcs)


def _ring(first: int, count: int, height: int) -> list[Arc]:
    """An actor never overlaps itself."""
    return [(first + turn, first + (turn + 1) % count, (turn + 1) // count * height, -1) for turn in range(count)]


def _is_periodic(instance: Buffers, part: Sequence[Place], period: Fraction) -> bool:
    """An event for each phase. An arc's height is the share of an iteration by which its target may lead."""
    rates, (ticks, tick) = rates_of(instance), ticks_of(instance)
    strides = [rates.rounds[place.source] * place.ends.produced // place.ends.stride for place in part]
    whole = math.lcm(*strides)
    durations: list[int] = []
    first: dict[int, int] = {}
    arcs: list[Arc] = []
    for actor in {place.source for place in part}:
        first[actor], phases = len(durations), rates.phases[actor]
        durations += map(ticks[actor].at, range(phases))
        arcs += _ring(first[actor], phases, whole // rates.rounds[actor]) if phases > 1 else ()
    for (source, target, ends, tokens, _, _), count in zip(part, strides, strict=True):
        for giver, taker, lead in phase_waits(ends, tokens):
            arcs.append((first[source] + giver, first[target] + taker, lead * (whole // count), 0))
    events = Events(durations, arcs)
    if events.stuck_cycle() or events.slow_cycle(period / tick / whole):
        return False
    # A cycle of instant firings is never slow, yet it deadlocks unless its height is positive.
    return all(durations) or not Events([1] * len(durations), arcs).slow_cycle(Fraction(len(durations)))


def _places_on(cycle: Sequence[Arc], part: Sequence[Place]) -> list[Place]:
    """A cycle of firings may pass a place many times; its repeated detours are named once."""
    walk: list[Place] = []
    last_visit: dict[int, int] = {}
    detours: set[frozenset[Place]] = set()
    for place in (part[arc[3]] for arc in cycle if arc[3] >= 0):
        last_visit[place.source] = len(walk)
        walk.append(place)
        since = last_visit.get(place.target, len(walk))
        if since < len(walk) and walk[since].source == place.target:
            detour = frozenset(walk[since:])
            if detour in detours:
                del walk[since:]
            detours.add(detour)
    return walk
