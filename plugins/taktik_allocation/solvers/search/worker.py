"""One thread of the search, and the state that it starts from."""

from collections.abc import Callable

import numpy as np

from taktik_allocation.bounds import estimates_of, prices_of, task_costs
from taktik_allocation.data import MARGIN, data_of
from taktik_allocation.model import Allocation
from taktik_allocation.solvers.search.kernel import LEAST_UNIT_PRICE, anneal
from taktik_allocation.solvers.search.moves import LONGEST_CHAIN
from taktik_allocation.solvers.search.state import CONTROL, MACHINE, State
from taktik_engines.arrays import Ints
from taktik_engines.randomness import RandomState
from taktik_engines.search import Team, Worker

# With more tasks a machine than this, temperatures and penalties are scaled down.
_CROWD = 8
# A machine that is nearly late pays more for a unit than its time alone is worth.
_MARKUP = 1.5


class Annealer(Worker[Ints]):
    def __init__(self, instance: Allocation, team: Team[Ints], index: int) -> None:
        super().__init__(team, index)
        team.adopt_outside()  # it may join late, when a better plan is known
        start = team.best if team.objective else team.start
        self._scale = data_of(instance).objective(start)
        self._state = new_state(instance, start, self.random)

    def advance(self, iterations: int) -> int:
        anneal(self._state, iterations)
        return iterations

    def best_objective(self) -> float:
        return float(self._state.control["best"].item() * self._scale)

    def copy_best(self) -> Callable[[], Ints]:
        best = self._state.best_machine_of.copy()
        return lambda: best


def new_state(instance: Allocation, start: Ints, random: RandomState) -> State:
    data, prices, estimates = data_of(instance), prices_of(instance), estimates_of(instance)
    scale = data.objective(start)
    fixed, scalable = data.in_multiples_of(scale)
    costs, _ = task_costs(data, prices.machine, prices.unit)
    machines = np.zeros(data.machines, MACHINE)
    machines["price"] = estimates.time_prices
    control = np.zeros(1, CONTROL)
    control["units"] = data.units
    control["unit_price"] = max(LEAST_UNIT_PRICE, _MARKUP * estimates.unit_worth / scale)
    control["best"], control["target"] = 1, 1 - MARGIN
    control["task_cost"] = estimates.task_costs.mean() / scale
    control["fineness"] = min(1, _CROWD * data.most_busy / data.tasks)
    return State(
        fixed=fixed,
        scalable=scalable,
        choices=costs.argsort(axis=1).astype(np.int32),
        choice_count=data.able.sum(axis=1),
        least_cost=estimates.task_costs / scale,
        machine_of=start.copy(),
        best_machine_of=start.copy(),
        members=np.zeros((data.machines, data.tasks), np.int32),
        position=np.zeros(data.tasks, np.int64),
        machines=machines,
        control=control,
        chain_tasks=np.zeros(LONGEST_CHAIN + 2, np.int64),
        chain_machines=np.zeros(LONGEST_CHAIN + 2, np.int64),
        random=random,
    )
