"""Why an order is late."""

import random
from collections import Counter

import numpy as np
import pytest

import taktik
from benchmarks.floor import capacities, way
from support import EXAMPLES, generated, write_json
from taktik_scheduling.model import FEATURES
from taktik_scheduling.samples.shops import tiny_shop

PROBLEM = taktik.registry().problem("scheduling")
# From Friday 06:00. The lathe runs A12 for 5 hours and is changed over for 1; the operator is on leave for the next.
FRIDAY = {
    "problem": "scheduling",
    "start": "2027-01-08T06:00",
    "time_unit": "hours",
    "machines": ["lathe"],
    "resources": [{"name": "operator", "capacity": 1}],
    "shifts": [{"days": ["mon", "fri"], "from": "06:00", "to": "14:00"}],
    "breaks": [{"for": ["operator"], "from": 6, "to": 7}],
    "jobs": [{"name": "A12", "due": 5}, {"name": "B7", "due": "2027-01-08"}],
    "tasks": [
        {"name": "first", "job": "A12", "durations": 5},
        {"name": "second", "job": "B7", "durations": 3, "setup": 1, "needs": {"operator": 1}},
    ],
}
FRIDAYS_PLAN = {
    "tasks": [
        {"task": "first", "machine": "lathe", "start": 0, "end": 5},
        {"task": "second", "machine": "lathe", "start": 7, "end": 74},
    ]
}


@pytest.fixture
def explain(cli):
    return lambda *words, shop=FRIDAY: cli(
        "explain", write_json("shop.json", shop), write_json("plan.json", FRIDAYS_PLAN), *words
    )


def test_each_cause_gets_its_hours(explain):
    found = explain("--json").json
    (job,), hours = found["jobs"], Counter()
    for part in job["parts"]:
        hours[part["cause"], part["name"]] += part["duration"]
    assert hours == {
        ("machine", "lathe"): 5,
        ("changeover", "lathe"): 1,
        ("break", "operator"): 1,
        ("work", "lathe"): 3,
        ("weekend", "lathe"): 48,
        ("night", "lathe"): 16,
    }
    assert (job["job"], job["lateness"], job["earliest_end"], job["late_even_alone"]) == ("B7", 56, 4, False)
    assert [cause["name"] for cause in found["causes"]] == ["lathe", "operator"]


def test_the_sentences_have_dates_and_names(explain):
    text = explain().out
    assert "'B7' is late by 2 days 8 hours: it is due by the end of 2027-01-08, and ends at 2027-01-11 08:00." in text
    assert "5 hours for 'lathe', which ran 'A12'" in text and "2 days over the weekend" in text
    assert "'A12' is on time" in explain("A12").out


def test_an_order_that_is_late_even_alone_gets_its_earliest_date(explain):
    jobs = [FRIDAY["jobs"][0], {"name": "B7", "due": 3}]
    assert "even alone in the shop: its earliest end is 2027-01-08 10:00." in explain(shop=FRIDAY | {"jobs": jobs}).out


def test_an_unknown_job_and_an_invalid_plan_are_refused(explain):
    ended = explain("B77")
    assert ended.status == 2 and "unknown job 'B77'; did you mean 'B7'?" in ended.err
    ended = explain(shop=FRIDAY | {"breaks": [{"from": 1, "to": 2}]})
    assert ended.status == 1 and "plan.json is invalid" in ended.err


def test_other_problems_say_that_they_have_no_explanations(cli):
    cli("solve", EXAMPLES / "balancing.json", "--solver", "lpt", "-o", "plan.json")
    ended = cli("explain", EXAMPLES / "balancing.json", "plan.json")
    assert ended.status == 2 and "no explanations" in ended.err


def assert_parts_add_up(shop, solution, name):
    (job,) = PROBLEM.explain(shop, solution, name).data["jobs"]
    own = {task.name for task in shop.tasks if task.job == name}
    end = max(entry.end for entry in solution.tasks if entry.task in own)
    assert all(part["duration"] > 0 for part in job["parts"])
    assert sum(part["duration"] for part in job["parts"]) == pytest.approx(max(0, end - job["release"]))
    assert job["earliest_end"] is None or job["earliest_end"] <= end


@pytest.mark.parametrize("seed", range(30))
def test_the_parts_add_up_in_any_shop(seed):
    rng = random.Random(seed)
    while not (solution := taktik.solve(shop := tiny_shop(rng.sample(list(FEATURES), 5), rng), "dispatch").solution):
        pass
    for name in ("J0", "J1"):
        assert_parts_add_up(shop, solution, name)


def assert_each_reason_is_true(shop, solution):
    """Minute by minute, a cause must hold for as long as it is charged."""
    fields = shop.model_dump(mode="json", exclude_defaults=True)
    tasks, rows = {task["name"]: task for task in fields["tasks"]}, solution.model_dump(mode="json")["tasks"]
    length = max(row["end"] for row in rows) + 1
    levels, in_shifts = capacities(fields, length), capacities(fields | {"breaks": []}, length)
    used, needs = {name: np.zeros(length) for name in levels}, {}
    for row in rows:
        needs[row["task"]] = own = way(tasks[row["task"]], row)[1]
        under_way = (row["start"] <= np.arange(length)) & (np.arange(length) < row["end"])
        at_work = np.all([under_way, *(levels[name] > 0 for name in filter(None, [row["machine"], *own]))], axis=0)
        for name, amount in own.items():
            used[name] += amount * at_work
        if row["machine"]:
            used[row["machine"]] += under_way
    seen = set()
    for part in (
        part for job in shop.jobs for part in PROBLEM.explain(shop, solution, job.name).data["jobs"][0]["parts"]
    ):
        if (name := part["name"]) is None:
            continue
        level, amount = levels[name], needs[part["task"]].get(name, 1)
        is_free = (level > 0) & (used[name] == 0)
        truths = {
            "machine": (level > 0) & (used[name] > 0),
            "resource": (level >= amount) & (used[name] + amount > level),
            "too few": (level > 0) & (level < amount),
            "absent": level == 0,
            "break": (level == 0) & (in_shifts[name] > 0),
            "work": level > 0,
        }
        truths |= dict.fromkeys(("night", "weekend"), in_shifts[name] == 0)
        assert truths.get(part["cause"], is_free)[part["from"] : part["to"]].sum() >= part["duration"], part
        seen.add(part["cause"])
    return seen


def test_each_reason_is_true_of_the_plan():
    seen = set()
    for seed in range(3):
        shop = generated(kind="factory", tasks=60, machines=5, seed=seed)
        crew = shop.resources[0]
        absences = [{"for": [crew.name], "from": 200, "to": 2000, "amount": crew.capacity - 1}]
        tasks = [task.model_copy(update={"needs": {crew.name: 2}}) for task in shop.tasks[:10]] + shop.tasks[10:]
        breaks = [*shop.breaks, *absences, {"for": [shop.machines[0]], "from": 100, "to": 400}]
        jobs = [job.model_copy(update={"due": None}) for job in shop.jobs]
        shop = shop.model_copy(update={"tasks": tasks, "breaks": breaks, "jobs": jobs, "objective": "flow_time"})
        seen |= assert_each_reason_is_true(shop, taktik.solve(shop, "dispatch").solution)
    assert seen >= {"machine", "resource", "too few", "break", "night", "changeover"}


def test_the_parts_add_up_in_a_factory():
    shop = generated(kind="factory", tasks=60, machines=5)
    solution = taktik.solve(shop, "dispatch").solution
    for job in shop.jobs:
        assert_parts_add_up(shop, solution, job.name)


def causes_of(shop, **places):
    shop = taktik.read({"problem": "scheduling", "machines": ["A", "B"], **shop})
    rows = [{"task": name, "machine": on, "start": start, "end": end} for name, (on, start, end) in places.items()]
    taktik.check(shop, {"tasks": rows})
    data = PROBLEM.explain(shop, PROBLEM.solution_model.parse({"tasks": rows}), "J").data
    return [(part["cause"], part["duration"]) for part in data["jobs"][0]["parts"]], [c["name"] for c in data["causes"]]


def test_a_wait_for_a_maximum_lag_is_charged_to_the_later_machine():
    tasks = [
        {"name": "other", "durations": {"B": 5}},
        {"name": "mix", "job": "J", "durations": {"A": 1}},
        {"name": "pour", "job": "J", "durations": {"B": 1}, "links": [{"task": "mix", "max": 0}]},
    ]
    found = causes_of(
        {"tasks": tasks, "jobs": [{"name": "J", "due": 2}]}, other=("B", 0, 5), mix=("A", 4, 5), pour=("B", 5, 6)
    )
    assert found == ([("maximum lag", 4), ("work", 1), ("work", 1)], ["B"])


def test_a_rush_order_has_not_waited_for_what_ran_before_now():
    tasks = [
        {"name": "old", "durations": {"A": 9}, "actual": {"machine": "A", "start": 0, "end": 9}},
        {"name": "other", "durations": {"B": 4}},
        {"name": "cut", "job": "J", "durations": {"A": 1}},
        {"name": "grind", "job": "J", "durations": {"B": 1}, "after": ["cut"]},
    ]
    shop = {"tasks": tasks, "jobs": [{"name": "J", "due": 12}], "now": 10}
    found = causes_of(shop, old=("A", 0, 9), other=("B", 10, 14), cut=("A", 10, 11), grind=("B", 14, 15))
    assert found == ([("before now", 10), ("work", 1), ("machine", 3), ("work", 1)], ["B"])


def test_a_setup_in_the_past_is_still_a_changeover():
    task = {"name": "cut", "job": "J", "durations": 1, "setup": 2, "actual": {"machine": "A", "start": 2, "end": 3}}
    assert causes_of({"tasks": [task], "now": 5}, cut=("A", 2, 3))[0] == [("changeover", 2), ("work", 1)]


def test_reports_that_overlap_are_still_explained():
    tasks = [
        {"name": name, "job": job, "durations": 1, "actual": {"machine": "A", "start": start, "end": end}}
        for name, job, start, end in (("long", "K", 0, 9), ("short", "L", 1, 2), ("own", "J", 5, 6))
    ]
    shop = {"tasks": tasks, "now": 9, "jobs": [{"name": "J", "release": 3}]}
    assert causes_of(shop, long=("A", 0, 9), short=("A", 1, 2), own=("A", 5, 6))[0] == [("machine", 2), ("work", 1)]


def test_an_assumed_task_has_worked_only_for_what_it_has_done():
    actual = {"machine": "A", "start": 0, "remaining": 4, "assumed": True}
    shop = taktik.read(
        FRIDAY
        | {
            "machines": ["A"],
            "now": 5,
            "tasks": [{"name": "x", "job": "B7", "durations": 6, "actual": actual}],
            "jobs": [],
        }
    )
    (job,) = PROBLEM.explain(shop, taktik.solve(shop, "dispatch").solution, "B7").data["jobs"]
    assert [(part["cause"], part["duration"]) for part in job["parts"][:3]] == [("work", 2), ("stood", 3), ("work", 4)]
