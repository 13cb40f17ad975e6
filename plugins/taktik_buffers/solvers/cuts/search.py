"""The rounds of `cuts`: the master chooses a marking, and the simulator repairs it and says why."""

import random
from collections.abc import Sequence
from contextlib import suppress
from itertools import count

import taktik
from taktik_buffers.data import ProblemData
from taktik_buffers.model import Sizing
from taktik_buffers.solvers.cuts.annealers import Annealers
from taktik_buffers.solvers.cuts.master import Master, Precision
from taktik_buffers.solvers.cuts.retiming import Retiming
from taktik_buffers.solvers.cuts.simulator import Simulator, Stopped
from taktik_buffers.solvers.cuts.state import AMPLE
from taktik_engines.kernels import compiling_for
from taktik_engines.mip import Values

# Up to this many firings and places, the first rounds are quicker without a compile.
_TINY = 60
_ROUNDS_BEFORE_ANNEALING = 15
# From this many chosen places on, it pays to anneal at once and to gather cuts with the LP.
_LARGE = 100
_MOST_RETIMED = 400
_LEAST_RELAXED_ROUNDS = 3
_LEAST_PROGRESS = 0.002
_SOLUTIONS_PER_ROUND = 4


class Search:
    def __init__(self, data: ProblemData, run: taktik.Run, rounds: int | None) -> None:
        self._data, self._run, self._rounds = data, run, rounds
        self._simulator = Simulator(data, run, compiled=sum(data.repetitions) + len(data.source) > _TINY)
        self._random = random.Random(run.seed)
        self._floor, self._totals = list(data.floor), list(data.least_total)
        self._is_large = len(data.chosen) > _LARGE
        self._retiming: Retiming | None = None
        self._annealers = Annealers(data, run, self._floor)

    def solve(self, start: Sizing | None) -> None:
        with self._annealers.helpers, suppress(Stopped), compiling_for(self._run):
            self._find_first(start)
            self._alternate(self._new_master())

    def _find_first(self, start: Sizing | None) -> None:
        data, run, simulator = self._data, self._run, self._simulator
        self._size_pairs()
        if start is None or not self._is_large:
            simulator.load([low if given else AMPLE for low, given in zip(data.floor, data.is_given, strict=True)])
        if not self._is_large:
            self._raise_floors()
        run.raise_bound(data.objective(self._least()))
        places = self._shuffled()
        if not any(data.is_given):  # the paper's marking has slack everywhere, so it is trimmed quickly and well
            simulator.load([produce + consume - 1 for produce, consume in zip(data.produce, data.consume, strict=True)])
        elif start is not None:
            simulator.load(data.encode(start))
        else:
            places = [place for place in simulator.downstream if not data.is_given[place]]
        self._trim(places, at_once=True)
        if self._is_large:
            self._annealers.anneal(None)

    def _size_pairs(self) -> None:
        """Find what each free channel needs between its two actors alone, where one split leads to every other."""
        simulator = self._simulator
        for tokens in range(0, len(self._floor), 2):
            if not self._data.is_given[tokens] and not self._data.ends[tokens].has_phases:
                simulator.lower(tokens, 0)
                simulator.lower(tokens + 1, self._totals[tokens // 2])
                self._totals[tokens // 2] = int(simulator.marking[tokens + 1])
                simulator.marking[[tokens, tokens + 1]] = AMPLE

    def _raise_floors(self) -> None:
        """Find the space that each channel with given tokens needs, with all others ample."""
        simulator = self._simulator
        for space in range(1, len(self._floor), 2):
            if self._data.is_given[space - 1]:
                simulator.lower(space, self._floor[space])
                self._floor[space] = int(simulator.marking[space])
                simulator.marking[space] = AMPLE

    def _least(self) -> list[int]:
        least = list(self._floor)
        for channel, total in enumerate(self._totals):
            least[2 * channel + 1] = max(least[2 * channel + 1], total - least[2 * channel])
        return least

    def _new_master(self) -> Master:
        data, simulator = self._data, self._simulator
        is_free = not any(data.is_given) and max(data.phases) == 1
        if is_free and all(data.price) and len(data.chosen) <= _MOST_RETIMED:
            retiming, known = Retiming(data), simulator.marking.tolist()
            floor = retiming.floors(self._totals, known)
            if simulator.allow_debts(floor):
                self._retiming, self._floor = retiming, floor
                simulator.load(retiming.normal(known))
        return Master(data, self._floor, self._retiming.ceiling if self._retiming else {}, self._totals)

    def _alternate(self, master: Master) -> None:
        run = self._run
        self._repair(self._least(), master)
        precision: Precision = "relaxed" if self._is_large else "integer"
        last_bound = run.bound or 0
        for number in count() if self._rounds is None else range(self._rounds):
            if run.should_stop():
                return
            began, known = run.seconds_left, dict(master.rows)
            found: list[Values] = []
            master.solve(run, precision, self._incumbent(), found.append)
            run.count_iterations(1)
            if run.should_stop():
                return
            roundings = (0.99, 0.5, self._random.uniform(0.1, 0.9)) if precision == "relaxed" else (0.5,)
            latest = found[::-1][:_SOLUTIONS_PER_ROUND]
            for marking in dict.fromkeys(tuple(master.marking(one, share)) for one in latest for share in roundings):
                self._repair(marking, master)
            if precision == "relaxed":
                gap = (run.best_objective or 0) - master.bound
                if number >= _LEAST_RELAXED_ROUNDS and master.bound - last_bound <= gap * _LEAST_PROGRESS:
                    precision = "integer"
                last_bound = master.bound
            elif master.rows == known:  # no sizing is cheaper, unless floating point has hidden it
                if precision == "exact":
                    return
                precision = "exact"
            else:
                precision = "integer"
            if self._is_large or number >= _ROUNDS_BEFORE_ANNEALING:
                self._simulator.compile()
                self._annealers.anneal(began - run.seconds_left if self._rounds is None else None)

    def _incumbent(self) -> list[int]:
        run = self._run
        marking = self._simulator.marking.tolist() if run.best is None else self._data.encode(run.best)
        return self._retiming.normal(marking) if self._retiming else marking

    def _repair(self, wanted: Sequence[int], master: Master) -> None:
        """Move towards the wanted marking, with a cut for each place that cannot get there."""
        simulator, places = self._simulator, self._shuffled()
        for place in places:
            simulator.marking[place] = max(simulator.marking[place], wanted[place])
        for place in places:
            if not simulator.lower(place, wanted[place]):
                master.add(simulator.cut(place))
        self._trim(self._shuffled())

    def _trim(self, places: Sequence[int], at_once: bool = False) -> None:
        simulator = self._simulator
        for place in places:
            simulator.lower(
                place, max(self._floor[place], self._totals[place // 2] - int(simulator.marking[place ^ 1]))
            )
        playable = self._retiming.playable(simulator.state) if self._retiming else simulator.marking.tolist()
        self._data.offer(self._run, playable, at_once)

    def _shuffled(self) -> list[int]:
        """The chosen places, the dear ones tending to come first."""
        return sorted(self._data.chosen, key=lambda place: -self._data.price[place] * self._random.random())
