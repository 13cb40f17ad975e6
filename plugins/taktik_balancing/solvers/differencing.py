"""Merge the two most uneven partial packings so that their differences cancel (Karmarkar and Karp, 1982)."""

import heapq
from collections import Counter
from collections.abc import Iterator
from operator import itemgetter

import taktik
from taktik_balancing.data import ProblemData, data_of
from taktik_balancing.model import Balancing

_MOST_SINGLE_PIECES = 50_000
_MOST_BUNDLES = 1_000_000
_QUICK_WORK = 2_000_000

Bundle = tuple[int, int]
"""A kind, and how many of its pieces stay together."""
Share = tuple[int, list[Bundle]]
"""A load and what makes it up. A partial packing is a list of shares, the lightest first."""


class Differencing(taktik.Solver):
    """Merge the two most uneven partial packings, heaviest machine with lightest, until one is left.

    Beyond 50,000 pieces, most of a large count moves in one bundle a machine.
    """

    name = "differencing"
    problem = "balancing"
    method = "heuristic"
    citation = "Karmarkar and Karp (1982), The differencing method of set partitioning, report UCB/CSD 82/113"

    def declines(self, instance: Balancing) -> str | None:
        data = data_of(instance)
        bundles = sum(min(count, 4 * data.machines) for count in data.counts)
        if bundles > _MOST_BUNDLES:
            return f"the items make up to {bundles:,} pieces and bundles, and it takes {_MOST_BUNDLES:,}"
        return None

    def role(self, instance: Balancing) -> taktik.Role | None:
        data = data_of(instance)
        quick = data.pieces <= _MOST_SINGLE_PIECES and data.pieces * data.machines <= _QUICK_WORK
        return taktik.Role("start", priority=80) if quick else None

    def solve(self, instance: Balancing, options: taktik.Options, run: taktik.Run) -> None:
        data = data_of(instance)
        queue: list[tuple[int, int, list[Share]]] = []
        for number, (kind, count) in enumerate(_bundles(data)):
            if number % 4096 == 4095 and run.should_stop():
                return
            load = data.sizes[kind] * count
            heapq.heappush(queue, (-load, number, [(load, [(kind, count)])]))
        while len(queue) > 1:
            if len(queue) % 64 == 0 and run.should_stop():
                return
            (_, number, first), (_, _, second) = heapq.heappop(queue), heapq.heappop(queue)
            merged = _merged(first, second, data.machines)
            lightest = merged[0][0] if len(merged) == data.machines else 0
            heapq.heappush(queue, (lightest - merged[-1][0], number, merged))
        shares = queue[0][2] if queue else []
        run.offer(data.decode([_contents(bundles) for _, bundles in shares]))


def _bundles(data: ProblemData) -> Iterator[Bundle]:
    for kind, count in enumerate(data.counts):
        if data.pieces > _MOST_SINGLE_PIECES and count > 4 * data.machines:
            bulk = count // data.machines - 2
            yield from [(kind, bulk)] * data.machines
            count -= bulk * data.machines
        yield from [(kind, 1)] * count


def _merged(first: list[Share], second: list[Share], machines: int) -> list[Share]:
    """The heaviest shares of each meet the empty machines of the other; the rest pair off in opposite order."""
    paired = max(0, len(first) + len(second) - machines)
    shares = first[paired:] + second[paired:]
    for (load, bundles), (other_load, others) in zip(first[:paired], reversed(second[:paired]), strict=True):
        longer, shorter = (bundles, others) if len(bundles) >= len(others) else (others, bundles)
        longer += shorter
        shares.append((load + other_load, longer))
    return sorted(shares, key=itemgetter(0))


def _contents(bundles: list[Bundle]) -> dict[int, int]:
    contents: Counter[int] = Counter()
    for kind, count in bundles:
        contents[kind] += count
    return contents
