"""A real shop's result for people, and its way back into `check`."""

import csv
import json
from datetime import datetime
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import taktik
from support import EXAMPLES, write_json
from taktik.dates import SECONDS_IN, Timescale

SHOP = {
    "problem": "scheduling",
    "start": "2027-01-04T06:00",
    "machines": ["007"],
    "resources": [{"name": "ana", "capacity": 1}],
    "jobs": [{"name": "early", "due": 9000}, {"name": "late", "due": 1}],
    "tasks": [
        {"name": "a", "job": "late", "durations": 1.333333, "setup": 2},
        {
            "name": "b",
            "job": "early",
            "after": ["a"],
            "modes": [{"duration": 1500}, {"machine": "007", "duration": 2000}],
        },
        {
            "name": "c",
            "modes": [{"machine": "007", "duration": 9}, {"machine": "007", "duration": 0.5, "needs": {"ana": 1}}],
        },
    ],
}


@pytest.mark.parametrize("unit", SECONDS_IN)
@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_dates_modes_and_setups_come_back_exactly(cli, unit, suffix):
    write_json("shop.json", SHOP | {"time_unit": unit})
    solved = cli("solve", "shop.json", "--output", f"plan.{suffix}", "--json").json
    checked = cli("check", "shop.json", f"plan.{suffix}", "--json").json
    assert sorted(checked["solution"]["tasks"], key=str) == sorted(solved["solution"]["tasks"], key=str)
    assert checked["measures"] == solved["measures"] and solved["measures"]["setup_time"] == 2


def test_the_summary_opens_with_the_late_orders(cli):
    write_json("shop.json", SHOP | {"time_unit": "hours"})
    lines = cli("solve", "shop.json", "--output", "plan.xlsx").out.splitlines()
    assert lines[0] == "1 of 2 orders is late: 'late', by 2 hours 20 minutes. The last task ends at 2027-03-07 21:20."
    assert lines[1] == "The plan is checked, and proved optimal."
    assert lines[lines.index("Details") + 1] == "Tardiness 2.333333: proved optimal."
    header, late, early = (
        CalamineWorkbook.from_path("plan.xlsx").get_sheet_by_name("jobs", load_merged_cells=False).to_python()
    )
    assert header[:4] == ["job", "end", "due", "lateness"] and early[3] < 0
    assert late[:4] == ["late", datetime(2027, 1, 4, 9, 20), datetime(2027, 1, 4, 7), 2.333333]


def test_a_bound_that_says_little_is_called_so(cli):
    jobs = [{"name": f"J{n}", "due": 4} for n in range(2)]
    tasks = [{"name": f"T{n}", "job": f"J{n}", "durations": 2, "family": f"F{n}"} for n in range(2)]
    setups = [{"times": {"F0": {"F1": 9}, "F1": {"F0": 9}}}]
    write_json(
        "shop.json", {"problem": "scheduling", "machines": ["A"], "jobs": jobs, "tasks": tasks, "setups": setups}
    )
    assert (
        "Tardiness 9: valid. The bound, 0, is too low to say" in cli("solve", "shop.json", "--solver", "dispatch").out
    )


def test_an_edited_date_is_checked(cli):
    cli("solve", EXAMPLES / "machine-shop.json", "--output", "plan.csv")
    rows = list(csv.DictReader(Path("plan.csv").read_text().splitlines()))
    for start, status, message in (("2027-01-09 06:00", 1, "2027-01-09 06:00"), ("9/1/2027 06:00", 2, "row 2, column")):
        with open("edited.csv", "w", newline="") as file:
            csv.writer(file).writerows(
                [rows[0], (rows[0] | {"start": start}).values(), *(row.values() for row in rows[1:])]
            )
        ended = cli("check", EXAMPLES / "machine-shop.json", "edited.csv")
        assert ended.status == status and message in ended.err


def test_the_objective_can_be_set_on_the_command_line(cli):
    result = cli("solve", EXAMPLES / "machine-shop.json", "--objective", "setup_time, late_jobs", "--json").json
    assert [one["name"] for one in result["priorities"]] == ["setup time", "late jobs"]
    assert result["objective"] == result["measures"]["setup_time"] == 30


def test_json_keeps_the_dates_and_tables_lose_nothing(cli):
    assert cli("convert", EXAMPLES / "machine-shop.json", "copy.json").status == 0
    assert json.loads(Path("copy.json").read_text())["jobs"][1]["due"] == "2027-01-04"
    assert taktik.read("copy.json") == taktik.read(EXAMPLES / "machine-shop.json")
    assert cli("convert", "copy.json", "copy.xlsx").status == 0
    assert taktik.read("copy.xlsx").model_dump() == taktik.read("copy.json").model_dump()


@pytest.mark.parametrize("unit", SECONDS_IN)
def test_every_number_has_a_date_that_gives_it_back(unit):
    scale = Timescale(datetime(2027, 1, 4, 6), unit)
    for number in (0, -3.5, 0.000001, 0.333333, 0.666667, 1234.567891, 0.999999):
        assert scale.number(scale.date(number)) == number


def test_a_plan_can_be_checked_under_another_objective(cli):
    cli("solve", EXAMPLES / "machine-shop.json", "--output", "plan.json")
    ended = cli("check", EXAMPLES / "machine-shop.json", "plan.json", "--objective", "makespan")
    assert (ended.status, ended.out) == (0, "valid: makespan 3060\n") and "another instance" in ended.err


def test_facts_before_0_are_drawn(cli):
    fact = {"name": "done", "durations": 5, "actual": {"machine": "A", "start": -10, "end": -5}}
    ended = cli(
        "solve", write_json("a.json", {"problem": "scheduling", "machines": ["A"], "tasks": [fact]}), "-o", "a.svg"
    )
    assert ended.status == 0 and ">-10</text>" in Path("a.svg").read_text()
