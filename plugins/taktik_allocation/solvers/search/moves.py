"""The moves: a task goes to another machine, which may pass one of its own on, and so forth."""

import math

from taktik_allocation.solvers.search.state import State, move, purchase, reprice
from taktik_engines.kernels import inlined, step
from taktik_engines.randomness import below, uniform

LONGEST_CHAIN = 6
_LIKELY_CHOICES = 6
_ODDS_OF_ANY_CHOICE = 8
_DRAWS = 3


@inlined
def try_chain(state: State) -> bool:
    """Grow a random chain while it promises to pay, and make it as soon as its cost is acceptable."""
    control = state.control[0]
    task = below(state.random, len(state.machine_of))
    origin = state.machine_of[task]
    home = state.machines[origin]
    fixed_left = home.fixed - state.fixed[task, origin]
    scalable_left = home.scalable - state.scalable[task, origin]
    cost_left = purchase(control, home, fixed_left, scalable_left)[0] if home.tasks > 1 else 0.0
    budget = home.cost - cost_left - control.temperature * math.log(1 - uniform(state.random))
    state.chain_machines[0] = origin

    for length in range(1, LONGEST_CHAIN + 1):
        target = _pick_machine(state, task, length)
        if target < 0:
            return False
        state.chain_tasks[length], state.chain_machines[length] = task, target
        machine = state.machines[target]
        fixed, scalable = machine.fixed + state.fixed[task, target], machine.scalable + state.scalable[task, target]
        may_run = machine.tasks > 0 or home.tasks == 1 or control.busy < control.units
        if may_run and purchase(control, machine, fixed, scalable)[0] - machine.cost < budget:
            _make_chain(state, length)
            return True
        if machine.tasks == 0:
            return False

        task = state.members[target, below(state.random, machine.tasks)]
        fixed, scalable = fixed - state.fixed[task, target], scalable - state.scalable[task, target]
        budget -= purchase(control, machine, fixed, scalable)[0] - machine.cost
        if budget < state.least_cost[task]:
            return False
        fixed, scalable = fixed_left + state.fixed[task, origin], scalable_left + state.scalable[task, origin]
        if fixed < math.inf and purchase(control, home, fixed, scalable)[0] - cost_left < budget:
            state.chain_tasks[length + 1], state.chain_machines[length + 1] = task, origin
            _make_chain(state, length + 1)
            return True
    return False


@inlined
def _pick_machine(state: State, task: int, length: int) -> int:
    """One that the chain has not visited, or -1. The task's cheapest are the likeliest."""
    count = state.choice_count[task]
    for _ in range(_DRAWS):
        reach = count if below(state.random, _ODDS_OF_ANY_CHOICE) == 0 else min(count, _LIKELY_CHOICES)
        target: int = state.choices[task, below(state.random, below(state.random, reach) + 2) % count]
        is_new = True
        for link in range(length):
            is_new &= state.chain_machines[link] != target
        if is_new:
            return target
    return -1


@step
def _make_chain(state: State, length: int) -> None:
    for link in range(1, length + 1):
        move(state, state.chain_tasks[link], state.chain_machines[link])
    for link in range(length + 1):
        reprice(state, state.chain_machines[link])


@step
def replace_machine(state: State) -> None:
    """Empty a busy machine into an idle one, or into the busy ones. Single moves would hardly get there."""
    closing = state.machine_of[below(state.random, len(state.machine_of))]
    opening = below(state.random, len(state.machines))
    for _ in range(below(state.random, 2) * len(state.machines)):
        if state.machines[opening].tasks:
            opening = (opening + 1) % len(state.machines)
    for task in range(len(state.machine_of)):
        if state.machine_of[task] == closing and _other_machine(state, task, opening) < 0:
            return
    for task in range(len(state.machine_of)):
        if state.machine_of[task] == closing:
            move(state, task, _other_machine(state, task, opening))


@step
def _other_machine(state: State, task: int, opening: int) -> int:
    """Where a task can go from a machine that closes, or -1."""
    if opening != state.machine_of[task] and state.fixed[task, opening] < math.inf:
        return opening
    for rank in range(state.choice_count[task]):
        machine: int = state.choices[task, rank]
        if machine != state.machine_of[task] and state.machines[machine].tasks:
            return machine
    return -1
