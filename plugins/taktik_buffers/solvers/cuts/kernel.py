"""The compiled simulator: it keeps a schedule of one iteration that repeats with the target period.

Taking tokens out of a place delays some firings, and the delays spread, the longest first. Either
they die out, which leaves a new schedule, or they come back round a cycle that is too slow.

Where a long iteration passes the place again and again, the same firings would be delayed again and again.
The delays are then passed on in sweeps, in the order in which the firings wait for each other.
"""

import numpy as np

from taktik_buffers.solvers.cuts.agenda import order_firings, pop, push, take_in_order
from taktik_buffers.solvers.cuts.state import DELAYED, IS_SWEEPING, ON_CYCLE, QUEUED, WALKS, WORK, State
from taktik_buffers.solvers.cuts.tokens import delivery, first_to_need, holds_back, taker
from taktik_engines.kernels import inlined, kernel, step

_VISITS_BEFORE_SWEEPING = 3  # per firing


@kernel
def tighten(state: State, place: int, marking: int, keep: bool | np.bool_) -> int:
    """Try a lower marking of a place. Return 0 if the period holds, else the excess of a slow cycle."""
    counts, before = state.counts, state.marking[place]
    state.marking[place] = marking
    source = state.source[place]
    for firing in range(state.first_firing[source], state.first_firing[source + 1]):
        _deliver(state, firing, place)
    counts[WORK] += state.first_firing[source + 1] - state.first_firing[source]
    trapped = _spread(state)
    excess = _trace(state, trapped) if trapped >= 0 else 0
    keep = keep and excess == 0
    for index in range(counts[DELAYED]):
        firing = state.delayed[index]
        if keep:
            state.start[firing] += state.delay[firing]
        state.delay[firing] = 0
        state.cause[firing] = state.slot[firing] = -1
    counts[DELAYED] = counts[QUEUED] = counts[IS_SWEEPING] = 0
    if not keep:
        state.marking[place] = before
    return excess


@step
def _spread(state: State) -> int:
    """Pass the delays on. Return a firing that has delayed itself, or -1 once they have died out."""
    counts = state.counts
    next_look, patience, at = counts[WORK] + 2, counts[WORK] + _VISITS_BEFORE_SWEEPING * len(state.heap), 0
    while counts[QUEUED]:
        if counts[WORK] == patience:
            order_firings(state)
            counts[IS_SWEEPING] = 1
        if counts[IS_SWEEPING]:
            at = take_in_order(state, at)
            firing = state.heap[at]
        else:
            firing = pop(state)
        counts[WORK] += 1
        if counts[WORK] >= next_look:
            counts[WALKS] += 1
            earlier, length = firing, 0
            while earlier >= 0 and state.walk[earlier] != counts[WALKS]:
                state.walk[earlier] = counts[WALKS]
                earlier = state.cause[earlier]
                length += 1
            if earlier >= 0:
                return int(earlier)
            next_look = counts[WORK] + 1 + length // 2
        actor = state.actor[firing]
        is_last = firing + 1 == state.first_firing[actor + 1]
        following = state.first_firing[actor] if is_last else firing + 1
        _hold(state, firing, following, -1, state.duration[firing] - is_last * state.period)
        for index in range(state.first_output[actor], state.first_output[actor + 1]):
            if holds_back(state, state.outputs[index]):
                _deliver(state, firing, state.outputs[index])
    return -1


@inlined
def _deliver(state: State, firing: int, place: int) -> None:
    """Hold back the first firing that needs this one's output."""
    waiting, laps = first_to_need(state, firing, place)
    if waiting >= 0:
        _hold(state, firing, waiting, place, state.duration[firing] - laps * state.period)


@inlined
def _hold(state: State, firing: int, waiting: int, place: int, lag: int) -> None:
    delay = state.start[firing] + state.delay[firing] + lag - state.start[waiting]
    if delay <= state.delay[waiting]:
        return
    counts = state.counts
    if state.delay[waiting] == 0:
        state.delayed[counts[DELAYED]] = waiting
        counts[DELAYED] += 1
    state.delay[waiting], state.cause[waiting], state.via[waiting], state.lag[waiting] = delay, firing, place, lag
    push(state, waiting, delay)


@step
def _trace(state: State, trapped: int) -> int:
    """Note the places on the cycle through a firing, and return by how much it is too slow."""
    counts = state.counts
    for index in range(counts[ON_CYCLE]):
        state.passes[state.cycle[index]] = 0
    counts[ON_CYCLE] = 0
    firing, excess = trapped, 0
    while True:
        excess += state.lag[firing]
        place, firing = state.via[firing], state.cause[firing]
        if place >= 0 and not state.is_given[place]:
            before, _ = delivery(state, place, firing - state.first_firing[state.source[place]])
            _, relief = taker(state, place, before + state.marking[place])
            if state.passes[place] == 0:
                state.cycle[counts[ON_CYCLE]] = place
                counts[ON_CYCLE] += 1
                state.relief[place] = relief
            state.passes[place] += 1
            state.relief[place] = min(state.relief[place], relief)
        if firing == trapped:
            return int(excess)
