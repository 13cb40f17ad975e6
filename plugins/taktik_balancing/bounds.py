"""Lower bounds on the largest load, in ticks. None of them lists the pieces of a count."""

from bisect import bisect_left, bisect_right
from itertools import accumulate
from operator import mul, neg

import taktik
from taktik_balancing.data import ProblemData, data_of
from taktik_balancing.model import Balancing

# With more kinds than these, an even sample of them is tried. Any choice gives a true bound.
_MOST_PREFIXES = 10_000
_MOST_THRESHOLDS = 1_000


@taktik.per_instance
def lower_bound(instance: Balancing) -> int:
    data = data_of(instance)
    if not data.sizes:
        return 0
    ranking = _Ranking(data)
    low = max(data.largest, -(-data.volume // data.machines), _crowding_bound(ranking))
    high = 2 * data.largest if _overflows(ranking, low) else low
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if _overflows(ranking, middle) else (low, middle)
    return low


def known_bound(instance: Balancing, run: taktik.Run) -> int:
    """The better of the instance's bound and the run's. It may guide a search, but is not for claiming."""
    return max(lower_bound(instance), data_of(instance).ticks(run.bound or 0))


class _Ranking:
    """Running totals over the pieces, from the largest down."""

    def __init__(self, data: ProblemData) -> None:
        self.data = data
        self.pieces_before = [0, *accumulate(data.counts)]
        self.volume_before = [0, *accumulate(map(mul, data.sizes, data.counts))]

    def volume_of_largest(self, pieces: int) -> int:
        kind = bisect_left(self.pieces_before, pieces, 1) - 1
        return self.volume_before[kind] + (pieces - self.pieces_before[kind]) * self.data.sizes[kind]

    def kinds_above(self, size: int) -> int:
        return bisect_left(self.data.sizes, -size, key=neg)


def _crowding_bound(ranking: _Ranking) -> int:
    """Of the k * machines + r largest pieces, some r machines hold r * (k + 1): at best the smallest."""
    data, machines = ranking.data, ranking.data.machines
    prefixes = {min(machines + 1, data.pieces)}
    for kind in range(len(data.sizes), 0, -1 - len(data.sizes) // _MOST_PREFIXES):
        pieces = ranking.pieces_before[kind]
        prefixes |= {pieces, pieces - (pieces - 1) % machines}
    bound = 0
    for pieces in prefixes:
        rounds, crowded = divmod(pieces, machines)
        if crowded:
            volume = ranking.volume_of_largest(pieces) - ranking.volume_of_largest(pieces - crowded * (rounds + 1))
            bound = max(bound, -(-volume // crowded))
    return bound


def _overflows(ranking: _Ranking, capacity: int) -> bool:
    """Martello and Toth's test: a piece that leaves no room for any piece of some size wastes that room."""
    data = ranking.data
    if capacity >= 2 * data.largest:
        return False
    first = bisect_right(data.sizes, -(capacity // 2) - 1, key=neg)
    for kind in range(first, len(data.sizes), 1 + len(data.sizes) // _MOST_THRESHOLDS):
        alone = ranking.kinds_above(capacity - data.sizes[kind])
        others = ranking.volume_before[kind + 1] - ranking.volume_before[alone]
        if others > (data.machines - ranking.pieces_before[alone]) * capacity:
            return True
    return False
