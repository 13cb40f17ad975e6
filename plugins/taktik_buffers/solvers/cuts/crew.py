"""Who anneals while the rounds go on."""

import threading
from collections.abc import Sequence
from contextlib import suppress
from itertools import count

import taktik
from taktik_buffers.net import Net
from taktik_buffers.solvers.cuts.annealing import Annealer
from taktik_buffers.solvers.cuts.simulator import Stopped
from taktik_engines.kernels import compiling_for

_SLICES_PER_CAPPED_ROUND = 4


class Crew:
    """Every worker but the first anneals all the time. A lone worker takes turns."""

    def __init__(self, net: Net, run: taktik.Run, floor: Sequence[int]) -> None:
        self._net, self._run, self._floor = net, run, floor
        self._own: Annealer | None = None
        self._threads: list[threading.Thread] = []
        self._errors: list[BaseException] = []
        self._dismissed = threading.Event()

    def anneal(self, seconds: float | None) -> None:
        """A lone worker anneals for these seconds, or for a fixed effort if there are none."""
        run = self._run
        if run.should_stop() or run.best is None:
            return
        while len(self._threads) + 1 < run.workers:
            self._threads.append(threading.Thread(target=self._assist, args=(len(self._threads) + 1,), daemon=True))
            self._threads[-1].start()
        if not self._threads:
            self._own = self._own or Annealer(self._net, run, self._floor, 0)
            began = run.seconds_left
            for done in count(1):
                self._own.advance()
                enough = done == _SLICES_PER_CAPPED_ROUND if seconds is None else began - run.seconds_left >= seconds
                if enough or run.should_stop():
                    return

    def dismiss(self) -> None:
        self._dismissed.set()
        for thread in self._threads:
            thread.join()
        if self._errors:
            raise self._errors[0]

    def _assist(self, worker: int) -> None:
        try:
            with suppress(Stopped), compiling_for(self._run):
                annealer = Annealer(self._net, self._run, self._floor, worker)
                while not self._dismissed.is_set() and not self._run.should_stop():
                    annealer.advance()
        except BaseException as error:
            self._errors.append(error)
