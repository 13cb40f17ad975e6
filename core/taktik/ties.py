"""For problems: numbers that nearly tie, at every size, for the instances of `Problem.near_ties`."""

import random
from collections.abc import Iterator

from taktik.exact import MILLION

__all__ = ["Ties", "ties_up_to"]

_SMALLEST_EXPONENT = 3
_MOST_DIGITS_OF_A_FLOAT = 15


class Ties:
    """Draws numbers up to `size`, so that different sums of them often differ in the last digits only."""

    def __init__(self, rng: random.Random, size: int) -> None:
        self.rng = rng
        self.size = size
        self.has_decimals = MILLION <= size < 10**_MOST_DIGITS_OF_A_FLOAT and rng.random() < 0.4
        self._levels = rng.choice((1, 1, 4, 7))
        self._spread = (
            int(rng.choice((size * 0.8, size * 0.01, size * 1e-6, size ** rng.random() / 2)) / self._levels) + 2
        )

    def whole(self) -> int:
        """A little below one of a few evenly spaced levels."""
        return self.size // self._levels * self.rng.randint(1, self._levels) - self.rng.randrange(self._spread)

    def amount(self) -> float:
        """A time, size or cost: such a number, whose last six digits may be decimals."""
        return self.whole() / MILLION if self.has_decimals else self.whole()


def ties_up_to(largest: int, seed: int) -> Iterator[Ties]:
    """One for each power of ten from 10^3 on, and for `largest` last."""
    rng = random.Random(seed)
    for exponent in range(_SMALLEST_EXPONENT, len(str(largest - 1))):
        yield Ties(rng, 10**exponent)
    yield Ties(rng, largest)
