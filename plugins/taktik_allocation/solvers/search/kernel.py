"""The kernel: rounds of cooling, each of sweeps of chains, with the prices adjusted after each sweep."""

import math

from taktik_allocation.data import MARGIN
from taktik_allocation.solvers.search.moves import replace_machine, try_chain
from taktik_allocation.solvers.search.state import State, recount, reprice, units_needed
from taktik_engines.kernels import kernel, step
from taktik_engines.randomness import below, uniform

_BISECTIONS = 36
_CHAINS_A_TASK = 2
_SHORTEST_ROUND = 200
# A round starts between these temperatures, in mean task costs, and cools to a share of that.
_HOTTEST, _MILDEST, _COOLED = 0.6, 0.18, 0.2
# Penalties, in prices of the machine's time; and what one sweep multiplies them by.
_LEAST_PENALTY, _FIRST_PENALTY, _MOST_PENALTY = 0.1, 2.0, 30.0
_RISE, _RELIEF = 1.05, 0.9965
# In mean task times. Without a toll, lateness by a hair costs nothing, and of many machines some always are.
_LEAST_TOLL, _MOST_TOLL = 0.15, 1.2
_FEW_UNITS = 8  # per machine
_PRICE_CHANGE = 1.01
LEAST_UNIT_PRICE, _MOST_UNIT_PRICE = 1e-40, 1e12


@kernel
def anneal(state: State, chains: int) -> None:
    control = state.control[0]
    for _ in range(chains):
        if control.chains_left == 0:
            _begin_sweep(state)
        control.chains_left -= 1
        if try_chain(state) and control.need <= control.units:
            _keep_if_best(state)


@step
def _begin_sweep(state: State) -> None:
    control = state.control[0]
    if control.sweeps_left == 0:
        _begin_round(state)
    control.sweeps_left -= 1
    control.chains_left = _CHAINS_A_TASK * len(state.machine_of) + len(state.machines)
    control.temperature *= control.cooling
    _adjust_prices(state)
    recount(state)


@step
def _begin_round(state: State) -> None:
    """Reheat. Short rounds alternate with ever longer ones, so that any time limit is used well."""
    control = state.control[0]
    control.round += 1
    control.sweeps_left = _SHORTEST_ROUND * (control.round & -control.round)
    share = _HOTTEST * (_MILDEST / _HOTTEST) ** uniform(state.random)
    control.temperature = share * control.task_cost * control.fineness
    # Crowded machines need mild penalties to trade tasks, but stiff ones to trade scarce units.
    control.strictness = control.fineness ** (3.5 * uniform(state.random))
    control.toll = _toll(state)
    control.cooling = _COOLED ** (1 / control.sweeps_left)
    for task in range(len(state.machine_of)):
        state.machine_of[task] = state.best_machine_of[task]
    for number in range(len(state.machines)):
        state.machines[number].penalty = state.machines[number].price * control.strictness * _FIRST_PENALTY
    recount(state)
    if control.round > 1 and control.units < 2 * len(state.machines) and below(state.random, 2):
        replace_machine(state)


@step
def _toll(state: State) -> float:
    """With many units per machine, a small lateness is cheap to buy off, so the toll may be far lower."""
    control = state.control[0]
    machines = min(len(state.machines), control.units)
    least = _LEAST_TOLL * min(1.0, (_FEW_UNITS * machines / control.units) ** 2)
    task_time: float = control.target * machines / len(state.machine_of)
    return task_time * least * math.pow(_MOST_TOLL / least, uniform(state.random))


@step
def _adjust_prices(state: State) -> None:
    """Lateness gets dearer where it lasts and cheaper elsewhere; units get dearer while too many are bought."""
    control = state.control[0]
    demand = 0.0
    for number in range(len(state.machines)):
        machine = state.machines[number]
        bought = reprice(state, number)
        demand += bought
        usual = machine.price * control.strictness
        factor = _RISE if bought < machine.need else _RELIEF
        machine.penalty = min(max(machine.penalty * factor, _LEAST_PENALTY * usual), _MOST_PENALTY * usual)
    if demand != control.units:
        factor = _PRICE_CHANGE if demand > control.units else 1 / _PRICE_CHANGE
        control.unit_price = min(max(control.unit_price * factor, LEAST_UNIT_PRICE), _MOST_UNIT_PRICE)


@step
def _keep_if_best(state: State) -> None:
    control = state.control[0]
    recount(state)
    if control.need <= control.units and control.best > 0:
        for task in range(len(state.machine_of)):
            state.best_machine_of[task] = state.machine_of[task]
        control.best = _least_makespan(state)
        control.target = control.best * (1 - MARGIN)
        recount(state)


@step
def _least_makespan(state: State) -> float:
    """With the best split, for an assignment that meets the target."""
    control = state.control[0]
    low, high = 0.0, float(control.target)
    for _ in range(_BISECTIONS):
        middle, need = (low + high) / 2, 0.0
        for number in range(len(state.machines)):
            machine = state.machines[number]
            if machine.tasks:
                need += units_needed(machine.fixed, machine.scalable, middle, control.units)
        low, high = (middle, high) if need > control.units else (low, middle)
    return high
