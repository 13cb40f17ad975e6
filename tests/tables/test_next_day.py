"""The tables of overtime, rosters, absences, progress and working days; and an export's own rows with the plan."""

import csv
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

import taktik
from support import write_json

pytestmark = pytest.mark.filterwarnings("ignore::taktik.TaktikWarning")

MONDAY = "setting,value\nstart,2027-01-04T08:00\n"
NOON = MONDAY + "now,2027-01-04T12:00\n"
SHIFTS = "days,from,to\nMon-Fri,08:00,16:00\n"
TASKS = "task,machine,duration (h),needs\nturn,lathe,10,operator\n"
OPERATORS = "resource,capacity\noperator,3\n"
STEPS = "order,step,machine,quantity,minutes per piece,{}\nA,10,saw,100,1,{}\nA,20,lathe,100,2,{}\n"


@pytest.fixture
def read(files):
    return lambda **tables: taktik.read(files(**tables)).model_dump(mode="json", exclude_defaults=True)


@pytest.fixture
def end(cli, files):
    """When the last task ends."""

    def of(*flags, **tables):
        result = taktik.read_result(cli("solve", *files(**tables), "--solver", "dispatch", "--json", *flags).json)
        scale = taktik.dates.Timescale(datetime.fromisoformat(result.timescale["start"]), result.timescale["unit"])
        return f"{scale.date(max(row.end for row in result.solution.tasks)):%a %d %H:%M}"

    return of


@pytest.mark.parametrize("name", ["overtime", "Überstunden", "extra shifts"])
def test_overtime_by_its_name(end, name):
    overtime = {name: "date,from,to\n2027-01-04,16:00,19:00\n"}
    assert end(tasks=TASKS, resources=OPERATORS, settings=MONDAY, shifts=SHIFTS, **overtime) == "Mon 04 18:00"


def test_stretches_without_a_telling_name_are_asked_about(cli, files):
    tables = files(tasks=TASKS, settings=MONDAY, shifts=SHIFTS, misc="from,to\n2027-01-04 16:00,2027-01-04 19:00\n")
    ended = cli("solve", *tables)
    assert ended.status == 2 and "overtime" in ended.err and "breaks" in ended.err


def test_a_roster_and_an_absence(read):
    roster = "for,date,from,to\noperator,2027-01-04,06:00,14:00\noperator,2027-01-06,06:00,14:00\n"
    absences = "resource,date,absent\noperator,2027-01-06,1\n"
    shop = read(tasks=TASKS, resources=OPERATORS, settings=MONDAY, roster=roster, absences=absences)
    assert shop["shifts"] == [
        {"for": ["operator"], "from": "06:00", "to": "14:00", "dates": ["2027-01-04", "2027-01-06"]}
    ]
    assert shop["breaks"] == [{"for": ["operator"], "from": "2027-01-06", "to": "2027-01-06", "amount": 1}]


@pytest.mark.parametrize(
    ("header", "first", "second", "at"),
    [
        ("quantity done", 100, 60, "13:20"),
        ("% complete", "100%", "25%", "14:30"),
        ("percent done", 100, 25, "14:30"),
        ("remaining (min)", 0, 30, "12:30"),
        ("status", "done", "started", "15:20"),
        ("status", "done", "open", "15:20"),
        ("status", "cancelled", "open", "15:20"),
        ("status", "open", "open", "17:00"),
    ],
)
def test_progress_in_the_tasks(end, header, first, second, at):
    assert end(export=STEPS.format(header, first, second), settings=NOON) == f"Mon 04 {at}"


def test_a_table_of_progress_and_the_count_of_what_is_cancelled(cli, files, read):
    progress = "order,step,status,remaining (min)\nA,10,cancelled,\nA,20,started,45\n"
    tables = {"export": STEPS.format("note", "", ""), "progress": progress, "settings": NOON}
    (task,) = read(**tables)["tasks"]
    assert task["actual"] == {"machine": "lathe", "start": "2027-01-04T12:00", "remaining": 45}
    assert "cancelled: 1 task" in cli("solve", *files(**tables), "--solver", "dispatch").err


CHOICE = "order,step,machine,quantity,minutes per piece\nA,10,L1,40,3\nA,10,L2,40,6\nA,10,L3,40,9\nB,10,L2,10,6\n"


@pytest.fixture
def replan(cli, files):
    """At noon. In the old plan, A has L2 from 08:00 to noon, and B has it next."""

    def rows(progress, now="12:00"):
        Path("plan.txt").write_text(
            "task,machine,start,end\nA.10,L2,2027-01-04 08:00,2027-01-04 12:00\n"
            "B.10,L2,2027-01-04 12:00,2027-01-04 13:00\n"
        )
        tables = files(export=CHOICE, settings=MONDAY, progress=progress)
        result = cli(
            "replan", *tables, "--plan", "plan.txt", "--now", f"2027-01-04T{now}", "--solver", "dispatch", "--json"
        )
        return {row["task"]: (row["machine"], row["end"]) for row in result.json["solution"]["tasks"]}, result.json

    return rows


def test_a_report_without_a_machine_is_about_the_planned_one(replan):
    rows, result = replan("order,step,quantity done\nA,10,10\n")
    assert rows == {"A.10": ("L2", 240 + 30 * 6), "B.10": ("L2", 480)} and "has had 'A.10'" in str(result["doubts"])


def test_without_a_plan_the_slowest_machine_is_guessed_and_the_guess_is_stored(read, cli):
    shop = read(export=CHOICE, settings=NOON, progress="order,step,quantity done\nA,10,10\n")
    actual = {"machine": "L3", "start": "2027-01-04T12:00", "remaining": 270, "guessed": ["machine", "remaining"]}
    assert shop["tasks"][0]["actual"] == actual
    assert cli("convert", write_json("shop.json", shop | {"problem": "scheduling"}), "shop.xlsx").status == 0
    assert taktik.read("shop.xlsx") == taktik.read("shop.json")


@pytest.mark.parametrize(("side", "time"), [("end", "13:30"), ("start", "09:30")])
def test_a_task_that_is_done_with_one_time_has_had_its_machine(replan, side, time):
    rows, result = replan(f"order,step,machine,status,actual {side}\nA,10,L2,done,2027-01-04 {time}\n", now="14:00")
    assert result["replanning"]["not_begun"] == ["B.10"] and rows["B.10"] == ("L2", 420)


@pytest.mark.parametrize(
    ("header", "cells", "words"),
    [("actual end", "done,2027-01-05 13:30", "lies after 'now'"), ("Zork", "started,7", "it holds numbers")],
)
def test_an_odd_report_is_a_doubt(cli, files, header, cells, words):
    progress = f"order,step,machine,status,{header}\nA,10,L2,{cells}\n"
    ended = cli("solve", *files(export=CHOICE, settings=NOON, progress=progress), "--strict")
    assert ended.status == 2 and words in ended.err


def test_german_reports(end):
    export = "Auftrag;Vorgang;Arbeitsplatz;Menge;Stückzeit (min)\nA;10;Säge;40;1,5\n"
    reports = {"Rückmeldungen": "Auftrag;Vorgang;Status;Gutmenge\nA;10;angefangen;10\n"}
    assert end(export=export, settings=NOON, **reports) == "Mon 04 12:45"


@pytest.mark.parametrize(("second", "at"), [("1 wk", "Wed 13 16:00"), ("4 hours", "Thu 07 12:00")])
def test_a_project_without_shifts_keeps_office_hours(end, second, at):
    assert end(tasks=f"ID,Name,Duration,Predecessors\n1,design,3 days,\n2,build,{second},1\n", settings=MONDAY) == at


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"export": STEPS.format("quantity done", 101, 0)}, "column F ('quantity done'): 101 are done, but only 100"),
        (
            {"export": STEPS.format("remaining (min)", 0, -5)},
            "row 3, column F ('remaining (min)'): must be a time of 0",
        ),
        ({"export": STEPS.format("remaining (min)", "", "about 5")}, "row 3, column F ('remaining (min)')"),
        ({"export": STEPS.format("quantity done", "", "about 5")}, "row 3, column F ('quantity done')"),
        ({"export": STEPS.format("percent done", 100, 120)}, "from 0 to 100 percent"),
        ({"overtime": "from,to\n2027-01-09 12:00,2027-01-09 08:00\n"}, "ends before it begins"),
        ({"settings": NOON + "holidays,Atlantis\n"}, "'Atlantis' is no country's code"),
        ({"settings": NOON + "holidays,DE-XX\n"}, "DE has no region 'XX'"),
    ],
)
def test_bad_input_names_the_place_and_the_cause(cli, files, tables, message):
    ended = cli("solve", *files(**{"export": STEPS.format("note", "", ""), "settings": NOON} | tables))
    assert ended.status == 2 and message in ended.err


@pytest.mark.parametrize(
    ("place", "at"), [("DE-BY", "Thu 07 12:00"), ("de by", "Thu 07 12:00"), ("DE", "Wed 06 12:00")]
)
def test_epiphany_is_a_holiday_in_bavaria(end, place, at):
    tasks = "task,machine,duration (h)\nturn,lathe,20\n"
    assert end("--set", f"holidays={place}", tasks=tasks, settings=MONDAY, shifts=SHIFTS) == at


@pytest.mark.parametrize("cell", ["0.67", "0.667", "0.6667", "0.666666", "0.666667", "0.6666666666666666", "0:40"])
@pytest.mark.parametrize("flags", [(), ("--time-unit", "minutes")])
def test_twelve_tasks_of_two_thirds_of_an_hour_fill_a_shift(end, cell, flags):
    tasks = "task,machine,duration (h)\n" + "".join(f"T{at},lathe,{cell}\n" for at in range(12))
    assert end(*flags, tasks=tasks, settings=MONDAY, shifts=SHIFTS) == "Mon 04 16:00"


@pytest.mark.parametrize(
    ("header", "at"), [("lead time (days)", "Mon 11 09:00"), ("lead time (working days)", "Tue 12 10:00")]
)
def test_a_step_outside(end, header, at):
    export = f"order,step,machine,duration (h),{header}\nA,10,saw,1,\nA,20,,,6\nA,30,saw,1,\n"
    assert end(export=export, settings=MONDAY, shifts=SHIFTS) == at


def test_the_exports_own_rows_get_the_plan(cli, files):
    export = "Order;Step;Machine;Minutes;Note\n007;10;saw;30,5;=1+1\n007;20;lathe;60;\n"
    words = ["solve", *files(export=export, settings=MONDAY), "--solver", "dispatch", "--rows"]
    assert [cli(*words, name).status for name in ("back.csv", "back.xlsx")] == [0, 0]
    text = Path("back.csv").read_text("utf-8-sig")
    header, first, second = csv.reader(text.splitlines(), csv.Sniffer().sniff(text, ",;"))
    assert header == ["Order", "Step", "Machine", "Minutes", "Note", "planned machine", "planned start", "planned end"]
    assert first[:4] == ["007", "10", "saw", "30,5"] and second[5:] == [
        "lathe",
        "2027-01-04 08:30:30",
        "2027-01-04 09:30:30",
    ]
    row = openpyxl.load_workbook("back.xlsx").active[2]
    assert (row[0].value, row[4].data_type, row[6].value) == ("007", "s", datetime(2027, 1, 4, 8))
    assert cli(*words, "export.csv").status == 2 and Path("export.csv").read_text() == export


def test_no_date_has_a_fraction_of_a_second_and_the_plan_still_comes_back(cli, files):
    tables = files(tasks="task,machine,duration (min)\na,saw,1.0001\nb,saw,2.0001\n", settings=MONDAY)
    assert cli("solve", *tables, "--solver", "dispatch", "-o", "plan.csv").status == 0
    rows = list(csv.DictReader(Path("plan.csv").read_text("utf-8-sig").splitlines()))
    assert not any("." in row["start"] + row["end"] for row in rows) and "08:03" in max(row["end"] for row in rows)
    assert cli("check", *tables, "plan.csv").out.startswith("valid")
