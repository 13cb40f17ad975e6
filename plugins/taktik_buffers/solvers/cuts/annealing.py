"""Annealing over markings that keep the period, for graphs whose proof is far off."""

import math
import statistics
from collections.abc import Sequence

import numpy as np

import taktik
from taktik_buffers.data import ProblemData
from taktik_buffers.model import Buffers
from taktik_buffers.solvers.cuts.kernel import tighten
from taktik_buffers.solvers.cuts.simulator import Simulator
from taktik_buffers.solvers.cuts.state import AMPLE, ON_CYCLE, WORK, State, new_state
from taktik_engines.arrays import Floats, Ints
from taktik_engines.kernels import kernel, step
from taktik_engines.randomness import RandomState, below, random_state, uniform

_MOST_RAISED = 6
_WORK_PER_SLICE = 100_000
# Temperatures, as shares of the median price of a unit.
_HOT, _COLD = 0.6, 0.15
_LATEST_START = 2**60


class Annealer:
    """Cools again and again, each time from the best sizing of any solver and for twice as long."""

    def __init__(self, data: ProblemData, run: taktik.Run, floor: Sequence[int], worker: int) -> None:
        self._data, self._run = data, run
        self._simulator = Simulator(data, run)
        self._floor = np.array(floor, dtype=np.int64)
        self._chosen = np.array(data.chosen, dtype=np.int64)
        usual = statistics.median_low([data.price[place] for place in data.chosen if data.price[place]] or [1])
        self._price = np.array([price / usual for price in data.price])
        self._random = random_state(run.seed, worker)
        self._raised = np.zeros(2 * _MOST_RAISED, dtype=np.int64)
        self._slices = self._slice = 2 + len(data.chosen) // 100
        self._lowest = math.inf

    def advance(self) -> None:
        simulator, run = self._simulator, self._run
        if self._slice == self._slices or simulator.state.start.max() > _LATEST_START:
            self._slice, self._slices = 0, 2 * self._slices
            simulator.load(self._data.encode(run.best))
        self._slice += 1
        temperature = _HOT * (_COLD / _HOT) ** (self._slice / self._slices) if self._slice < self._slices else 0.0
        anneal(simulator.state, self._chosen, self._floor, self._price, temperature, self._raised, self._random)
        cost = float(self._price[self._chosen] @ simulator.marking[self._chosen])
        if cost < self._lowest and simulator.marking[self._chosen].max() < AMPLE:
            self._lowest = cost
            self._data.offer(run, simulator.marking.tolist())


def warm_up() -> None:
    actors = [{"name": name, "duration": 1} for name in "AB"]
    channel = {"name": "AB", "from": "A", "to": "B", "produce": 1, "consume": 1}
    state = new_state(ProblemData(Buffers.parse({"actors": actors, "channels": [channel]})))
    tighten(state, 0, 0, True)
    zeros = np.zeros(2 * _MOST_RAISED, dtype=np.int64)
    anneal(state, zeros, zeros, np.zeros(2), 0.0, zeros, random_state(0))


@kernel
def anneal(
    state: State,
    chosen: Ints,
    floor: Ints,
    price: Floats,
    temperature: float,
    raised: Ints,
    random: RandomState,
) -> None:
    """Make moves for a slice. It is measured in work and not in time, so that a seed repeats."""
    end = state.counts[WORK] + _WORK_PER_SLICE
    while state.counts[WORK] < end:
        state.counts[WORK] += 1
        place = chosen[below(random, len(chosen))]
        if floor[place] < state.marking[place] < AMPLE:
            budget = price[place] - temperature * math.log(1 - uniform(random))
            _trade(state, place, price, budget, raised, random)


@step
def _trade(state: State, place: int, price: Floats, budget: float, raised: Ints, random: RandomState) -> None:
    """Take a unit out of the place, and break each slow cycle at another place while the budget lasts."""
    count, keep = 0, np.bool_(True)  # a literal would compile `tighten` a second time
    while tighten(state, place, state.marking[place] - 1, keep):
        others = state.counts[ON_CYCLE] - 1
        other = state.cycle[below(random, others)]
        other = state.cycle[others] if other == place else other
        budget -= price[other] * state.relief[other]
        if other == place or budget < 0 or count == _MOST_RAISED:
            for index in range(count):
                state.marking[raised[2 * index]] -= raised[2 * index + 1]
            return
        raised[2 * count], raised[2 * count + 1] = other, state.relief[other]
        state.marking[other] += state.relief[other]
        count += 1
