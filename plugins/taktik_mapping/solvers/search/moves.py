"""The moves of the annealer.

Moving a task changes the input of every task upstream. Each move estimates that from a derivative,
in constant time, and only a move whose estimate is within `allowance` is evaluated exactly. A move
that passes writes itself into `machine`, `moved` and `origin`, and returns how many tasks it touched.
"""

import numpy as np

from taktik_engines.kernels import inlined, step
from taktik_engines.randomness import below
from taktik_mapping.data import NONE
from taktik_mapping.solvers.search.state import ENERGY, SUITED, UNCHECKED, State, energy_of

_MOST_SAMPLES = 48


@inlined
def peer_of(state: State, task: int) -> int:
    start = state.peers_from[task]
    return state.peers[start + below(state.random, state.peers_to[task] - start)]  # type: ignore[no-any-return]


@inlined
def is_alone(state: State, machine: int) -> bool:
    """Whether the machine is known to have just one task. The lists are only up to date after a commit."""
    return state.counters[UNCHECKED] == 0 and state.first[machine] != NONE and state.later[state.first[machine]] == NONE  # type: ignore[no-any-return]


@inlined
def _work_on(state: State, task: int, machine: int) -> float:
    return state.started[state.successor[task]] * state.attempts[task, machine] * state.time[state.type[task], machine]  # type: ignore[no-any-return]


@inlined
def _upstream_change(state: State, task: int, machine: int) -> float:
    return state.upstream[task] * (state.attempts[task, machine] / state.attempts[task, state.booked[task]] - 1)  # type: ignore[no-any-return]


@inlined
def _change(state: State, machine: int, work: float) -> float:
    return energy_of(state, state.load[machine] + work) - state.energy[machine]  # type: ignore[no-any-return]


@inlined
def _note(state: State, count: int, task: int, machine: int) -> int:
    state.moved[count], state.origin[count] = task, state.machine[task]
    state.machine[task] = machine
    return count + 1


@inlined
def shift(state: State, task: int, target: int, allowance: float) -> int:
    """Move a task to a machine of its group, or to an idle one."""
    source = state.machine[task]
    if target == source or (state.serves[target] != state.group[task] and state.serves[target] != NONE):
        return 0
    change = _change(state, source, -state.work[task]) + _change(state, target, _work_on(state, task, target))
    if change + _upstream_change(state, task, target) < allowance:
        return _note(state, 0, task, target)
    return 0


@inlined
def swap(state: State, task: int, other: int, allowance: float) -> int:
    """Let two peers, or two tasks that are alone on their machines, trade machines."""
    here, there = state.machine[task], state.machine[other]
    if here == there:
        return 0
    change = _change(state, here, _work_on(state, other, here) - state.work[task])
    change += _change(state, there, _work_on(state, task, there) - state.work[other])
    if change + _upstream_change(state, task, there) + _upstream_change(state, other, here) < allowance:
        return _note(state, _note(state, 0, task, there), other, here)
    return 0


@step
def rededicate(state: State, allowance: float) -> int:
    """Give one or two machines another type, reinsert their tasks, and draw tasks of the new type to them."""
    machine = below(state.random, len(state.load))
    example = _suitable_task(state, machine)
    partner, partner_example = NONE, state.first[machine]
    kind = below(state.random, 3)
    if kind and partner_example != NONE:
        # The partner takes over the old type. It comes from the new type, or from any.
        partner = _suitable_machine(state, partner_example, example if kind == 1 else NONE)
        if partner == machine:
            return 0
    for each in range(len(state.load)):
        state.trial_load[each], state.trial_energy[each], state.trial_serves[each] = (
            state.load[each],
            state.energy[each],
            state.serves[each],
        )
    count = _vacate(state, 0, machine, state.group[example])
    if partner != NONE:
        count = _vacate(state, count, partner, state.group[partner_example])
    change = 0.0
    for index in range(count):
        change += _reinsert(state, state.moved[index])
    if change < np.inf:
        count, change = _attract(state, count, change, machine, example)
        if partner != NONE:
            count, change = _attract(state, count, change, partner, partner_example)
        for each in range(len(state.load)):
            change += state.trial_energy[each] - state.energy[each]
    if change < allowance:
        return count
    undo(state, count)
    return 0


@inlined
def accept_estimate(state: State, count: int) -> None:
    """Keep a shift or a swap on its estimate. The loads upstream are out of date until the next commit."""
    for index in range(count):
        task = state.moved[index]
        machine = state.machine[task]
        _book(state, state.origin[index], -state.work[task])
        state.work[task] = _work_on(state, task, machine)
        state.booked[task] = machine
        state.serves[machine] = state.group[task]
    for index in range(count):
        _book(state, state.machine[state.moved[index]], state.work[state.moved[index]])
    state.counters[UNCHECKED] += 1


@inlined
def _book(state: State, machine: int, work: float) -> None:
    change = _change(state, machine, work)
    state.load[machine] += work
    state.energy[machine] += change
    state.gauges[ENERGY] += change


@inlined
def undo(state: State, count: int) -> None:
    for index in range(count - 1, -1, -1):
        state.machine[state.moved[index]] = state.origin[index]


@inlined
def _suitable_task(state: State, machine: int) -> int:
    """The quickest on this machine of a few random tasks from other groups."""
    best, shortest = below(state.random, len(state.machine)), np.inf
    for _ in range(1 + below(state.random, 6)):
        task = below(state.random, len(state.machine))
        if state.group[task] != state.serves[machine] and state.time[state.type[task], machine] < shortest:
            best, shortest = task, state.time[state.type[task], machine]
    return best


@inlined
def _suitable_machine(state: State, task: int, example: int) -> int:
    """Of a few random machines, those of the example's peers if there is one, the best suited to the task's type."""
    best, least = state.machine[task], np.inf
    for _ in range(1 + below(state.random, 8)):
        machine = below(state.random, len(state.load)) if example == NONE else state.machine[peer_of(state, example)]
        slowdown = state.time[state.type[task], machine] / (state.fastest[machine] + 1e-300)
        if state.serves[machine] != state.group[task] and slowdown < least:
            best, least = machine, slowdown
    return best  # type: ignore[no-any-return]


@inlined
def _vacate(state: State, count: int, machine: int, group: int) -> int:
    state.trial_load[machine] = state.trial_energy[machine] = 0.0
    state.trial_serves[machine] = group
    task = state.first[machine]
    while task != NONE:
        count = _note(state, count, task, machine)
        task = state.later[task]
    return count


@inlined
def _trial_change(state: State, machine: int, work: float) -> float:
    return energy_of(state, state.trial_load[machine] + work) - state.trial_energy[machine]  # type: ignore[no-any-return]


@inlined
def _add(state: State, machine: int, work: float) -> None:
    state.trial_load[machine] += work
    state.trial_energy[machine] = energy_of(state, state.trial_load[machine])


@step
def _reinsert(state: State, task: int) -> float:
    """Put a task where it adds the least energy. Return the change upstream; infinite if no machine can take it."""
    best, least = NONE, np.inf
    for machine in range(len(state.load)):
        if state.trial_serves[machine] == state.group[task] or state.trial_serves[machine] == NONE:
            change = _trial_change(state, machine, _work_on(state, task, machine)) + _upstream_change(
                state, task, machine
            )
            if change < least:
                best, least = machine, change
    if best == NONE:
        return np.inf
    state.machine[task] = best
    state.trial_serves[best] = state.group[task]
    _add(state, best, _work_on(state, task, best))
    return _upstream_change(state, task, best)


@step
def _attract(state: State, count: int, upstream: float, machine: int, example: int) -> tuple[int, float]:
    """Move tasks of the example's group to the machine, the best of a sample each time, while that helps."""
    peers = state.peers_to[example] - state.peers_from[example]
    while count < len(state.moved):
        best, least = NONE, 0.0
        for index in range(min(peers, _MOST_SAMPLES)):
            is_drawn = peers > _MOST_SAMPLES and index >= SUITED
            task = peer_of(state, example) if is_drawn else state.suited[machine, state.peers_from[example] + index]
            source = state.machine[task]
            if source != machine and state.group[task] == state.group[example]:
                change = _trial_change(state, source, -_work_on(state, task, source))
                change += _trial_change(state, machine, _work_on(state, task, machine))
                change += _upstream_change(state, task, machine) - _upstream_change(state, task, source)
                if change < least:
                    best, least = task, change
        if best == NONE:
            break
        source = state.machine[best]
        _add(state, source, -_work_on(state, best, source))
        _add(state, machine, _work_on(state, best, machine))
        upstream += _upstream_change(state, best, machine) - _upstream_change(state, best, source)
        count = _note(state, count, best, machine)
    return count, upstream
