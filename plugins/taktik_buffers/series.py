"""Amounts that repeat with an actor's phases: the times of its firings, or the tokens that they move."""

import functools
import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate


class Series:
    """Firing k has entry k modulo their number. Firings before the first have negative numbers."""

    __slots__ = ("amounts", "sums", "unit")

    def __init__(self, amounts: Sequence[int]) -> None:
        self.amounts = amounts
        self.sums = [0, *accumulate(amounts)]
        self.unit = math.gcd(*amounts)

    def at(self, firing: int) -> int:
        return self.amounts[firing % len(self.amounts)]

    def before(self, firing: int) -> int:
        """The sum over the firings from 0 up to this one, which is left out."""
        rounds, phase = divmod(firing, len(self.amounts))
        return rounds * self.sums[-1] + self.sums[phase]

    def firing_with(self, token: int) -> int:
        """The firing that moves this token, where the tokens too are counted from 0."""
        rounds, rest = divmod(token, self.sums[-1])
        return rounds * len(self.amounts) + bisect_right(self.sums, rest) - 1

    def active(self, firings: int) -> Sequence[int]:
        """Those of the first firings whose amount is not 0."""
        return range(firings) if all(self.amounts) else [firing for firing in range(firings) if self.at(firing)]

    def in_units(self, unit: int) -> "Series":
        return self if unit == 1 else series_of([amount // unit for amount in self.amounts])


def series_of(amounts: int | Sequence[int]) -> Series:
    if isinstance(amounts, int):
        return _constant(amounts)
    return _constant(amounts[0]) if len(amounts) == 1 else Series(amounts)


@functools.lru_cache(4096)
def _constant(amount: int) -> Series:
    return Series((amount,))
