"""The PuLP adapter. CI runs this file on PuLP 3 and on PuLP 4."""

import itertools
import math
import random
import subprocess
import sys

import pytest

from runs import FakeRun
from taktik_engines.mip import Mip


def knapsack():
    """Weights 5, 4, 3 in a sack of 7, worth 10, 7, 5: the last two give 12; the relaxation gives 13.5."""
    mip = Mip()
    items = [mip.binary(cost=-value) for value in (10, 7, 5)]
    mip.at_most(dict(zip(items, (5, 4, 3), strict=True)), 7)
    return mip


def market_split(rows=6):
    """Cornuéjols and Dawande's small programs, which branch and bound cannot finish."""
    rng, mip = random.Random(1), Mip()
    picks = [mip.binary() for _ in range(10 * (rows - 1))]
    start = {}
    for _ in range(rows):
        weights = {pick: rng.randrange(100) for pick in picks}
        over, under = mip.variable(cost=1), mip.variable(cost=1)
        start[under] = sum(weights.values()) // 2
        mip.equal({**weights, over: -1, under: 1}, start[under])
    return mip, start


def test_optimum_with_its_bound_and_callbacks():
    solutions, bounds = [], []
    outcome = knapsack().solve(FakeRun(), on_solution=solutions.append, on_bound=bounds.append)
    assert (outcome.status, outcome.objective, outcome.bound) == ("optimal", pytest.approx(-12), pytest.approx(-12))
    assert list(outcome.values.round()) == list(solutions[-1].round()) == [0, 1, 1]
    assert max(bounds) == pytest.approx(-12)


def test_relaxation_has_duals():
    outcome = knapsack().solve(FakeRun(), relaxed=True)
    assert outcome.bound == pytest.approx(-13.5)
    assert outcome.duals[0] == pytest.approx(-7 / 4)


def test_program_can_be_extended_and_solved_again():
    mip = knapsack()
    mip.solve(FakeRun())
    mip.at_most({1: 1, 2: 1}, 1)
    assert mip.solve(FakeRun()).objective == pytest.approx(-10)
    mip.at_least({0: 1, 1: 1}, 2)
    assert mip.solve(FakeRun()).status == "infeasible"


def test_values_keep_their_numbers_with_unused_variables():
    mip = Mip()
    numbers = [mip.variable(lower=number, upper=number) for number in range(25)]
    mip.at_least({numbers[11]: 1}, 0)
    assert list(mip.solve(FakeRun()).values) == list(range(25))


def test_empty_constraint_can_be_infeasible():
    mip = Mip()
    mip.binary()
    mip.equal({}, 1)
    assert mip.solve(FakeRun()).status == "infeasible"


def test_timed_out_solve_is_not_optimal():
    outcome = market_split()[0].solve(FakeRun(), seconds=0.3)
    assert outcome.status == "stopped"
    assert outcome.objective is None or outcome.bound < outcome.objective


def test_warm_start_is_the_first_solution_and_a_stop_request_ends_the_solve():
    (mip, start), run, seen = market_split(), FakeRun(seconds=600), []

    def stop_at(values):
        seen.append(values)
        run.stopped = True

    assert mip.solve(run, start=start, on_solution=stop_at).status == "stopped"
    assert {number: round(value) for number, value in enumerate(seen[0]) if value} == start


def test_no_time_gives_no_claims():
    outcome = knapsack().solve(FakeRun(seconds=0))
    assert (outcome.status, outcome.values, outcome.bound) == ("stopped", None, -math.inf)


def test_error_in_a_callback_is_raised():
    with pytest.raises(ZeroDivisionError):
        knapsack().solve(FakeRun(), on_solution=lambda _: 1 / 0)


def partition(sizes):
    """The larger of two loads, as low as it can be."""
    mip = Mip()
    picks = {mip.binary(): size for size in sizes}
    peak = mip.variable(0, sum(sizes), integer=True, cost=1)
    mip.at_most({**picks, peak: -1}, 0)
    mip.at_least({**picks, peak: 1}, sum(sizes))
    return mip


@pytest.mark.parametrize("digits", [3, 5, 9, 14])
def test_min_max_of_whole_numbers_is_exact_at_any_size(digits):
    rng, bounds = random.Random(digits), []
    sizes = [10**digits - rng.randrange(900) for _ in range(11)]
    sums = {sum(chosen) for chosen in itertools.product(*((0, size) for size in sizes))}
    optimum = min(max(load, sum(sizes) - load) for load in sums)
    outcome = partition(sizes).solve(FakeRun(), on_bound=bounds.append)
    assert (outcome.status, outcome.objective, outcome.bound, max(bounds)) == ("optimal", optimum, optimum, optimum)
    rough = partition(sizes).solve(FakeRun(), exact=False)
    assert optimum * (1 - 1e-4) - 1 <= rough.bound <= optimum
    assert (rough.status == "optimal") == (digits == 3)


def covering(weights, demand, most):
    mip = Mip()
    counts = [mip.variable(0, most, integer=True, cost=1) for _ in weights]
    mip.at_least(dict(zip(counts, weights, strict=True)), demand)
    return mip


@pytest.mark.parametrize("size", [10**7, 10**14, 10**18, 10**30])
def test_row_that_is_met_or_missed_by_one_unit(size):
    weights = [size - 1, size - 3]
    assert covering(weights, 5 * size - 5, 5).solve(FakeRun()).objective == 5
    assert covering(weights, 5 * size - 4, 5).solve(FakeRun()).bound == 6
    assert covering(weights, 10 * size - 20, 5).solve(FakeRun()).objective == 10
    assert covering(weights, 10 * size - 19, 5).solve(FakeRun()).status == "infeasible"
    unproved = covering(weights, 10 * size - 19, 5).solve(FakeRun(), exact=False)
    assert (unproved.status, unproved.values, unproved.bound) == ("stopped", None, -math.inf)


def test_common_factors_keep_the_proof_with_highs():
    mip = Mip()
    items = [mip.binary(cost=-value * 10**12) for value in (10, 7, 5)]
    mip.at_most({item: weight * 10**15 for item, weight in zip(items, (5, 4, 3), strict=True)}, 8 * 10**15 - 1)
    outcome = mip.solve(FakeRun(), exact=False)
    assert (outcome.status, outcome.bound) == ("optimal", -12 * 10**12)


def test_real_program_gets_a_margin_or_no_bound():
    def switched(big):
        mip = Mip()
        flow, switch = mip.variable(cost=1), mip.binary(cost=2)
        mip.at_least({flow: 1}, 0.5)
        mip.at_most({flow: 1, switch: -big}, 0)
        return mip.solve(FakeRun())

    assert 2.5 * (1 - 1e-6) < switched(10).bound < 2.5
    assert (switched(1e9).status, switched(1e9).bound) == ("stopped", -math.inf)


def test_duals_are_in_the_callers_units():
    mip = Mip()
    share, peak = mip.variable(0, 1), mip.variable(cost=1)
    mip.at_most({share: 3e12, peak: -1}, 0)
    mip.at_most({share: -1e12, peak: -1}, -1e12)
    outcome = mip.solve(FakeRun())
    assert list(outcome.duals) == pytest.approx([-0.25, -0.75]) and outcome.objective == pytest.approx(0.75e12)
    assert 0.7499e12 < outcome.bound < 0.75e12


HIGHS = """
from taktik_engines.mip import Mip
mip = Mip(); x = mip.variable(integer=True, cost=1); mip.at_least({x: 2}, 3)
assert round(mip.solve(FakeRun()).objective) == 2
"""
CP_SAT = """
from ortools.sat.python import cp_model
from taktik_engines import cpsat
model = cp_model.CpModel(); model.minimize(model.new_int_var(2, 5, "")); found = []
assert cpsat.solve(model, FakeRun(), on_solution=found.append).status == "optimal" and found[-1] == [2]
"""
OTHER_THREADS = """
import highspy
other = highspy.Highs(); other.silent(); other.setOptionValue("threads", 2); other.minimize(other.addVariable())
"""


@pytest.mark.parametrize(
    "steps", [HIGHS + CP_SAT, CP_SAT + HIGHS, OTHER_THREADS + HIGHS], ids=["highs", "cp", "threads"]
)
def test_engines_share_a_process(steps, pytestconfig):
    script = "from runs import FakeRun" + steps
    done = subprocess.run([sys.executable, "-c", script], cwd=pytestconfig.rootpath / "tests", capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
