"""Replanning keeps the past, and moves little."""

import json
from datetime import datetime, timedelta
from pathlib import Path

import pytest

import taktik
from benchmarks.floor import impossibilities, mornings
from benchmarks.news import bad_day, past
from support import EXAMPLES, generated, solver, write_json

pytestmark = pytest.mark.filterwarnings("ignore::taktik.TaktikWarning")

# On A: a 0-2, b 2-4, c 4-6. On B: d 0-3.
SHOP = {
    "problem": "scheduling",
    "start": "2027-01-04T00:00",
    "time_unit": "hours",
    "machines": ["A", "B"],
    "jobs": [{"name": name, "due": due} for name, due in zip("abcd", (2, 4, 6, 9), strict=True)],
    "tasks": [
        *({"name": name, "job": name, "durations": {"A": 2, "B": 4}} for name in "abc"),
        {"name": "d", "job": "d", "durations": {"B": 3}},
    ],
}
OLD = {"a": ("A", 0, 2), "b": ("A", 2, 4), "c": ("A", 4, 6), "d": ("B", 0, 3)}
PLAN = {"tasks": [{"task": name, "machine": on, "start": start, "end": end} for name, (on, start, end) in OLD.items()]}
RUSH = SHOP | {
    "jobs": [*SHOP["jobs"], {"name": "rush", "due": 4, "weight": 10}],
    "tasks": [*SHOP["tasks"], {"name": "rush", "job": "rush", "durations": {"A": 2}}],
}


def replanned(shop, now=1, plan=PLAN, **keywords):
    result = taktik.replan(shop, plan, now, solver="cp-sat", workers=1, **keywords)
    assert taktik.check(result.instance, result) == result.objective
    return result


def places(result):
    return {entry.task: (entry.machine, entry.start, entry.end) for entry in result.solution.tasks}


def test_without_news_nothing_changes():
    result = replanned(SHOP)
    assert places(result) == OLD
    assert (result.replanning["assumed"], result.replanning["moved"]) == (2, [])


def test_a_rush_order_moves_one_task_and_the_report_says_so():
    result = replanned(RUSH, change_cost=2)
    assert places(result) == OLD | {"rush": ("A", 2, 4), "b": ("B", 3, 7)}
    assert result.objective == 3 + 2
    report = result.replanning
    assert ([one["task"] for one in report["moved"]], report["added"], report["became_late"]) == (
        ["b"],
        ["rush"],
        ["b"],
    )


def test_the_change_cost_decides_whether_it_is_worth_moving():
    assert places(replanned(RUSH, change_cost=100)) == OLD | {"rush": ("A", 6, 8)}


def test_a_cancelled_task_makes_room_that_saves_an_order():
    shop = SHOP | {"jobs": [{"name": "c", "due": 4}], "tasks": [task for task in SHOP["tasks"] if task["name"] != "b"]}
    report = replanned(shop, change_cost=1).replanning
    assert (report["cancelled"], report["saved"]) == (["b"], ["c"])


def test_a_machine_that_is_gone_keeps_its_past_and_gets_no_more_work():
    tasks = [task | {"durations": {"B": task["durations"]["B"]}} for task in SHOP["tasks"]]
    new = places(replanned(SHOP | {"machines": ["B"], "tasks": tasks}, now=2))
    assert new["a"] == OLD["a"] and sorted([new["b"], new["c"]]) == [("B", 3, 7), ("B", 7, 11)]


def test_stated_progress_overrides_the_old_plan():
    tasks = [SHOP["tasks"][0] | {"actual": {"machine": "A", "start": 0.5, "end": 3}}, *SHOP["tasks"][1:]]
    result = replanned(SHOP | {"tasks": tasks, "now": 1})
    assert places(result)["a"] == ("A", 0.5, 3) and result.replanning["assumed"] == 1


@pytest.mark.parametrize(
    "news",
    [
        {"breaks": [{"for": ["A"], "from": 0, "to": 5}]},
        {"jobs": [{"name": "a", "release": 8}]},
        {"tasks": [SHOP["tasks"][0] | {"pinned": {"start": 8}}, *SHOP["tasks"][1:]]},
    ],
)
def test_what_cannot_have_started_has_not_begun(news):
    result = replanned(SHOP | news)
    assert result.replanning["doubtful"] == ["a"] and places(result)["a"][1] >= 1
    assert "'a' cannot have started as planned, and so has not begun." in result.replanning["summary"]


def actuals(result):
    return {task.name: task.actual.model_dump(exclude_defaults=True) for task in result.instance.tasks if task.actual}


def test_a_breakdown_holds_up_the_running_task_and_an_early_repair_frees_it():
    first = replanned(SHOP | {"breaks": [{"for": ["A"], "from": 1, "to": 20}]}, now=3, change_cost=100)
    assert actuals(first)["a"] == {"machine": "A", "start": "2027-01-04T00:00", "remaining": 1, "assumed": True}
    assert places(first)["a"] == ("A", 0, 21) and "b" not in actuals(first)
    repaired = first.instance.model_copy(update={"breaks": [{"for": ["A"], "from": 1, "to": 4}]})
    assert places(replanned(repaired, now=5, plan=first))["a"] == ("A", 0, 6)


def test_an_assumption_is_worked_out_anew_and_a_report_is_not():
    first = replanned(SHOP, now=5)
    state = first.instance.model_dump(mode="json", exclude_defaults=True) | {"problem": "scheduling"}
    state["tasks"][0]["actual"] = {"machine": "A", "start": 0, "end": 3}
    found = actuals(replanned(state, now=5, plan=first))
    assert found.keys() == {"a", "c", "d"} and [name for name in found if "assumed" not in found[name]] == ["a"]


def test_an_absence_leaves_no_two_tasks_to_one_person():
    shop = SHOP | {
        "resources": [{"name": "crew", "capacity": 2}],
        "tasks": [task | {"needs": {"crew": 1}} for task in SHOP["tasks"]],
        "breaks": [{"for": ["crew"], "from": 1, "to": 9, "amount": 1}],
    }
    found = actuals(replanned(shop, now=2))
    assert found["a"].get("remaining", 0) + found["d"]["remaining"] == 2 + 3 - 2 - 1


def test_nothing_is_assumed_on_request():
    tasks = [*SHOP["tasks"][:3], SHOP["tasks"][3] | {"actual": {"machine": "B", "start": 0}}]
    result = replanned(SHOP | {"tasks": tasks}, now=2, assume="nothing")
    assert list(actuals(result)) == ["d"] and result.replanning["not_begun"] == ["a"]
    assert places(result)["d"] == ("B", 0, 3) and places(result)["a"][1] >= 2


def test_reports_that_contradict_each_other_are_named_and_stop_nothing(cli):
    tasks = [task | {"actual": {"machine": "A", "start": 0}} for task in SHOP["tasks"][:2]] + SHOP["tasks"][2:]
    files = write_json("shop.json", SHOP | {"tasks": tasks}), "--plan", write_json("plan.json", PLAN)
    ended = cli("replan", *files, "--now", 1, "--solver", "dispatch")
    assert ended.status == 0 and "'a' and 'b' are on 'A' at once" in "".join(ended.out.splitlines()[:3])


def test_a_solver_that_knows_no_begun_work_still_serves(register):
    def carry_on(instance, run):
        return taktik.solve(instance, "dispatch").solution

    register(solver("older", carry_on, features=("objectives", "progress")))
    with pytest.warns(taktik.TaktikWarning, match="an expected end is taken as a fact for 'a' and 'd'"):
        result = taktik.replan(SHOP, PLAN, 1, solver="older")
    assert actuals(result)["a"]["end"] == "2027-01-04T02:00" and places(result)["d"] == OLD["d"]


def test_the_summary_has_new_orders_and_those_that_slip():
    summary = replanned(RUSH, change_cost=2).replanning["summary"]
    assert "The new order 'rush' ends at 2027-01-04 04:00, on time." in summary
    assert "Much later than before: 'b' by 3 hours." in summary


@pytest.mark.parametrize("seed", range(2))
def test_days_on_a_simulated_floor(seed):
    shop = generated(kind="factory", tasks=70, machines=5, seed=seed).model_dump(mode="json", exclude_defaults=True)
    days = list(mornings(shop | {"problem": "scheduling"}, 3, seed, solver="dispatch", time_limit=1, workers=1))
    assert [faults for _, faults in days] == [[]] * 3 and all(result.solution for result, _ in days)
    assert sum(result.replanning["assumed"] for result, _ in days) > 5


def test_the_floors_recount_finds_what_cannot_have_happened():
    shop = generated(kind="factory", tasks=70, machines=5)
    old = taktik.solve(shop, "dispatch")
    state = taktik.replan(shop, old, 600, solver="dispatch").instance.model_dump(mode="json", exclude_defaults=True)
    plan = old.solution.model_dump(mode="json")
    assert not list(impossibilities(state, plan))
    for name in (shop.machines[0], shop.resources[0].name):
        assert list(impossibilities(state | {"breaks": [{"for": [name], "from": 20, "to": 500}]}, plan))


def test_a_freeze_pins_what_can_stay_and_only_for_this_run():
    first = replanned(RUSH, freeze="2h", change_cost=0)
    assert places(first)["b"] == OLD["b"] and first.replanning["frozen"] == ["b"]
    assert places(replanned(first.instance, plan=first, change_cost=0))["rush"] == ("A", 2, 4)
    broken = replanned(SHOP | {"breaks": [{"for": ["A"], "from": 2, "to": 4}]}, freeze=timedelta(hours=5))
    assert (broken.replanning["frozen"], broken.replanning["not_frozen"]) == (["c"], ["b"])


def test_a_json_result_keeps_its_dates_when_the_shop_gets_another_start_and_unit():
    old = taktik.solve(SHOP, "cp-sat", workers=1)
    tasks = [task | {"durations": {on: 60 * time for on, time in task["durations"].items()}} for task in SHOP["tasks"]]
    shop = SHOP | {"start": "2027-01-03T23:00", "time_unit": "minutes", "tasks": tasks, "jobs": []}
    result = replanned(shop, datetime(2027, 1, 4, 1), json.loads(old.model_dump_json()), change_cost=10**6)
    assert places(result) == {name: (on, 60 * a + 60, 60 * b + 60) for name, (on, a, b) in places(old).items()}


@pytest.mark.parametrize(
    ("shop", "keywords", "words"),
    [
        (generated(), {}, "of another shop"),
        (SHOP | {"now": 3}, {}, "lies before the shop's own 'now', 2027-01-04 03:00"),
        (SHOP, {"now": "Tuesday"}, "now: 'Tuesday' is no date"),
        (SHOP, {"plan": SHOP}, "an instance, and no plan"),
        (SHOP, {"freeze": "a while"}, "length of time"),
        (SHOP, {"change_cost": -1}, "0 or more"),
        (SHOP, {"assume": "all"}, "planned or nothing"),
    ],
)
def test_bad_requests(shop, keywords, words):
    with pytest.raises(taktik.InputError, match=words):
        replanned(shop, **keywords)


def test_a_now_before_the_plans_own_and_a_plan_with_the_same_names_from_another_shop():
    with pytest.raises(taktik.InputError, match="before the old plan's own 'now'"):
        replanned(SHOP, 1, replanned(SHOP, 3))
    other = taktik.solve(generated(kind="factory", tasks=40, machines=4, seed=1), "dispatch")
    with pytest.raises(taktik.InputError, match="of another shop"):
        replanned(generated(kind="factory", tasks=60, machines=9, seed=2), 500, other)


def test_a_failed_run_replaces_no_file(cli):
    tasks = [*SHOP["tasks"], {"name": "late", "durations": 1, "deadline": 1}]
    write_json("shop.json", SHOP | {"tasks": tasks})
    before = [Path(write_json(name, PLAN)).read_bytes() for name in ("plan.json", "state.json")]
    ended = cli("replan", "shop.json", "--plan", "plan.json", "--now", 1, "-o", "plan.json", "--save", "state.json")
    assert ended.status == 1 and "'late'" in ended.out and "left as it was" in ended.err
    assert [Path(name).read_bytes() for name in ("plan.json", "state.json")] == before


@pytest.mark.parametrize("progress", [{}, {"now": 0, "objective": ["tardiness", "makespan"]}])
def test_a_state_replaces_only_a_state(cli, progress):
    before = Path(write_json("shop.json", SHOP | progress)).read_bytes()
    flags = ["--plan", write_json("plan.json", PLAN), "--now", 1, "--solver", "dispatch", "--change-cost", 0]
    ended = cli("replan", "shop.json", *flags, "--save", "shop.json")
    assert ended.status == 2 and "your own file" in ended.err and Path("shop.json").read_bytes() == before
    assert cli("replan", "shop.json", *flags, "--save", "state.json").status == 0
    assert cli("replan", "state.json", *flags, "--save", "state.json").status == 0
    assert cli("convert", "shop.json", "shop.xlsx").status == 0
    for own in ("shop.json", "shop.xlsx"):
        assert "your own file" in cli("replan", "state.json", *flags, "--save", own).err
    assert [cli("replan", "state.json", *flags, "--save", "state.xlsx").status for _ in range(2)] == [0, 0]


def test_a_state_without_the_note_is_known_by_its_fields(cli):
    flags = ["--plan", write_json("plan.json", PLAN), "--now", 1, "--solver", "dispatch", "--save", "state.json"]
    assert cli("replan", write_json("shop.json", SHOP), *flags).status == 0
    write_json("state.json", taktik.read("state.json").model_copy(update={"description": None}))
    assert cli("replan", "state.json", *flags).status == 0


def test_other_problems_cannot_be_replanned():
    shop = EXAMPLES / "balancing.json"
    with pytest.raises(taktik.InputError, match="cannot be replanned"):
        taktik.replan(shop, taktik.solve(shop, "lpt"), 1)


def test_day_after_day_from_the_last_ones_files(cli):
    shop = generated(kind="factory", tasks=60, machines=5)
    plan, old = taktik.solve(shop, "dispatch"), "last.json"
    Path(old).write_text(plan.model_dump_json())
    for day, suffix in enumerate(("csv", "xlsx", "json", "xlsx"), 1):
        changed, now = bad_day(shop, plan, day)
        flags = ["--now", now.isoformat(), "--solver", "dispatch", "--save", "state.json", "-o", "last.json"]
        ended = cli(
            "replan",
            write_json("state.json" if day > 1 else "shop.json", changed),
            "--plan",
            old,
            *flags,
            "-o",
            old := f"plan.{suffix}",
        )
        assert ended.status == 0 and "the default" in ended.out and "assumed to have run as planned" in ended.out
        assert cli("check", "state.json", old).status == 0
        shop, new = taktik.read("state.json"), taktik.read_result("last.json")
        assert past(new, day * 1440) == past(plan, day * 1440) != []
        plan = new
