"""An instance as solvers see it: whole-number sizes, with the items of one size merged into a kind."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import taktik
from taktik.exact import MILLION, common_unit, millionths
from taktik_balancing.model import Balancing, Distribution, Item

Packing = list[dict[int, int]]
"""For each machine, how many pieces of each kind it holds. Machines at the end may be left out."""


@dataclass(frozen=True)
class ProblemData:
    """The kinds are numbered from the largest size down. Sizes are in ticks, and may pass 64 bits."""

    machines: int
    """No more than there are pieces, since the others would stay idle."""
    tick: Fraction
    sizes: list[int]
    counts: list[int]
    items: list[list[Item]]
    weightless: list[Item]
    """The items of size 0, which belong to no kind."""

    @cached_property
    def pieces(self) -> int:
        return sum(self.counts)

    @cached_property
    def volume(self) -> int:
        return sum(size * count for size, count in zip(self.sizes, self.counts, strict=True))

    @property
    def largest(self) -> int:
        return self.sizes[0] if self.sizes else 0

    def load(self, contents: dict[int, int]) -> int:
        return sum(self.sizes[kind] * count for kind, count in contents.items())

    def peak(self, packing: Packing) -> int:
        return max(map(self.load, packing), default=0)

    def objective(self, packing: Packing) -> Fraction:
        return self.peak(packing) * self.tick

    def ticks(self, amount: float | Fraction) -> int:
        return int(Fraction(amount) / self.tick)

    def offer(self, run: taktik.Run, packing: Packing) -> None:
        run.offer_later(lambda: self.decode(packing), self.objective(packing))

    def decode(self, packing: Packing) -> dict[str, Any]:
        """The packing in the items' names. Pieces beyond a kind's count are dropped."""
        placements = [{"item": item.name, "machine": 1, "count": item.count} for item in self.weightless]
        turn = [0] * len(self.sizes)
        left = [items[0].count for items in self.items]
        for machine, contents in enumerate(packing, 1):
            for kind, count in contents.items():
                items = self.items[kind]
                while count and left[kind]:
                    taken = min(count, left[kind])
                    placements.append({"item": items[turn[kind]].name, "machine": machine, "count": taken})
                    count -= taken
                    left[kind] -= taken
                    if not left[kind] and turn[kind] + 1 < len(items):
                        turn[kind] += 1
                        left[kind] = items[turn[kind]].count
        return {"placements": placements}

    def encode(self, distribution: Distribution) -> Packing:
        kind_of = {item.name: kind for kind, items in enumerate(self.items) for item in items}
        machines: defaultdict[int, dict[int, int]] = defaultdict(dict)
        for placement in distribution.placements:
            if placement.count and (kind := kind_of.get(placement.item)) is not None:
                contents = machines[placement.machine]
                contents[kind] = contents.get(kind, 0) + placement.count
        return list(machines.values())


@taktik.per_instance
def data_of(instance: Balancing) -> ProblemData:
    by_size: defaultdict[int, list[Item]] = defaultdict(list)
    for item in instance.items:
        if item.count:
            by_size[millionths(item.size)].append(item)
    weightless = by_size.pop(0, [])
    sizes = sorted(by_size, reverse=True)
    items = [by_size[size] for size in sizes]
    counts = [sum(item.count for item in kind) for kind in items]
    tick = common_unit(kind[0].size for kind in items)
    unit = int(tick * MILLION)
    machines = max(1, min(instance.machines, sum(counts)))
    return ProblemData(machines, tick, [size // unit for size in sizes], counts, items, weightless)
