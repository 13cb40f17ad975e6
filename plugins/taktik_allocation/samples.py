"""What the conformance kit needs: tiny instances, their optimum by enumeration, and hard ones."""

import math
import random
from collections.abc import Iterator
from itertools import product
from typing import Any

from taktik.fields import LARGEST_AMOUNT, by_machine
from taktik.ties import ties_up_to
from taktik_allocation.generate import GeneratorOptions, generate
from taktik_allocation.model import MOST_UNITS, Allocation

_RANDOM_UNITS = (1, 2, 2, 3, 3, 4, 5, 7, 12, 40, 100, 6)


def tiny_instances(seed: int) -> Iterator[Allocation]:
    def instance(units: int, machines: list[str], *tasks: tuple[str, Any, Any]) -> Allocation:
        records = [{"name": name, "fixed": fixed, "scalable": scalable} for name, fixed, scalable in tasks]
        return Allocation.parse({"units": units, "machines": machines, "tasks": records})

    yield instance(1, [])
    yield instance(3, ["A"], ("only", 1, 6))
    yield instance(2, ["A", "B"], ("nothing", 0, 0), ("less", {"B": 0}, {"B": 0}))
    yield instance(5, ["x+", "x-", "idle"], *((name, 0, 0.6) for name in ("007", "7", "Größe")))
    yield instance(4, ["A", "B"], ("huge", {"A": 1e15, "B": 1e-3}, 1e-3), ("small", 1e-4, {"A": 1e-2, "B": 1e12}))
    yield instance(1, ["A", "B"], ("here", {"A": 1}, {"A": 1}), ("there", {"B": 1}, {"B": 1}))
    pairs = [dict.fromkeys(pair, 1) for pair in ("AB", "BC", "AC")]  # any two can share a machine, but not all three
    yield instance(1, ["A", "B", "C"], *(("".join(table), table, table) for table in pairs))
    rng = random.Random(seed)
    for number, units in enumerate(_RANDOM_UNITS):
        yield random_instance(rng, units, restricted=number % 2 == 0)


def random_instance(rng: random.Random, units: int, restricted: bool) -> Allocation:
    machines = [f"M{number}" for number in range(rng.randint(2, 3))]
    tasks = []
    for number in range(rng.randint(4, 6)):
        able = rng.sample(machines, rng.randint(1, len(machines))) if restricted else machines
        fixed = {machine: rng.randint(0, 20) / 5 for machine in able}
        scalable = {machine: rng.randint(0, 12) for machine in able}
        tasks.append({"name": f"T{number}", "fixed": fixed, "scalable": scalable})
    return Allocation.parse({"units": units, "machines": machines, "tasks": tasks})


def near_ties(seed: int) -> Iterator[Allocation]:
    for ties in ties_up_to(LARGEST_AMOUNT, seed):
        rng = ties.rng
        machines = ["A", "B", "C"][: rng.randint(2, 3)]
        units = rng.choice((2, 3, 7, 100, 10**4, 10**6 + 1, 10**9, MOST_UNITS))
        # Each part may vanish beside the other, or be of a size with it.
        share, idle = rng.choice((0, 1, 1 / units, 1 / units)), rng.choice((0, 0, 0.3))
        tasks = [
            {
                "name": f"T{number}",
                "fixed": {machine: ties.amount() * share * (rng.random() >= idle) for machine in machines},
                "scalable": {machine: ties.amount() * (rng.random() >= 3 * idle) for machine in machines},
            }
            for number in range(rng.randint(4, 6))
        ]
        yield Allocation.parse({"units": units, "machines": machines, "tasks": tasks})


def hard_instances(seed: int) -> Iterator[Allocation]:
    yield generate(GeneratorOptions(tasks=250, machines=42, units=120), seed)
    yield generate(GeneratorOptions(tasks=100, machines=12), seed)


def brute_force(instance: Allocation) -> float | None:
    """Try every assignment, and bisect for the earliest end at which the units suffice for it."""
    tables = [
        (by_machine(t.fixed, instance.machines), by_machine(t.scalable, instance.machines)) for t in instance.tasks
    ]
    best = None
    for assignment in product(*(fixed for fixed, _ in tables)):
        fixed, scalable = dict.fromkeys(assignment, 0.0), dict.fromkeys(assignment, 0.0)
        for machine, (own_fixed, own_scalable) in zip(assignment, tables, strict=True):
            fixed[machine] += own_fixed[machine]
            scalable[machine] += own_scalable[machine]
        sums = list(zip(fixed.values(), scalable.values(), strict=True))
        if len(sums) <= instance.units and (best is None or _units_needed(sums, best) <= instance.units):
            low, best = max(fixed.values(), default=0.0), max(map(sum, sums), default=0.0)
            while low < (middle := (low + best) / 2) < best:
                low, best = (low, middle) if _units_needed(sums, middle) <= instance.units else (middle, best)
    return best


def _units_needed(sums: list[tuple[float, float]], end: float) -> float:
    if any(fixed >= end for fixed, _ in sums):
        return math.inf
    return sum(max(1, math.ceil(scalable / (end - fixed))) for fixed, scalable in sums)
