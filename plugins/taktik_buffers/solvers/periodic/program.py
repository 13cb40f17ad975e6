"""The linear model: a real offset for each phase, and a whole marking for each place that is to be chosen."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product

import taktik
from taktik_buffers.solvers.periodic.offsets import Offsets
from taktik_engines.mip import Mip, Values

# Past these, floating point cannot tell one token from the next.
_WIDEST_SPREAD = 10**10
_LARGEST_LAG = 10**12
_NOISE = 1e-6
_MOST_PAIRS = 200_000


def optimise(offsets: Offsets, run: taktik.Run, integer: bool) -> None:
    """HiGHS only suggests: each of its answers is turned into an exact schedule before it is offered."""
    data = offsets.data
    if not data.chosen or max(offsets.interval) > _WIDEST_SPREAD * min(offsets.interval):
        return
    if sum(ends.source_phases * ends.target_phases - 1 for ends in data.ends) > _MOST_PAIRS:
        return
    unit = math.isqrt(max(offsets.interval) * min(offsets.interval))
    dearest = max(data.price) or 1
    program = Mip()
    starts = [program.variable() for _ in offsets.durations]
    held = {
        place: program.variable(data.floor[place], integer=True, cost=data.price[place] / dearest)
        for place in data.chosen
    }
    for phase, following, lag in offsets.own_lags():
        program.at_least({starts[following]: 1, starts[phase]: -1}, max(-_LARGEST_LAG, lag / unit))
    for place, interval in enumerate(offsets.interval):
        if place in held:
            for giver, taker, lead, least in _leads(offsets, program, place, held[place]):
                gap = {starts[taker]: unit / interval, starts[giver]: -unit / interval}
                program.at_least({**gap, lead: 1}, (offsets.durations[giver] - least * interval) / interval)
        else:
            for giver, taker, lag in offsets.lags(place, data.floor[place]):
                gap = {starts[taker]: unit / interval, starts[giver]: -unit / interval}
                program.at_least(gap, max(-_LARGEST_LAG, lag / interval))
    for channel, total in enumerate(data.least_total):
        if 2 * channel in held:
            program.at_least({held[2 * channel]: 1, held[2 * channel + 1]: 1}, total)

    def offer(values: Values) -> None:
        guess = [round(Fraction(values[start]) * unit) for start in starts]
        offsets.offer(guess, {place: math.ceil(values[variable] - _NOISE) for place, variable in held.items()})

    program.solve(run, relaxed=True, on_solution=offer)
    if integer:
        program.solve(run, on_solution=offer)


def _leads(offsets: Offsets, program: Mip, place: int, held: int) -> Iterator[tuple[int, int, int, int]]:
    """For each pair of phases, the strides by which the taker may lead the giver, as a variable and a constant."""
    data = offsets.data
    ends, givers, takers = data.ends[place], offsets.phases(data.source[place]), offsets.phases(data.target[place])
    stride = ends.stride
    whole_strides = {0: held} if stride == 1 else {}
    for giver, taker in product(ends.produce.active(len(givers)), ends.consume.active(len(takers))):
        least, rest = divmod(ends.produce.before(giver) - ends.consume.before(taker + 1), stride)
        if rest not in whole_strides:
            whole_strides[rest] = program.variable(integer=True)
            program.at_least({held: 1, whole_strides[rest]: -stride}, -rest)
        yield givers[giver], takers[taker], whole_strides[rest], least + 1
