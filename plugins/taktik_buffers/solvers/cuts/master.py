"""The master program: the cheapest marking that no cut so far rules out."""

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Literal

import taktik
from taktik_buffers.data import ProblemData
from taktik_buffers.solvers.cuts.simulator import Cut
from taktik_engines.mip import Mip, Outcome, Values

Precision = Literal["relaxed", "integer", "exact"]
Level = tuple[int, int]
"""A place, and a height above its floor from 1 up to the place's flow in an iteration."""


class Master:
    """A level's variable counts how many of height, height + flow, height + 2 flow ... the marking reaches.

    In these variables a cut is linear, and it also holds where tokens move along its cycle.
    """

    def __init__(
        self, data: ProblemData, floor: Sequence[int], ceiling: Mapping[int, int], least_total: Sequence[int]
    ) -> None:
        self.data = data
        self.floor = floor
        self._ceiling = ceiling
        self.bound = Fraction(0)
        """The last program's bound on the cost, before it is rounded up."""
        self.rows: dict[tuple[tuple[Level, int], ...], int] = {}
        self._free_totals = {
            at: total - floor[2 * at] - floor[2 * at + 1]
            for at, total in enumerate(least_total)
            if not data.is_given[2 * at]
        }
        """What each free channel needs above its floors."""
        self._unit = math.gcd(*data.price) or 1
        self._levels: dict[Level, tuple[int, int]] = {}
        """Each level's variable, and its distance from the level below."""

    def add(self, cut: Cut) -> None:
        need, terms = cut.laps, []
        for place, passes, marking in cut.terms:
            laps, height = divmod(marking - self.floor[place] - 1, self.data.flow[place])
            need += passes * laps
            terms.append(((place, height + 1), passes))
        divisor = math.gcd(*(min(passes, need) for _, passes in terms))
        row = tuple((level, min(passes, need) // divisor) for level, passes in terms)
        self.rows[row] = max(self.rows.get(row, 0), -(-need // divisor))

    def solve(
        self, run: taktik.Run, precision: Precision, best: Sequence[int], on_solution: Callable[[Values], object]
    ) -> Outcome:
        """Solve from the best marking, and raise the run's bound."""
        base, unit = self.data.objective(self.floor), self._unit * self.data.step

        def raise_bound(bound: float) -> None:
            self.bound = base + Fraction(bound) * unit
            run.raise_bound(self.bound)

        # CP-SAT needs a limit on each variable, and no row asks for more than this.
        most = max([0, *self.rows.values(), *self._free_totals.values()]) + 1 if precision == "exact" else math.inf
        program = Mip()
        return program.solve(
            run,
            start=self._build(program, best, most),
            relaxed=precision == "relaxed",
            exact=precision == "exact",
            on_solution=on_solution,
            on_bound=raise_bound,
        )

    def marking(self, values: Values, rounding: float = 0.5) -> list[int]:
        """The marking of the last program's values; a fraction of at least `rounding` counts as 1."""
        marking, counts = list(self.floor), (values + 1 - rounding).astype(int).tolist()
        for (place, _), (variable, width) in self._levels.items():
            marking[place] += width * counts[variable]
        for channel, total in self._free_totals.items():
            tokens, space = 2 * channel, 2 * channel + 1
            marking[space] = max(marking[space], total + self.floor[tokens] + self.floor[space] - marking[tokens])
        return marking

    def _build(self, program: Mip, best: Sequence[int], most: float) -> dict[int, int]:
        """Return the best marking's values."""
        data, unit = self.data, self._unit
        heights: dict[int, set[int]] = {}
        for row in self.rows:
            for (place, height), _ in row:
                heights.setdefault(place, {data.flow[place]}).add(height)
        self._levels = {}
        start: dict[int, int] = {}
        content: dict[int, dict[int, int]] = {}
        for place, known in heights.items():
            widths = content[place] = {}
            for below, height in pairwise([0, *sorted(known)]):
                upper = 0 if height > self._ceiling.get(place, height) else most
                variable = program.variable(
                    upper=upper, integer=True, cost=data.price[place] * (height - below) // unit
                )
                self._levels[place, height] = variable, height - below
                widths[variable] = height - below
                start[variable] = (best[place] - self.floor[place] - height) // data.flow[place] + 1
            for lower, higher in pairwise(widths):
                program.at_least({lower: 1, higher: -1}, 0)
            if len(widths) > 1:
                program.at_least({max(widths): 1, min(widths): -1}, -1)
        for channel, total in self._free_totals.items():
            widths = content.get(2 * channel, {}) | content.get(2 * channel + 1, {})
            rest = program.variable(upper=most, integer=True, cost=data.price[2 * channel] // unit)
            program.at_least({**widths, rest: 1}, total)
            start[rest] = max(0, total - sum(width * start[variable] for variable, width in widths.items()))
        for row, need in self.rows.items():
            program.at_least({self._levels[level][0]: weight for level, weight in row}, need)
        return start
