import heapq
import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import taktik
from taktik_balancing import Balancing, Item
from taktik_balancing.samples import brute_force

PROBLEM = taktik.registry().problem("balancing")


def instance_of(machines, sizes, counts=None):
    pairs = zip(sizes, counts or [1] * len(sizes), strict=True)
    return Balancing(machines=machines, items=[Item(name=f"I{n}", size=s, count=c) for n, (s, c) in enumerate(pairs)])


def instances(largest, most_items, most_count):
    pairs = st.lists(st.tuples(st.integers(1, largest), st.integers(1, most_count)), min_size=3, max_size=most_items)
    return st.builds(lambda machines, items: instance_of(machines, *zip(*items, strict=True)), st.integers(2, 4), pairs)


tiny = instances(30, 5, 2)


@given(tiny)
def test_ratios_and_bound_hold_against_brute_force(instance):
    optimum = brute_force(instance)
    assert PROBLEM.lower_bound(instance) <= optimum
    assert taktik.solve(instance, "lpt").objective <= Fraction(4, 3) * optimum
    assert taktik.solve(instance, "multifit").objective <= Fraction(13, 11) * optimum


@pytest.mark.parametrize(
    ("solver", "options"), [("search", {}), ("mip", {"model": "patterns"}), ("mip", {"model": "assignment"})]
)
@given(instances(1000, 8, 1) | tiny)
def test_optimum_is_proved(solver, options, instance):
    result = taktik.solve(instance, solver, workers=1, options=options)
    assert (result.status, result.objective) == ("optimal", brute_force(instance))


@pytest.mark.parametrize("machines", [2, 3, 7])
def test_worst_case_of_lpt(machines):
    """Graham's: two each of 2m - 1 down to m, and a third m. The optimum is 3m, and LPT gives 4m - 1."""
    instance = instance_of(machines, [*range(machines, 2 * machines)] * 2 + [machines])
    assert taktik.solve(instance, "lpt").objective == 4 * machines - 1
    assert taktik.solve(instance, "auto").objective == 3 * machines


@given(instances(50, 6, 60))
def test_lpt_on_counts_is_lpt_on_single_pieces(instance):
    loads = [0] * instance.machines
    for size in sorted((item.size for item in instance.items for _ in range(item.count)), reverse=True):
        heapq.heapreplace(loads, loads[0] + size)
    assert taktik.solve(instance, "lpt").objective == max(loads)


def test_differencing_on_the_textbook_example():
    """8 - 7, 6 - 5, 4 - 1 and 3 - 1 leave a difference of 2, where 15 and 15 are possible."""
    assert taktik.solve(instance_of(2, [4, 5, 6, 7, 8]), "differencing").objective == 16


@pytest.mark.parametrize("solver", ["lpt", "multifit", "differencing", "search", "auto"])
@pytest.mark.parametrize("sizes", [[3, 5, 11], [10**9 + 7, 10**9 + 9, 123_456_789]])
def test_counts_of_a_trillion(solver, sizes):
    instance = instance_of(7, sizes, [10**12, 10**12 - 1, 10**12 + 3])
    options = {"iterations": 300} if solver in ("search", "auto") else {}
    result = taktik.solve(instance, solver, workers=1, options=options)
    mean = Fraction(sum(item.size * item.count for item in instance.items), 7)
    assert mean <= result.bound <= result.objective <= mean + max(sizes)


def test_bound_counts_the_pieces_that_must_share_a_machine():
    """Of seven pieces on three machines, three share one."""
    assert PROBLEM.lower_bound(instance_of(3, [10, 10, 10, 10, 10, 11, 11])) == 30


def test_bound_counts_the_room_that_large_pieces_waste():
    """Below 13, no 4 joins a 9, and the four of them make 16."""
    assert PROBLEM.lower_bound(instance_of(3, [9, 9, 4, 4, 4, 4, 1])) == 13


def test_search_finds_a_planted_perfect_packing():
    rng = random.Random(1)
    cuts = [[0, *sorted(rng.sample(range(1, 5000), 4)), 5000] for _ in range(8)]
    instance = instance_of(8, [cut[at + 1] - cut[at] for cut in cuts for at in range(5)])
    assert taktik.solve(instance, "search", workers=1, options={"iterations": 50_000}).objective == 5000


def test_mip_proves_loads_that_floating_point_cannot():
    """The volume is 8 * 10^12, and threes and fives make up any large load."""
    result = taktik.solve(instance_of(3, [3, 5], [10**12, 10**12]), "mip", time_limit=60)
    assert (result.status, result.objective) == ("optimal", 8 * 10**12 // 3 + 1)
