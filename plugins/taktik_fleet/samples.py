"""What the conformance kit needs: tiny instances, their optimum by enumeration, and hard ones."""

import random
from collections.abc import Iterator
from itertools import count, product

from taktik.ties import Ties, ties_up_to
from taktik_fleet.generate import GeneratorOptions, generate
from taktik_fleet.model import Fleet, Job

_RANDOM_CASES = 14
_LARGEST_DEMAND = 10**18


def tiny_instances(seed: int) -> Iterator[Fleet]:
    yield Fleet(periods=2, jobs=[])
    yield Fleet(periods=3, jobs=[Job(name="none", demand=0, capacity={}), Job(name="007", demand=1, capacity={3: 5})])
    yield Fleet(periods=2, jobs=[Job(name="hopeless", demand=1, capacity={2: 0})])
    yield Fleet(periods=1, jobs=[Job(name="x+", demand=11, capacity={2: 2, 3: 4, 4: 0, 5: 7})])
    yield Fleet(periods=4, jobs=[Job(name="Größe", demand=8, capacity={1: 1, 6: 8})])
    yield Fleet(periods=2, jobs=[Job(name="vast", demand=10**12, capacity={2: 10**12 // 5 - 1, 3: 10**12 // 3})])
    rng = random.Random(seed)
    for _ in range(_RANDOM_CASES):
        options = GeneratorOptions(jobs=rng.randint(2, 3), periods=rng.randint(1, 3), largest_team=6, sizes=3, demand=7)
        yield generate(options, rng.randrange(2**32))


def near_ties(seed: int) -> Iterator[Fleet]:
    for ties in ties_up_to(_LARGEST_DEMAND, seed):
        jobs, periods, largest = ties.rng.choice(((1, 8, 11), (1, 8, 11), (1, 5, 7), (2, 3, 5), (2, 2, 7), (3, 2, 4)))
        volume = periods * ties.rng.randint(largest, 2 * largest) // jobs
        yield Fleet(periods=periods, jobs=[_tied_job(f"J{at}", ties, largest, volume) for at in range(jobs)])


def _tied_job(name: str, ties: Ties, largest: int, volume: int) -> Job:
    """Its sizes are about equally efficient, and that volume of teams meets or misses its demand by a hair."""
    rng = ties.rng
    capacity = {
        size: min(_LARGEST_DEMAND, 1 + ties.whole() * size // volume) for size in rng.sample(range(2, largest + 1), 3)
    }
    teams = rng.choices(list(capacity), k=volume // max(capacity) + 1)
    demand = rng.choice((ties.whole(), sum(map(capacity.__getitem__, teams)) + rng.randint(-1, 1)))
    return Job(name=name, demand=min(demand, _LARGEST_DEMAND), capacity=capacity)


def hard_instances(seed: int) -> Iterator[Fleet]:
    yield generate(GeneratorOptions(jobs=30, periods=60, demand=80), seed)
    yield generate(GeneratorOptions(jobs=40, periods=50, largest_team=40, demand=150), seed)


def brute_force(instance: Fleet) -> int | None:
    """For each fleet size in turn, list all the demands that can be left after each period."""
    if any(job.demand and not any(job.capacity.values()) for job in instance.jobs):
        return None
    # For each job, the most that each number of robots produces in one period.
    most: list[list[int]] = [[] for _ in instance.jobs]
    for fleet in count():
        for job, own in zip(instance.jobs, most, strict=True):
            own.append(max((own[fleet - n] + output for n, output in job.capacity.items() if n <= fleet), default=0))
        periods = {
            tuple(own[share] for own, share in zip(most, shares, strict=True))
            for shares in product(range(fleet + 1), repeat=len(most))
            if sum(shares) == fleet or not most
        }
        left = {tuple(job.demand for job in instance.jobs)}
        for _ in range(instance.periods):
            left = {tuple(max(0, a - b) for a, b in zip(old, made, strict=True)) for old in left for made in periods}
        if not all(map(any, left)):
            break
    return fleet
