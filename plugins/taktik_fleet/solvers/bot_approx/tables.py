"""Bot-ProgDyn, the dynamic program over job, size, volume and scale. Scales are counted in halves.

The paper carries one table through all jobs. Here each job has a small table of its own, and a second
program shares the scale among the jobs. The least volume is the same.
"""

from collections import Counter
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from taktik_fleet.data import Need, Packing, Teams, data_of, volume
from taktik_fleet.model import Fleet

_MOST_CELLS = 10_000_000
_MOST_SHARING_STEPS = 500_000_000
_UNREACHED = 2**60


def halves(size: int, guess: int) -> int:
    """A period holds one big team, or two medium ones."""
    return 2 if 3 * size > 2 * guess else 1 if 3 * size > guess else 0


def scale(teams: Teams, guess: int) -> int:
    return sum(halves(size, guess) * count for size, count in teams.items())


class JobTable:
    """The most that one job produces within each scale and volume, counted up to its demand."""

    def __init__(self, need: Need, guess: int, least: Teams, most_scale: int, spare_volume: int) -> None:
        self._demand, self._guess = need.demand, guess
        self._capacity = need.sizes_up_to(guess)
        wasteful = max(need.demand * size // output for size, output in self._capacity.items()) + guess
        # More scale than the teams of least volume take would gain nothing.
        self.scales = min(scale(least, guess), most_scale) + 1
        self.volumes = min(volume(least) + spare_volume, wasteful) + 1
        self._output = np.zeros((0, 0), np.int64)

    def fill(self) -> dict[int, int]:
        """Returns the least volume that meets the demand, for each scale at which it falls."""
        table = self._output = np.zeros((self.scales, self.volumes), np.int64)
        for size, output in self._capacity.items():
            if not halves(size, self._guess):
                for doubling in range(((self.volumes - 1) // size).bit_length()):
                    self._add(table[0], table[0], size << doubling, min(output << doubling, self._demand))
        least: dict[int, int] = {}
        lowest = self.volumes
        for used in range(self.scales):
            table[used] = table[max(0, used - 1)]
            for size, output in self._capacity.items():
                if 0 < halves(size, self._guess) <= used and size < self.volumes:
                    self._add(table[used], table[used - halves(size, self._guess)], size, output)
            if (robots := int(np.searchsorted(table[used], self._demand))) < lowest:
                least[used] = lowest = robots
        return least

    def recover(self, used: int, robots: int) -> Teams:
        teams: Counter[int] = Counter()
        missing = self._demand
        while missing > 0:
            size = next(
                size
                for size, output in self._capacity.items()
                if size <= robots
                and halves(size, self._guess) <= used
                and self._output[used - halves(size, self._guess), robots - size] >= missing - output
            )
            teams[size] += 1
            used, robots, missing = used - halves(size, self._guess), robots - size, missing - self._capacity[size]
        return teams

    def _add(self, row: NDArray[np.int64], before: NDArray[np.int64], robots: int, output: int) -> None:
        np.maximum(row[robots:], np.minimum(before[:-robots] + output, self._demand), out=row[robots:])


class Tables:
    """`least` is the packing of least volume among teams up to `guess`, whatever its scale."""

    def __init__(self, instance: Fleet, guess: int, least: Packing) -> None:
        self._least = least
        self._most_scale = 2 * instance.periods
        self._spare = guess * instance.periods - sum(map(volume, least))
        self._tables = {
            number: JobTable(need, guess, teams, self._most_scale, self._spare)
            for number, (need, teams) in enumerate(zip(data_of(instance).needs, least, strict=True))
            if scale(teams, guess)
        }

    def fit(self) -> bool:
        tables = self._tables.values()
        cells = sum(table.scales * table.volumes + self._most_scale for table in tables)
        return cells <= _MOST_CELLS and sum(table.scales for table in tables) * self._most_scale <= _MOST_SHARING_STEPS

    def solve(self, should_stop: Callable[[], bool]) -> Packing | None:
        """None if there is no packing, or on a stop."""
        # By scale, the least volume that the jobs so far take beyond their teams in `least`.
        extra = np.zeros(self._most_scale + 1, np.int64)
        history = []
        for number, table in self._tables.items():
            if should_stop():
                return None
            choices, before, base = table.fill(), extra, volume(self._least[number])
            extra = np.full_like(before, _UNREACHED)
            for used, robots in choices.items():
                np.minimum(extra[used:], before[: len(before) - used] + (robots - base), out=extra[used:])
            if extra[-1] > self._spare:
                return None
            history.append((number, choices, before))
        packing, left = list(self._least), self._most_scale
        for number, choices, before in reversed(history):
            _, used = min((before[left - used] + robots, used) for used, robots in choices.items() if used <= left)
            packing[number] = self._tables[number].recover(used, choices[used])
            left -= used
        return packing
