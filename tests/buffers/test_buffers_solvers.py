"""The solvers and the trade-off, against enumeration and against each other's proofs."""

import random
from itertools import product

import pytest

import taktik
from taktik_buffers import Buffers
from taktik_buffers.generate import GeneratorOptions, generate
from taktik_buffers.samples import brute_force, graph, simulated_period
from taktik_buffers.solvers.cuts import search
from taktik_buffers.tradeoff import tradeoff

PRIMES = (1_000_003, 1_000_033, 1_000_037, 1_000_039)
HUGE = graph(dict(zip("ABC", (3, 2, 5), strict=True)), ("A", "B", *PRIMES[:2]), ("B", "C", *PRIMES[2:]))


def mixed(seed):
    """Instant firings, common divisors, stray tokens, and some channels free."""
    rng = random.Random(seed)
    fields = generate(GeneratorOptions(actors=3, channels=3, repetitions=2), seed).model_dump()
    for actor in fields["actors"]:
        actor["duration"] = rng.choice([0, 1, 1.5, 2, 4])
    for channel in fields["channels"]:
        channel["tokens"] = rng.choice([channel["tokens"], channel["tokens"] + rng.randint(1, 3), "free"])
    fields["channels"][0]["produce"] *= 2
    fields["channels"][0]["consume"] *= 2
    return Buffers.parse(fields)


@pytest.mark.parametrize("seed", range(12))
def test_cuts_proves_the_enumerated_optimum(seed):
    result = taktik.solve(mixed(seed), "cuts", workers=1)
    assert (result.status, result.objective) == ("optimal", brute_force(mixed(seed)))


@pytest.mark.parametrize("seed", range(6))
def test_the_normal_form_and_the_relaxation_keep_the_optimum(seed, monkeypatch):
    instance = generate(GeneratorOptions(actors=5, channels=7, free_tokens=True), seed)
    usual = taktik.solve(instance, "cuts", workers=1)
    monkeypatch.setattr(search, "_MOST_RETIMED", 0)
    monkeypatch.setattr(search, "_LARGE", 0)
    other = taktik.solve(instance, "cuts", workers=2)
    assert (usual.status, other.status, usual.objective) == ("optimal", "optimal", other.objective)


def test_a_seed_repeats_with_annealing():
    instance = generate(GeneratorOptions(actors=150), 3)
    first, second = (taktik.solve(instance, "cuts", 60, 1, 7, {"iterations": 2}) for _ in range(2))
    assert first.solution == second.solution


def test_a_channel_that_costs_nothing_is_still_trimmed():
    result = taktik.solve(graph({"A": 1, "B": 1, "C": 1}, ("A", "B", 1, 1, 0, 0), ("B", "C", 1, 1)), "cuts")
    assert [entry.capacity for entry in result.solution.channels] == [2, 2]


@pytest.mark.parametrize("dear", [10**4, 10**7])
def test_costs_of_very_different_sizes_are_proved(dear):
    # A product is under way for five periods: A, B, C and E, then D as its space comes back.
    slow = [("A", "B", 1, 1, 0, 0.000001), ("B", "C", 1, 1, 0, 0.000001), ("C", "E", 1, 1, 0, 0.000001)]
    quick = [("A", "D", 1, 1, 0, dear + 0.000001), ("D", "E", 1, 1, 0, dear)]
    result = taktik.solve(graph(dict.fromkeys("ABCDE", 1), *slow, *quick), "cuts")
    assert result.status == "optimal"
    assert [entry.capacity for entry in result.solution.channels] == [2, 2, 2, 2, 3]


def test_double_minimum_is_optimal_in_the_case_of_corollary_1():
    balanced = graph({"A": 3, "B": 2, "C": 4}, ("A", "B", 3, 2), ("B", "C", 1, 2), free_tokens=True)
    result = taktik.solve(balanced, "double-minimum")
    assert (result.status, result.objective) == ("optimal", brute_force(balanced))
    assert taktik.solve(balanced.model_copy(update={"period": 24}), "double-minimum").status == "feasible"


def test_double_minimum_declines_given_tokens():
    with pytest.raises(taktik.DeclinedError, match="free_tokens=true"):
        taktik.solve(HUGE, "double-minimum")


def test_auto_sizes_a_graph_without_a_periodic_schedule():
    # B must fire twice in a row, and then wait for A.
    instance = graph({"A": 4, "B": 1}, ("A", "B", 2, 1), ("B", "A", 1, 2, 2))
    with pytest.raises(taktik.DeclinedError, match="no strictly periodic schedule"):
        taktik.solve(instance, "periodic")
    result = taktik.solve(instance)
    assert (result.status, result.objective) == ("optimal", 4)


def test_periodic_reports_no_bound_of_its_own():
    instances = [generate(GeneratorOptions(actors=8, feedback=0, repetitions=5), seed) for seed in range(6)]
    pairs = [(taktik.solve(one, "periodic"), taktik.solve(one, "cuts").objective) for one in instances]
    assert all(result.bound <= optimum for result, optimum in pairs)
    assert any(optimum < result.objective for result, optimum in pairs)


def test_a_huge_repetition_vector_stops_only_the_simulator():
    with pytest.raises(taktik.DeclinedError, match="limit is 1,000,000"):
        taktik.solve(HUGE, "cuts")
    assert taktik.solve(HUGE).found_by == "periodic"
    result = taktik.solve(HUGE.model_copy(update={"free_tokens": True}), "double-minimum")
    assert result.objective == 2 * (sum(PRIMES) - 2)


def test_the_check_says_when_it_cannot_tell():
    entries = [{"channel": f"c{at + 1}", "capacity": sum(PRIMES[2 * at :][:2]), "tokens": 0} for at in range(2)]
    with pytest.raises(taktik.InputError, match="too large to simulate"):
        taktik.check(HUGE, {"channels": entries})


@pytest.mark.parametrize(
    "instance",
    [
        graph({"A": 1, "B": 2, "C": 2}, ("A", "B", 2, 3, 0, 2), ("B", "C", 1, 2)),
        graph({"A": [1, 2], "B": [2, 0, 1], "C": 3}, ("A", "B", [3, 1], [1, 1, 0], 0, 2), ("B", "C", 1, 2)),
    ],
)
def test_the_tradeoff_is_the_enumerated_front(instance):
    every = [(2 * a + b, simulated_period(instance, [0, 0], [a, b])) for a, b in product(range(1, 12), repeat=2)]
    front = []
    for cost, period in sorted(pair for pair in every if pair[1]):
        if not front or period < front[-1][1]:
            front.append((cost, period))
    curve = tradeoff(instance, 60)
    assert curve.is_complete and len(front) > 2
    assert [(point.cost, point.period) for point in curve.points] == front


@pytest.mark.parametrize("kind", ["graph", "chain", "assembly"])
@pytest.mark.parametrize("actors", [0, 1, 9])
def test_generated_graphs_are_live(kind, actors):
    assert taktik.solve(generate(GeneratorOptions(kind=kind, actors=actors), 0)).status == "optimal"
