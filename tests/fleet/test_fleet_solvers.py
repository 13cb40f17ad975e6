import itertools
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import taktik
from runs import FakeRun
from taktik_fleet import Fleet, Job
from taktik_fleet.data import data_of, volume
from taktik_fleet.generate import GeneratorOptions, generate
from taktik_fleet.samples import brute_force
from taktik_fleet.solvers.bot_approx import BotApprox, limited, tables


def fleet_of(periods, *jobs):
    return Fleet(periods=periods, jobs=[Job(name=f"J{n}", demand=d, capacity=c) for n, (d, c) in enumerate(jobs)])


def fleets(periods, most_jobs, most_demand):
    capacity = st.dictionaries(st.integers(1, 7), st.integers(1, 9), min_size=1, max_size=3)
    jobs = st.lists(st.tuples(st.integers(1, most_demand), capacity), min_size=1, max_size=most_jobs)
    return st.builds(lambda count, drawn: fleet_of(count, *drawn), periods, jobs)


tiny = fleets(st.integers(2, 4), 2, 10)


class BoundedRun(FakeRun):
    def raise_bound(self, value):
        self.bound = value


@given(tiny)
def test_ratio_and_bounds_hold_against_brute_force(instance):
    optimum, result = brute_force(instance), taktik.solve(instance, "bot-approx")
    assert result.bound <= optimum <= result.objective <= Fraction(4, 3) * optimum


@pytest.mark.parametrize("solver", ["mip", "arc-flow", "auto"])
@given(tiny)
def test_optimum_is_proved(solver, instance):
    result = taktik.solve(instance, solver, workers=1)
    assert (result.status, result.objective) == ("optimal", brute_force(instance))


@given(fleets(st.just(1), 1, 120))
def test_min_volume_is_exact_for_one_period(instance):
    result = taktik.solve(instance, "min-volume")
    assert (result.status, result.objective) == ("optimal", brute_force(instance))


@pytest.mark.parametrize(
    ("instance", "alone", "optimum"),
    [
        # One team of 6 has the least volume, but two robots can do the work in four periods.
        (fleet_of(4, (8, {1: 1, 6: 8})), 6, 2),
        # Five teams of 7 are no larger than the optimal fleet, but two share a period. Only the scale forbids that.
        (fleet_of(4, (4, {7: 1}), (4, {2: 1, 7: 4})), 14, 9),
    ],
)
def test_least_volume_alone_breaks_the_ratio(instance, alone, optimum):
    assert brute_force(instance) == optimum
    assert taktik.solve(instance, "min-volume", options={"packer": "lpt"}).objective == alone > 4 / 3 * optimum
    assert taktik.solve(instance, "bot-approx").objective <= 4 / 3 * optimum


def least_volume_by_enumeration(instance, guess):
    def choices(job):
        sizes = [size for size in job.capacity if size <= guess]
        for counts in itertools.product(range(job.demand + 1), repeat=len(sizes)):
            teams = list(zip(sizes, counts, strict=True))
            if sum(job.capacity[size] * count for size, count in teams) >= job.demand:
                big = sum(count for size, count in teams if size > 2 * guess / 3)
                medium = sum(count for size, count in teams if guess / 3 < size <= 2 * guess / 3)
                yield sum(size * count for size, count in teams), big + medium / 2

    reached = {(0, 0)}
    for job in instance.jobs:
        own = set(choices(job))
        reached = {(v + w, s + t) for v, s in reached for w, t in own if s + t <= instance.periods}
    return min((total for total, _ in reached if total <= guess * instance.periods), default=None)


@pytest.mark.parametrize("most_cells", [10**7, 0], ids=["tables", "integer program"])
def test_limited_packings_have_the_least_volume(most_cells, monkeypatch):
    monkeypatch.setattr(tables, "_MOST_CELLS", most_cells)
    for seed, guess in itertools.product(range(25), range(3, 12)):
        instance = generate(GeneratorOptions(jobs=3, periods=3, largest_team=6, sizes=3, demand=6), seed)
        run = BoundedRun()
        packing = limited.limited_packing(instance, guess, run)
        expected = least_volume_by_enumeration(instance, guess)
        if expected is None:
            assert (packing, run.bound) == (None, guess + 1)
        else:
            assert sum(map(volume, packing)) == expected
            assert all(n.output(teams) >= n.demand for n, teams in zip(data_of(instance).needs, packing, strict=True))


@pytest.mark.parametrize("demand", [10**12, 10**18])
def test_vast_demands_stay_exact(demand):
    instance = fleet_of(3, (demand, {14: 1}), (demand, {3: 5, 7: 12}), (demand - 1, {1: 1}))
    even = (14 * demand + Fraction(7 * demand, 12) + demand - 1) / 3
    result = taktik.solve(instance, time_limit=2)
    assert even <= result.bound <= result.objective <= even + 14
    assert taktik.solve(instance, "bot-approx").objective <= Fraction(4, 3) * even


@pytest.mark.parametrize("solver", ["mip", "arc-flow"])
def test_shortfall_of_one_in_a_trillion_is_seen(solver):
    """Two teams of 3 fall short by 1, so the optimum is 5 and not 3."""
    instance = fleet_of(2, (10**12 + 1, {3: 10**12 // 2, 5: 10**12 + 1}))
    result = taktik.solve(instance, solver)
    assert (result.status, result.objective) == ("optimal", 5)


def test_ratio_is_declared_for_lpt_only():
    instance = fleet_of(2, (1, {1: 1}))
    assert BotApprox().proved_ratio(instance, BotApprox.Options()) == 4 / 3
    assert BotApprox().proved_ratio(instance, BotApprox.Options(packer="multifit")) is None


def test_packer_comes_from_the_registry():
    """The worst case of LPT on two machines."""
    instance = fleet_of(2, (2, {3: 1}), (3, {2: 1}))
    assert taktik.solve(instance, "bot-approx").objective == 7
    assert taktik.solve(instance, "bot-approx", options={"packer": "multifit"}).objective == 6
    with pytest.raises(taktik.InputError, match="did you mean 'multifit'"):
        taktik.solve(instance, "bot-approx", options={"packer": "multifti"})
