"""The arrays of one simulator."""

from typing import Any, NamedTuple

import numpy as np

from taktik_buffers.data import ProblemData
from taktik_engines.arrays import Ints

AMPLE = 2**62
"""The marking of a place that holds nobody back."""
# The entries of `State.counts`.
DELAYED, QUEUED, ON_CYCLE, WALKS, WORK, IS_FOCUSED, IS_SWEEPING = range(7)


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


def new_state(data: ProblemData) -> State:
    def integers(values: Any) -> Ints:
        return np.array(values, dtype=np.int64)

    durations, period = data.whole_times()
    actors, places, firings = data.actors, len(data.source), sum(data.repetitions)
    first_firing = integers(np.cumsum([0, *data.repetitions]))
    actor = np.repeat(integers(range(actors)), data.repetitions)
    turn = np.arange(firings) - first_firing[actor]
    duration = integers(durations)[integers(data.first_phase)[actor] + turn % integers(data.phases)[actor]]
    busy_before = np.cumsum(duration) - duration
    source = integers(data.source)
    return State(
        period=period,
        first_firing=first_firing,
        first_output=integers(np.searchsorted(np.sort(source), np.arange(actors + 1))),
        outputs=integers(np.argsort(source, kind="stable")),
        source=source,
        target=integers(data.target),
        first_sum=integers(np.cumsum([0, *(len(ends.produce.sums) for ends in data.ends)])),
        sums=integers([total for ends in data.ends for total in ends.produce.sums]),
        marking=np.full(places, AMPLE, dtype=np.int64),
        is_given=integers(data.is_given),
        in_focus=integers(data.is_given),
        actor=actor,
        duration=duration,
        start=busy_before - busy_before[first_firing[actor]],
        counts=integers([0] * 8),
        **{name: np.zeros(places, dtype=np.int64) for name in ("passes", "relief", "cycle")},
        **{
            name: np.zeros(firings, dtype=np.int64)
            for name in ("delay", "via", "lag", "walk", "delayed", "heap", "waits")
        },
        **{name: np.full(firings, -1, dtype=np.int64) for name in ("cause", "slot")},
    )
