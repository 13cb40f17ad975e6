"""Lower bounds on the largest load, in ticks. None of them lists the pieces of a count."""

from bisect import bisect_left, bisect_right
from itertools import accumulate
from operator import mul, neg

import taktik
from taktik_balancing.model import Balancing
from taktik_balancing.stock import Stock, stock_of

# With more kinds than these, an even sample of them is tried. Any choice gives a true bound.
_MOST_PREFIXES = 10_000
_MOST_THRESHOLDS = 1_000


@taktik.per_instance
def lower_bound(instance: Balancing) -> int:
    stock = stock_of(instance)
    if not stock.sizes:
        return 0
    ranking = _Ranking(stock)
    low = max(stock.largest, -(-stock.volume // stock.machines), _crowding_bound(ranking))
    high = 2 * stock.largest if _overflows(ranking, low) else low
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if _overflows(ranking, middle) else (low, middle)
    return low


def known_bound(instance: Balancing, run: taktik.Run) -> int:
    """The better of the instance's bound and the run's. It may guide a search, but is not for claiming."""
    return max(lower_bound(instance), stock_of(instance).ticks(run.bound or 0))


class _Ranking:
    """Running totals over the pieces, from the largest down."""

    def __init__(self, stock: Stock) -> None:
        self.stock = stock
        self.pieces_before = [0, *accumulate(stock.counts)]
        self.volume_before = [0, *accumulate(map(mul, stock.sizes, stock.counts))]

    def volume_of_largest(self, pieces: int) -> int:
        kind = bisect_left(self.pieces_before, pieces, 1) - 1
        return self.volume_before[kind] + (pieces - self.pieces_before[kind]) * self.stock.sizes[kind]

    def kinds_above(self, size: int) -> int:
        return bisect_left(self.stock.sizes, -size, key=neg)


def _crowding_bound(ranking: _Ranking) -> int:
    """Of the k * machines + r largest pieces, some r machines hold r * (k + 1): at best the smallest."""
    stock, machines = ranking.stock, ranking.stock.machines
    prefixes = {min(machines + 1, stock.pieces)}
    for kind in range(len(stock.sizes), 0, -1 - len(stock.sizes) // _MOST_PREFIXES):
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
    stock = ranking.stock
    if capacity >= 2 * stock.largest:
        return False
    first = bisect_right(stock.sizes, -(capacity // 2) - 1, key=neg)
    for kind in range(first, len(stock.sizes), 1 + len(stock.sizes) // _MOST_THRESHOLDS):
        alone = ranking.kinds_above(capacity - stock.sizes[kind])
        others = ranking.volume_before[kind + 1] - ranking.volume_before[alone]
        if others > (stock.machines - ranking.pieces_before[alone]) * capacity:
            return True
    return False
