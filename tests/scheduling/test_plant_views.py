"""What a planner sees of skills, setup work, holds, loads, materials, transfers, earliness and costs."""

import random
import re
from collections import Counter
from datetime import date
from pathlib import Path

import pytest

import taktik
from taktik.documents import result_file, template_examples, template_file, work_lists_page
from taktik.views import ListRequest
from taktik_scheduling.model import FEATURES, Schedule, Scheduling
from taktik_scheduling.planning.reports import contradictions
from taktik_scheduling.samples.shops import tiny_shop
from taktik_scheduling.tables.plants import PLANTS

PROBLEM = taktik.registry().problem("scheduling")
NEW = ["skills", "setup_work", "holding", "batching", "materials", "transfer", "earliness", "costs"]


def task(name, machine, start, end, row=None, **fields):
    """A task that is an order of its own, with its row in the plan."""
    durations = {machine: end - start} if machine else end - start
    stated = {"name": name, "job": name, "durations": durations} | fields
    return stated, {"task": name, "machine": machine, "start": start, "end": end, **(row or {})}


def planned(*tasks, **fields):
    machines = list(dict.fromkeys(row["machine"] for _, row in tasks if row["machine"]))
    shop = Scheduling.parse({"machines": machines, "tasks": [stated for stated, _ in tasks], **fields})
    plan = Schedule.model_validate({"tasks": [row for _, row in tasks]})
    PROBLEM.check(shop, plan)
    return shop, plan


def people(*names):
    return [{"name": name, "capacity": 1} for name in names]


def due(job, moment):
    return [{"name": job, "due": moment}]


def waits(case, job):
    found = Counter()
    for part in PROBLEM.explain(*case, job).data["jobs"][0]["parts"]:
        if part["phase"] != "work":
            found[part["cause"], part["name"], *part["others"]] += part["duration"]
    return found


def blamed(case):
    return {cause["name"]: cause["lateness"] for cause in PROBLEM.explain(*case, None).data["causes"]}


def records(tables, name):
    (table,) = [table for table in tables if table.name == name]
    return [dict(zip(table.columns, row, strict=True)) for row in table.rows]


def oven():
    return planned(
        task("a", "oven", 0, 4, size=2, family="x", needs={"Ida": 1}),
        task("b", "oven", 0, 4, size=1, family="x", needs={"Ida": 1}, durations={"oven": 3}),
        task("c", "oven", 4, 6, family="y"),
        task("d", "oven", 7, 11, family="x"),
        task("e", "oven", 7, 11, family="x", release=7),
        batching=[{"capacity": 3}],
        resources=people("Ida"),
        jobs=due("d", 4),
    )


def setter(**fields):
    def set_up(name, machine, start):
        row = {"setup_start": start, "setup_staff": {"setter": ["Ida"]}}
        return task(name, machine, start + 2, start + 7, row, setup=2, setup_needs={"setter": 1})

    skills = [{"name": "setter", "members": ["Ida"]}]
    tasks = set_up("a", "lathe", 0), set_up("b", "mill", 2)
    return planned(*tasks, resources=people("Ida"), skills=skills, jobs=due("b", 7), **fields)


def tank():
    return planned(
        task("cool", "tank", 0, 2, hold="end"),
        task("fill", "line", 2, 5, after=["cool"], job="cool"),
        task("next", "tank", 5, 7),
        jobs=due("next", 2),
    )


def steel():
    return planned(
        task("a", "saw", 1, 2, consumes={"bar": 4}),
        task("b", "mill", 6, 7, consumes={"bar": 3}, produces={"gear": 1}),
        task("c", "bench", 7, 8, consumes={"gear": 1}),
        materials=[{"name": "bar", "stock": 4, "receipts": [{"at": 6, "amount": 5}]}, {"name": "gear"}],
        jobs=due("b", 2),
    )


def test_an_order_waits_for_a_full_oven_for_another_family_and_to_share_a_load():
    expected = {("full oven", "oven", "a", "b"): 4, ("other family", "oven", "c"): 2, ("shared load", "oven", "e"): 1}
    assert waits(oven(), "d") == expected
    assert blamed(oven()) == {"oven": 7}


def test_a_load_counts_once_and_its_tasks_get_a_row_each():
    description = PROBLEM.describe(*oven())
    assert [row["load"] for row in records(description.tables, "tasks")] == [1, 1, 2, 3, 3]
    (machine,) = records(description.tables, "machines")
    assert (machine["tasks"], machine["loads"], machine["busy"]) == (5, 3, 10)
    assert [(bar.row, bar.rows) for bar in description.charts[0].bars] == [(0, 2), (1, 2), (0, 1), (0, 2), (1, 2)]
    (use,) = description.page_charts()[-1].overlay().loads
    assert max(used for _, used, _ in use.levels) == 1


def test_an_order_waits_for_the_setter():
    assert waits(setter(), "b") == {("setup crew", "setter"): 2, ("changeover", "mill"): 2}
    assert "setter" in blamed(setter())


def test_a_setup_is_drawn_and_listed_where_it_is_done():
    shop, plan = setter()
    early = plan.model_copy(update={"tasks": [plan.tasks[0], plan.tasks[1].model_copy(update={"start": 8, "end": 13})]})
    setups = PROBLEM.describe(shop, early).charts[0].overlay().stretches
    assert [(one.start, one.end, one.text.endswith("by Ida")) for one in setups] == [(0, 2, True), (2, 4, True)]
    lists = PROBLEM.work_lists(shop, early, ListRequest())
    assert [(row["setup start"], row["setup by"], row["start"]) for row in records(lists, "mill")] == [(2, "Ida", 8)]
    duties = [(row["start"], row["end"], row["machine"], row["does"]) for row in records(lists, "Ida")]
    assert duties == [(0, 2, "lathe", "setup"), (2, 4, "mill", "setup")]


def test_a_day_s_list_has_the_setup_for_the_next_day_s_task():
    lists = PROBLEM.work_lists(*setter(start="2027-01-04T20:00", time_unit="hours"), ListRequest(date(2027, 1, 4)))
    assert [len(records(lists, name)) for name in ("lathe", "mill", "Ida")] == [1, 1, 2]


def test_an_order_waits_for_people_with_a_skill():
    def job(name, start, end, person):
        return task(name, None, start, end, {"staff": {"welder": [person]}}, needs={"welder": 1})

    skills = [{"name": "welder", "members": ["Ida", "Joe"]}]
    tasks = job("a", 0, 3, "Ida"), job("b", 0, 5, "Joe"), job("c", 5, 6, "Joe")
    case = planned(*tasks, resources=people("Ida", "Joe"), skills=skills, jobs=due("c", 1))
    assert waits(case, "c") == {("skill", "welder"): 3, ("staff", "welder", "Joe"): 2}
    assert blamed(case) == {"welder": 5}
    assert [row["operation"] for row in records(PROBLEM.work_lists(*case, ListRequest()), "Joe")] == ["b", "c"]


def test_a_held_tank_is_drawn_listed_and_named():
    assert waits(tank(), "next") == {("machine", "tank", "cool"): 2, ("held", "tank", "cool"): 3}
    assert [one[:4] for one in PROBLEM.describe(*tank()).charts[0].overlay().stretches] == [(0, 2, 5, "held")]
    assert [row["held until"] for row in records(PROBLEM.work_lists(*tank(), ListRequest()), "tank")] == [5, None]


def test_an_order_waits_for_a_delivery_or_for_the_task_that_makes_the_part():
    assert waits(steel(), "b") == {("reserved", "bar"): 1, ("delivery", "bar"): 5}
    assert waits(steel(), "c") == {("producer", "gear", "b"): 7}
    assert blamed(steel()) == {"bar": 5}


def test_a_delivery_is_blamed_even_if_the_order_would_be_late_alone():
    materials = [{"name": "bar", "receipts": [{"at": 6, "amount": 1}]}]
    assert blamed(planned(task("a", "saw", 6, 7, consumes={"bar": 1}), materials=materials, jobs=due("a", 3))) == {
        "bar": 4
    }


def test_shortages_and_levels():
    description = PROBLEM.describe(*steel())
    assert [list(row.values()) for row in records(description.tables, "shortages")] == [
        ["gear", 0, 7, "'b', which makes 1", "c"],
        ["bar", 1, 6, "a delivery of 5", "b"],
    ]
    bars, _ = description.page_charts()[-1].overlay().loads
    assert [level[:2] for level in bars.levels[:-1]] == [(0, 4), (1, 0), (6, 5), (6, 2)]


@pytest.mark.parametrize(("start", "end"), [(2, 22), (6, 11)], ids=["slower", "quicker"])
def test_a_transfer_is_an_overlap(start, end):
    later = task("b", "mill", start, end, job="a", links=[{"task": "a", "transfer": 2}])
    case = planned(task("a", "saw", 0, 10), later, jobs=[{"name": "a", "quantity": 10}])
    parts = PROBLEM.explain(*case, "a").data["jobs"][0]["parts"]
    assert [(part["cause"], part["to"], part.get("overlapped_by")) for part in parts] == [
        ("work", start, "b"),
        ("work", end, None),
    ]
    assert "grid" in dict(PROBLEM.describe(*case).facts)


def test_an_order_waits_to_be_just_in_time():
    tasks = task("a", "saw", 8, 10), task("b", "saw", 4, 6)
    assert waits(planned(*tasks, jobs=due("a", 10), objective="just-in-time"), "a") == {("just in time", None): 8}
    assert ("just in time", None) not in waits(planned(*tasks, jobs=due("a", 10)), "a")


def test_money_has_no_unit_of_time():
    jobs = [{"name": "a", "due": 5, "weight": 2}]
    case = planned(task("a", "saw", 0, 2), jobs=jobs, rates=7, time_unit="hours", objective="just-in-time")
    measures = dict(PROBLEM.describe(*case).measures)
    assert [measures[name] for name in ("earliness", "lead time", "cost")] == [
        "6 hours, weighted",
        "4 hours, weighted",
        "14",
    ]


def test_diff_moves_the_setups_to_the_first_shop_s_axis():
    first, other = (setter(start=f"2027-01-04T0{hour}:00", time_unit="hours") for hour in (6, 7))
    assert [move["to"]["setup_start"] for move in PROBLEM.diff(*first, *other).data["moved"]] == [1, 3]


def reported(*tasks, **fields):
    stated = [one | {"actual": {key: row[key] for key in row if key != "task"}} for one, row in tasks]
    return contradictions(Scheduling.parse({"machines": ["A", "B"], "tasks": stated, "now": 20, **fields}))


def test_reports_of_a_load_do_not_contradict_each_other():
    tasks = [task(name, "A", 0, 4, needs={"Ida": 1}) for name in "ab"]
    assert len(reported(*tasks, resources=people("Ida"))) == 2
    assert not reported(*tasks, resources=people("Ida"), batching=[{"for": ["A"], "capacity": 2}])


@pytest.mark.parametrize(("start", "count"), [(3, 0), (0, 1)])
def test_a_transfer_may_begin_before_its_source_ends_but_not_before_it_begins(start, count):
    later = task("b", "B", start, 12, job="a", links=[{"task": "a", "transfer": 2}])
    assert len(reported(task("a", "A", 1, 10), later, jobs=[{"name": "a", "quantity": 10}])) == count


def test_reported_staff_cannot_begin_two_tasks_at_once():
    tasks = [task(name, name, 0, 4, {"staff": {"welder": ["Ida"]}}, needs={"welder": 1}) for name in "AB"]
    (text,) = reported(*tasks, resources=people("Ida", "Joe"), skills=[{"name": "welder", "members": ["Ida", "Joe"]}])
    assert "more 'Ida' than there are" in text


def read_back(shop, result, path):
    path.write_bytes(result_file(shop, result, path.suffix))
    return taktik.check(shop, path)


def test_names_stay_text(tmp_path):
    name, skill = "=<i>Ida, Joe", "<b>a: b"
    stated = {"durations": 2, "setup": 1, "needs": {skill: 1}, "setup_needs": {skill: 1}, "consumes": {"<u>": 1}}
    shop = Scheduling.parse(
        {"machines": ["A"], "tasks": [{"name": "<s>", **stated}], "resources": people(name)}
        | {"skills": [{"name": skill, "members": [name]}]}
        | {"materials": [{"name": "<u>", "receipts": [{"at": 4, "amount": 1}]}]}
    )
    result = taktik.solve(shop, "dispatch")
    pages = result_file(shop, result, ".html").decode() + work_lists_page(shop, result)
    assert not re.search("<i>|<b>a|<u>|<s>", pages)
    for suffix in (".csv", ".xlsx"):
        read_back(shop, result, tmp_path / f"plan{suffix}")


@pytest.mark.parametrize("seed", range(24))
def test_any_plan_is_shown_explained_and_read_back(seed, tmp_path):
    rng = random.Random(seed)
    shop = tiny_shop([NEW[seed % len(NEW)], *rng.sample(list(FEATURES), 5)], rng)
    if (result := taktik.solve(shop, "dispatch", 1)).solution is None:
        return
    assert result_file(shop, result, ".html") and work_lists_page(shop, result)
    read_back(shop, result, tmp_path / f"plan{('.csv', '.xlsx')[seed % 2]}")
    for job in shop.jobs:
        (order,) = PROBLEM.explain(shop, result.solution, job.name).data["jobs"]
        assert sum(part["duration"] for part in order["parts"]) == pytest.approx(
            max(0, order["end"] - order["release"])
        )


@pytest.mark.parametrize("name", template_examples(PROBLEM))
def test_a_named_template_holds_its_whole_shop(name, tmp_path):
    (tmp_path / "shop.xlsx").write_bytes(template_file(PROBLEM, name))
    shop, stated = taktik.read(tmp_path / "shop.xlsx"), Scheduling.parse(PLANTS[name].instance)
    result = taktik.solve(shop, "dispatch")
    assert PROBLEM.features(shop) == PROBLEM.features(stated)
    assert PROBLEM.check_priorities(stated, result.solution) == PROBLEM.check_priorities(shop, result.solution)


def test_an_unknown_template_names_the_known_ones(cli):
    ended = cli("template", "shop.xlsx", "--example", "mine")
    assert ended.status == 2 and "'furnace', 'food', 'project'" in ended.err and not Path("shop.xlsx").exists()
