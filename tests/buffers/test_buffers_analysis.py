"""The model, its analysis and the check, against the paper and against playing the firing rule."""

import random
import re
from fractions import Fraction

import pytest

import taktik
from taktik_buffers import Actor, Buffers, Channel, Sizing, analysis, timing
from taktik_buffers.generate import GeneratorOptions, generate
from taktik_buffers.model import rates_of
from taktik_buffers.samples import graph, simulated_period

PAPER = graph(
    {"t1": 5, "t2": 2, "t3": 6, "t4": 3},
    *[("t1", "t3", 3, 2), ("t2", "t3", 4, 7), ("t3", "t4", 5, 3), ("t4", "t1", 2, 5)],
    free_tokens=True,
)


def sizing(*pairs):
    entries = [{"channel": f"c{at}", "capacity": size, "tokens": n} for at, (size, n) in enumerate(pairs, 1)]
    return Sizing.parse({"channels": entries})


def test_the_papers_example():
    assert analysis.normalisation(PAPER) == [105, 40, 70, 42]
    assert analysis.intrinsic_throughput(PAPER) == Fraction(35, 3)
    assert rates_of(PAPER).repetitions == [8, 21, 12, 20]
    assert analysis.target_period(PAPER) == 72
    result = taktik.solve(PAPER, "double-minimum")
    assert [entry.capacity for entry in result.solution.channels] == [8, 20, 14, 12]
    assert 27 <= result.bound < result.objective == 54


@pytest.mark.parametrize("shortcut", [0, 10**9])
def test_the_period_is_that_of_playing_the_firing_rule(shortcut, monkeypatch):
    monkeypatch.setattr(timing, "_WORTH_A_SHORTCUT", shortcut)
    rng, periods = random.Random(1), set()
    for seed in range(200):
        fields = generate(GeneratorOptions(actors=rng.randint(2, 5), repetitions=4), seed).model_dump()
        for actor in fields["actors"]:
            actor["duration"] = rng.choice([0, 0, 0.5, 1, 3, 7])
        for channel in fields["channels"]:
            unit = rng.randint(1, 2)
            channel.update(produce=unit * channel["produce"], consume=unit * channel["consume"])
        instance = Buffers.parse(fields)
        sizes = [one.produce + one.consume + rng.randint(-1, 8) for one in instance.channels]
        tokens = [rng.randint(0, size) for size in sizes]
        places = timing.sized_places(instance, sizing(*zip(sizes, tokens, strict=True)))
        period = timing.cycle_time(instance, places).period
        assert period == simulated_period(instance, tokens, sizes)
        periods.add(period)
    assert None in periods and len(periods) > 20


def test_each_part_has_its_own_repetitions_and_the_slowest_sets_the_period():
    instance = graph({"A": 1, "B": 1, "C": 2, "D": 1, "E": 5}, ("A", "B", 2, 3), ("C", "D", 4, 1))
    assert rates_of(instance).repetitions == [3, 2, 1, 4, 1]
    assert analysis.target_period(instance) == 5


def test_inconsistent_rates_name_their_cycle_only():
    with pytest.raises(taktik.InputError, match="inconsistent") as raised:
        graph(dict.fromkeys("ZABC", 1), ("Z", "A", 1, 1), ("A", "B", 2, 1), ("B", "C", 1, 1), ("A", "C", 1, 1))
    assert all(f"'{name}'" in str(raised.value) for name in ("A", "B", "C", "c2", "c3", "c4"))
    assert "'Z'" not in str(raised.value)


@pytest.mark.parametrize(
    ("channel", "cause"),
    [
        (("A", "A", 2, 1), "inconsistent"),
        (("A", "A", 1, 1, "free"), "never freed"),
        (("A", "b", 1, 1), "did you mean 'B'"),
        (("A", "B", 0, 1), "from 1"),
        (("A", "B", 1, 1.5), "whole number"),
        (("A", "B", 1, 1, -1), "or 'free'"),
        (("A", "B", 1, 1, True), "or 'free'"),
        (("A", "B", 1, 1, 0, -2), "from 0"),
    ],
)
def test_a_bad_channel_is_refused(channel, cause):
    with pytest.raises(taktik.InputError, match=cause):
        graph({"A": 1, "B": 1}, channel)


def test_an_absurd_repetition_vector_is_refused():
    with pytest.raises(taktik.InputError, match=r"10\^1000"):
        graph({str(at): 1 for at in range(100)}, *[(str(at), str(at + 1), 10**12, 1) for at in range(99)])


def test_models_can_be_built_directly():
    channel = Channel(name="ab", source="A", target="B", produce=1, consume=1)
    instance = Buffers(actors=[Actor(name="A", duration=1), Actor(name="B", duration=1)], channels=[channel])
    assert instance.model_dump()["channels"][0]["from"] == "A"
    assert taktik.solve(instance).objective == 2


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (graph({"A": 1, "B": 1}, ("A", "B", 2, 3), ("B", "A", 3, 2, 3)), "deadlocks.*'A' -.'c1'.-> 'B' -.'c2'.-> 'A'"),
        (graph({"A": 1}, ("A", "A", 2, 2, 1), free_tokens=True), "deadlocks.*'c1'"),
        (graph({"A": 2, "B": 3}, ("A", "B", 1, 1), ("B", "A", 1, 1, 1), period=4), "reached is 5, set by the cycle"),
        (graph({"A": 2, "B": 3}, ("A", "B", 2, 1), period=5.999999), "reached is 6, set by the actor 'B'"),
    ],
)
def test_infeasibility_has_a_reason(instance, reason):
    result = taktik.solve(instance)
    assert result.status == "infeasible"
    assert re.search(reason, result.reason)


@pytest.mark.parametrize(
    ("pairs", "cause"),
    [
        ([(2, 0)], "'c2' is missing"),
        ([(2, 0), (2, 1), (1, 1), (1, 1)], "no channel 'c4'"),
        ([(2, 1), (2, 1)], "the instance gives it 0"),
        ([(2, 0), (2, 3)], "above its capacity"),
        ([(0, 0), (2, 0)], "deadlocks below 1"),
        ([(2, 0), (2, 2)], "deadlocks on the cycle.*space in 'c2'"),
        ([(1, 0), (2, 0)], "the period is 1.2, above the allowed 0.6"),
    ],
)
def test_the_check_names_the_broken_rule(pairs, cause):
    instance = graph({"A": 0.6, "B": 0.6}, ("A", "B", 1, 1), ("A", "B", 1, 1, "free", 0.1), ("A", "A", 1, 1, 1, 9))
    assert taktik.check(instance, sizing((2, 0), (2, 0))) == 2.2
    assert taktik.check(instance, sizing((2, 0), (2, 0), (5, 1))) == 2.2
    with pytest.raises(taktik.InvalidSolutionError, match=cause):
        taktik.check(instance, sizing(*pairs))
