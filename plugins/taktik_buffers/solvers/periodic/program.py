"""The linear model: a real offset for each actor, and a whole marking for each place that is to be chosen."""

import math
from fractions import Fraction

import taktik
from taktik_buffers.solvers.periodic.offsets import Offsets
from taktik_engines.mip import Mip, Values

# Past these, floating point cannot tell one token from the next.
_WIDEST_SPREAD = 10**10
_LARGEST_LAG = 10**12
_NOISE = 1e-6


def optimise(offsets: Offsets, run: taktik.Run, integer: bool) -> None:
    """HiGHS only suggests: each of its answers is turned into an exact schedule before it is offered."""
    data = offsets.data
    if not data.chosen or max(offsets.interval) > _WIDEST_SPREAD * min(offsets.interval):
        return
    unit = math.isqrt(max(offsets.interval) * min(offsets.interval))
    dearest = max(data.price) or 1
    program = Mip()
    starts = [program.variable() for _ in data.durations]
    held = {
        place: program.variable(data.floor[place], integer=True, cost=data.price[place] / dearest)
        for place in data.chosen
    }
    for place, interval in enumerate(offsets.interval):
        gap = {starts[data.target[place]]: unit / interval, starts[data.source[place]]: -unit / interval}
        if place in held:
            program.at_least({**gap, held[place]: 1}, offsets.lag(place, 0) / interval)
        else:
            program.at_least(gap, max(-_LARGEST_LAG, offsets.lag(place, data.floor[place]) / interval))
    for channel, total in enumerate(data.least_total):
        if 2 * channel in held:
            program.at_least({held[2 * channel]: 1, held[2 * channel + 1]: 1}, total)

    def offer(values: Values) -> None:
        guess = [round(Fraction(values[start]) * unit) for start in starts]
        offsets.offer(guess, {place: math.ceil(values[variable] - _NOISE) for place, variable in held.items()})

    program.solve(run, relaxed=True, on_solution=offer)
    if integer:
        program.solve(run, on_solution=offer)
