"""With free tokens, markings that lead to one another are equally good. This picks one of each kind.

Firing an actor forwards or backwards brings the tokens of the channel to its parent, in a spanning
forest, below its rate there. Other channels may then be in debt; playing the schedule pays that off.
This is for graphs without phases only, since a sizing cannot have an actor begin in the middle of its phases.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from taktik_buffers.data import ProblemData
from taktik_buffers.solvers.cuts.state import State


class Retiming:
    def __init__(self, data: ProblemData) -> None:
        self._data = data
        leaving: list[list[int]] = [[] for _ in range(data.actors)]
        for place, source in enumerate(data.source):
            leaving[source].append(place)
        self._from_parent: dict[int, int] = {}
        """The place that leads to each actor but the roots, parents first."""
        self._depth: dict[int, int] = {}
        for root in sorted(range(len(leaving)), key=lambda actor: (data.repetitions[actor], -len(leaving[actor]))):
            if root not in self._depth:
                self._depth[root], part = 0, [root]
                for actor in part:
                    for place in leaving[actor]:
                        if (child := data.target[place]) not in self._depth:
                            self._depth[child], self._from_parent[child] = self._depth[actor] + 1, place
                            part.append(child)
        self.ceiling = {place & ~1: data.consume[place] - 1 for place in self._from_parent.values()}
        """The most tokens on each channel of the forest."""

    def floors(self, least_total: Sequence[int], known: Sequence[int]) -> list[int]:
        """The least marking of each place in normal form, among those that cost no more than the known one."""
        data = self._data
        spare = sum(data.price[2 * at] * (known[2 * at] + known[2 * at + 1] - n) for at, n in enumerate(least_total))
        floors = []
        for place, flow in enumerate(data.flow):
            if place & ~1 in self.ceiling:
                floors.append(least_total[place // 2] - self.ceiling[place - 1] if place % 2 else 0)
            else:  # a live cycle holds tokens, so a debt is less than what the way back through the forest holds
                way_back = self._path(data.target[place], data.source[place])
                most = [self.ceiling.get(on, least_total[on // 2] + spare // data.price[on]) for on in way_back]
                floors.append(-math.floor(flow * sum(map(Fraction, most, (data.flow[on] for on in way_back)))))
        return floors

    def normal(self, marking: Sequence[int]) -> list[int]:
        data, firings = self._data, [0] * len(self._depth)
        for actor, place in self._from_parent.items():
            tokens, from_parent = place & ~1, firings[data.source[place]] * data.produce[place]
            if place == tokens:
                firings[actor] = (marking[tokens] + from_parent) // data.consume[place]
            else:
                firings[actor] = -((marking[tokens] - from_parent) // data.consume[place])
        return self._fired(marking, firings)

    def playable(self, state: State) -> list[int]:
        """The marking that the simulator's schedule has reached at time 0, which has no debts."""
        firings = np.add.reduceat(-(state.start // state.period), state.first_firing[:-1])
        return self._fired(state.marking.tolist(), firings.tolist())

    def _fired(self, marking: Sequence[int], firings: Sequence[int]) -> list[int]:
        data = self._data
        return [
            held + firings[data.source[place]] * data.produce[place] - firings[data.target[place]] * data.consume[place]
            for place, held in enumerate(marking)
        ]

    def _path(self, first: int, last: int) -> list[int]:
        places = []
        while first != last:
            if self._depth[first] > self._depth[last]:
                places.append(self._from_parent[first] ^ 1)
                first = self._data.source[self._from_parent[first]]
            else:
                places.append(self._from_parent[last])
                last = self._data.source[self._from_parent[last]]
        return places
