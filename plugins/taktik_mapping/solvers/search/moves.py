"""The moves of the annealer.

Moving a task changes the input of every task upstream. Each move estimates that from a derivative,
in constant time, and only a move whose estimate is within `allowance` is evaluated exactly. A move
that passes writes itself into `machine`, `moved` and `origin`, and returns how many tasks it touched.
"""

import numpy as np

from taktik_engines.kernels import inlined, step
from taktik_engines.randomness import below
from taktik_mapping.line import NONE
from taktik_mapping.solvers.search.state import STRAIN, UNCHECKED, State, strain_of

_MOST_SAMPLES = 48


@inlined
def peer_of(s: State, task: int) -> int:
    start = s.peers_from[task]
    return s.peers[start + below(s.random, s.peers_to[task] - start)]  # type: ignore[no-any-return]


@inlined
def is_alone(s: State, machine: int) -> bool:
    """Whether the machine is known to have just one task. The lists are only up to date after a commit."""
    return s.counters[UNCHECKED] == 0 and s.first[machine] != NONE and s.later[s.first[machine]] == NONE  # type: ignore[no-any-return]


@inlined
def _work_on(s: State, task: int, machine: int) -> float:
    return s.started[s.successor[task]] * s.attempts[task, machine] * s.time[s.type[task], machine]  # type: ignore[no-any-return]


@inlined
def _upstream_change(s: State, task: int, machine: int) -> float:
    return s.upstream[task] * (s.attempts[task, machine] / s.attempts[task, s.booked[task]] - 1)  # type: ignore[no-any-return]


@inlined
def _change(s: State, machine: int, work: float) -> float:
    return strain_of(s, s.load[machine] + work) - s.strain[machine]  # type: ignore[no-any-return]


@inlined
def _note(s: State, count: int, task: int, machine: int) -> int:
    s.moved[count], s.origin[count] = task, s.machine[task]
    s.machine[task] = machine
    return count + 1


@inlined
def shift(s: State, task: int, target: int, allowance: float) -> int:
    """Move a task to a machine of its group, or to an idle one."""
    source = s.machine[task]
    if target == source or (s.serves[target] != s.group[task] and s.serves[target] != NONE):
        return 0
    change = _change(s, source, -s.work[task]) + _change(s, target, _work_on(s, task, target))
    if change + _upstream_change(s, task, target) < allowance:
        return _note(s, 0, task, target)
    return 0


@inlined
def swap(s: State, task: int, other: int, allowance: float) -> int:
    """Let two peers, or two tasks that are alone on their machines, trade machines."""
    here, there = s.machine[task], s.machine[other]
    if here == there:
        return 0
    change = _change(s, here, _work_on(s, other, here) - s.work[task])
    change += _change(s, there, _work_on(s, task, there) - s.work[other])
    if change + _upstream_change(s, task, there) + _upstream_change(s, other, here) < allowance:
        return _note(s, _note(s, 0, task, there), other, here)
    return 0


@step
def retool(s: State, allowance: float) -> int:
    """Give one or two machines another type, rehouse their tasks, and draw tasks of the new type to them."""
    machine = below(s.random, len(s.load))
    model = _suitable_task(s, machine)
    partner, partner_model = NONE, s.first[machine]
    kind = below(s.random, 3)
    if kind and partner_model != NONE:
        # The partner takes over the old type. It comes from the new type, or from any.
        partner = _suitable_machine(s, partner_model, model if kind == 1 else NONE)
        if partner == machine:
            return 0
    for each in range(len(s.load)):
        s.trial_load[each], s.trial_strain[each], s.trial_serves[each] = s.load[each], s.strain[each], s.serves[each]
    count = _vacate(s, 0, machine, s.group[model])
    if partner != NONE:
        count = _vacate(s, count, partner, s.group[partner_model])
    change = 0.0
    for index in range(count):
        change += _rehouse(s, s.moved[index])
    if change < np.inf:
        count, change = _draw(s, count, change, machine, model)
        if partner != NONE:
            count, change = _draw(s, count, change, partner, partner_model)
        for each in range(len(s.load)):
            change += s.trial_strain[each] - s.strain[each]
    if change < allowance:
        return count
    undo(s, count)
    return 0


@inlined
def trust(s: State, count: int) -> None:
    """Keep a shift or a swap on its estimate. The loads upstream are out of date until the next commit."""
    for index in range(count):
        task = s.moved[index]
        machine = s.machine[task]
        _book(s, s.origin[index], -s.work[task])
        s.work[task] = _work_on(s, task, machine)
        s.booked[task] = machine
        s.serves[machine] = s.group[task]
    for index in range(count):
        _book(s, s.machine[s.moved[index]], s.work[s.moved[index]])
    s.counters[UNCHECKED] += 1


@inlined
def _book(s: State, machine: int, work: float) -> None:
    change = _change(s, machine, work)
    s.load[machine] += work
    s.strain[machine] += change
    s.gauges[STRAIN] += change


@inlined
def undo(s: State, count: int) -> None:
    for index in range(count - 1, -1, -1):
        s.machine[s.moved[index]] = s.origin[index]


@inlined
def _suitable_task(s: State, machine: int) -> int:
    """The quickest on this machine of a few random tasks from other groups."""
    best, shortest = below(s.random, len(s.machine)), np.inf
    for _ in range(1 + below(s.random, 6)):
        task = below(s.random, len(s.machine))
        if s.group[task] != s.serves[machine] and s.time[s.type[task], machine] < shortest:
            best, shortest = task, s.time[s.type[task], machine]
    return best


@inlined
def _suitable_machine(s: State, task: int, model: int) -> int:
    """Of a few random machines, those of the model's peers if there is one, the best suited to the task's type."""
    best, least = s.machine[task], np.inf
    for _ in range(1 + below(s.random, 8)):
        machine = below(s.random, len(s.load)) if model == NONE else s.machine[peer_of(s, model)]
        slowdown = s.time[s.type[task], machine] / (s.fastest[machine] + 1e-300)
        if s.serves[machine] != s.group[task] and slowdown < least:
            best, least = machine, slowdown
    return best  # type: ignore[no-any-return]


@inlined
def _vacate(s: State, count: int, machine: int, group: int) -> int:
    s.trial_load[machine] = s.trial_strain[machine] = 0.0
    s.trial_serves[machine] = group
    task = s.first[machine]
    while task != NONE:
        count = _note(s, count, task, machine)
        task = s.later[task]
    return count


@inlined
def _trial_change(s: State, machine: int, work: float) -> float:
    return strain_of(s, s.trial_load[machine] + work) - s.trial_strain[machine]  # type: ignore[no-any-return]


@inlined
def _add(s: State, machine: int, work: float) -> None:
    s.trial_load[machine] += work
    s.trial_strain[machine] = strain_of(s, s.trial_load[machine])


@step
def _rehouse(s: State, task: int) -> float:
    """Put a task where it strains least. Return the change upstream; infinite if no machine can take it."""
    best, least = NONE, np.inf
    for machine in range(len(s.load)):
        if s.trial_serves[machine] == s.group[task] or s.trial_serves[machine] == NONE:
            change = _trial_change(s, machine, _work_on(s, task, machine)) + _upstream_change(s, task, machine)
            if change < least:
                best, least = machine, change
    if best == NONE:
        return np.inf
    s.machine[task] = best
    s.trial_serves[best] = s.group[task]
    _add(s, best, _work_on(s, task, best))
    return _upstream_change(s, task, best)


@step
def _draw(s: State, count: int, upstream: float, machine: int, model: int) -> tuple[int, float]:
    """Move tasks of the model's group to the machine, the best of a sample each time, while that helps."""
    peers = s.peers_to[model] - s.peers_from[model]
    while count < len(s.moved):
        best, least = NONE, 0.0
        for index in range(min(peers, _MOST_SAMPLES)):
            task = s.peers[s.peers_from[model] + index] if peers <= _MOST_SAMPLES else peer_of(s, model)
            source = s.machine[task]
            if source != machine and s.group[task] == s.group[model]:
                change = _trial_change(s, source, -_work_on(s, task, source))
                change += _trial_change(s, machine, _work_on(s, task, machine))
                change += _upstream_change(s, task, machine) - _upstream_change(s, task, source)
                if change < least:
                    best, least = task, change
        if best == NONE:
            break
        source = s.machine[best]
        _add(s, source, -_work_on(s, best, source))
        _add(s, machine, _work_on(s, best, machine))
        upstream += _upstream_change(s, best, machine) - _upstream_change(s, best, source)
        count = _note(s, count, best, machine)
    return count, upstream
