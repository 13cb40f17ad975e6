"""Sets of moments, held as stretches of time."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import accumulate

from taktik_scheduling.check.hours import Stretch


class Stretches:
    def __init__(self, stretches: Iterable[Stretch] = ()) -> None:
        self._begins: list[int] = []
        self._ends: list[int] = []
        for begin, end in sorted(stretches):
            if self._ends and begin <= self._ends[-1]:
                self._ends[-1] = max(self._ends[-1], end)
            elif begin < end:
                self._begins.append(begin)
                self._ends.append(end)

    def __iter__(self) -> Iterator[Stretch]:
        return zip(self._begins, self._ends, strict=True)

    def __bool__(self) -> bool:
        return bool(self._begins)

    def __and__(self, other: "Stretches") -> "Stretches":
        return Stretches(part for stretch in self for part in other.between(*stretch))

    def __sub__(self, other: "Stretches") -> "Stretches":
        rest: list[Stretch] = []
        for begin, end in self:
            edges = [begin, *(edge for part in other.between(begin, end) for edge in part), end]
            rest += zip(edges[::2], edges[1::2], strict=True)
        return Stretches(stretch for stretch in rest if stretch[0] < stretch[1])

    def between(self, begin: int, end: int) -> list[Stretch]:
        within = range(bisect_right(self._ends, begin), bisect_left(self._begins, end)) if begin < end else ()
        return [(max(begin, self._begins[at]), min(end, self._ends[at])) for at in within]

    def length(self, begin: int, end: int) -> int:
        """Of what lies between these moments."""
        return self._before(end) - self._before(begin) if self._begins and begin < end else 0

    def after(self, moment: int, length: int) -> int:
        """When that much of the set has passed since the moment; a negative length looks back."""
        goal = max(0, min(self._before(moment) + length, self._sums[-1]))
        if not length or not self._begins:
            return moment
        at = bisect_left(self._sums, goal) if length > 0 else bisect_right(self._sums, goal)
        at = max(0, min(at - 1, len(self._begins) - 1))
        return self._begins[at] + goal - self._sums[at]

    def _before(self, moment: int) -> int:
        at = bisect_right(self._begins, moment)
        return self._sums[at] - max(0, self._ends[at - 1] - moment) if at else 0

    @cached_property
    def _sums(self) -> list[int]:
        return [0, *accumulate(end - begin for begin, end in self)]
