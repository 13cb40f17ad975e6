"""The solvers of real shops, against enumerated optima."""

import itertools
import json
import random
import re
from pathlib import Path

import pytest

import taktik
from benchmarks.mixtures import mixture, plant_mixture, verdicts
from support import EXAMPLES, generated
from taktik.exact import plain
from taktik_scheduling.bounds import safe_horizon
from taktik_scheduling.data import shop_data_of
from taktik_scheduling.model import FEATURES, MEASURES, grid_of
from taktik_scheduling.samples import best_priorities
from taktik_scheduling.samples.shops import tiny_shop

# Their optima were enumerated by a program that is not Taktik's.
KNOWN = sorted((Path(__file__).parent / "planning").glob("*.json"))
HOURS = {"problem": "scheduling", "start": "2027-01-04T00:00", "time_unit": "hours", "machines": ["A", "B"]}
MORNINGS = [{"from": "08:00", "to": "12:00"}]


@pytest.mark.parametrize("path", KNOWN, ids=lambda path: path.stem)
def test_known_optima_are_matched_and_proved(path):
    instance = taktik.read(path)
    result = taktik.solve(instance, workers=2, time_limit=30)
    assert result.warnings == []
    if "infeasible" in path.name:
        assert (result.status, best_priorities(instance)) == ("infeasible", None)
        return
    best = json.loads(f"[{instance.description.partition(': ')[2][:-1]}]")
    assert ([one.objective for one in result.priorities] or [result.objective])[: len(best)] == best
    assert result.status == "optimal" and all(one.proved for one in result.priorities)
    if "calendars" not in path.name and "mixed" not in path.name:  # a week of hours takes the brute force long
        assert list(best_priorities(instance))[: len(best)] == best


@pytest.mark.parametrize("feature", FEATURES)
def test_each_feature_alone(feature):
    rng = random.Random(feature)
    for _ in range(3):
        found = dict(verdicts(tiny_shop([feature], rng)))
        assert found["cp-sat"] == "optimum" and found["search"] in ("optimum", "nothing")
        assert found["dispatch"] in ("optimum", "valid", "nothing")


@pytest.mark.parametrize("seed", [*range(30), 2693])  # the last has a lead in working time, across a closing
def test_mixtures_of_a_plant(seed):
    found = dict(verdicts(plant_mixture(seed)))
    assert found["cp-sat"] == "optimum" and {found["dispatch"], found["search"]} <= {"optimum", "valid", "nothing"}


@pytest.mark.parametrize("seed", range(25))
def test_mixtures(seed):
    shop = mixture(seed)
    found = dict(verdicts(shop))
    assert found["cp-sat"] == "optimum"
    if taktik.solve(shop, "cp-sat", workers=1).status == "infeasible":
        assert {found["dispatch"], found["search"]} <= {"optimum", "nothing"}
    else:
        assert found["search"] == "optimum"
        assert found["dispatch"] in ("optimum", "valid") or (
            found["dispatch"] == "nothing" and shop_data_of(shop).may_fail
        )


def test_mixtures_that_the_rules_miss_are_left_to_the_search():
    missed = 0
    for seed in itertools.count():
        rng = random.Random(seed)
        shop = tiny_shop(["objectives", "setups", *rng.sample(["resources", "modes", "progress"], 2)], rng)
        first = taktik.solve(shop, "dispatch")
        if first.objective > best_priorities(shop)[0]:
            assert dict(verdicts(shop))["search"] == "optimum"
            if (missed := missed + 1) == 5:
                break


@pytest.mark.parametrize("measure", MEASURES)
def test_mixtures_keep_the_bound_and_the_horizon_of_each_measure(measure):
    """Without calendars and links the brute force is quick enough for many."""
    rng, problem = random.Random(measure), taktik.registry().problem("scheduling")
    for _ in range(40):
        features = ["objectives", "setups", *rng.sample(["deadlines", "resources", "modes", "pins", "progress"], 2)]
        shop = tiny_shop(features, rng).model_copy(update={"objective": measure})
        if (best := best_priorities(shop)) is not None:
            assert problem.lower_bound(shop) <= best[0]
            last = plain(safe_horizon(shop) * grid_of(shop))
            tasks = [task.model_copy(update={"deadline": min(last, task.deadline or last)}) for task in shop.tasks]
            assert best_priorities(shop.model_copy(update={"tasks": tasks})) == best


@pytest.mark.parametrize(
    ("task", "fields", "reason"),
    [
        ({"needs": {"crew": 3}}, {}, "'job' can never run: it needs 3 of 'crew', whose capacity is at most 2"),
        (
            {"needs": {"crew": 1}},
            {"shifts": [*MORNINGS, {"for": ["crew"], "from": "12:00", "to": "16:00"}]},
            "'job' can never run: 'A', 'crew' are never open together",
        ),
        ({"pausable": False}, {"shifts": MORNINGS}, "takes 5 and cannot pause, but 'A' is open for at most 4"),
        (
            {"needs": {"crew": 2}},
            {
                "shifts": [
                    {"for": ["crew"], **MORNINGS[0]},
                    {"for": ["crew"], "from": "12:00", "to": "13:00", "capacity": 1},
                ]
            },
            "have enough capacity for at most 4",
        ),
        ({"pinned": {"machine": "B"}}, {}, "'job' is pinned to a machine or a mode on which it cannot run"),
        (
            {"deadline": "2027-01-04"},
            {"shifts": MORNINGS},
            "deadline of .job. .the end of 2027-01-04. cannot hold: .*not end before 2027-01-05 09:00",
        ),
        ({"needs": {"paint": 1.5}}, {}, "use at least 1.5 of 'paint', but there is only 1"),
    ],
)
def test_a_task_that_can_never_run_is_named(task, fields, reason):
    resources = [{"name": "crew", "capacity": 2}, {"name": "paint", "capacity": 1, "consumed": True}]
    shop = HOURS | fields | {"resources": resources, "tasks": [{"name": "job", "durations": {"A": 5}, **task}]}
    result = taktik.solve(shop, "dispatch")
    assert result.status == "infeasible"
    assert re.search(reason, result.reason)


def test_a_heuristic_that_finds_nothing_proves_nothing():
    tasks = [{"name": name, "durations": {"A": 3}, "pinned": {"start": start}} for name, start in (("x", 0), ("y", 2))]
    shop = HOURS | {"tasks": tasks}
    assert taktik.solve(shop, "dispatch").status == taktik.solve(shop, "search", 0.3).status == "unknown"
    assert taktik.solve(shop, "cp-sat").status == "infeasible"


def test_a_plan_far_beyond_the_first_horizon_is_found():
    """Each changeover takes three weeks, and the bounds see only one of them."""
    tasks = [
        {"name": f"T{n}", "durations": {"A": 1}, "family": f"F{n % 2}", "after": [f"T{n - 1}"][:n]} for n in range(30)
    ]
    shifts = [{"days": ["mon"], "from": "08:00", "to": "12:00"}]
    setups = [{"times": {"F0": {"F1": 11}, "F1": {"F0": 11}}}]
    result = taktik.solve(HOURS | {"tasks": tasks, "shifts": shifts, "setups": setups}, "dispatch")
    assert result.objective == 29 * 3 * 168 + 9


@pytest.mark.parametrize(
    ("objective", "fields", "bound"),
    [
        ("makespan", {}, 57),  # nine hours of work, four a day
        ("makespan", {"setups": [{"times": {"x": {"y": 1}, "y": {"x": 1}}}]}, 57),
        ("tardiness", {}, (34 - 12) + (57 - 12)),
        ("late_jobs", {}, 2),
        ("max_tardiness", {}, 57 - 12),
        ("flow_time", {}, 11 + 34 + 57),
        ("setup_time", {"setups": [{"first": {"x": 2, "y": 3}, "times": {"x": {"y": 1}, "y": {"x": 4}}}]}, 3),
    ],
)
@pytest.mark.parametrize("shared", ["machine", "resource"])
def test_first_bounds_see_the_bottleneck(objective, fields, bound, shared):
    ways = {"durations": {"A": 3}} if shared == "machine" or fields else {"durations": 3, "needs": {"crew": 1}}
    tasks = [{"name": name, "job": name, "family": family, **ways} for name, family in zip("abc", "xxy", strict=True)]
    shop = HOURS | fields | {"tasks": tasks, "shifts": MORNINGS, "objective": objective}
    shop |= {"jobs": [{"name": name, "due": 12} for name in "abc"], "resources": [{"name": "crew", "capacity": 1}]}
    assert taktik.registry().problem("scheduling").lower_bound(taktik.read(shop)) == bound


def test_the_unit_of_time_changes_no_plan():
    minutes = generated(kind="factory", tasks=80, machines=7, seed=2).model_dump()
    seconds = json.loads(json.dumps(minutes)) | {"time_unit": "seconds"}
    for task in seconds["tasks"]:
        task["durations"] = {machine: 60 * time for machine, time in task["durations"].items()}
        task |= {"setup": 60 * task["setup"], "links": [link | {"min": 60 * link["min"]} for link in task["links"]]}
    for row in seconds["setups"][0]["times"].values():
        row |= {family: 60 * time for family, time in row.items()}
    one, other = (taktik.solve(shop, "dispatch") for shop in (minutes, seconds))
    assert [60 * entry.start for entry in one.solution.tasks] == [entry.start for entry in other.solution.tasks]
    assert 60 * one.objective == other.objective > 0


def test_the_search_improves_on_the_rules_and_a_seed_repeats():
    shop = generated(kind="factory", tasks=120, machines=8, seed=5)
    first, again = (taktik.solve(shop, "search", 60, 1, options={"iterations": 5000}) for _ in range(2))
    assert first.solution == again.solution
    assert first.objective < taktik.solve(shop, "dispatch").objective


def test_the_search_mends_maximum_lags_and_pins_in_a_larger_shop():
    shop = generated(kind="shop", tasks=100, machines=5, flexibility=1).model_dump()
    for task in shop["tasks"]:
        task["links"] = [{"task": name, "max": 0} for name in task["after"]]
    shop["tasks"][0]["pinned"] = {"start": 40}
    assert taktik.solve(shop, "search", 60, 1, options={"iterations": 2000}).status == "feasible"


def test_a_small_shop_is_proved_without_a_compile(site):
    ended = site.taktik("solve", EXAMPLES / "machine-shop.json", "--json", NUMBA_CACHE_DIR=str(site.folder / "cold"))
    assert (ended.json["status"], ended.err) == ("optimal", "")
