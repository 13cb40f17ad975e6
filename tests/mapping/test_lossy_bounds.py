"""The bounds for long, lossy lines, which small ones never reach through a solver: against enumeration."""

import math
import random
from types import SimpleNamespace

import pytest

from taktik_mapping import Mapping
from taktik_mapping.bounds import heaviest_upstream, price_ascent
from taktik_mapping.data import data_of
from taktik_mapping.generate import GeneratorOptions, generate
from taktik_mapping.samples import brute_force
from taktik_mapping.solvers.flow_mip import locating


def located(instance, known=0.0):
    claims, data = [0.0], data_of(instance)
    run = SimpleNamespace(
        bound=known, best_objective=math.inf, seconds_left=60.0, should_stop=bool, raise_bound=claims.append
    )
    locating.raise_by_locating(data, data.able, run, 60.0)
    return max(claims)


def line(times, *tasks):
    """A chain, from its first task on. Each is its type and its failure rates."""
    records = [
        {"name": f"T{at}", "type": kind, "failure": failure, "next": f"T{at + 1}" if at + 1 < len(tasks) else None}
        for at, (kind, failure) in enumerate(tasks)
    ]
    return Mapping.parse({"machines": ["A", "B"], "times": times, "tasks": records})


def test_a_task_takes_the_quick_machine_and_burdens_those_upstream():
    # The last task alone weighs 100 on A. On B it loses half, so the first weighs 2 * 30.
    instance = line({"a": 30, "b": {"A": 100, "B": 10}}, ("a", 0), ("b", {"B": 0.5}))
    assert heaviest_upstream(data_of(instance))[-1] == brute_force(instance) == 60


def test_two_types_cannot_both_have_the_reliable_machine():
    instance = line({"a": 1, "b": 1}, *[(kind, {"B": 0.5}) for kind in "abababab"])
    data = data_of(instance)
    priced = max(bound for _, bound in zip(range(300), price_ascent(data, data.able), strict=False))
    assert 2 * priced < located(instance) <= brute_force(instance)


@pytest.mark.parametrize("seed", range(24))
def test_the_bounds_are_true(seed, monkeypatch):
    monkeypatch.setattr(locating, "_STAGES", 8)
    rng = random.Random(seed)
    shortest, longest = rng.choice([(0, 2), (100, 1000), (1, 10**9), (10**9 - 1, 10**9)])
    options = GeneratorOptions(
        tasks=rng.randint(2, 5),
        machines=3,
        types=2,
        shape=rng.choice(["chain", "tree"]),
        shortest=shortest,
        longest=longest,
        least_failure=0,
        most_failure=rng.choice([0, 0.02, 0.5, 0.9999]),
        unable=rng.choice([0, 0.3]),
    )
    instance = generate(options, seed)
    optimum = brute_force(instance)
    assert heaviest_upstream(data_of(instance))[-1] <= optimum * (1 + 1e-12)
    assert 0.5 * optimum * (shortest > 0) <= located(instance) <= optimum
