"""What the conformance kit needs: tiny instances, their optimum by enumeration, and hard ones."""

import heapq
import random
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

from taktik.exact import MILLION, exact, millionths
from taktik.fields import LARGEST_AMOUNT
from taktik.ties import ties_up_to
from taktik_buffers import timing
from taktik_buffers.generate import GeneratorOptions, generate
from taktik_buffers.model import Buffers, Sizing, per_phase, rates_of
from taktik_buffers.series import Series

_RANDOM_CASES = 10
_ROOMY = 60
_MOST_TICKS_TO_PLAY = 100


def graph(durations: dict[str, Any], *channels: Sequence[Any], **fields: Any) -> Buffers:
    """Each channel is its source, target, produce and consume, and then perhaps its tokens and cost."""
    keys = ("from", "to", "produce", "consume", "tokens", "cost")
    actors = [{"name": name, "duration": duration} for name, duration in durations.items()]
    records = [{"name": f"c{at}", **dict(zip(keys, one, strict=False))} for at, one in enumerate(channels, 1)]
    return Buffers.parse({"actors": actors, "channels": records, **fields})


def tiny_instances(seed: int) -> Iterator[Buffers]:
    yield graph({})
    yield graph({"alone": 3}, ("alone", "alone", 2, 2, 2))
    yield graph({"A": 1, "B": 1}, ("A", "B", 1, 1), ("B", "A", 1, 1))
    yield graph({"A": 4, "B": 1}, ("A", "B", 1, 1), period=3)
    yield graph({"A": 0, "B": 0}, ("A", "B", 2, 3), ("B", "A", 3, 2, "free"))
    yield graph({"x+": 0.6, "x-": 1.2, "007": 0}, ("x+", "x-", 2, 4, 3, 0.25), ("x-", "007", 1, 1, 0, 1.5))
    yield graph({"A": 3, "B": 2}, ("A", "B", 3, 2), free_tokens=True)
    yield graph({"A": 2, "B": 1, "C": 5, "D": 4}, ("A", "B", 1, 2), ("C", "D", 1, 1), ("C", "D", 2, 2, 1))
    yield graph({"A": 1, "B": 2, "C": 1}, ("A", "B", 2, 1), ("B", "C", 1, 2), ("C", "A", 1, 1, 1))
    rng = random.Random(seed)
    for case in range(_RANDOM_CASES):
        options = GeneratorOptions(actors=3, channels=2 + case % 2, repetitions=2, free_tokens=case % 4 < 2)
        instance = generate(options, rng.randrange(2**32))
        yield instance.model_copy(update={"period": rng.randint(18, 24)}) if case % 3 == 0 else instance


def tiny_instances_with(features: Collection[str], seed: int) -> Iterator[Buffers]:
    if "phases" not in features:
        return
    yield graph({"alone": [3, 0]}, ("alone", "alone", [2, 0], [1, 1], 1))
    yield graph({"stuck": 1}, ("stuck", "stuck", [0, 2], [1, 1], 1))
    yield graph({"A": [2], "B": 1}, ("A", "B", [2], 3))
    yield graph({"A": [1, 0.5], "B": 0}, ("A", "B", [4, 0], [2, 0, 6], 3), ("B", "A", 2, [0, 3], "free"))
    yield graph({"fork": 1, "B": 3, "C": 4}, ("fork", "B", [1, 0], 1), ("fork", "C", [0, 1], 1))
    yield graph({"A": [1, 2], "B": [2, 1]}, ("A", "B", [1, 0], [1, 0]), ("B", "A", [1, 0], [0, 1]))
    rng = random.Random(seed)
    for case in range(_RANDOM_CASES // 2):
        options = GeneratorOptions(actors=3, channels=2 + case % 2, repetitions=2, phases=2, free_tokens=case == 2)
        instance = generate(options, rng.randrange(2**32))
        yield instance.model_copy(update={"period": rng.randint(36, 44)}) if case % 3 == 0 else instance


def near_ties(seed: int) -> Iterator[Buffers]:
    for ties in ties_up_to(LARGEST_AMOUNT, seed):
        rng = ties.rng
        is_free, phases = rng.random() < 0.3, rng.choice((1, 1, 1, 2))
        is_smallest = is_free or phases > 1
        actors, channels = (3, rng.randint(2, 3)) if is_smallest else rng.choice(((3, 3), (4, 4), (4, 5)))
        options = GeneratorOptions(
            actors=actors, channels=channels, repetitions=2, phases=phases, free_tokens=is_free and phases == 1
        )
        fields = generate(options, rng.randrange(2**32)).model_dump()
        for channel in fields["channels"]:
            channel["cost"] = ties.amount()
        if is_free and phases > 1:  # one channel is enough, and freeing all would take too long to enumerate
            fields["channels"][0]["tokens"] = "free"
        for actor in fields["actors"] if rng.random() < 0.5 else ():
            times = [ties.amount() for _ in per_phase(actor["duration"])]
            actor["duration"] = times if len(times) > 1 else times[0]
        yield Buffers.parse(fields)


def hard_instances(seed: int) -> Iterator[Buffers]:
    yield generate(GeneratorOptions(actors=300, repetitions=5), seed)
    yield generate(GeneratorOptions(actors=150, free_tokens=True), seed)
    yield generate(GeneratorOptions(actors=150, phases=4), seed)


def brute_force(instance: Buffers) -> Fraction | None:
    """Try the capacities in order of cost, each with every choice of tokens. Costs must be positive."""
    sized = [at for at, channel in enumerate(instance.channels) if not channel.is_loop]
    given = [instance.given_tokens(channel) for channel in instance.channels]
    plenty = [_ROOMY if tokens is None else tokens for tokens in given]
    # Where long durations nearly tie, a state would recur only after millions of firings.
    is_short = all(max(own.amounts) <= _MOST_TICKS_TO_PLAY for own in timing.ticks_of(instance)[0])
    period_of = simulated_period if is_short else _checked_period
    shortest = period_of(instance, plenty, [tokens + _ROOMY for tokens in plenty])
    allowed = shortest if instance.period is None else exact(instance.period)
    if shortest is None or allowed is None or shortest > allowed:
        return None

    def entry(capacities: Sequence[int]) -> tuple[Fraction, tuple[int, ...]]:
        return sum((exact(instance.channels[at].cost) * capacities[at] for at in sized), exact(0)), tuple(capacities)

    largest = [max(*per_phase(one.produce), *per_phase(one.consume)) for one in instance.channels]
    queue = [entry([max(rate, n or 0) for rate, n in zip(largest, given, strict=True)])]
    seen = set(queue)
    while True:
        cost, capacities = heapq.heappop(queue)
        for tokens in product(
            *(range(size + 1) if n is None else [n] for n, size in zip(given, capacities, strict=True))
        ):
            period = period_of(instance, tokens, capacities)
            if period is not None and period <= allowed:
                return cost
        for larger in {entry([size + (at == grown) for at, size in enumerate(capacities)]) for grown in sized} - seen:
            seen.add(larger)
            heapq.heappush(queue, larger)


def _checked_period(instance: Buffers, tokens: Sequence[int], capacities: Sequence[int]) -> Fraction | None:
    """The period as the check finds it."""
    sizes = zip(instance.channels, tokens, capacities, strict=True)
    entries = [{"channel": channel.name, "tokens": held, "capacity": size} for channel, held, size in sizes]
    return timing.cycle_time(instance, timing.sized_places(instance, Sizing.parse({"channels": entries}))).period


def simulated_period(instance: Buffers, tokens: Sequence[int], capacities: Sequence[int]) -> Fraction | None:
    """The period by the firing rule itself: play each connected part until a state recurs. None for a deadlock."""
    periods = [_played(instance, part, tokens, capacities) for part in rates_of(instance).parts]
    return None if None in periods else max((period or Fraction(0) for period in periods), default=Fraction(0))


def _played(instance: Buffers, part: list[int], tokens: Sequence[int], capacities: Sequence[int]) -> Fraction | None:
    rates = rates_of(instance)
    content = list(tokens)
    takes: dict[int, list[tuple[int, Series]]] = {actor: [] for actor in range(len(instance.actors))}
    gives: dict[int, list[tuple[int, Series]]] = {actor: [] for actor in takes}
    for at, (source, target, (produce, consume, _, _)) in enumerate(rates.links):
        takes[target].append((at, consume))
        gives[source].append((at, produce))
        if source != target:
            takes[source].append((len(content), produce))
            gives[target].append((len(content), consume))
            content.append(capacities[at] - tokens[at])
    durations = {actor: Series(list(map(millionths, per_phase(instance.actors[actor].duration)))) for actor in part}
    phase = dict.fromkeys(part, 0)
    ends: dict[int, int] = {}
    seen: dict[object, tuple[int, int]] = {}
    now = fired = 0
    while True:
        for actor in part:
            if actor not in ends and all(content[place] >= rate.at(phase[actor]) for place, rate in takes[actor]):
                for place, rate in takes[actor]:
                    content[place] -= rate.at(phase[actor])
                ends[actor] = now + durations[actor].at(phase[actor])
                fired += actor == part[0]
        if not ends:
            return None
        state = (*content, *phase.values(), *(ends[actor] - now if actor in ends else None for actor in part))
        if state in seen:
            then, fired_then = seen[state]
            return Fraction((now - then) * rates.repetitions[part[0]], (fired - fired_then) * MILLION)
        seen[state] = now, fired
        now = min(ends.values())
        for actor in [actor for actor, end in ends.items() if end == now]:
            del ends[actor]
            for place, rate in gives[actor]:
                content[place] += rate.at(phase[actor])
            phase[actor] = (phase[actor] + 1) % rates.phases[actor]
