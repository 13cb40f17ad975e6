"""Runs a compiled search on a thread a worker, in slices short enough to be stopped between."""

import threading
import time
from collections.abc import Callable

from taktik import Run
from taktik_engines.kernels import compiling_for

__all__ = ["Advance", "search_in_slices"]

Advance = Callable[[int], int]
"""Does at most that many iterations, offers what it found, and returns how many it did; 0 ends it."""

_SLICE_SECONDS = 0.015
_GREATEST_GROWTH = 4


def search_in_slices(run: Run, new_worker: Callable[[int], Advance], iterations: int | None = None) -> None:
    """Advance `new_worker(0)`, `new_worker(1)` and so on until the run ends.

    It follows `run.workers` up and down. `iterations` caps each worker. Slices are sized by
    the clock, so for a seed to repeat, the search must not depend on where they are cut.
    """
    errors: list[BaseException] = []
    helpers: list[threading.Thread] = []
    first_done = threading.Event()

    def work(index: int) -> None:
        with compiling_for(run):
            advance = new_worker(index)
            size, left = 1, iterations
            while left != 0 and not errors and not run.should_stop():
                if index >= run.workers:
                    if first_done.wait(_SLICE_SECONDS):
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
                # The others start after the first slice, so that only one thread compiles.
                while index == 0 and len(helpers) + 1 < run.workers:
                    helpers.append(threading.Thread(target=assist, args=(len(helpers) + 1,), daemon=True))
                    helpers[-1].start()

    def assist(index: int) -> None:
        try:
            work(index)
        except BaseException as error:
            errors.append(error)

    try:
        work(0)
    except BaseException as error:
        errors.append(error)
    first_done.set()
    for helper in helpers:
        helper.join()
    if errors:
        raise errors[0]
