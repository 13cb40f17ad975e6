"""Which firing needs which one's tokens, under the simulator's marking."""

from taktik_buffers.solvers.cuts.state import AMPLE, IS_FOCUSED, State
from taktik_engines.kernels import inlined


@inlined
def holds_back(state: State, place: int) -> bool:
    return bool(state.marking[place] < AMPLE and (state.in_focus[place] or not state.counts[IS_FOCUSED]))


@inlined
def first_to_need(state: State, firing: int, place: int) -> tuple[int, int]:
    """That firing, or -1 if there is no output; and how many iterations later it comes."""
    source, target = state.source[place], state.target[place]
    before, amount = delivery(state, place, firing - state.first_firing[source])
    if amount == 0:
        return -1, 0
    turn, _ = taker(state, place, before + state.marking[place])
    count = state.first_firing[target + 1] - state.first_firing[target]
    laps = turn // count
    return state.first_firing[target] + turn - laps * count, laps


@inlined
def delivery(state: State, place: int, turn: int) -> tuple[int, int]:
    """How many tokens the place's source has delivered before this turn of an iteration, and how many in it."""
    first, last = state.first_sum[place], state.first_sum[place + 1] - 1
    if last == first + 1:
        return turn * state.sums[last], state.sums[last]
    rounds = turn // (last - first)
    at = first + turn - rounds * (last - first)
    return rounds * state.sums[last] + state.sums[at], state.sums[at + 1] - state.sums[at]


@inlined
def taker(state: State, place: int, token: int) -> tuple[int, int]:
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
