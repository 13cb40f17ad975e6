"""The reading is shown, can be told, and may span several files."""

import json
import shlex
import unicodedata
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import taktik

pytestmark = pytest.mark.filterwarnings("ignore::taktik.TaktikWarning")

ORDERS = "Order No,Item,Qty,Customer\nW1,shaft,2,Acme\nW2,shaft,3,Bolt\n"
ROUTINGS = "Item,Step,Work Centre,Min per piece\nshaft,10,saw,1\nshaft,20,lathe,4\n"
UNSURE = "Zork,task,machine,duration\nx,cut,saw,2\nx,turn,lathe,8\ny,trim,saw,3\ny,bore,lathe,12\n"
QUICKLY = ("--solver", "cp-sat", "--workers", 1, "--json")


def test_several_files_are_joined_and_the_reading_is_shown(cli, files):
    names = files(orders=ORDERS, routings=ROUTINGS)
    ended = cli("solve", *names, *QUICKLY, "-o", "plan.html", "-o", "plan.xlsx")
    assert ended.json["objective"] == 2 + 8 + 12
    cells = CalamineWorkbook.from_path("plan.xlsx").get_sheet_by_name("reading", load_merged_cells=False).to_python()
    for text in (ended.err, Path("plan.html").read_text("utf-8"), str(cells)):
        assert "2 jobs, 4 tasks, 2 machines" in text and "Customer" in text and "minutes" in text
    assert cli("check", *names, "plan.xlsx").out.startswith("valid: makespan 22")


def test_a_key_that_is_missing_on_the_other_side_has_its_row(cli, files):
    ended = cli("solve", *files(orders=ORDERS + "W3,shafts,1,Acme\n", routings=ROUTINGS))
    assert ended.status == 2 and "'orders', row 4, column B ('Item'): unknown product 'shafts'" in ended.err


def test_a_folder_is_one_instance_also_for_bench_and_beside_its_result(cli, files):
    files(orders=ORDERS, routings=ROUTINGS)
    for _ in range(2):
        assert cli("solve", ".", *QUICKLY, "-o", "plan.xlsx").json["objective"] == 22
    assert cli("bench", ".", "--solver", "heft", "--seeds", 1, "-o", "runs.jsonl").status == 0
    assert [json.loads(line)["file"] for line in Path("runs.jsonl").read_text().splitlines()] == ["."]


def test_no_output_replaces_a_workbook_of_the_input_folder(cli):
    cli("template", "shop.xlsx")
    ended = cli("solve", ".", "-o", "shop.xlsx")
    assert ended.status == 2 and "part of the input" in ended.err


def test_inspect_shows_an_incomplete_reading_and_its_answers_complete_it(cli, files):
    (name,) = files(week=UNSURE)
    shown = cli("inspect", name)
    assert shown.status == 2 and "--column job=Zork" in shown.out and "duration" in shown.out
    (question,) = cli("inspect", name, "--json").json["questions"]
    answered = [cli("inspect", name, "--json", *shlex.split(one["paste"])).json for one in question["answers"]]
    assert [(one["complete"], one["counts"].get("job")) for one in answered] == [(True, 2), (True, None)]


def test_questions_are_typed_values(files):
    (name,) = files(week=UNSURE)
    with pytest.raises(taktik.QuestionError) as raised:
        taktik.read(name)
    assert raised.value.questions == taktik.inspect(name).questions
    assert raised.value.questions[0].answers[0].flags == (("--column", "job=Zork"),)
    assert taktik.read(name, columns={"job": "Zork"}).tasks[1].after == ["cut"]


def test_the_settings_sheet_answers_for_good(files):
    text = "Zork,task,machine,duration,due\nx,cut,saw,2,3/1/2027\nx,turn,lathe,8,3/1/2027\n"
    names = files(week=text, settings="column job,Zork\ndates,dmy\nstart,2/1/2027\n")
    assert [(job.name, job.due) for job in taktik.read(names).jobs] == [("x", "2027-01-03")]
    assert taktik.read(names, dates="mdy").jobs[0].due == "2027-03-01"


def test_a_told_header_that_is_not_there_lists_those_that_are(cli, files):
    ended = cli("solve", *files(week=UNSURE), "--column", "job=Order")
    assert ended.status == 2 and "no column is called 'Order'; there are 'Zork', 'task'" in ended.err


def test_a_firm_deadline_may_be_a_wish(cli, files):
    (name,) = files(week="task,machine,duration,Deadline\na,saw,5,5\nb,saw,4,6\n")
    ended = cli("solve", name, *QUICKLY)
    assert ended.json["status"] == "infeasible" and "--column due=Deadline" in ended.err
    assert cli("solve", name, *QUICKLY, "--column", "due=Deadline").json["objective"] == 3


def test_names_are_compared_as_they_look(files):
    decomposed = unicodedata.normalize("NFD", "Fräse")
    shop = taktik.read(files(week=f"task,machine,duration\na,Fräse 1,１２\nb,{decomposed}\xa01,3\n"))
    assert shop.machines == ["Fräse 1"] and shop.tasks[0].durations == {"Fräse 1": 12}


def test_chinese_is_not_taken_for_korean(files):
    text = "task,machine,duration\n切割,车床,3\n钻孔,铣床,4\n装配,车床,5\n"
    assert taktik.read(files(week=text.encode("gbk"))[0]).machines == ["车床", "铣床"]


def test_json_with_a_comment_gets_an_error_about_json(cli):
    Path("a.json").write_text('// week 2\n{"problem": "balancing", "machines": 2, "items": [1, 2]}')
    ended = cli("solve", "a.json")
    assert ended.status == 2 and "comment" in ended.err and "line 1" in ended.err


def test_subtotals_are_left_out_but_a_task_called_total_is_not(files):
    rows = "A,cut,saw,2\nA,turn,lathe,3\nA Total,,,5\nB,trim,saw,4\nB,Total,saw,4\nB Total,,,8\nGrand Total,,,13\n"
    shop = taktik.read(files(week="job,task,machine,duration\n" + rows))
    assert [task.name for task in shop.tasks] == ["cut", "turn", "trim", "Total"]


def test_summary_rows_of_a_project_are_left_out(files):
    rows = "1,1,Build,3d,\n2,2,Dig,1d,\n3,2,Pour,2d,2\n4,1,Inspect,4h,1\n"
    shop = taktik.read(files(project="ID,Outline Level,Task Name,Duration,Predecessors\n" + rows))
    assert [task.name for task in shop.tasks] == ["Dig", "Pour", "Inspect"]
    assert taktik.solve(shop, "cp-sat", workers=1).objective == (8 + 16 + 4) * 60


def test_a_plan_may_spell_a_name_in_another_form(cli, files):
    plan = "task,machine,start,end\na," + unicodedata.normalize("NFD", "Fräse") + ",0,3\n"
    assert cli("check", *files(week="task,machine,duration\na,Fräse,3\n", plan=plan)).status == 0


@pytest.mark.parametrize("header", ["Name,Duration", "Item name,Size (min)", "item_id,processing_time"])
def test_another_problem_matches_headers_by_their_words(cli, files, header):
    ended = cli(
        "solve", *files(items=f"{header}\na,3\nb,2\nc,2\n"), "--set", "problem=balancing", "--set", "machines=2"
    )
    assert ended.status == 0 and "Read as balancing" in ended.err and "4: proved optimal" in ended.out


def test_another_problem_asks_and_can_be_told(cli, files):
    command = ["solve", *files(items="name,Foo,Bar\na,3,1\nb,2,1\nc,2,1\n"), "--set", "problem=balancing"]
    command += ["--set", "machines=2", "--json"]
    ended = cli(*command)
    assert ended.status == 2 and "--column size=Foo" in ended.err and "--column size=Bar" in ended.err
    assert [cli(*command, "--column", f"size={header}").json["objective"] for header in ("Foo", "Bar")] == [4, 2]


def test_names_and_durations_with_a_number_of_machines_stay_balancing(files):
    (name,) = files(items="Name,Duration\na,3\nb,2\n")
    assert taktik.read(name, fields={"machines": 2}).problem == "balancing"


def test_a_slip_in_a_resource_makes_no_second_one(cli, files):
    names = files(week="task,machine,duration,needs\na,saw,5,Welder\n", resources="resource,capacity\nwelder,2\n")
    assert "row 2, column D ('needs'): unknown resource 'Welder'; did you mean 'welder'" in cli("solve", *names).err


def test_numbers_under_a_bare_step_stay_the_names_of_tasks(files):
    shop = taktik.read(files(week="After,Step,Order,Ann,Moe\n,1,A,3,4\n1,2,B,5,\n"))
    assert (shop.machines, [task.name for task in shop.tasks]) == (["Ann", "Moe"], ["1", "2"])


def test_a_fence_and_a_row_of_dashes_are_no_rows(files):
    shop = taktik.read(files(week="```csv\ntask,machine,duration\n-,-,-\na,saw,5\n```\n"))
    assert [task.name for task in shop.tasks] == ["a"]
