"""Strictly periodic schedules in exact arithmetic. A schedule is the time of each phase's first firing."""

import math
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate

import taktik
from taktik_buffers.data import ProblemData
from taktik_buffers.model import Buffers, rates_of
from taktik_buffers.waits import phase_waits, tokens_for

_PASSES_BEFORE_GIVING_UP = 30
_VISITS_BETWEEN_POLLS = 1024

Lag = tuple[int, int, int]
"""Two phases, and how long after the start of the first the second may start."""


class Offsets:
    def __init__(self, data: ProblemData, run: taktik.Run) -> None:
        self.data = data
        self._run = run
        strides = [flow // ends.stride for flow, ends in zip(data.flow, data.ends, strict=True)]
        parts = math.lcm(*strides)
        self.durations, part = data.whole_times(parts)
        self.interval = [part * (parts // count) for count in strides]
        """The time in which one stride of units passes through each place."""
        self._round = [part * parts // rounds for rounds in data.rounds]
        self._order = [phase for actor in data.downstream_order() for phase in self.phases(actor)]
        self._given = {place: data.floor[place] for place, is_given in enumerate(data.is_given) if is_given}

    def phases(self, actor: int) -> range:
        return range(self.data.first_phase[actor], self.data.first_phase[actor + 1])

    def lags(self, place: int, marking: int) -> Iterator[Lag]:
        data = self.data
        source, target = data.first_phase[data.source[place]], data.first_phase[data.target[place]]
        for giver, taker, lead in phase_waits(data.ends[place], marking):
            yield source + giver, target + taker, self.durations[source + giver] - lead * self.interval[place]

    def own_lags(self) -> Iterator[Lag]:
        """An actor's phases follow one another, and the last ends before the next round."""
        for actor, length in enumerate(self._round):
            if len(phases := self.phases(actor)) > 1:
                yield from ((phase, phase + 1, self.durations[phase]) for phase in phases[:-1])
                yield phases[-1], phases[0], self.durations[phases[-1]] - length

    def spread(self) -> list[int]:
        """Offsets at which every actor begins at 0, and spreads its idle time evenly between its phases."""
        starts = []
        for actor, length in enumerate(self._round):
            *before, busy = accumulate((self.durations[phase] for phase in self.phases(actor)), initial=0)
            starts += [time + (length - busy) * at // len(before) for at, time in enumerate(before)]
        return starts

    def along_forest(self, instance: Buffers) -> list[int]:
        """Offsets with no slack on a spanning forest; without phases and other channels they are the best ones."""
        data, rates, starts = self.data, rates_of(instance), self.spread()
        place_of = {number: 2 * at for at, number in enumerate(data.numbers)}
        for part in rates.parts:
            for actor in part[1:]:
                place = place_of[rates.parent_link[actor]]
                # A channel with more tokens than it needs is tight on the side of its space.
                if data.floor[place] >= data.least_total[place // 2]:
                    place += 1
                late = max(starts[one] + lag - starts[other] for one, other, lag in self.lags(place, data.floor[place]))
                for phase in self.phases(actor):
                    starts[phase] += late if data.target[place] == actor else -late
        return starts

    def offer(self, guess: Sequence[int], wanted: Mapping[int, int] | None = None) -> None:
        """Offer the sizing of a schedule near the guess, within the wanted markings if they can be kept."""
        starts = None
        if wanted is not None:
            starts = self._delayed(guess, {**wanted, **self._given}, _PASSES_BEFORE_GIVING_UP * len(guess))
        if starts is None:
            starts = self._delayed(guess, self._given, math.inf)
        if starts is not None:
            self.data.offer(self._run, self._marking_for(starts))

    def _marking_for(self, starts: Sequence[int]) -> list[int]:
        data, first = self.data, self.data.first_phase
        finishes = [start + duration for start, duration in zip(starts, self.durations, strict=True)]
        return [
            tokens_for(
                ends, finishes[first[source] : first[source + 1]], starts[first[target] : first[target + 1]], time
            )
            for source, target, ends, time in zip(data.source, data.target, data.ends, self.interval, strict=True)
        ]

    def _delayed(self, guess: Sequence[int], marking: Mapping[int, int], most_visits: float) -> list[int] | None:
        """The earliest offsets from the guess on that these places allow."""
        leaving: list[list[tuple[int, int]]] = [[] for _ in guess]
        for lags in self.own_lags(), *(self.lags(place, held) for place, held in marking.items()):
            for phase, target, lag in lags:
                leaving[phase].append((target, lag))
        starts, queue, is_queued = list(guess), deque(self._order), [True] * len(guess)
        visits = 0
        while queue:
            visits += 1
            if visits > most_visits or (visits % _VISITS_BETWEEN_POLLS == 0 and self._run.should_stop()):
                return None
            phase = queue.popleft()
            is_queued[phase] = False
            for target, lag in leaving[phase]:
                if starts[phase] + lag > starts[target]:
                    starts[target] = starts[phase] + lag
                    if not is_queued[target]:
                        is_queued[target] = True
                        queue.append(target)
        return starts
