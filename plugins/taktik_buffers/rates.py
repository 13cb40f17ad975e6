"""The balance equations: how often each actor fires in an iteration."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from taktik_buffers.waits import Ends

MOST_DIGITS = 1000
_MOST_REPETITIONS = 10**MOST_DIGITS


class Link(NamedTuple):
    """A channel between actors' numbers."""

    source: int
    target: int
    ends: Ends


class Rates:
    """Solves the equations along a spanning forest, and tries the other channels against it."""

    def __init__(self, phases: Sequence[int], links: Sequence[Link]) -> None:
        actors = len(phases)
        self.phases, self.links = phases, links
        self.rounds = [1] * actors
        """How often each actor goes through its phases: the smallest whole solution, for each connected part."""
        self.parts: list[list[int]] = []
        """The actors of each connected part, every one after its parent in the forest."""
        self.parent_link = [-1] * actors
        self.is_too_large = False
        touching: list[list[int]] = [[] for _ in range(actors)]
        for number, link in enumerate(links):
            touching[link.source].append(number)
            touching[link.target].append(number)
        relative: dict[int, Fraction] = {}
        for root in range(actors):
            if root not in relative and not self.is_too_large:
                self._solve_part(root, touching, relative)
        self.repetitions = [rounds * count for rounds, count in zip(self.rounds, phases, strict=True)]
        """How often each actor fires."""

    def disagreement(self) -> list[tuple[int, int]]:
        """A cycle whose rates disagree, as pairs of an actor and the channel by which it is left; or none."""
        for number, (source, target, ends) in enumerate(self.links):
            if self.rounds[source] * ends.produced != self.rounds[target] * ends.consumed:
                down, up = self._ancestors(source), self._ancestors(target)
                while len(down) > 1 and len(up) > 1 and down[-2] == up[-2]:
                    del down[-1], up[-1]
                climb = [(actor, self.parent_link[actor]) for actor in up[:-1]]
                descent = [(self.parent(actor), self.parent_link[actor]) for actor in reversed(down[:-1])]
                return [(source, number), *climb, *descent]
        return []

    def parent(self, actor: int) -> int:
        link = self.links[self.parent_link[actor]]
        return link.source if link.target == actor else link.target

    def _ancestors(self, actor: int) -> list[int]:
        line = [actor]
        while self.parent_link[line[-1]] >= 0:
            line.append(self.parent(line[-1]))
        return line

    def _solve_part(self, root: int, touching: list[list[int]], relative: dict[int, Fraction]) -> None:
        part, scale = [root], 1
        relative[root] = Fraction(1)
        for actor in part:
            for number in touching[actor]:
                source, target, ends = self.links[number]
                if (other := target if source == actor else source) not in relative:
                    gain = Fraction(ends.produced, ends.consumed)
                    rate = relative[other] = relative[actor] * gain if source == actor else relative[actor] / gain
                    scale = math.lcm(scale, rate.denominator)
                    if max(scale, rate.numerator) > _MOST_REPETITIONS:
                        self.is_too_large = True
                        return
                    self.parent_link[other] = number
                    part.append(other)
        for actor in part:
            self.rounds[actor] = relative[actor].numerator * (scale // relative[actor].denominator)
            self.is_too_large |= self.rounds[actor] > _MOST_REPETITIONS
        self.parts.append(part)
