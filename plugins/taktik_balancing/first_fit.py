"""First fit decreasing on counts, and the start that it gives to the solvers that improve a packing."""

from bisect import bisect_left
from collections.abc import Callable

import taktik
from taktik_balancing.stock import Packing, Stock

_STEPS_BETWEEN_POLLS = 4096


def first_fit(stock: Stock, capacity: int, should_stop: Callable[[], bool] = lambda: False) -> Packing | None:
    """Fill one machine after another with the largest pieces that fit. None if they overflow, or on a stop."""
    sizes, left, end = stock.sizes, list(stock.counts), len(stock.sizes)
    negated = [-size for size in sizes]
    onward = list(range(end + 1))
    packing: Packing = []
    steps = 0

    def in_stock(kind: int) -> int:
        while onward[kind] != kind:
            onward[kind] = onward[onward[kind]]
            kind = onward[kind]
        return kind

    while (kind := in_stock(0)) < end:
        contents, room = {}, capacity
        while kind < end:
            steps += 1
            if steps % _STEPS_BETWEEN_POLLS == 0 and should_stop():
                return None
            contents[kind] = min(left[kind], room // sizes[kind])
            room -= contents[kind] * sizes[kind]
            kind = in_stock(bisect_left(negated, -room, kind + 1))
        repeats = min(left[kind] // count for kind, count in contents.items())
        if len(packing) + repeats > stock.machines:
            return None
        packing += [contents] * repeats
        for kind, count in contents.items():
            left[kind] -= count * repeats
            if not left[kind]:
                onward[kind] = kind + 1
    return packing


def ample_capacity(stock: Stock) -> int:
    """A piece that fitted nowhere would find every machine above the mean load."""
    return stock.volume // stock.machines + stock.largest


def starting_packing(stock: Stock, run: taktik.Run) -> Packing | None:
    """The run's best, unless first fit is sure to beat it. None on a stop."""
    best = run.best_objective
    if best is not None and stock.ticks(best) <= ample_capacity(stock):
        return stock.packing(run.best)
    packing = first_fit(stock, ample_capacity(stock), run.should_stop)
    if packing is not None:
        run.offer(stock.distribution(packing))
    return packing
