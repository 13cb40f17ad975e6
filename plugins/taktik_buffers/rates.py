"""The balance equations: how often each actor fires in an iteration."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

MOST_DIGITS = 1000
_MOST_REPETITIONS = 10**MOST_DIGITS


class Link(NamedTuple):
    """A channel between actors' numbers."""

    source: int
    target: int
    produce: int
    consume: int


class Rates:
    """Solves the equations along a spanning forest, and tries the other channels against it."""

    def __init__(self, actors: int, links: Sequence[Link]) -> None:
        self.links = links
        self.repetitions = [1] * actors
        """The smallest whole solution, for each connected part on its own."""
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

    def disagreement(self) -> list[tuple[int, int]]:
        """A cycle whose rates disagree, as pairs of an actor and the channel by which it is left; or none."""
        for number, (source, target, produce, consume) in enumerate(self.links):
            if self.repetitions[source] * produce != self.repetitions[target] * consume:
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
                source, target, produce, consume = self.links[number]
                other, own_rate, other_rate = (
                    (target, produce, consume) if source == actor else (source, consume, produce)
                )
                if other not in relative:
                    rate = relative[other] = relative[actor] * Fraction(own_rate, other_rate)
                    scale = math.lcm(scale, rate.denominator)
                    if max(scale, rate.numerator) > _MOST_REPETITIONS:
                        self.is_too_large = True
                        return
                    self.parent_link[other] = number
                    part.append(other)
        for actor in part:
            self.repetitions[actor] = relative[actor].numerator * (scale // relative[actor].denominator)
            self.is_too_large |= self.repetitions[actor] > _MOST_REPETITIONS
        self.parts.append(part)
