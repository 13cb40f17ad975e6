"""The arrays of one annealer, and the exact evaluation of its mapping.

The annealer lowers the strain, the sum over the machines of (load / period) ** power. The higher
the power, the closer that comes to the period itself, and the rougher it is to search.
"""

from typing import NamedTuple

import numpy as np

from taktik_engines.kernels import inlined, step
from taktik_engines.randomness import RandomState
from taktik_mapping.line import LARGEST, NONE, Floats, Ints, Line

# The entries of `State.gauges`.
STRAIN, SCALE, BEST, TEMPERATURE = range(4)
# The entries of `State.counters`.
POWER, AGE, UNCHECKED = range(3)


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

    machine: Ints
    booked: Ints
    """The machines that `work` and `load` stand for, while a move is tried in `machine`."""
    best: Ints
    started: Floats
    """By task, with a last entry of 1 for the successor NONE."""
    work: Floats
    upstream: Floats
    """How the strain of the tasks upstream grows with the logarithm of the task's input."""
    load: Floats
    strain: Floats
    serves: Ints
    first: Ints
    """With `later`, the list of each machine's tasks."""
    later: Ints

    trial_started: Floats
    trial_load: Floats
    trial_strain: Floats
    trial_serves: Ints
    moved: Ints
    """The tasks that a move has touched, and in `origin` their machines before it."""
    origin: Ints
    gauges: Floats
    counters: Ints
    random: RandomState


def new_state(line: Line, one_to_one: bool, random: RandomState) -> State:
    tasks, machines = line.tasks, line.machines
    circle = line.type if line.exclusive and not one_to_one else np.zeros(tasks, dtype=np.int64)
    peers = np.argsort(circle, kind="stable")
    return State(
        successor=line.successor,
        type=line.type,
        group=line.group if line.exclusive else circle,
        time=line.time,
        attempts=1 / line.kept,
        peers=peers,
        peers_from=np.searchsorted(circle[peers], circle),
        peers_to=np.searchsorted(circle[peers], circle, side="right"),
        fastest=line.time.min(axis=0),
        machine=np.zeros(tasks, dtype=np.int64),
        booked=np.zeros(tasks, dtype=np.int64),
        best=np.zeros(tasks, dtype=np.int64),
        started=np.ones(tasks + 1),
        work=np.zeros(tasks),
        upstream=np.zeros(tasks + 1),
        load=np.zeros(machines),
        strain=np.zeros(machines),
        serves=np.zeros(machines, dtype=np.int64),
        first=np.zeros(machines, dtype=np.int64),
        later=np.zeros(tasks, dtype=np.int64),
        trial_started=np.ones(tasks + 1),
        trial_load=np.zeros(machines),
        trial_strain=np.zeros(machines),
        trial_serves=np.zeros(machines, dtype=np.int64),
        moved=np.zeros(tasks + 2, dtype=np.int64),
        origin=np.zeros(tasks + 2, dtype=np.int64),
        gauges=np.zeros(16),
        counters=np.zeros(16, dtype=np.int64),
        random=random,
    )


@inlined
def strain_of(s: State, load: float) -> float:
    """The power is a power of two, so this squares."""
    strain = load * s.gauges[SCALE]
    for _ in range(s.counters[POWER]):
        strain *= strain
    return strain  # type: ignore[no-any-return]


@step
def evaluate(s: State) -> float:
    """The exact strain of `machine`, or NaN if an input overflows. The trial arrays keep the inputs and loads."""
    for machine in range(len(s.load)):
        s.trial_load[machine] = 0.0
    highest = 0.0
    for task in range(len(s.machine)):
        machine = s.machine[task]
        started = s.trial_started[s.successor[task]] * s.attempts[task, machine]
        s.trial_started[task] = started
        s.trial_load[machine] += started * s.time[s.type[task], machine]
        highest = max(highest, started)
    total = 0.0
    for machine in range(len(s.load)):
        total += strain_of(s, s.trial_load[machine])
    return total if highest <= LARGEST else np.nan


@step
def commit(s: State) -> None:
    """Make the mapping that was just evaluated the current one."""
    period = 0.0
    for machine in range(len(s.load)):
        s.load[machine] = s.trial_load[machine]
        period = max(period, s.load[machine])
        s.serves[machine] = s.first[machine] = NONE
    s.gauges[SCALE] = 1 / period
    total, power = 0.0, 1 << s.counters[POWER]
    slope = s.trial_strain
    for machine in range(len(s.load)):
        s.strain[machine] = strain_of(s, s.load[machine])
        total += s.strain[machine]
        slope[machine] = power * s.strain[machine] / s.load[machine] if s.load[machine] > 0 else 0.0
    s.gauges[STRAIN] = total
    s.counters[UNCHECKED] = 0
    for task in range(len(s.machine)):
        s.started[task] = s.trial_started[task]
        s.upstream[task] = 0.0
    for task in range(len(s.machine) - 1, -1, -1):
        machine = s.booked[task] = s.machine[task]
        s.work[task] = s.started[task] * s.time[s.type[task], machine]
        s.upstream[s.successor[task]] += s.upstream[task] + s.work[task] * slope[machine]
        s.serves[machine] = s.group[task]
        s.later[task] = s.first[machine]
        s.first[machine] = task
    if period < s.gauges[BEST]:
        s.gauges[BEST] = period
        for task in range(len(s.machine)):
            s.best[task] = s.machine[task]
