"""When a new order can be done, and two plans side by side."""

import pytest

import taktik
from benchmarks.floor import minute
from benchmarks.news import bad_day
from support import EXAMPLES, generated, write_json

# On A: a 0-2, b 2-4, c 4-6. Only c has time to spare.
SHOP = {
    "problem": "scheduling",
    "start": "2027-01-04T00:00",
    "time_unit": "hours",
    "machines": ["A"],
    "jobs": [{"name": "a", "due": 2}, {"name": "b", "due": 4}, {"name": "c", "due": 9}],
    "tasks": [{"name": name, "job": name, "durations": 2} for name in "abc"],
}
NEWS = SHOP | {"tasks": [*SHOP["tasks"], {"name": "new", "job": "new", "durations": 3}]}


def plan_of(**starts):
    return {"tasks": [{"task": name, "machine": "A", "start": at, "end": at + 2} for name, at in starts.items()]}


PLAN = plan_of(a=0, b=2, c=4)


def test_the_three_options(cli):
    words = ["promise", write_json("shop.json", NEWS), "new", "--plan", write_json("plan.json", PLAN), "--now", 1]
    found = cli(*words, "--workers", 1, "--json").json
    options = [
        (one["kind"], one["end"], sorted(move["task"] for move in one["moved"]), one["became_late"])
        for one in found["options"]
    ]
    assert options == [("free", 9, [], []), ("safe", 7, ["c"], []), ("rush", 5, ["b", "c"], ["b"])]
    for option in found["options"]:
        taktik.check(found["state"], option["solution"])
    assert "Rush: if it comes first, it ends at 2027-01-04 05:00. 2 tasks move. Then late: 'b'." in found["summary"]


def test_a_rush_order_passes_all_but_the_way_to_a_pin_without_any_search():
    pin = {"name": "pinned", "job": "a", "durations": {"B": 1}, "after": ["a"], "pinned": {"start": 2}}
    tasks = [task | {"durations": {"A": task["durations"]}} for task in NEWS["tasks"]]
    plan = {"tasks": [*PLAN["tasks"], {"task": "pinned", "machine": "B", "start": 2, "end": 3}]}
    found = taktik.promise(NEWS | {"machines": ["A", "B"], "tasks": [*tasks, pin]}, "new", plan, 0, time_limit=1e-3)
    assert [option["end"] for option in found["options"]] == [9, 7, 5]


@pytest.mark.parametrize(("job", "words"), [("b", "has 'b' already"), ("nwe", "did you mean 'new'")])
def test_an_order_that_is_planned_or_unknown_is_refused(cli, job, words):
    ended = cli("promise", write_json("shop.json", NEWS), job, "--plan", write_json("plan.json", PLAN), "--now", 1)
    assert ended.status == 2 and words in ended.err


def test_an_order_that_cannot_keep_its_deadline_gets_no_date():
    shop = NEWS | {"jobs": [*SHOP["jobs"], {"name": "new", "deadline": 3}]}
    found = taktik.promise(shop, "new", PLAN, 1, workers=1)
    assert [option["end"] for option in found["options"]] == [None] * 3 and "--relax" in found["summary"][1]


@pytest.mark.parametrize("seed", range(2))
def test_each_option_keeps_its_word_in_a_factory(seed):
    shop = generated(kind="factory", tasks=90, machines=5, seed=seed)
    old = taktik.solve(shop, "dispatch")
    changed, now = bad_day(shop, old, 1)
    changed, rush = changed.model_copy(update={"breaks": shop.breaks}), changed.jobs[-1].name
    found = taktik.promise(changed, rush, old, now, time_limit=0.5, workers=1)
    dues = {job.name: minute({"start": shop.start}, job.due, is_end=True) for job in shop.jobs}

    def ends(rows):
        jobs = {task.name: task.job for task in changed.tasks}
        return {jobs[row["task"]]: row["end"] for row in sorted(rows, key=lambda row: row["end"])}

    before = old.solution.model_dump(mode="json")["tasks"]
    free, safe, first = (option["solution"]["tasks"] for option in found["options"])
    assert {(row["task"], row["machine"], row["start"]) for row in before} < {
        (row["task"], row["machine"], row["start"]) for row in free
    }
    assert all(ends(safe)[job] <= max(end, dues[job]) for job, end in ends(before).items())
    assert ends(first)[rush] <= ends(safe)[rush] <= ends(free)[rush]
    for option in found["options"]:
        taktik.check(found["state"], option["solution"])
        assert option["end"] == ends(option["solution"]["tasks"])[rush]


def test_a_diff_has_the_measures_the_orders_and_the_moves(cli):
    other = plan_of(a=0, c=2, b=4)
    found = taktik.diff(SHOP, PLAN, other)
    assert found["measures"]["tardiness"] == {"first": 0, "other": 2}
    assert found["gained"] == [{"job": "c", "first": 6, "other": 4, "by": 2}]
    assert ([one["job"] for one in found["lost"]], found["became_late"], found["saved"]) == (["b"], ["b"], [])
    assert [move["task"] for move in found["moved"]] == ["b", "c"]
    files = write_json("shop.json", SHOP), write_json("first.json", PLAN), write_json("other.json", other)
    assert cli("diff", *files, "--json").json == found
    assert "Late only in the other plan: 'b'." in cli("diff", *files).out


def test_the_other_shop_may_have_another_start_and_unit():
    tasks = [task | {"durations": 120} for task in SHOP["tasks"][:2]]
    other_shop = SHOP | {"start": "2027-01-03T23:00", "time_unit": "minutes", "tasks": tasks, "jobs": []}
    rows = [{"task": name, "machine": "A", "start": at, "end": at + 120} for name, at in (("a", 60), ("b", 240))]
    found = taktik.diff(SHOP, PLAN, {"tasks": rows}, other_instance=other_shop)
    assert (found["lost"], found["removed"]) == ([{"job": "b", "first": 4, "other": 5, "by": 1}], ["c"])
    assert [move["task"] for move in found["moved"]] == ["b"]


def test_a_diff_of_an_invalid_plan_and_of_another_problem(cli):
    files = write_json("shop.json", SHOP), write_json("first.json", PLAN), write_json("other.json", plan_of(a=0))
    ended = cli("diff", *files)
    assert ended.status == 1 and "other.json is invalid" in ended.err and "--other-shop" in ended.err
    cli("solve", EXAMPLES / "balancing.json", "--solver", "lpt", "-o", "plan.json")
    ended = cli("diff", EXAMPLES / "balancing.json", "plan.json", "plan.json")
    assert ended.status == 2 and "cannot set plans side by side" in ended.err
