"""The arrays of one annealer, and the exact evaluation of its mapping.

The annealer lowers the energy, the sum over the machines of (load / period) ** power. The higher
the power, the closer that comes to the period itself, and the rougher it is to search.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktik_engines.arrays import Floats, Ints
from taktik_engines.kernels import inlined, step
from taktik_engines.randomness import RandomState
from taktik_mapping.data import LARGEST, NONE, ProblemData

# The entries of `State.gauges`.
ENERGY, SCALE, BEST, TEMPERATURE = range(4)
# The entries of `State.counters`.
POWER, CLOCK, UNCHECKED = range(3)
SUITED = 36


class State(NamedTuple):
    successor: Ints
    type: Ints
    group: Ints
    time: Floats
    attempts: Floats
    """By task and machine, the products started for a good one."""
    peers: Ints
    """The tasks, sorted so that those which may trade machines are together."""
    peers_from: Ints
    peers_to: Ints
    fastest: Floats
    """Each machine's shortest time."""
    suited: NDArray[np.int32]
    """By machine, `peers` in another order: of each set, the first SUITED lose least there, against their best."""

    machine: Ints
    booked: Ints
    """The machines that `work` and `load` stand for, while a move is tried in `machine`."""
    best: Ints
    started: Floats
    """By task, with a last entry of 1 for the successor NONE."""
    work: Floats
    upstream: Floats
    """How the energy of the tasks upstream grows with the logarithm of the task's input."""
    load: Floats
    energy: Floats
    serves: Ints
    first: Ints
    """With `later`, the list of each machine's tasks."""
    later: Ints

    trial_started: Floats
    trial_load: Floats
    trial_energy: Floats
    trial_serves: Ints
    moved: Ints
    """The tasks that a move has touched, and in `origin` their machines before it."""
    origin: Ints
    gauges: Floats
    counters: Ints
    random: RandomState


def new_state(data: ProblemData, one_to_one: bool, random: RandomState) -> State:
    tasks, machines = data.tasks, data.machines
    peer_group = data.type if data.exclusive and not one_to_one else np.zeros(tasks, dtype=np.int64)
    peers = np.argsort(peer_group, kind="stable")
    return State(
        successor=data.successor,
        type=data.type,
        group=data.group if data.exclusive else peer_group,
        time=data.time,
        attempts=1 / data.kept,
        peers=peers,
        peers_from=np.searchsorted(peer_group[peers], peer_group),
        peers_to=np.searchsorted(peer_group[peers], peer_group, side="right"),
        fastest=data.time.min(axis=0),
        suited=_suited(data, peers, np.bincount(peer_group)),
        machine=np.zeros(tasks, dtype=np.int64),
        booked=np.zeros(tasks, dtype=np.int64),
        best=np.zeros(tasks, dtype=np.int64),
        started=np.ones(tasks + 1),
        work=np.zeros(tasks),
        upstream=np.zeros(tasks + 1),
        load=np.zeros(machines),
        energy=np.zeros(machines),
        serves=np.zeros(machines, dtype=np.int64),
        first=np.zeros(machines, dtype=np.int64),
        later=np.zeros(tasks, dtype=np.int64),
        trial_started=np.ones(tasks + 1),
        trial_load=np.zeros(machines),
        trial_energy=np.zeros(machines),
        trial_serves=np.zeros(machines, dtype=np.int64),
        moved=np.zeros(tasks + 2, dtype=np.int64),
        origin=np.zeros(tasks + 2, dtype=np.int64),
        gauges=np.zeros(16),
        counters=np.zeros(16, dtype=np.int64),
        random=random,
    )


def _suited(data: ProblemData, peers: Ints, sizes: Ints) -> NDArray[np.int32]:
    blocks = []
    for own in np.split(peers.astype(np.int32), sizes.cumsum()[:-1]):
        if len(own) > SUITED:
            losses = data.best_kept[own] / data.kept[own].T
            blocks.append(own[np.argpartition(losses, SUITED, axis=1)])
        else:
            blocks.append(np.broadcast_to(own, (data.machines, len(own))))
    return np.ascontiguousarray(np.hstack(blocks))


@inlined
def energy_of(state: State, load: float) -> float:
    """The power is a power of two, so this squares."""
    energy = load * state.gauges[SCALE]
    for _ in range(state.counters[POWER]):
        energy *= energy
    return energy  # type: ignore[no-any-return]


@step
def evaluate(state: State) -> float:
    """The exact energy of `machine`, or NaN if an input overflows. The trial arrays keep the inputs and loads."""
    for machine in range(len(state.load)):
        state.trial_load[machine] = 0.0
    highest = 0.0
    for task in range(len(state.machine)):
        machine = state.machine[task]
        started = state.trial_started[state.successor[task]] * state.attempts[task, machine]
        state.trial_started[task] = started
        state.trial_load[machine] += started * state.time[state.type[task], machine]
        highest = max(highest, started)
    total = 0.0
    for machine in range(len(state.load)):
        total += energy_of(state, state.trial_load[machine])
    return total if highest <= LARGEST else np.nan


@step
def commit(state: State) -> None:
    """Make the mapping that was just evaluated the current one."""
    period = 0.0
    for machine in range(len(state.load)):
        state.load[machine] = state.trial_load[machine]
        period = max(period, state.load[machine])
        state.serves[machine] = state.first[machine] = NONE
    state.gauges[SCALE] = 1 / period
    total, power = 0.0, 1 << state.counters[POWER]
    slope = state.trial_energy
    for machine in range(len(state.load)):
        state.energy[machine] = energy_of(state, state.load[machine])
        total += state.energy[machine]
        slope[machine] = power * state.energy[machine] / state.load[machine] if state.load[machine] > 0 else 0.0
    state.gauges[ENERGY] = total
    state.counters[UNCHECKED] = 0
    for task in range(len(state.machine)):
        state.started[task] = state.trial_started[task]
        state.upstream[task] = 0.0
    for task in range(len(state.machine) - 1, -1, -1):
        machine = state.booked[task] = state.machine[task]
        state.work[task] = state.started[task] * state.time[state.type[task], machine]
        state.upstream[state.successor[task]] += state.upstream[task] + state.work[task] * slope[machine]
        state.serves[machine] = state.group[task]
        state.later[task] = state.first[machine]
        state.first[machine] = task
    if period < state.gauges[BEST]:
        state.gauges[BEST] = period
        for task in range(len(state.machine)):
            state.best[task] = state.machine[task]
