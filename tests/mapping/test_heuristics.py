"""The paper's heuristics, on cases worked by hand, and the reserve that keeps them from running out of machines."""

import random
from itertools import permutations

import pytest

import taktik
from taktik_mapping import Mapping

HEURISTICS = ["random", "rank", "heterogeneity", "performance", "fastest", "reliable"]


def machines_chosen(solver, times, tasks, options=None):
    machines = list(next(iter(times.values())))
    result = taktik.solve(
        Mapping.parse({"machines": machines, "times": times, "tasks": tasks}), solver, options=options
    )
    return {placement.task: placement.machine for placement in result.solution.placements}


@pytest.mark.parametrize(
    ("solver", "options", "machine"),
    [
        ("fastest", {}, "quick"),
        ("performance", {}, "fair"),  # time / (1 - f) is 20, 15 and 101
        ("performance", {"weight": "rate"}, "safe"),  # time * f is 5, 2.4 and 1
        ("reliable", {}, "safe"),
    ],
)
def test_each_greedy_heuristic_has_its_criterion(solver, options, machine):
    times = {"a": {"quick": 10, "fair": 12, "safe": 100}}
    tasks = [{"name": "T", "type": "a", "failure": {"quick": 0.5, "fair": 0.2, "safe": 0.01}}]
    assert machines_chosen(solver, times, tasks, options) == {"T": machine}


@pytest.mark.parametrize(("solver", "machine"), [("rank", "Y"), ("heterogeneity", "Z")])
def test_binary_searches_follow_their_order_of_machines(solver, machine):
    # The period is 50, set by `slow`. Y does `a` best of its types; Z's times vary most.
    times = {"a": {"X": 2, "Y": 8, "Z": 9, "W": 49}, "b": {"X": 1, "Y": 9, "Z": 1}, "c": {"W": 50}}
    tasks = [
        {"name": "slow", "type": "c", "next": "other"},
        {"name": "other", "type": "b", "next": "last"},
        {"name": "last", "type": "a"},
    ]
    assert machines_chosen(solver, times, tasks)["last"] == machine


@pytest.mark.parametrize("rule", ["specialized", "one-to-one"])
def test_no_heuristic_runs_out_of_machines(rule):
    rng = random.Random(0)
    machines, types = list("VWXYZ"), list("abcde")
    for _ in range(25):
        times = {kind: {on: rng.randint(1, 9) for on in rng.sample(machines, rng.randint(1, 3))} for kind in types}
        kinds = rng.choices(types, k=4) if rule == "one-to-one" else rng.choices(types, k=10)
        groups = kinds if rule == "one-to-one" else sorted(set(kinds))
        feasible = any(
            all(on in times[kind] for kind, on in zip(groups, choice, strict=True))
            for choice in permutations(machines, len(groups))
        )
        tasks = [{"name": f"T{at}", "type": kind} for at, kind in enumerate(kinds)]
        instance = Mapping.parse({"rule": rule, "machines": machines, "times": times, "tasks": tasks})
        for solver in HEURISTICS:
            result = taktik.solve(instance, solver)
            assert result.status in (("feasible", "optimal") if feasible else ("infeasible",))
