"""The compiled simulator: it keeps a schedule of one iteration that repeats with the target period.

Taking tokens out of a place delays some firings, and the delays spread, the longest first. Either
they die out, which leaves a new schedule, or they come back round a cycle that is too slow.

Where a long iteration passes the place again and again, the same firings would be delayed again and again.
The delays are then passed on in sweeps, in the order in which the firings wait for each other.
"""

from typing import NamedTuple

import numpy as np

from taktik_engines.arrays import Ints
from taktik_engines.kernels import inlined, kernel, step

AMPLE = 2**62
"""The marking of a place that holds nobody back."""
# The entries of `State.counts`.
DELAYED, QUEUED, ON_CYCLE, WALKS, WORK, IS_FOCUSED, IS_SWEEPING = range(7)
_VISITS_BEFORE_SWEEPING = 3  # per firing


class State(NamedTuple):
    period: int
    first_firing: Ints
    first_output: Ints
    outputs: Ints
    sums: Ints
    """For each place in turn, what its source has delivered after 0, 1, 2 ... of the entries of its rate."""
    # By place:
    source: Ints
    target: Ints
    first_sum: Ints
    marking: Ints
    is_given: Ints
    in_focus: Ints
    """While the state is focused, the places outside the focus count as ample."""
    passes: Ints
    """How often the last slow cycle passes each place that is not given."""
    relief: Ints
    """How many more tokens would take one of those passes away."""
    cycle: Ints
    # By firing:
    actor: Ints
    duration: Ints
    start: Ints
    delay: Ints
    cause: Ints
    """The firing that delayed this one, or -1."""
    via: Ints
    """The place through which it did, or -1 for the same actor's firing before."""
    lag: Ints
    walk: Ints
    delayed: Ints
    heap: Ints
    """The firings whose delay is yet to be passed on; while sweeping, all firings in their order."""
    slot: Ints
    """A firing's place in the heap, or -1 if it has no delay to pass on."""
    waits: Ints
    counts: Ints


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
            _order_firings(state)
            counts[IS_SWEEPING] = 1
        if counts[IS_SWEEPING]:
            while state.slot[state.heap[at]] < 0:
                at = at + 1 if at + 1 < len(state.heap) else 0
            firing = state.heap[at]
            state.slot[firing] = -1
            counts[QUEUED] -= 1
        else:
            firing = _pop(state)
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
            if _holds_back(state, state.outputs[index]):
                _deliver(state, firing, state.outputs[index])
    return -1


@inlined
def _holds_back(state: State, place: int) -> bool:
    return bool(state.marking[place] < AMPLE and (state.in_focus[place] or not state.counts[IS_FOCUSED]))


@step
def _order_firings(state: State) -> None:
    """Put each firing behind those of the same iteration that it waits for (Kahn). Any in a deadlock come last."""
    firings, size = len(state.heap), 0
    for firing in range(firings):
        state.waits[firing] = 0
    for firing in range(firings):
        _count_waits(state, firing, 1, 0)
    for firing in range(firings):
        if state.waits[firing] == 0:
            state.heap[size] = firing
            size += 1
    done = 0
    while done < size:
        size = _count_waits(state, state.heap[done], -1, size)
        done += 1
    for firing in range(firings):
        if state.waits[firing]:
            state.heap[size] = firing
            size += 1


@step
def _count_waits(state: State, firing: int, change: int, size: int) -> int:
    """Change the count of each firing that waits for this one. Those that reach 0 join the first `size` in order."""
    actor = state.actor[firing]
    for index in range(state.first_output[actor] - 1, state.first_output[actor + 1]):
        if index < state.first_output[actor]:
            waiting, laps = firing + 1, int(firing + 1 == state.first_firing[actor + 1])
        elif _holds_back(state, state.outputs[index]):
            waiting, laps = _first_to_need(state, firing, state.outputs[index])
        else:
            continue
        if waiting >= 0 and laps <= 0:
            state.waits[waiting] += change
            if state.waits[waiting] == 0:
                state.heap[size] = waiting
                size += 1
    return size


@inlined
def _deliver(state: State, firing: int, place: int) -> None:
    """Hold back the first firing that needs this one's output."""
    waiting, laps = _first_to_need(state, firing, place)
    if waiting >= 0:
        _hold(state, firing, waiting, place, state.duration[firing] - laps * state.period)


@inlined
def _first_to_need(state: State, firing: int, place: int) -> tuple[int, int]:
    """That firing, or -1 if there is no output; and how many iterations later it comes."""
    source, target = state.source[place], state.target[place]
    before, amount = _delivery(state, place, firing - state.first_firing[source])
    if amount == 0:
        return -1, 0
    turn, _ = _taker(state, place, before + state.marking[place])
    count = state.first_firing[target + 1] - state.first_firing[target]
    laps = turn // count
    return state.first_firing[target] + turn - laps * count, laps


@inlined
def _delivery(state: State, place: int, turn: int) -> tuple[int, int]:
    """How many tokens the place's source has delivered before this turn of an iteration, and how many in it."""
    first, last = state.first_sum[place], state.first_sum[place + 1] - 1
    if last == first + 1:
        return turn * state.sums[last], state.sums[last]
    rounds = turn // (last - first)
    at = first + turn - rounds * (last - first)
    return rounds * state.sums[last] + state.sums[at], state.sums[at + 1] - state.sums[at]


@inlined
def _taker(state: State, place: int, token: int) -> tuple[int, int]:
    """The turn of the place's target that takes this token, and how many it takes from this one on."""
    # The target takes tokens at the rate at which it gives their space back, in the channel's other place.
    first, last = state.first_sum[place ^ 1], state.first_sum[(place ^ 1) + 1] - 1
    rounds = token // state.sums[last]
    rest, low, high = token - rounds * state.sums[last], first, last
    while high - low > 1:
        middle = (low + high) // 2
        if state.sums[middle] <= rest:
            low = middle
        else:
            high = middle
    return rounds * (last - first) + low - first, state.sums[high] - rest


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
    slot = state.slot[waiting]
    if slot < 0:
        slot = counts[QUEUED]
        counts[QUEUED] += 1
    if counts[IS_SWEEPING]:
        state.slot[waiting] = 0
        return
    while slot > 0 and state.delay[state.heap[(slot - 1) // 2]] < delay:
        state.heap[slot] = state.heap[(slot - 1) // 2]
        state.slot[state.heap[slot]] = slot
        slot = (slot - 1) // 2
    state.heap[slot], state.slot[waiting] = waiting, slot


@inlined
def _pop(state: State) -> int:
    heap, delay = state.heap, state.delay
    state.counts[QUEUED] -= 1
    size = state.counts[QUEUED]
    top, last, slot = heap[0], heap[size], 0
    while 2 * slot + 1 < size:
        child = 2 * slot + 1
        if child + 1 < size and delay[heap[child + 1]] > delay[heap[child]]:
            child += 1
        if delay[heap[child]] <= delay[last]:
            break
        heap[slot] = heap[child]
        state.slot[heap[slot]] = slot
        slot = child
    heap[slot], state.slot[last] = last, slot
    state.slot[top] = -1
    return int(top)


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
            before, _ = _delivery(state, place, firing - state.first_firing[state.source[place]])
            _, relief = _taker(state, place, before + state.marking[place])
            if state.passes[place] == 0:
                state.cycle[counts[ON_CYCLE]] = place
                counts[ON_CYCLE] += 1
                state.relief[place] = relief
            state.passes[place] += 1
            state.relief[place] = min(state.relief[place], relief)
        if firing == trapped:
            return int(excess)
