"""What the conformance kit needs: tiny instances, their optimum by enumeration, and hard ones."""

import random
from collections.abc import Iterator
from fractions import Fraction

from taktik.exact import MILLION, millionths
from taktik.fields import LARGEST_AMOUNT
from taktik.ties import ties_up_to
from taktik_balancing.generate import GeneratorOptions, generate
from taktik_balancing.model import Balancing, Item

_RANDOM_CASES = 14


def tiny_instances(seed: int) -> Iterator[Balancing]:
    yield Balancing(machines=2, items=[])
    yield Balancing(machines=1, items=[Item(name="only", size=3, count=2)])
    yield Balancing(machines=2, items=[Item(name="weightless", size=0, count=3), Item(name="none", size=9, count=0)])
    yield Balancing(machines=5, items=[Item(name="x+", size=4), Item(name="x-", size=4)])
    yield Balancing(machines=2, items=[Item(name=name, size=0.6) for name in ("007", "7", "Größe")])
    yield Balancing(machines=3, items=[Item(name=f"I{size}", size=size, count=2 + (size == 3)) for size in (5, 4, 3)])
    yield generate(GeneratorOptions(items=8, machines=3, largest=10**12), seed)
    rng = random.Random(seed)
    for number in range(_RANDOM_CASES):
        sizes = [rng.randint(3, 40) / (10 if number % 4 == 0 else 1) for _ in range(rng.randint(4, 6))]
        items = [Item(name=f"I{at}", size=size, count=rng.choice((1, 1, 2))) for at, size in enumerate(sizes)]
        yield Balancing(machines=rng.randint(2, 4), items=items)


def near_ties(seed: int) -> Iterator[Balancing]:
    for ties in ties_up_to(LARGEST_AMOUNT, seed):
        machines, kinds, most = ties.rng.choice(((2, 13, 1), (2, 4, 9), (3, 8, 1), (3, 4, 3), (4, 8, 1)))
        items = [Item(name=f"I{at}", size=ties.amount(), count=ties.rng.randint(1, most)) for at in range(kinds)]
        if ties.rng.random() < 0.2:  # beside large sizes, it takes the loads past the digits of a float
            items[0] = Item(name="speck", size=ties.rng.randint(1, 9) / MILLION)
        yield Balancing(machines=machines, items=items)


def hard_instances(seed: int) -> Iterator[Balancing]:
    yield generate(GeneratorOptions(items=120, machines=25, largest=10**5), seed)
    yield generate(GeneratorOptions(items=2000, machines=300, largest=10**9), seed)


def brute_force(instance: Balancing) -> Fraction:
    """List every set of loads that the pieces can make."""
    reached = {(0,) * instance.machines}
    for item in instance.items:
        size = millionths(item.size)
        for _ in range(item.count):
            reached = {
                tuple(sorted((*loads[:at], load + size, *loads[at + 1 :])))
                for loads in reached
                for at, load in enumerate(loads)
            }
    return Fraction(min(map(max, reached)), MILLION)
