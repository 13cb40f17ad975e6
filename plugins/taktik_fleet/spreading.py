"""Spreads a packing over the periods. That is a balancing instance, which a solver from the registry takes."""

from collections import Counter
from collections.abc import Callable

import taktik
from taktik_fleet.data import Packing, data_of, volume
from taktik_fleet.model import Fleet
from taktik_fleet.volume import least_packing

PACKER = "A solver of the balancing problem, which spreads the teams over the periods."


def spread(
    instance: Fleet,
    packing: Packing,
    run: taktik.Run,
    packer: str,
    seconds: float | None = None,
    block: Callable[[int], int] = lambda size: 1,
) -> bool:
    """Offer the packer's roster; False if it finds none. Teams stay together in blocks of `block(size)`."""
    blocks = [
        (number, size, length, count)
        for number, teams in enumerate(packing)
        for size, total in teams.items()
        for length, count in ((block(size), total // block(size)), (total % block(size), 1))
        if length and count
    ]
    items = [{"name": str(at), "size": size * length, "count": n} for at, (_, size, length, n) in enumerate(blocks)]
    boxes = taktik.read({"problem": "balancing", "machines": instance.periods, "items": items})
    result = run.delegate(boxes, packer, seconds=seconds)
    if result.solution is None:
        return False
    if run.best_objective is not None and (result.objective or 0) >= run.best_objective:
        return True
    counts: Counter[tuple[int, int, int]] = Counter()
    for placement in result.solution.placements:
        number, size, length, _ = blocks[int(placement.item)]
        counts[placement.machine - 1, number, size] += length * placement.count
    run.offer(data_of(instance).decode(counts))
    return True


def bounding_packing(instance: Fleet, run: taktik.Run) -> Packing | None:
    """The packing of least volume, whose bound the run is told. None on a stop."""
    packing = least_packing(instance, run.should_stop)
    if packing is not None:
        run.raise_bound(-(-sum(map(volume, packing)) // instance.periods))
    return packing


def ensure_start(instance: Fleet, run: taktik.Run) -> bool:
    """See that the run has a roster within one team of its bound. False if a stop leaves it with none."""
    packing = bounding_packing(instance, run)
    if packing is not None:
        largest = max((size for teams in packing for size in teams), default=0)
        if run.best_objective is None or run.best_objective > (run.bound or 0) + largest:
            spread(instance, packing, run, "multifit")
    return run.best is not None
