"""The firings whose delay is yet to be passed on: a heap, or the order of a sweep."""

from taktik_buffers.solvers.cuts.state import IS_SWEEPING, QUEUED, State
from taktik_buffers.solvers.cuts.tokens import first_to_need, holds_back
from taktik_engines.kernels import inlined, step


@inlined
def push(state: State, waiting: int, delay: int) -> None:
    """Queue a firing whose delay has grown, or move it up."""
    counts = state.counts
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
def pop(state: State) -> int:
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


@inlined
def take_in_order(state: State, at: int) -> int:
    """While sweeping, take the next queued firing from this position on. Return its position."""
    while state.slot[state.heap[at]] < 0:
        at = at + 1 if at + 1 < len(state.heap) else 0
    state.slot[state.heap[at]] = -1
    state.counts[QUEUED] -= 1
    return at


@step
def order_firings(state: State) -> None:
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
        elif holds_back(state, state.outputs[index]):
            waiting, laps = first_to_need(state, firing, state.outputs[index])
        else:
            continue
        if waiting >= 0 and laps <= 0:
            state.waits[waiting] += change
            if state.waits[waiting] == 0:
                state.heap[size] = waiting
                size += 1
    return size
