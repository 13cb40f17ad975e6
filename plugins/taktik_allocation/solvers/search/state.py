"""The arrays of one worker, and what a machine costs in them. Times are in makespans of the start."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktik_engines.arrays import Floats, Ints
from taktik_engines.kernels import inlined, step
from taktik_engines.randomness import RandomState

MACHINE = np.dtype(
    [
        ("fixed", "f8"),
        ("scalable", "f8"),
        ("tasks", "i8"),
        ("price", "f8"),  # of its time
        ("penalty", "f8"),  # the further price of its time past the target
        ("cost", "f8"),
        ("need", "f8"),  # the units with which it meets the target
    ]
)
CONTROL = np.dtype(
    [
        ("units", "f8"),
        ("unit_price", "f8"),
        ("target", "f8"),
        ("best", "f8"),
        ("need", "f8"),
        ("busy", "i8"),
        ("task_cost", "f8"),  # the mean, which is the scale of temperatures
        ("fineness", "f8"),  # 1 with few tasks a machine, and less with more
        ("strictness", "f8"),  # the scale of penalties in this round
        ("toll", "f8"),  # the lateness that is added for being late at all
        ("temperature", "f8"),
        ("cooling", "f8"),
        ("chains_left", "i8"),  # in this sweep
        ("sweeps_left", "i8"),  # in this round
        ("round", "i8"),
    ]
)


class State(NamedTuple):
    fixed: Floats
    scalable: Floats
    choices: NDArray[np.int32]
    """Each task's machines, the cheapest first."""
    choice_count: Ints
    least_cost: Floats
    machine_of: Ints
    best_machine_of: Ints
    members: NDArray[np.int32]
    """Each machine's tasks; `position` is each task's place among them."""
    position: Ints
    machines: NDArray[Any]
    control: NDArray[Any]
    """One record, of what would be plain variables if a kernel could keep them."""
    chain_tasks: Ints
    chain_machines: Ints
    random: RandomState


@inlined
def units_needed(fixed: float, scalable: float, target: float, units: float) -> float:
    """For a busy machine to meet the target; one more than all `units` if it cannot."""
    if fixed + scalable / units > target:
        return units + 1
    return 1.0 if fixed + scalable <= target else min(units, np.ceil(scalable / (target - fixed)))


@inlined
def purchase(control: Any, machine: Any, fixed: float, scalable: float) -> tuple[float, float]:
    """The least that a busy machine with these sums pays for time, lateness and units; and those units."""
    worth = max(scalable, 0.0) / control.unit_price
    if_early, if_late = math.sqrt(worth * machine.price), math.sqrt(worth * (machine.price + machine.penalty))
    room = control.target - fixed
    ideal = if_late if room * if_late <= scalable else max(if_early, scalable / room)
    fewer = max(1.0, np.floor(min(ideal, control.units)))
    more = min(fewer + 1, control.units)
    with_fewer = _payment(control, machine, fixed + scalable / fewer, fewer)
    with_more = _payment(control, machine, fixed + scalable / more, more)
    return (with_fewer, fewer) if with_fewer <= with_more else (with_more, more)


@inlined
def _payment(control: Any, machine: Any, finish: float, units: float) -> float:
    lateness = finish - control.target + control.toll if finish > control.target else 0.0
    payment: float = machine.price * finish + machine.penalty * lateness + control.unit_price * units
    return payment


@step
def reprice(state: State, number: int) -> float:
    """Bring a machine's cost and need up to date, and return the units that it buys."""
    control, machine = state.control[0], state.machines[number]
    cost = bought = need = 0.0
    if machine.tasks:
        cost, bought = purchase(control, machine, machine.fixed, machine.scalable)
        need = units_needed(machine.fixed, machine.scalable, control.target, control.units)
    control.need += need - machine.need
    machine.cost, machine.need = cost, need
    return bought


@step
def move(state: State, task: int, target: int) -> None:
    source = state.machine_of[task]
    machine = state.machines[source]
    machine.tasks -= 1
    machine.fixed -= state.fixed[task, source]
    machine.scalable -= state.scalable[task, source]
    state.control[0].busy -= machine.tasks == 0
    last = state.members[source, machine.tasks]
    state.members[source, state.position[task]] = last
    state.position[last] = state.position[task]
    _add(state, task, target)


@step
def recount(state: State) -> None:
    """Rebuild all that follows from `machine_of`, which also clears the rounding errors of the moves."""
    control = state.control[0]
    control.busy = control.need = 0
    for number in range(len(state.machines)):
        machine = state.machines[number]
        machine.tasks = machine.fixed = machine.scalable = machine.need = 0
    for task in range(len(state.machine_of)):
        _add(state, task, state.machine_of[task])
    for number in range(len(state.machines)):
        reprice(state, number)


@inlined
def _add(state: State, task: int, target: int) -> None:
    machine = state.machines[target]
    state.control[0].busy += machine.tasks == 0
    state.machine_of[task] = target
    state.members[target, machine.tasks] = task
    state.position[task] = machine.tasks
    machine.tasks += 1
    machine.fixed += state.fixed[task, target]
    machine.scalable += state.scalable[task, target]
