"""Builds a worker's state."""

import numpy as np

from taktik_allocation.bounds import estimates_of, prices_of, task_costs
from taktik_allocation.model import Allocation
from taktik_allocation.plant import MARGIN, plant_of
from taktik_allocation.solvers.search.annealing import LEAST_UNIT_PRICE
from taktik_allocation.solvers.search.chains import LONGEST_CHAIN
from taktik_allocation.solvers.search.state import CONTROL, MACHINE, State
from taktik_allocation.split import Ints
from taktik_engines.randomness import random_state

# With more tasks a machine than this, temperatures and penalties are scaled down.
_CROWD = 8
# A machine that is nearly late pays more for a unit than its time alone is worth.
_MARKUP = 1.5


def new_state(instance: Allocation, start: Ints, seed: int, worker: int) -> State:
    plant, prices, estimates = plant_of(instance), prices_of(instance), estimates_of(instance)
    scale = plant.makespan(start)
    fixed, scalable = plant.in_multiples_of(scale)
    costs, _ = task_costs(plant, prices.machine, prices.unit)
    machines = np.zeros(plant.machines, MACHINE)
    machines["price"] = estimates.time_prices
    control = np.zeros(1, CONTROL)
    control["units"] = plant.units
    control["unit_price"] = max(LEAST_UNIT_PRICE, _MARKUP * estimates.unit_worth / scale)
    control["best"], control["target"] = 1, 1 - MARGIN
    control["task_cost"] = estimates.task_costs.mean() / scale
    control["grain"] = min(1, _CROWD * plant.most_busy / plant.tasks)
    return State(
        fixed=fixed,
        scalable=scalable,
        choices=costs.argsort(axis=1).astype(np.int32),
        choice_count=plant.able.sum(axis=1),
        least_cost=estimates.task_costs / scale,
        machine_of=start.copy(),
        best_machine_of=start.copy(),
        members=np.zeros((plant.machines, plant.tasks), np.int32),
        position=np.zeros(plant.tasks, np.int64),
        machines=machines,
        control=control,
        chain_tasks=np.zeros(LONGEST_CHAIN + 2, np.int64),
        chain_machines=np.zeros(LONGEST_CHAIN + 2, np.int64),
        random=random_state(seed, worker),
    )
