"""First fit decreasing on counts, and the start that it gives to the solvers that improve a packing."""

from bisect import bisect_left
from collections.abc import Callable, Iterator

import taktik
from taktik_balancing.bounds import lower_bound
from taktik_balancing.data import Packing, ProblemData, data_of
from taktik_balancing.model import Balancing

_STEPS_BETWEEN_POLLS = 4096


def first_fit(data: ProblemData, capacity: int, should_stop: Callable[[], bool] = lambda: False) -> Packing | None:
    """Fill one machine after another with the largest pieces that fit. None if they overflow, or on a stop."""
    sizes, left, end = data.sizes, list(data.counts), len(data.sizes)
    negated = [-size for size in sizes]
    onward = list(range(end + 1))
    packing: Packing = []
    steps = 0

    def next_left(kind: int) -> int:
        while onward[kind] != kind:
            onward[kind] = onward[onward[kind]]
            kind = onward[kind]
        return kind

    while (kind := next_left(0)) < end:
        contents, room = {}, capacity
        while kind < end:
            steps += 1
            if steps % _STEPS_BETWEEN_POLLS == 0 and should_stop():
                return None
            contents[kind] = min(left[kind], room // sizes[kind])
            room -= contents[kind] * sizes[kind]
            kind = next_left(bisect_left(negated, -room, kind + 1))
        repeats = min(left[kind] // count for kind, count in contents.items())
        if len(packing) + repeats > data.machines:
            return None
        packing += [contents] * repeats
        for kind, count in contents.items():
            left[kind] -= count * repeats
            if not left[kind]:
                onward[kind] = kind + 1
    return packing


def ample_capacity(data: ProblemData) -> int:
    """A piece that fitted nowhere would find every machine above the mean load."""
    return data.volume // data.machines + data.largest


def tighter_fits(instance: Balancing, should_stop: Callable[[], bool]) -> Iterator[Packing]:
    """Multifit's bisection over the capacity. Each packing is better than the one before."""
    data = data_of(instance)
    low = lower_bound(instance)
    capacity = high = ample_capacity(data)
    while True:
        packing = first_fit(data, capacity, should_stop)
        if packing is None:
            low = capacity + 1
        else:
            high = data.peak(packing)
            yield packing
        if low >= high or should_stop():
            return
        capacity = (low + high) // 2


def starting_packing(instance: Balancing, run: taktik.Run) -> Packing | None:
    """The run's best, unless first fit is sure to beat it. None on a stop."""
    data = data_of(instance)
    if run.best_objective is None or data.ticks(run.best_objective) > ample_capacity(data):
        packing = None
        for packing in tighter_fits(instance, run.should_stop):
            data.offer(run, packing)
        if packing is not None and run.best_objective != data.objective(packing):
            run.offer(data.decode(packing))
    return None if run.should_stop() else data.encode(run.best)
