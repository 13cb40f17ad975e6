"""The pattern model: how many machines get each filling. The sizes are not in it, so any number of digits is safe."""

from bisect import bisect_left
from itertools import accumulate
from operator import mul, neg

import taktik
from taktik_balancing.bounds import known_bound
from taktik_balancing.data import Packing, ProblemData, data_of
from taktik_balancing.first_fit import ample_capacity
from taktik_balancing.model import Balancing

_MOST_KINDS = 500
_MOST_PIECES_A_MACHINE = 1000
_MOST_PATTERNS = 20_000
_MOST_STEPS = 150_000


@taktik.per_instance
def are_few(instance: Balancing) -> bool:
    data = data_of(instance)
    return fillings(data, ample_capacity(data)) is not None


def solve(instance: Balancing, run: taktik.Run) -> bool:
    """Bisect over the capacity. False if that ends for too many patterns, or for numerical trouble."""
    data = data_of(instance)
    crowded: int | None = None
    while not run.should_stop():
        low, high = known_bound(instance, run), data.ticks(run.best_objective or 0)
        if low >= high:
            break
        # A lower capacity leaves less to waste, so it has fewer patterns.
        high = high if crowded is None else min(high, crowded)
        if low >= high:
            return False
        capacity = (low + high) // 2
        patterns = fillings(data, capacity)
        if patterns is None and crowded is not None:
            return False
        if patterns is None:
            crowded = capacity
        elif not _decide(data, capacity, patterns, run):
            return False
    return True


def fillings(data: ProblemData, capacity: int) -> Packing | None:
    """Every filling to which no piece can be added, and whose waste the machines can afford. None if too many."""
    sizes, counts = data.sizes, data.counts
    if len(sizes) > _MOST_KINDS or data.pieces > _MOST_PIECES_A_MACHINE * data.machines:
        return None
    tail = [*accumulate(map(mul, reversed(sizes), reversed(counts)), initial=0)][::-1]
    found: Packing = []
    steps = 0

    def extend(contents: dict[int, int], first: int, room: int, waste: int) -> bool:
        """`waste` is the most room that may be left: less than any piece that was passed over."""
        nonlocal steps
        for kind in range(bisect_left(sizes, -room, first, key=neg), len(sizes)):
            if room - tail[kind] > waste:
                return True
            for count in range(min(counts[kind], room // sizes[kind]), 0, -1):
                steps += 1
                rest = room - count * sizes[kind]
                allowed = waste if count == counts[kind] else min(waste, sizes[kind] - 1)
                if rest - tail[kind + 1] > allowed:
                    break
                if steps > _MOST_STEPS or not extend({**contents, kind: count}, kind + 1, rest, allowed):
                    return False
            waste = min(waste, sizes[kind] - 1)
        if room <= waste:
            found.append(contents)
        return len(found) <= _MOST_PATTERNS

    return found if extend({}, 0, capacity, data.machines * capacity - data.volume) else None


def _decide(data: ProblemData, capacity: int, patterns: Packing, run: taktik.Run) -> bool:
    """Offer a packing within the capacity, or raise the bound above it."""
    from taktik_engines.mip import Mip

    program = Mip()
    uses = [program.variable(0, data.machines, integer=True) for _ in patterns]
    supply: list[dict[int, float]] = [{} for _ in data.counts]
    for use, pattern in zip(uses, patterns, strict=True):
        for kind, count in pattern.items():
            supply[kind][use] = count
    for terms, count in zip(supply, data.counts, strict=True):
        program.at_least(terms, count)
    program.at_most(dict.fromkeys(uses, 1), data.machines)
    # HiGHS cannot be stopped during its presolve, which is slow on so many columns.
    outcome = program.solve(run, options={"presolve": "off"})
    if outcome.status == "infeasible":
        run.raise_bound((capacity + 1) * data.tick)
    elif outcome.values is not None:
        values = outcome.values
        run.offer(data.decode([patterns[use] for use in uses for _ in range(round(values[use]))]))
    return outcome.status == "infeasible" or outcome.values is not None
