"""The master program: the cheapest marking that no cut so far rules out."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import taktik
from taktik_buffers.net import Net
from taktik_buffers.solvers.cuts.simulator import Cut
from taktik_engines.mip import Mip, Outcome, Values

Level = tuple[int, int]
"""A place, and a height above its floor from 1 up to the place's flow in an iteration."""

_ABSOLUTE_NOISE = 1e-5
_RELATIVE_NOISE = 1e-9
_DEAREST = 10**9


class Master:
    """A level's variable counts how many of height, height + flow, height + 2 flow ... the marking reaches.

    In these variables a cut is linear, and it also holds where tokens move along its cycle.
    """

    def __init__(self, net: Net, floor: Sequence[int], least_total: Sequence[int]) -> None:
        self.net = net
        self.floor = floor
        self.rows: dict[tuple[tuple[Level, int], ...], int] = {}
        self._free_totals = {at: total for at, total in enumerate(least_total) if not net.is_given[2 * at]}
        self._unit = math.gcd(*net.price) or 1
        self._scale = max(1, max(net.price) // self._unit // _DEAREST)
        self._levels: dict[Level, tuple[int, int]] = {}
        """Each level's variable, and its distance from the level below."""

    def add(self, cut: Cut) -> None:
        need, terms = cut.laps, []
        for place, passes, marking in cut.terms:
            laps, height = divmod(marking - self.floor[place] - 1, self.net.flow[place])
            need += passes * laps
            terms.append(((place, height + 1), passes))
        divisor = math.gcd(*(min(passes, need) for _, passes in terms))
        row = tuple((level, min(passes, need) // divisor) for level, passes in terms)
        self.rows[row] = max(self.rows.get(row, 0), -(-need // divisor))

    def solve(
        self, run: taktik.Run, relaxed: bool, gap: float, best: Sequence[int], on_solution: Callable[[Values], object]
    ) -> Outcome:
        """Solve to within the relative gap, and raise the run's bound."""
        net = self.net
        program, start = self._program(best)
        base = net.cost(self.floor)

        def raise_bound(bound: float) -> None:
            units = math.ceil(bound * (1 - _RELATIVE_NOISE) - _ABSOLUTE_NOISE) * self._scale
            run.raise_bound(base + units * self._unit * net.step)

        options = {"mip_rel_gap": gap}
        return program.solve(
            run, start=start, relaxed=relaxed, on_solution=on_solution, on_bound=raise_bound, options=options
        )

    def marking(self, values: Values, rounding: float = 0.5) -> list[int]:
        """The marking of the last program's values; a fraction of at least `rounding` counts as 1."""
        marking, counts = list(self.floor), (values + 1 - rounding).astype(int).tolist()
        for (place, _), (variable, width) in self._levels.items():
            marking[place] += width * counts[variable]
        for channel, total in self._free_totals.items():
            marking[2 * channel + 1] = max(marking[2 * channel + 1], total - marking[2 * channel])
        return marking

    def _program(self, best: Sequence[int]) -> tuple[Mip, dict[int, float]]:
        net, program = self.net, Mip()
        heights: dict[int, set[int]] = {}
        for row in self.rows:
            for (place, height), _ in row:
                heights.setdefault(place, {net.flow[place]}).add(height)
        self._levels = {}
        start: dict[int, float] = {}
        content: dict[int, dict[int, int]] = {}
        for place, known in heights.items():
            widths = content[place] = {}
            for below, height in pairwise([0, *sorted(known)]):
                variable = program.variable(integer=True, cost=self._price(place, height - below))
                self._levels[place, height] = variable, height - below
                widths[variable] = height - below
                start[variable] = (best[place] - self.floor[place] - height) // net.flow[place] + 1
            for lower, higher in pairwise(widths):
                program.at_least({lower: 1, higher: -1}, 0)
            if len(widths) > 1:
                program.at_most({min(widths): 1, max(widths): -1}, 1)
        for channel, total in self._free_totals.items():
            widths = content.get(2 * channel, {}) | content.get(2 * channel + 1, {})
            rest = program.variable(integer=True, cost=self._price(2 * channel, 1))
            program.at_least({**widths, rest: 1}, total)
            start[rest] = max(0, total - sum(width * start[variable] for variable, width in widths.items()))
        for row, need in self.rows.items():
            program.at_least({self._levels[level][0]: weight for level, weight in row}, need)
        return program, start

    def _price(self, place: int, units: int) -> int:
        # Rounded down, so that the bound holds where the costs span more digits than HiGHS can carry.
        return self.net.price[place] * units // (self._unit * self._scale)
