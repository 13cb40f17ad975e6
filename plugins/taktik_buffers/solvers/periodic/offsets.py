"""Strictly periodic schedules in exact arithmetic. A schedule is the time of each actor's first firing."""

import math
from collections import deque
from collections.abc import Mapping, Sequence

import taktik
from taktik_buffers.data import ProblemData
from taktik_buffers.model import Buffers, rates_of

_PASSES_BEFORE_GIVING_UP = 30
_VISITS_BETWEEN_POLLS = 1024


class Offsets:
    def __init__(self, data: ProblemData, run: taktik.Run) -> None:
        self.data = data
        self._run = run
        parts = math.lcm(*data.flow)
        self.durations, part = data.whole_times(parts)
        self.interval = [part * (parts // flow) for flow in data.flow]
        """The time in which one unit passes through each place."""
        self._order = data.downstream_order()
        self._given = {place: data.floor[place] for place, is_given in enumerate(data.is_given) if is_given}

    def lag(self, place: int, marking: int) -> int:
        """How long after its source the place's target may start."""
        return self.durations[self.data.source[place]] + (self.data.consume[place] - 1 - marking) * self.interval[place]

    def along_forest(self, instance: Buffers) -> list[int]:
        """Offsets with no slack on a spanning forest, which are the best ones if there are no other channels."""
        data, rates = self.data, rates_of(instance)
        place_of = {number: 2 * at for at, number in enumerate(data.numbers)}
        starts = [0] * len(self.durations)
        for part in rates.parts:
            for actor in part[1:]:
                place = place_of[rates.parent_link[actor]]
                # A channel with more tokens than it needs is tight on the side of its space.
                if data.floor[place] >= data.least_total[place // 2]:
                    place += 1
                lag = self.lag(place, data.floor[place])
                starts[actor] = starts[rates.parent(actor)] + (lag if data.target[place] == actor else -lag)
        return starts

    def offer(self, guess: Sequence[int], wanted: Mapping[int, int] | None = None) -> None:
        """Offer the sizing of a schedule near the guess, within the wanted markings if they can be kept."""
        starts = None
        if wanted is not None:
            starts = self._delayed(guess, {**wanted, **self._given}, _PASSES_BEFORE_GIVING_UP * len(guess))
        if starts is None:
            starts = self._delayed(guess, self._given, math.inf)
        if starts is not None:
            self.data.offer(self._run, self.marking_for(starts))

    def marking_for(self, starts: Sequence[int]) -> list[int]:
        ends = enumerate(zip(self.data.source, self.data.target, self.interval, strict=True))
        return [
            max(0, -((starts[target] - starts[source] - self.lag(place, 0)) // interval))
            for place, (source, target, interval) in ends
        ]

    def _delayed(self, guess: Sequence[int], marking: Mapping[int, int], most_visits: float) -> list[int] | None:
        """The earliest offsets from the guess on that these places allow."""
        leaving: list[list[tuple[int, int]]] = [[] for _ in guess]
        for place, held in marking.items():
            leaving[self.data.source[place]].append((self.data.target[place], self.lag(place, held)))
        starts, queue, is_queued = list(guess), deque(self._order), [True] * len(guess)
        visits = 0
        while queue:
            visits += 1
            if visits > most_visits or (visits % _VISITS_BETWEEN_POLLS == 0 and self._run.should_stop()):
                return None
            actor = queue.popleft()
            is_queued[actor] = False
            for target, lag in leaving[actor]:
                if starts[actor] + lag > starts[target]:
                    starts[target] = starts[actor] + lag
                    if not is_queued[target]:
                        is_queued[target] = True
                        queue.append(target)
        return starts
