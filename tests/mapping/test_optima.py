"""Exact methods, bounds and the search, against enumeration and closed forms."""

import numpy as np
import pytest

import taktik
from taktik_mapping import Mapping
from taktik_mapping.bounds import lower_bound
from taktik_mapping.generate import GeneratorOptions, generate
from taktik_mapping.samples import brute_force
from taktik_mapping.solvers.flow_mip import steps


def drawn(seed=0, **options):
    return generate(GeneratorOptions(**options), seed)


def test_split_shares_a_task_by_good_output():
    # The machines deliver 0.5 / 2 and 1 / 4 products in a unit of time: together, one in 2.
    task = {"name": "T", "type": "a", "failure": {"A": 0.5}}
    instance = Mapping.parse({"split": True, "machines": ["A", "B"], "times": {"a": {"A": 2, "B": 4}}, "tasks": [task]})
    result = taktik.solve(instance, "flow-mip")
    assert (result.status, result.objective) == ("optimal", pytest.approx(2))
    assert [placement.share for placement in result.solution.placements] == pytest.approx([2 / 3, 1 / 3])


@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_the_bounds_for_large_lines_hold_on_small_ones(seed, split, monkeypatch):
    monkeypatch.setattr(steps, "_SMALL", 0)
    instance = drawn(seed, tasks=6, machines=3, types=2, shape="tree", most_failure=0.3, split=split)
    optimum = brute_force(instance)
    result = taktik.solve(instance, "flow-mip", options={} if split else {"most_pairs": 0})
    assert lower_bound(instance) <= result.bound * (1 + 1e-6)
    assert result.bound <= optimum * (1 + 1e-6)
    assert not split or result.status == "optimal"


@pytest.mark.parametrize("solver", ["flow-mip", "big-m-mip"])
@pytest.mark.parametrize("seed", range(5))
def test_bounds_hold_when_each_task_loses_orders_of_magnitude(solver, seed):
    rng = np.random.default_rng(seed)
    fields = drawn(seed, tasks=8, machines=2, types=2, rule="general", shortest=1, longest=10**6).model_dump()
    for task in fields["tasks"]:
        task["failure"] = {machine: 1 - 10 ** rng.uniform(-4, 0) for machine in task["failure"]}
    instance = Mapping.parse(fields)
    result, optimum = taktik.solve(instance, solver), brute_force(instance)
    assert result.bound <= optimum * (1 + 1e-9)
    assert result.objective == pytest.approx(optimum)


@pytest.mark.parametrize("solver", ["flow-mip", "big-m-mip"])
def test_bounds_hold_on_a_long_lossy_line(solver):
    # Inputs double from task to task, so the first task alone outweighs all the others together.
    tasks = [
        {"name": f"T{at}", "type": "a", "failure": 0.5, "next": f"T{at + 1}" if at < 120 else None}
        for at in range(1, 121)
    ]
    instance = Mapping.parse({"machines": ["A", "B"], "times": {"a": {"A": 2, "B": 3}}, "tasks": tasks})
    # In units of 2 ** 120 the inputs sum to 2, and any part can be had: 2 * 1.2 = 3 * 0.8.
    result = taktik.solve(instance, solver, time_limit=1)
    assert result.bound <= 2.4 * 2.0**120 * (1 + 1e-9)
    assert result.bound >= 2.39 * 2.0**120


@pytest.mark.parametrize(
    ("solver", "options", "reason"),
    [
        ("hungarian", {}, "rule 'one-to-one'"),
        ("hungarian", {"rule": "one-to-one"}, "equal times"),
        ("hungarian", {"rule": "one-to-one", "shape": "tree"}, "both feed"),
        ("bottleneck", {"rule": "one-to-one"}, "'T1' depends on the machine"),
        ("bottleneck", {"rule": "one-to-one", "split": True}, "`split`"),
        ("big-m-mip", {"split": True}, "`split`"),
    ],
)
def test_special_cases_decline_other_instances(solver, options, reason):
    with pytest.raises(taktik.DeclinedError, match=reason):
        taktik.solve(drawn(**options), solver)


@pytest.mark.parametrize(
    ("rule", "tasks", "machines"), [("specialized", 6, 4), ("general", 7, 3), ("one-to-one", 4, 6)]
)
def test_search_finds_the_optimum(rule, tasks, machines):
    instance = drawn(tasks=tasks, machines=machines, types=3, rule=rule, most_failure=0.3)
    result = taktik.solve(instance, "search", workers=1, options={"iterations": 20_000})
    assert result.objective == pytest.approx(brute_force(instance))


def test_search_trades_the_types_of_two_full_machines():
    # From the last task backward, `a` takes X, which leaves `b` a slow machine; no single task can move.
    tasks = [{"name": f"T{at}", "type": kind} for at, kind in enumerate("bbbaaa")]
    times = {"a": {"X": 1, "Y": 2}, "b": {"X": 1, "Y": 9}}
    instance = Mapping.parse({"machines": ["X", "Y"], "times": times, "tasks": tasks})
    assert taktik.solve(instance, "fastest").objective == 27
    assert taktik.solve(instance, "search", workers=1, options={"iterations": 1000}).objective == 6


@pytest.mark.parametrize("rule", ["specialized", "general", "one-to-one"])
def test_search_repeats_on_a_line_long_enough_to_batch_its_moves(rule):
    instance = drawn(tasks=300, machines=300 if rule == "one-to-one" else 20, rule=rule, unable=0.2)
    first, second = (taktik.solve(instance, "search", workers=1, options={"iterations": 30_000}) for _ in range(2))
    assert first.solution == second.solution
    assert first.objective < taktik.solve(instance, "fastest").objective
