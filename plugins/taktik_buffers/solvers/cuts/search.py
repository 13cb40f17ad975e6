"""The rounds of `cuts`: the master chooses a marking, and the simulator mends it and says why."""

import random
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from itertools import count

import taktik
from taktik_buffers.net import Net
from taktik_buffers.solvers.cuts.annealing import Annealer
from taktik_buffers.solvers.cuts.kernel import AMPLE
from taktik_buffers.solvers.cuts.master import Master
from taktik_buffers.solvers.cuts.simulator import Simulator, Stopped
from taktik_engines.kernels import compiling_for
from taktik_engines.mip import Values

# Up to this many firings and places, the first rounds are quicker without a compile.
_TINY = 60
_ROUNDS_BEFORE_ANNEALING = 15
# From this many chosen places on, it pays to anneal at once and to gather cuts with the LP.
_LARGE = 60
_LEAST_PROGRESS = 0.002
_SLICES_PER_CAPPED_ROUND = 4


class Search:
    def __init__(self, net: Net, run: taktik.Run, rounds: int | None) -> None:
        self._net, self._run, self._rounds = net, run, rounds
        self._simulator = Simulator(net, run, compiled=sum(net.repetitions) + len(net.source) > _TINY)
        self._random = random.Random(run.seed)
        self._floor = list(net.floor)
        self._is_large = len(net.chosen) > _LARGE
        self._annealer: Annealer | None = None
        self._helpers: list[threading.Thread] = []
        self._errors: list[BaseException] = []
        self._ended = threading.Event()

    def solve(self) -> None:
        try:
            with suppress(Stopped), compiling_for(self._run):
                self._alternate()
        finally:
            self._ended.set()
            for helper in self._helpers:
                helper.join()
        if self._errors:
            raise self._errors[0]

    def _alternate(self) -> None:
        net, run = self._net, self._run
        totals, least = self._raise_floors()
        master = Master(net, self._floor, totals)
        if run.best is not None:
            self._simulator.load(net.marking_of(run.best))
        if self._is_large:
            self._trim()
            self._anneal(0.0)
        self._mend(least, master)
        relaxed, last_bound, gap = self._is_large, 0.0, 0.02 * self._is_large
        for number in count() if self._rounds is None else range(self._rounds):
            began, known = time.monotonic(), dict(master.rows)
            found: list[Values] = []
            outcome = master.solve(run, relaxed, gap, self._simulator.marking.tolist(), found.append)
            run.count_iterations(1)
            if outcome.status != "optimal" or run.should_stop():
                return
            roundings = (0.99, 0.5, self._random.uniform(0.1, 0.9)) if relaxed else (0.5,)
            markings = [tuple(master.marking(values, rounding)) for values in found[:-5:-1] for rounding in roundings]
            for marking in dict.fromkeys(markings):
                self._mend(marking, master)
            if relaxed:
                relaxed, last_bound = outcome.bound > last_bound * (1 + _LEAST_PROGRESS), outcome.bound
            elif master.rows == known:
                if not gap:
                    return
                gap = 0.0
            if self._is_large or number >= _ROUNDS_BEFORE_ANNEALING:
                self._anneal(time.monotonic() - began)

    def _raise_floors(self) -> tuple[list[int], list[int]]:
        """Find what each channel needs with all others ample, and return these totals and a marking of them."""
        net, simulator = self._net, self._simulator
        totals = list(net.least_total)
        for channel, total in enumerate(totals):
            tokens, space = 2 * channel, 2 * channel + 1
            if not net.is_given[tokens]:  # between two actors alone, every split of a total leads to every other
                simulator.lower(tokens, 0)
                simulator.lower(space, total)
                totals[channel] = int(simulator.marking[space])
                simulator.marking[[tokens, space]] = AMPLE
        simulator.load([least if is_given else AMPLE for least, is_given in zip(net.floor, net.is_given, strict=True)])
        least = list(self._floor)
        for space in range(1, len(least), 2):
            if net.is_given[space - 1]:
                simulator.lower(space, self._floor[space])
                least[space] = self._floor[space] = int(simulator.marking[space])
                simulator.marking[space] = AMPLE
            else:
                least[space] = totals[space // 2]
        self._run.raise_bound(net.cost(least))
        return totals, least

    def _mend(self, wanted: Sequence[int], master: Master) -> None:
        """Move towards the wanted marking, with a cut for each place that cannot get there."""
        simulator, places = self._simulator, self._shuffled()
        for place in places:
            simulator.marking[place] = max(simulator.marking[place], wanted[place])
        for place in places:
            if not simulator.lower(place, wanted[place]):
                master.add(simulator.cut(place))
        self._trim()

    def _trim(self) -> None:
        for place in self._shuffled():
            self._simulator.lower(place, self._floor[place])
        self._net.offer(self._run, self._simulator.marking.tolist())

    def _shuffled(self) -> list[int]:
        """The chosen places, the dear ones tending to come first."""
        return sorted(self._net.chosen, key=lambda place: -self._net.price[place] * self._random.random())

    def _anneal(self, seconds: float) -> None:
        """Keep the other workers annealing; a lone worker gives it as long as its last round took."""
        run = self._run
        if run.should_stop() or run.best is None:
            return
        self._simulator.compile()
        while len(self._helpers) + 1 < run.workers:
            self._helpers.append(threading.Thread(target=self._assist, args=(len(self._helpers) + 1,), daemon=True))
            self._helpers[-1].start()
        if not self._helpers:
            self._annealer = self._annealer or Annealer(self._net, run, self._floor, 0)
            until = run.seconds_left - seconds
            for done in count(1):
                self._annealer.advance()
                enough = run.seconds_left <= until if self._rounds is None else done == _SLICES_PER_CAPPED_ROUND
                if enough or run.should_stop():
                    return

    def _assist(self, worker: int) -> None:
        try:
            with suppress(Stopped), compiling_for(self._run):
                annealer = Annealer(self._net, self._run, self._floor, worker)
                while not self._ended.is_set() and not self._run.should_stop():
                    annealer.advance()
        except BaseException as error:
            self._errors.append(error)
