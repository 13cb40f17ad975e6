"""Who anneals while the rounds go on."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import count

import taktik
from taktik_buffers.data import ProblemData
from taktik_buffers.solvers.cuts.annealing import Annealer
from taktik_buffers.solvers.cuts.simulator import Stopped
from taktik_engines.slices import Helpers

_SLICES_PER_CAPPED_ROUND = 4


class Annealers:
    """Every worker but the first anneals all the time. A lone worker takes turns."""

    def __init__(self, data: ProblemData, run: taktik.Run, floor: Sequence[int]) -> None:
        self._data, self._run, self._floor = data, run, floor
        self._own: Annealer | None = None
        self.helpers = Helpers(run, self._assist)

    def anneal(self, seconds: float | None) -> None:
        """A lone worker anneals for these seconds, or for a fixed effort if there are none."""
        run = self._run
        if run.should_stop() or run.best is None:
            return
        self.helpers.start()
        if not self.helpers.threads:
            self._own = self._own or Annealer(self._data, run, self._floor, 0)
            began = run.seconds_left
            for done in count(1):
                self._own.advance()
                enough = done == _SLICES_PER_CAPPED_ROUND if seconds is None else began - run.seconds_left >= seconds
                if enough or run.should_stop():
                    return

    def _assist(self, worker: int) -> None:
        with suppress(Stopped):
            annealer = Annealer(self._data, self._run, self._floor, worker)
            while not self.helpers.first_is_done.is_set() and not self._run.should_stop():
                annealer.advance()
