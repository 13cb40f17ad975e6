"""The instance as solvers see it: the paper's symmetric graph, in whole numbers."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any

import taktik
from taktik.exact import common_unit, millionths
from taktik_buffers.analysis import target_period
from taktik_buffers.bounds import least_capacities
from taktik_buffers.model import LARGEST_CAPACITY, Buffers, Sizing, rates_of
from taktik_buffers.timing import ticks_of
from taktik_buffers.waits import Ends


class ProblemData:
    """Place 2i holds the tokens of the i-th sized channel, and place 2i + 1 its free space.

    A marking gives each place's content, in units of the greatest common divisor of its channel's rates.
    """

    def __init__(self, instance: Buffers) -> None:
        rates = rates_of(instance)
        self.actors = len(instance.actors)
        self.phases, self.rounds, self.repetitions = rates.phases, rates.rounds, rates.repetitions
        self.first_phase = [0, *accumulate(self.phases)]
        """The phases of all actors are numbered in one run."""
        self._durations, tick = ticks_of(instance)
        self._work = sum(own.before(count) for count, own in zip(self.repetitions, self._durations, strict=True))
        self.period = target_period(instance) / tick
        self.numbers = [number for number, channel in enumerate(instance.channels) if not channel.is_loop]
        """Where each sized channel stands in the instance."""
        self._channels = [instance.channels[number] for number in self.numbers]
        self._units = [rates.links[number].ends.unit for number in self.numbers]
        self._tokens = [instance.given_tokens(channel) for channel in self._channels]
        self.step = common_unit(channel.cost for channel in self._channels)
        self.source: list[int] = []
        self.target: list[int] = []
        self.ends: list[Ends] = []
        self.price: list[int] = []
        """The cost of a unit in each place, in steps."""
        self.floor: list[int] = []
        """The least marking of each place; for given tokens, the marking."""
        self.is_given: list[bool] = []
        self.least_total: list[int] = []
        """The least that the two places of each channel hold together."""
        self._remainders = 0
        capacities, step = least_capacities(instance), int(self.step * 10**6)
        for number, channel, unit, tokens in zip(self.numbers, self._channels, self._units, self._tokens, strict=True):
            source, target, ends = rates.links[number]
            price, total = millionths(channel.cost) // step, capacities[number] // unit
            self.source += [source, target]
            self.target += [target, source]
            self.ends += [ends := ends.in_units(), ends.reversed()]
            self.price += [price * unit] * 2
            self.floor += [0, 0] if tokens is None else [tokens // unit, total - tokens // unit]
            self.is_given += [tokens is not None, False]
            self.least_total.append(total)
            self._remainders += price * ((tokens or 0) % unit)
        self.produce = [ends.produced for ends in self.ends]
        """The units that a round of its source's phases puts into each place."""
        self.consume = [self.produce[place ^ 1] for place in range(len(self.ends))]
        self.flow = [self.rounds[actor] * rate for actor, rate in zip(self.source, self.produce, strict=True)]
        """The units that pass through each place in an iteration."""
        self.chosen = [place for place, is_given in enumerate(self.is_given) if not is_given]

    def objective(self, marking: Sequence[int]) -> Fraction:
        return (sum(map(int.__mul__, self.price, marking)) + self._remainders) * self.step

    def offer(self, run: taktik.Run, marking: Sequence[int], at_once: bool = False) -> None:
        """The marking's entries for given tokens are ignored. `at_once` is for a sizing that others start from."""
        kept = [least if given else held for least, given, held in zip(self.floor, self.is_given, marking, strict=True)]
        if all(unit * (kept[2 * at] + kept[2 * at + 1] + 1) <= LARGEST_CAPACITY for at, unit in enumerate(self._units)):
            if not at_once:
                run.offer_later(lambda: self.decode(kept), self.objective(kept))
            elif run.best_objective is None or self.objective(kept) < run.best_objective:
                run.offer(self.decode(kept))

    def ample_marking(self) -> list[int]:
        """One that keeps any reachable period: a cycle through a chosen place has time for all the work there is."""
        laps = max(1, math.ceil(self._work / self.period)) if self.period else 1
        return [laps * flow for flow in self.flow]

    def encode(self, sizing: Sizing) -> list[int]:
        entries = {entry.channel: entry for entry in sizing.channels}
        marking = []
        for channel, unit in zip(self._channels, self._units, strict=True):
            entry = entries[channel.name]
            marking += [entry.tokens // unit, (entry.capacity - entry.tokens) // unit]
        return marking

    def downstream_order(self) -> list[int]:
        """The actors in an order that follows the given tokens, as far as their cycles allow."""
        after: list[list[int]] = [[] for _ in range(self.actors)]
        for place in range(0, len(self.source), 2):
            if self.is_given[place] and self.floor[place] < self.consume[place]:
                after[self.source[place]].append(self.target[place])
        finished, seen, stack = [], set(), list(range(len(after)))
        while stack:
            actor = stack.pop()
            if actor < 0:
                finished.append(~actor)
            elif actor not in seen:
                seen.add(actor)
                stack += [~actor, *after[actor]]
        return finished[::-1]

    def whole_times(self, parts: int = 1) -> tuple[list[int], int]:
        """The durations of the phases, and one of `parts` equal parts of the period, as positive whole numbers.

        A cycle of instant firings deadlocks without being slow. So each of them takes a moment, and
        the period grows by enough to hold them all, but by too little to let any slow cycle pass.
        """
        # A live cycle spans at least one part, and takes at most all the work of an iteration.
        period = min(self.period, Fraction(parts * self._work))
        phases = [
            (own.at(phase), rounds)
            for own, count, rounds in zip(self._durations, self.phases, self.rounds, strict=True)
            for phase in range(count)
        ]
        instants = sum(rounds for duration, rounds in phases if not duration)
        scale = instants * self.actors * parts + 1
        durations = [duration * period.denominator * parts * scale or 1 for duration, _ in phases]
        return durations, period.numerator * scale + instants

    def decode(self, marking: Sequence[int]) -> dict[str, Any]:
        entries = []
        for at, (channel, unit, given) in enumerate(zip(self._channels, self._units, self._tokens, strict=True)):
            tokens = unit * marking[2 * at] if given is None else given
            entries.append({"channel": channel.name, "capacity": tokens + unit * marking[2 * at + 1], "tokens": tokens})
        return {"channels": entries}


@taktik.per_instance
def data_of(instance: Buffers) -> ProblemData:
    return ProblemData(instance)
