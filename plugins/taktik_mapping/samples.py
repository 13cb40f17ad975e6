"""What the conformance kit needs: tiny instances, their optimum by enumeration, and hard ones."""

import contextlib
import random
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from taktik import InvalidSolutionError
from taktik.fields import LARGEST_AMOUNT, by_machine
from taktik.ties import ties_up_to
from taktik_mapping.check import failure, period
from taktik_mapping.generate import GeneratorOptions, generate
from taktik_mapping.instance import Mapping
from taktik_mapping.model import Plan

_RULES = ("one-to-one", "specialized", "general")
# The least failure rate, and how far the others lie above it.
_LOSSES = ((0, 0), (0, 1e-5), (0.02, 2e-5), (0.3, 1e-4), (0, 0.4), (0.9, 0.09), (0, 0.999))


def tiny_instances(seed: int) -> Iterator[Mapping]:
    def chain(machines: list[str], times: dict[str, Any], steps: list[tuple[str, Any]], **fields: Any) -> Mapping:
        tasks = [
            {"name": f"{at:03}", "type": kind, "failure": rate, "next": f"{at + 1:03}" if at < len(steps) else None}
            for at, (kind, rate) in enumerate(steps, 1)
        ]
        return Mapping.parse({"machines": machines, "times": times, "tasks": tasks, **fields})

    def drawn(**options: Any) -> Mapping:
        return generate(GeneratorOptions(**{"most_failure": 0.4, **options}), rng.randrange(2**32))

    rng = random.Random(seed)
    yield chain([], {}, [], rule="one-to-one")
    yield chain(["A"], {"glue": 3}, [("glue", 0.5)])
    yield chain(["A", "B"], {"free": 0}, [("free", 0.1), ("free", {"A": 0.5})])
    yield chain(["A"], {"glue": 1, "press": 1}, [("glue", 0), ("press", 0)])  # infeasible
    # The machine that suits the last task best is the only one for the first.
    yield chain(["x+", "x-", "idle"], {"a": {"x+": 0.6}, "Größe": {"x+": 0.1, "x-": 1.1}}, [("a", 0), ("Größe", 0)])
    yield chain(["A", "B"], {"a": {"A": 1, "B": 900}}, [("a", {"A": 0.999, "B": 0.9})] * 5)
    yield drawn(tasks=3, machines=4, rule="one-to-one", shortest=5, longest=5)
    yield drawn(tasks=4, machines=4, rule="one-to-one", shape="tree", failure_by="task", unable=0.3)
    for rule in _RULES:
        yield drawn(tasks=3, machines=3 + (rule == "one-to-one"), types=2, rule=rule, split=True, unable=0.2)
    for rule, shape in product(_RULES, ("chain", "tree")):
        tasks, machines = (4, 4) if rule == "one-to-one" else (5, 3)
        yield drawn(tasks=tasks, machines=machines, types=2, rule=rule, shape=shape, unable=rng.choice((0, 0.3)))


def near_ties(seed: int) -> Iterator[Mapping]:
    for ties in ties_up_to(LARGEST_AMOUNT, seed):
        rng = ties.rng
        rule, split, is_chain = rng.choice(_RULES), rng.random() < 0.25, rng.random() < 0.6
        count, machines = (3, "ABCD") if rule == "one-to-one" else (rng.randint(4, 5), "ABC")
        # The linear programs of the brute force are not exact on very lossy lines.
        loss, spread = rng.choice(_LOSSES[:-2] if split else _LOSSES)
        tasks = [
            {
                "name": f"T{at}",
                "type": "ab"[at % 2],
                "next": f"T{at - 1 if is_chain else rng.randrange(at)}" if at else None,
                "failure": {machine: round(loss + spread * rng.random(), 6) for machine in machines},
            }
            for at in range(count)
        ]
        # With equal times, the failure rates alone decide.
        equal = ties.amount() if rng.random() < 0.2 else None
        times = {kind: {machine: equal or ties.amount() for machine in machines} for kind in "ab"}
        yield Mapping.parse({"rule": rule, "split": split, "machines": list(machines), "times": times, "tasks": tasks})


def hard_instances(seed: int) -> Iterator[Mapping]:
    yield generate(GeneratorOptions(tasks=60, machines=15, types=4), seed)
    yield generate(GeneratorOptions(tasks=1000, machines=40, types=5, shape="tree"), seed)


def brute_force(instance: Mapping) -> float | None:
    return min(_shared_periods(instance) if instance.split else _whole_periods(instance), default=None)


def _whole_periods(instance: Mapping) -> Iterator[float]:
    for machines in product(instance.machines, repeat=len(instance.tasks)):
        placements = [{"task": task.name, "machine": on} for task, on in zip(instance.tasks, machines, strict=True)]
        with contextlib.suppress(InvalidSolutionError):
            yield period(instance, Plan.parse({"placements": placements}))


def _shared_periods(instance: Mapping) -> Iterator[float]:
    """A linear program in the products started, for every way to dedicate the machines."""
    from scipy.optimize import linprog

    tasks, machines = instance.tasks, instance.machines
    unit = max((time for table in instance.times.values() for time in by_machine(table, machines).values()), default=0)
    groups = [{"one-to-one": task.name, "specialized": task.type, "general": ""}[instance.rule] for task in tasks]
    for dedication in product(dict.fromkeys(groups or [""]), repeat=len(machines)):
        balance = np.zeros((len(tasks), len(tasks) * len(machines) + 1))
        loads = np.zeros((len(machines), balance.shape[1]))
        loads[:, -1] = -1
        for column, ((row, task), (lane, machine)) in enumerate(product(enumerate(tasks), enumerate(machines))):
            times = by_machine(instance.times[task.type], machines)
            if machine in times and dedication[lane] == groups[row]:
                balance[:, column] = [-(feeder.next == task.name) for feeder in tasks]
                balance[row, column] = 1 - failure(task, machine)
                loads[lane, column] = times[machine] / (unit or 1)
        delivered = [task.next is None for task in tasks]
        solved = linprog(np.eye(balance.shape[1])[-1], loads, np.zeros(len(machines)), balance, delivered)
        if solved.success:
            yield float(solved.fun) * unit
