"""Random dataflow graphs that are consistent and live: pipelines with cycles, chains and assembly lines."""

import math
import random
from itertools import pairwise
from typing import Any, Literal

from pydantic import Field

import taktik
from taktik.fields import MOST_RECORDS
from taktik_buffers.model import MOST_ACTORS, MOST_CHANNELS, MOST_PHASES, Buffers

# Channels join actors at most this far apart, as the stages of real pipelines do.
_REACH = 20


class GeneratorOptions(taktik.Options):
    kind: Literal["graph", "chain", "assembly"] = Field(
        default="graph", description="graph: forks, joins and feedback. chain: one line. assembly: an in-tree."
    )
    actors: int = Field(default=10, ge=0, le=MOST_ACTORS)
    channels: int | None = Field(
        default=None, ge=0, le=MOST_CHANNELS, description="For graph; by default 1.4 an actor."
    )
    feedback: float = Field(default=0.4, ge=0, le=1, description="The share of the further channels that lead back.")
    repetitions: int = Field(default=3, ge=1, le=10**6, description="The most rounds of an actor in an iteration.")
    phases: int = Field(default=1, ge=1, le=MOST_PHASES, description="The most phases, and so firings, in a round.")
    longest: int = Field(default=9, ge=1, le=10**9, description="Durations are uniform from 1 to here.")
    dearest: int = Field(default=3, ge=1, le=10**9, description="Costs are uniform from 1 to here.")
    free_tokens: bool = Field(default=False, description="Leave the initial tokens to the solver.")


def generate(options: GeneratorOptions, seed: int) -> Buffers:
    rng = random.Random(seed)
    repetitions = [rng.randint(1, options.repetitions) for _ in range(options.actors)]
    actors: list[dict[str, Any]] = [
        {"name": f"A{at + 1}", "duration": rng.randint(1, options.longest)} for at in range(options.actors)
    ]
    channels: list[dict[str, Any]] = []
    for source, target in _pairs(options, rng):
        flow = math.lcm(repetitions[source], repetitions[target])
        channels.append(
            {
                "name": f"c{len(channels) + 1}",
                "from": f"A{source + 1}",
                "to": f"A{target + 1}",
                "produce": flow // repetitions[source],
                "consume": flow // repetitions[target],
                "tokens": flow if source > target else 0,  # an iteration's worth keeps every cycle live
                "cost": rng.randint(1, options.dearest),
            }
        )
    if options.phases > 1:
        _add_phases(actors, channels, options, rng)
    return Buffers.parse({"actors": actors, "channels": channels, "free_tokens": options.free_tokens})


def _add_phases(
    actors: list[dict[str, Any]], channels: list[dict[str, Any]], options: GeneratorOptions, rng: random.Random
) -> None:
    """Cut each firing into phases. Tokens are then needed no sooner and come no later, so the graph stays live."""
    if options.phases * (len(actors) + 2 * len(channels)) > MOST_RECORDS:
        raise taktik.InputError(
            f"the lists could have more than the limit of {MOST_RECORDS:,} entries; use fewer phases"
        )
    phases = {actor["name"]: rng.randint(1, options.phases) for actor in actors}
    for actor in actors:
        if phases[actor["name"]] > 1:
            actor["duration"] = [rng.randint(1, options.longest) for _ in range(phases[actor["name"]])]
    for channel in channels:
        scale = rng.randint(1, options.phases)  # so that a rate of 1 has something to share out
        channel["tokens"] *= scale
        for end, key in ("from", "produce"), ("to", "consume"):
            total = scale * channel[key]
            cuts = sorted(rng.randint(0, total) for _ in range(phases[channel[end]] - 1))
            channel[key] = [high - low for low, high in pairwise([0, *cuts, total])] if cuts else total


def _pairs(options: GeneratorOptions, rng: random.Random) -> list[tuple[int, int]]:
    def near_before(actor: int) -> int:
        return rng.randrange(max(0, actor - _REACH), actor)

    last = options.actors - 1
    later = range(1, options.actors)
    if options.kind != "graph" and options.channels is not None:
        raise taktik.InputError("the option 'channels' is for the kind graph only")
    if options.kind == "chain":
        return [(actor - 1, actor) for actor in later]
    if options.kind == "assembly":
        return [(last - actor, last - near_before(actor)) for actor in reversed(later)]
    wanted = int(1.4 * len(later)) if options.channels is None else options.channels
    if wanted < len(later) or (wanted and not later):
        needed = f"at least {len(later)}" if later else "no"
        raise taktik.InputError(f"a connected graph of {options.actors} actors has {needed} channels")
    pairs = [(near_before(actor), actor) for actor in later]
    for actor in rng.choices(later, k=wanted - len(pairs)):
        earlier = near_before(actor)
        pairs.append((actor, earlier) if rng.random() < options.feedback else (earlier, actor))
    return pairs
