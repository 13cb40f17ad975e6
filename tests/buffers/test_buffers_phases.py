"""Cyclo-static graphs, against playing the firing rule and against enumeration."""

import random

import pytest

import taktik
from taktik_buffers import Buffers, Sizing, analysis, bounds, timing
from taktik_buffers.generate import GeneratorOptions, generate
from taktik_buffers.model import rates_of
from taktik_buffers.samples import brute_force, graph, simulated_period
from taktik_buffers.solvers.cuts import kernel, search


def drawn(seed, actors=3, channels=None, phases=3, free=0.0):
    """Instant phases, stray and missing tokens, numbers beside lists, and perhaps a loop."""
    rng = random.Random(seed)
    options = GeneratorOptions(actors=actors, channels=channels, repetitions=2, phases=phases, dearest=2)
    fields = generate(options, seed).model_dump()
    for actor in fields["actors"]:
        if isinstance(actor["duration"], list):
            actor["duration"] = [rng.choice([0, 0, 0.5, 1, 3, 4]) for _ in actor["duration"]]
            if rng.random() < 0.15:
                produce = [rng.randint(0, 2) for _ in actor["duration"][1:]] + [1]
                loop = {"produce": produce, "consume": rng.sample(produce, len(produce)), "tokens": rng.randint(1, 2)}
                fields["channels"].append({"name": actor["name"], "from": actor["name"], "to": actor["name"], **loop})
            elif rng.random() < 0.3:
                actor["duration"] = rng.randint(0, 2)
    for channel in fields["channels"]:
        if channel["from"] != channel["to"]:
            channel["tokens"] = "free" if rng.random() < free else max(0, channel["tokens"] + rng.randint(-2, 2))
    return Buffers.parse(fields)


def played_and_found(instance, tokens, sizes):
    rows = zip(instance.channels, tokens, sizes, strict=True)
    sizing = Sizing.parse({"channels": [{"channel": c.name, "tokens": n, "capacity": size} for c, n, size in rows]})
    found = timing.cycle_time(instance, timing.sized_places(instance, sizing)).period
    return simulated_period(instance, tokens, sizes), found


def test_a_fork_that_alternates_by_hand():
    # Each worker gets every other item. B holds one for 1 + 4 units, and the next is due after 4.
    fork = graph({"fork": 1, "B": 4, "C": 3}, ("fork", "B", [1, 0], 1), ("fork", "C", [0, 1], 1))
    assert rates_of(fork).repetitions == [2, 1, 1]
    assert analysis.target_period(fork) == 4
    assert [entry.capacity for entry in taktik.solve(fork).solution.channels] == [2, 1]


def test_an_iteration_is_whole_rounds_even_where_the_phases_are_alike():
    assert analysis.target_period(graph({"A": [2, 2, 2], "B": 1}, ("A", "B", 1, 2))) == 12


@pytest.mark.parametrize("shortcut", [0, 10**9])
def test_the_period_is_that_of_playing_the_firing_rule(shortcut, monkeypatch):
    monkeypatch.setattr(timing, "_WORTH_A_SHORTCUT", shortcut)
    rng, periods = random.Random(2), set()
    for seed in range(250):
        instance = drawn(seed, actors=rng.randint(2, 4), phases=4)
        tokens = [channel.tokens for channel in instance.channels]
        played, found = played_and_found(instance, tokens, [held + rng.randint(2, 14) for held in tokens])
        assert found == played
        periods.add(found)
    assert None in periods and len(periods) > 20


def test_the_least_capacity_of_a_slow_pair_is_where_the_deadlock_ends():
    for seed in range(80):
        pair = drawn(seed, actors=2, channels=1, phases=5).model_copy(update={"period": 10**6})
        if not analysis.infeasibility(pair):
            tokens, least = [channel.tokens for channel in pair.channels], bounds.least_capacities(pair)
            assert simulated_period(pair, tokens, least) is not None
            assert least[0] == tokens[0] or simulated_period(pair, tokens, [least[0] - 1, *least[1:]]) is None


@pytest.mark.parametrize("seed", range(16))
def test_the_solvers_against_enumeration(seed):
    instance = drawn(seed, channels=2 + seed % 2, phases=2 + seed % 3 // 2, free=0.3 * (seed % 4 < 2))
    optimum, result = brute_force(instance), taktik.solve(instance, "cuts", workers=1)
    assert (result.status, result.objective) == ("infeasible" if optimum is None else "optimal", optimum)
    if optimum is not None and analysis.is_periodic(instance):
        periodic = taktik.solve(instance, "periodic", workers=1)
        assert not periodic.warnings and periodic.bound <= optimum <= periodic.objective


@pytest.mark.parametrize("seed", range(16, 24))
def test_passing_delays_on_in_sweeps_keeps_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(kernel, "_VISITS_BEFORE_SWEEPING", 0)  # graphs this small run the kernel uncompiled
    monkeypatch.setattr(search, "_ROUNDS_BEFORE_ANNEALING", 10**6)
    instance = drawn(seed, channels=3, phases=2)
    assert taktik.solve(instance, "cuts", workers=1).objective == brute_force(instance)


def test_a_tight_ring_that_turns_thousands_of_times_per_iteration():
    # One item circles the ring, so each of its channels holds one. The source refills 3,000 slots as they run out.
    ring = [("A", "B", 1, [1, 0]), ("B", "C", [0, 1], 1), ("C", "A", 1, 1, 1)]
    result = taktik.solve(graph({"in": 1, "A": 2, "B": [1, 3], "C": 2}, ("in", "A", 3000, 1), *ring), "cuts", 60, 1)
    assert (result.status, result.objective) == ("optimal", 3003)


def test_periodic_gives_each_phase_an_offset_of_its_own():
    # A's second phase must wait for B, so A cannot fire at equal intervals; its rounds can.
    instance = graph({"A": [1, 1], "B": 6}, ("A", "B", [1, 0], 1), ("B", "A", 1, [0, 1]))
    assert analysis.target_period(instance) == 8
    assert taktik.solve(instance, "periodic").objective == 2


def test_periodic_sizes_phases_past_the_limit_on_simulation():
    instance = graph({"A": [3, 1], "B": 2, "C": 5}, ("A", "B", [1_000_000, 3], 1_000_033), ("B", "C", 7, [5, 0, 6]))
    result = taktik.solve(instance, time_limit=5)
    assert result.found_by == "periodic" and result.gap < 0.5


def test_periodic_declines_what_the_check_could_not_prove():
    instance = graph({"A": 1, "B": 1}, ("A", "B", [1009] * 800, [1013] * 801))
    with pytest.raises(taktik.DeclinedError, match=r"wait for each other in [0-9,]+ ways, and the limit is 1,000,000"):
        taktik.solve(instance, "periodic")
    assert analysis.is_periodic(instance) is None


def test_the_simulator_declines_counts_of_tokens_past_64_bits():
    instance = graph({"A": 1, "B": 1, "C": 1}, ("A", "B", [10**15, 1], [1, 10**15]), ("B", "C", 1, 10_000))
    with pytest.raises(taktik.DeclinedError, match="rates have too many digits"):
        taktik.solve(instance, "cuts")


def test_a_solver_that_knows_no_phases_is_declined():
    with pytest.raises(taktik.DeclinedError, match="phases"):
        taktik.solve(graph({"A": [1], "B": 1}, ("A", "B", 1, 1), free_tokens=True), "double-minimum")


@pytest.mark.parametrize("kind", ["graph", "chain", "assembly"])
def test_generated_graphs_are_live(kind):
    instance = generate(GeneratorOptions(kind=kind, actors=7, phases=4), 0)
    assert max(rates_of(instance).phases) > 1 and taktik.solve(instance).status == "optimal"


@pytest.mark.parametrize(
    ("duration", "channel", "cause"),
    [
        ([1, 2], ([1, 2, 3], 1), "actor 'A' must be of one length.*its duration has 2 and 'produce' of 'c1' has 3"),
        ([1], ([1, 2], 1), "actor 'A' must be of one length"),
        ([], (1, 1), "list is empty; give the actor 'A'"),
        (1, (1, []), "list is empty; give the actor 'B'"),
        (1, (1, [0, 0]), "actor 'B' would never consume"),
        ([1, 1], (0, 1), "actor 'A' would never produce"),
        (1, ([1, -1], 1), r"produce\[1\]: must be a whole number"),
        (1, ([1, [1]], 1), r"produce\[1\]: must be a whole number"),
        ([1, "2"], (1, 1), r"duration\[1\]: must be a finite number"),
        ([1] * 100_001, (1, 1), "actor 'A' has 100,001 phases, more than the limit of 100,000"),
    ],
)
def test_bad_lists_are_refused(duration, channel, cause):
    with pytest.raises(taktik.InputError, match=cause) as raised:
        graph({"A": duration, "B": 1}, ("A", "B", *channel))
    assert len(raised.value.faults) == 1


def test_a_number_counts_once_for_each_phase_against_the_limit():
    with pytest.raises(taktik.InputError, match="limit of 5,000,000"):
        graph({"A": [1] * 100_000, "B": 1}, *[("A", "B", 1, 1)] * 50)


def test_inconsistent_rates_are_shown_as_sums():
    with pytest.raises(taktik.InputError, match=r"summed over its actor's phases.*'c1' 3:1"):
        graph({"A": 1, "B": 1}, ("A", "B", [1, 2], 1), ("A", "B", 1, 1))


def test_a_loop_can_run_dry_in_a_later_phase():
    result = taktik.solve(graph({"A": 1}, ("A", "A", [0, 0, 3], [1, 1, 1], 2)))
    assert result.status == "infeasible" and "'c1'" in result.reason


def test_the_lists_of_an_instance_are_read_only():
    with pytest.raises(TypeError, match="read-only"):
        graph({"A": [1, 2]}).actors[0].duration.append(3)
