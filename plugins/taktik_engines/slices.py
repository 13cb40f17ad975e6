"""Runs a compiled search on one thread per worker, in slices short enough to be stopped between."""

import threading
import time
from collections.abc import Callable
from typing import Self

from taktik import Run
from taktik_engines.kernels import compiling_for

__all__ = ["Advance", "search_in_slices"]

Advance = Callable[[int], int]
"""Does at most that many iterations, offers what it found, and returns how many it did; 0 ends it."""

_SLICE_SECONDS = 0.015
_GREATEST_GROWTH = 4


class Helpers:
    """The threads of the workers from 1 on. Leaving the context waits for them, and raises their first error."""

    def __init__(self, run: Run, work: Callable[[int], None]) -> None:
        self.threads: list[threading.Thread] = []
        self.errors: list[BaseException] = []
        self.first_is_done = threading.Event()
        self._run, self._work = run, work

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        self.errors += [error] if error else []
        self.first_is_done.set()
        for thread in self.threads:
            thread.join()
        if self.errors:
            raise self.errors[0]

    def start(self) -> None:
        """Start a thread for each worker that the run has granted since the last call."""
        while len(self.threads) + 1 < self._run.workers:
            self.threads.append(threading.Thread(target=self._assist, args=(len(self.threads) + 1,), daemon=True))
            self.threads[-1].start()

    def _assist(self, index: int) -> None:
        try:
            with compiling_for(self._run):
                self._work(index)
        except BaseException as error:
            self.errors.append(error)


def search_in_slices(run: Run, new_worker: Callable[[int], Advance], iterations: int | None = None) -> None:
    """Advance `new_worker(0)`, `new_worker(1)` and so on until the run ends.

    It follows `run.workers` up and down. `iterations` caps each worker. Slices are sized by
    the clock, so for a seed to repeat, the search must not depend on where they are cut.
    """

    def work(index: int) -> None:
        advance = new_worker(index)
        size, left = 1, iterations
        while left != 0 and not helpers.errors and not run.should_stop():
            if index >= run.workers:
                if helpers.first_is_done.wait(_SLICE_SECONDS):
                    return
                continue
            began = time.perf_counter()
            done = advance(size if left is None else min(size, left))
            if not done:
                return
            run.count_iterations(done)
            left = None if left is None else max(0, left - done)
            fitting = done * _SLICE_SECONDS / max(time.perf_counter() - began, 1e-6)
            size = max(1, int(min(fitting, size * _GREATEST_GROWTH)))
            if index == 0:  # the others start after the first slice, so that only one thread compiles
                helpers.start()

    with Helpers(run, work) as helpers, compiling_for(run):
        work(0)
