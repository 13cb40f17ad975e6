"""Drafts of a whole job shop, and the tabu search in windows."""

import itertools
import random

import pytest

import taktik
from taktik_scheduling.solvers.shared import priority_rules
from taktik_scheduling.solvers.special.tabu import windows, worker


def packed_shop(machines, steps, horizon, rng):
    """Cut from a plan in which no machine idles. A task's job goes on with the next free task of another machine."""
    pieces = []
    for machine in range(machines):
        cuts = [0, *sorted(rng.sample(range(1, horizon), steps - 1)), horizon]
        pieces += [(start, end, f"M{machine}") for start, end in itertools.pairwise(cuts)]
    tasks, waiting = [], []
    for number, (start, end, machine) in enumerate(sorted(pieces)):
        earlier = sorted(one for one in waiting if one[0] <= start and one[1] != machine)[-1:]
        waiting = [one for one in waiting if one not in earlier] + [(end, machine, f"T{number}")]
        tasks.append({"name": f"T{number}", "durations": {machine: end - start}, "after": [one[2] for one in earlier]})
    return {"problem": "scheduling", "machines": [f"M{n}" for n in range(machines)], "tasks": tasks}


def test_projection_comes_close_to_the_plan_that_a_packed_shop_was_cut_from():
    shop = packed_shop(30, 30, 100_000, random.Random(0))
    assert taktik.solve(shop, "heft").objective > 120_000
    assert taktik.solve(shop, "projection", workers=1, options={"iterations": 200}).objective < 105_000


def test_forward_backward_beats_a_list_schedule():
    problem = taktik.registry().problem("scheduling")
    shop = problem.generate(problem.generator_options(kind="shop", tasks=400, machines=20, flexibility=1), 0)
    drafted = taktik.solve(shop, "forward-backward", workers=1, options={"iterations": 100})
    assert drafted.objective < 0.97 * taktik.solve(shop, "heft").objective


@pytest.mark.parametrize("seed", range(6))
def test_windows_reach_the_proved_optimum_of_a_graph_with_releases(seed, monkeypatch):
    monkeypatch.setattr(worker, "MOST_TASKS_FOR_RESTARTS", 0)
    for name, value in (("_LEAST_TASKS", 6), ("_LEAST_TASKS_PER_MACHINE", 1), ("_PATIENCE", 60)):
        monkeypatch.setattr(windows, name, value)
    rng = random.Random(seed)
    tasks = [
        {
            "name": f"T{n}",
            "durations": {rng.choice("ABCD"): rng.randint(0, 9) * 10**9 + rng.randint(0, 1)},
            "release": rng.choice((0, 0, 0, 11 * 10**9)),
            "after": [f"T{m}" for m in range(n) if rng.random() < 0.12],
        }
        for n in range(24)
    ]
    shop = {"problem": "scheduling", "machines": list("ABCD"), "tasks": tasks}
    proved = taktik.solve(shop, "cp-sat", 30, workers=1)
    result = taktik.solve(shop, "tabu", 30, workers=1, options={"iterations": 6000})
    assert (proved.status, result.objective, result.warnings) == ("optimal", proved.objective, [])


def test_dispatch_gives_up_urgency_on_a_long_queue_and_still_has_a_plan(monkeypatch):
    monkeypatch.setattr(priority_rules, "_MOST_POLLS_BY_URGENCY", 1)
    names = [str(number) for number in range(100)]
    shop = {"problem": "scheduling", "machines": ["A"], "jobs": [{"name": name, "due": 0} for name in names]}
    tasks = [{"name": name, "job": name, "durations": 1} for name in names]
    assert taktik.solve(shop | {"tasks": tasks}, "dispatch").objective == sum(range(101))
