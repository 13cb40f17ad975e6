"""Give each piece, the largest first, to the machine with the least load (Graham, 1969)."""

import heapq

import taktik
from taktik.fields import MOST_RECORDS
from taktik_balancing.data import Packing, ProblemData, data_of
from taktik_balancing.model import Balancing

_QUICK_PLACEMENTS = 50_000


class Lpt(taktik.Solver):
    """Give the largest piece to the least loaded machine, and repeat."""

    name = "lpt"
    problem = "balancing"
    method = "approximation"
    ratio = 4 / 3
    label = "LPT-first"
    citation = "Graham (1969), Bounds on multiprocessing timing anomalies, SIAM Journal on Applied Mathematics 17(2)"

    def declines(self, instance: Balancing) -> str | None:
        if (placements := _placements(data_of(instance))) > MOST_RECORDS:
            return (
                f"it spreads each count over all machines: up to {placements:,} placements, of {MOST_RECORDS:,} allowed"
            )
        return None

    def role(self, instance: Balancing) -> taktik.Role | None:
        # With large counts it would put every item on every machine, where multifit keeps them together.
        is_scattered = _placements(data_of(instance)) > len(instance.items) + _QUICK_PLACEMENTS
        return None if is_scattered else taktik.Role("start", priority=100)

    def solve(self, instance: Balancing, options: taktik.Options, run: taktik.Run) -> None:
        data = data_of(instance)
        packing: Packing = [{} for _ in range(data.machines)]
        loads = [(0, machine) for machine in range(data.machines)]
        for kind, (size, count) in enumerate(zip(data.sizes, data.counts, strict=True)):
            if (count > 16 or kind % 1024 == 1023) and run.should_stop():
                return
            if count > data.machines:
                for at, share in enumerate(_levelling_shares([load for load, _ in loads], size, count)):
                    if share:
                        load, machine = loads[at]
                        loads[at] = load + share * size, machine
                        packing[machine][kind] = share
                        count -= share
                heapq.heapify(loads)
            for _ in range(count):
                load, machine = loads[0]
                heapq.heapreplace(loads, (load + size, machine))
                packing[machine][kind] = packing[machine].get(kind, 0) + 1
        run.offer(data.decode(packing))


def _levelling_shares(loads: list[int], size: int, count: int) -> list[int]:
    """What each machine would get one by one, until fewer pieces are left than there are machines."""
    heights = [load // size for load in loads]
    total = level = 0
    for flooded, height in enumerate(sorted(heights), 1):
        total += height
        if height * flooded - total > count:
            break
        level = (count + total) // flooded
    return [max(0, level - height) for height in heights]


def _placements(data: ProblemData) -> int:
    return sum(min(count, data.machines) for count in data.counts)
