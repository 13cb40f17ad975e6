import random

import numpy as np
import pytest

import taktik
from taktik_allocation import Allocation, Task
from taktik_allocation.bounds import lower_bound
from taktik_allocation.generate import GeneratorOptions, generate
from taktik_allocation.samples import brute_force, random_instance
from taktik_allocation.solvers.buchalski import rounded_shares

RANDOM = [random_instance(random.Random(units), units, restricted=units % 3 == 0) for units in [*range(2, 14), 90, 500]]


def alike(units, machines, *times):
    tasks = [Task(name=f"T{at}", fixed=fixed, scalable=scalable) for at, (fixed, scalable) in enumerate(times)]
    return Allocation(units=units, machines=list(machines), tasks=tasks)


def restricted(units, *groups):
    tables = [dict.fromkeys(group, 1) for group in groups]
    return alike(units, sorted(set("".join(groups))), *zip(tables, tables, strict=True))


def machines_and_units(result):
    solution = result.solution
    return "".join(entry.machine for entry in solution.tasks), [entry.units for entry in solution.machines]


def test_lpt_ignores_which_machine_suits_a_task():
    instance = alike(5, "AB", ({"A": 9, "B": 1}, 0), (3, 0), (2, 0))
    assert machines_and_units(taktik.solve(instance, "lpt")) == ("ABB", [3, 2])


def test_buchalski_pairs_long_and_short_tasks():
    # The mean is 12.5. A takes 8 and 1 but not 7; B takes 7 and 2 but not 4; LPT places 4 and 3.
    instance = alike(10, "AB", *((fixed, 0) for fixed in (8, 7, 4, 3, 2, 1)))
    result = taktik.solve(instance, "buchalski", options={"gamma": [4]})
    assert machines_and_units(result) == ("ABABBA", [8, 2])


def test_buchalski_keeps_the_best_gamma():
    instance = alike(90, "AB", (0, 80), (0, 10))
    assert machines_and_units(taktik.solve(instance, "buchalski")) == ("AB", [80, 10])


def test_step_12_rounds_up_the_largest_remainders():
    assert rounded_shares(100, 3, 4).tolist() == [61, 31, 8]  # of 61.54, 30.77 and 7.69


def test_buchalski_leaves_no_busy_machine_without_a_unit():
    assert machines_and_units(taktik.solve(alike(3, "ABC", *[(1, 1)] * 3), "buchalski"))[1] == [1, 1, 1]


@pytest.mark.parametrize("solver", ["buchalski", "lpt"])
def test_the_papers_methods_decline_fewer_units_than_machines(solver):
    with pytest.raises(taktik.DeclinedError, match="2 units for 3 machines"):
        taktik.solve(alike(2, "ABC", (1, 1)), solver)


@pytest.mark.parametrize("solver", ["greedy", "search", "mip"])
def test_a_cover_is_found_where_the_widest_machine_misleads(solver):
    # C can take most tasks, but only A and B together take all.
    result = taktik.solve(restricted(2, "AC", "AC", "A", "BC", "BC", "B"), solver, options=_capped(solver))
    assert machines_and_units(result) == ("AAABBB", [1, 1, 0])


@pytest.mark.parametrize("groups", [("A", "B"), ("AB", "BC", "AC")])
def test_too_few_units_are_infeasible_with_a_reason(groups):
    result = taktik.solve(restricted(1, *groups))
    assert result.status == "infeasible"
    assert "'T0', 'T1'" in result.reason and "only 1 unit" in result.reason


def test_the_quick_bound_counts_the_units():
    # Work of 120 on 4 units takes 30; with all units on both machines it would take 15.
    assert lower_bound(alike(4, "AB", *[(0, 12)] * 10)) == pytest.approx(30, rel=0.01)


@pytest.mark.parametrize("instance", RANDOM)
def test_bounds_and_search_against_brute_force(instance):
    optimum = brute_force(instance)
    relaxed = taktik.solve(instance, "mip", options={"variables": 0})
    assert lower_bound(instance) <= optimum * (1 + 1e-9)
    assert 0.8 * optimum <= relaxed.bound <= optimum * (1 + 1e-7)
    searched = taktik.solve(instance, "search", workers=1, options={"iterations": 100_000})
    assert searched.objective == pytest.approx(optimum)


def test_mip_is_exact_with_a_trillion_units():
    # Both tasks on A take 4 + 3; apart, 2 + 1 / share = 3 + 2 / (1 - share) has the root below.
    instance = alike(10**12, "AB", ({"A": 2, "B": 9}, 1e12), ({"A": 2, "B": 3}, 2e12))
    result = taktik.solve(instance, "mip")
    assert result.status == "optimal"
    assert result.objective == pytest.approx(2 + 1 / (2 - np.sqrt(3)))


def test_search_repeats_and_improves_on_greedy():
    instance = generate(GeneratorOptions(tasks=60, machines=10, units=25), seed=1)
    first, second = (taktik.solve(instance, "search", workers=1, options={"iterations": 200_000}) for _ in range(2))
    assert first.solution == second.solution
    assert first.objective < 0.95 * taktik.solve(instance, "greedy").objective


def _capped(solver):
    return {"iterations": 1000} if solver == "search" else {}
