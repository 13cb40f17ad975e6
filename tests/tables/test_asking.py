"""What is unsure is asked in one message, what may matter is a doubt beside the result, and the rest is carried."""

import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import taktik

pytestmark = pytest.mark.filterwarnings("ignore::taktik.TaktikWarning")

QUICKLY = ("--solver", "cp-sat", "--workers", 1)
# No word of these headers is known.
CZECH = """\
Zakázka;Úkon;Stroj;Pracnost;Expedice
70011;20;Fréza;3,5;04/02/2027
70011;10;Pila;1,5;04/02/2027
70012;10;Pila;2;05/02/2027
70012;20;Soustruh;4,25;05/02/2027
70013;10;Soustruh;1;05/02/2027
70013;20;Fréza;6;05/02/2027
"""
DOUBTED = "Order,Machine,Hours,Wanted\nA,M1,4,2027-01-05\nB,M1,2,2027-01-04\n"


def sheet(path, name):
    return CalamineWorkbook.from_path(path).get_sheet_by_name(name, load_merged_cells=False).to_python()


def test_one_message_ends_with_a_line_that_reads_the_file(cli, files):
    names = files(week=CZECH)
    ended = cli("solve", *names)
    assert ended.status == 2 and ended.err.count("error:") == 1
    assert all(sample in ended.err for sample in ("70011", "Fréza", "3,5"))
    flags = shlex.split(ended.err.splitlines()[-1])
    assert {"job=Zakázka", "machine=Stroj", "duration=Pracnost", "step=Úkon"} <= set(flags)
    result = cli("solve", *names, *flags, *QUICKLY, "--json").json
    assert result["objective"] == 10.5  # the mill works for 9.5, and can begin at 1 only with its long task
    assert ["Expedice" in doubt["message"] for doubt in result["doubts"]] == [True]


def test_the_line_answers_the_questions_that_its_first_answers_raise(cli, files):
    names = files(week="Job,Machine,Qty,Time,Due date\nA,M1,10,2,3/4/2027\nB,M1,5,1,4/4/2027\n")
    reading = cli("inspect", *names, "--json").json
    assert len(reading["questions"]) == 3 and reading["totals"] is None
    assert cli("inspect", *names, *shlex.split(reading["likeliest"])).status == 0


def test_inspect_gives_columns_and_totals(cli, files):
    ended = cli("inspect", *files(week=CZECH), "--json")
    columns = {column["header"]: column for column in ended.json["columns"]}
    assert ended.status == 2 and columns["Stroj"]["samples"] == ["Fréza", "Pila", "Soustruh"]
    assert [(column["role"], column["sure"]) for column in columns.values()][2:4] == [
        ("machine", False),
        ("duration", False),
    ]
    assert columns["Expedice"]["role"] is None and columns["Expedice"]["candidates"][0] == "due"
    reading = cli("inspect", *files(week=DOUBTED), "--column", "due=Wanted", "--set", "start=2027-01-01", "--json").json
    assert all(column["sure"] for column in reading["columns"]) and reading["columns"][2]["unit"] == "hours"
    assert reading["totals"] == {
        "orders": 2,
        "tasks": 2,
        "machines": 1,
        "hours": 6,
        "hours_by_machine": {"M1": 6},
        "first_due": "2027-01-04",
        "last_due": "2027-01-05",
    }


def test_a_doubt_stands_beside_the_headline_everywhere(cli, files):
    names = files(week=DOUBTED)
    ended = cli("solve", *names, *QUICKLY, "-o", "plan.html", "-o", "plan.xlsx", "-o", "plan.json")
    lines = ended.out.splitlines()
    assert lines[0] == "Makespan 6: optimal for this reading." and lines[1].startswith("Doubt: 'Wanted'")
    header = Path("plan.html").read_text("utf-8").split("</header>")[0]
    assert "optimal for this reading" in header and "Wanted" in header and "proved optimal" not in header
    answer, doubt = sheet("plan.xlsx", "summary")[1:3]
    assert "optimal for this reading" in answer[1] and doubt[0] == "doubt" and "Wanted" in doubt[1]
    assert taktik.read_result("plan.json").doubts[0].answers[0] == "--column due=Wanted"
    assert "optimal for this reading" in cli("replan", *names, "--plan", "plan.json", "--now", 1, *QUICKLY).out
    assert "proved optimal" in cli("solve", *names, *QUICKLY, "--column", "info=Wanted").out


def test_results_in_python_carry_the_doubts_of_their_instance(files):
    (name,) = files(week=DOUBTED)
    assert len(taktik.solve(taktik.read(name), "cp-sat", workers=1).doubts) == 1
    with pytest.raises(taktik.InputError, match="--strict allows no doubt, but 'Wanted'"):
        taktik.read(name, strict=True)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Order,Machine,Hours,Status\nA,M1,4,open\nB,M1,2,Done\n", "--where Status!=Done"),
        ("Order,Machine,Hours,Zork\nA,M1,4,M2\nB,M2,2,M1\n", "names of machines"),
        ("Order,Machine,Hours,Zork\nA,M1,4,20 min\nB,M2,2,1 h\n", "holds times"),
        ("Order,Machine,Hours,Due,Promised\nA,M1,4,5,6\nB,M2,2,7,9\n", "the due as well as"),
        ("Order,Machine,Cutting time,Zork\nA,M1,4,2.5\nB,M2,2,7\n", "--column duration=Zork"),
        ("task,cut,edge,drill,area\na,3,4,5,800\nb,4,5,2,950\n", "'area' (800, 950)"),
        ("start,2027-01-04\nOrder,Machine,Hours,Due\nA,M1,4,27/01/08\n", "more than 15 years"),
        ("Order,Asm,Op,Machine,Hours\nA,1,10,saw,1\nA,2,10,lathe,3\n", "--column branch=Asm"),
        ("Order,Machine,Hours,Deletion Flag\nA,M1,4,\nB,M1,2,X\n", "--where Deletion Flag!=X"),
        ("Order,Machine,Hours\nA,M1,1\nB,M2,2\nTotal,All,3.1\n", "--where Order!=Total"),
        ("Order,Machine,Hours\nA,M1,1\nB,TBD,2\n", "'TBD'"),
        ("Order,Machine,Duration\nA,M1,120:00\n", "--unit Duration=mm:ss"),
        ("Order,Machine,Time (ch)\nA,M1,120\n", "the unit 'ch'"),
        ("Order,Machine,Run Hours,Setup\nA,M1,1,30\n", "--unit Setup=minutes"),
        ("Item,Alt,Op,Machine,Minutes\naxle,1,10,saw,6\naxle,2,10,laser,6\n", "some routings have several"),
        ("start,2027-01-04\nOrder,Machine,Minutes,Due Date\nA,M1,4,127005\n", "If they are dates"),
        ("start,2027-01-04\nOrder,Machine,Days\nA,M1,9000\n", "The work would end"),
    ],
)
def test_doubts(cli, files, table, words):
    ended = cli("inspect", *files(week=table))
    assert words in ended.out.partition("Doubt: " if ended.status == 0 else "Question: ")[2].replace('"', "")


def test_a_sheet_that_shares_a_key_is_a_doubt_also_beside_a_chosen_one(files):
    names = files(times="Sort,Machine,Hours\n1,M,2\n2,M,3\n", batches="Nr,Sort\n7,1\n8,2\n9,2\n")
    (doubt,) = taktik.inspect(names, sheet="times").doubts
    assert "'batches' is left out" in doubt.message


def test_spare_columns_go_to_the_tables_of_the_plan_as_text(cli, files):
    orders = "Order,Item,Qty,Customer\nW1,axle,4,=Acme<b>\n"
    routings = "Item,Step,Machine,Min per piece,Drawing,Mode of transport,End\naxle,10,saw,2,D-7,van,soon\n"
    names = files(orders=orders, routings=routings)
    shop = taktik.read(names)
    assert (shop.jobs[0].product, shop.jobs[0].quantity, shop.jobs[0].info) == ("axle", 4, {"Customer": "=Acme<b>"})
    assert shop.tasks[0].info == {"Drawing": "D-7", "Mode of transport": "van", "End": "soon"}
    assert cli("solve", *names, *QUICKLY, "-o", "plan.xlsx", "-o", "plan.html", "-o", "plan.csv").status == 0
    for name in ("tasks", "saw"):
        row = dict(zip(*sheet("plan.xlsx", name), strict=True))
        assert [row[key] for key in ("product", "quantity", "Customer", "Drawing")] == ["axle", 4, "=Acme<b>", "D-7"]
    assert "=Acme&lt;b&gt;" in Path("plan.html").read_text("utf-8") and "'=Acme" in Path("plan.csv").read_text()
    assert [cli("check", *names, plan).status for plan in ("plan.xlsx", "plan.csv")] == [0, 0]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("due", [{}, {"due": 9}])
def test_labels_are_converted_whole(cli, suffix, due):
    job = {"name": "W1", "product": "axle", "quantity": 4, "info": {"Due": "soon"}, **due}
    task = {"name": "cut", "job": "W1", "durations": {"saw": 3}, "info": {"Setup (h)": "2", "machine": "old"}}
    Path("a.json").write_text(
        json.dumps({"problem": "scheduling", "machines": ["saw"], "jobs": [job], "tasks": [task]})
    )
    assert cli("convert", "a.json", f"b{suffix}").status == 0
    assert taktik.read(f"b{suffix}", strict=True) == taktik.read("a.json")
    assert Path(f"b{suffix}").is_file() or due


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a pseudo-terminal")
def test_a_terminal_asks_column_by_column_and_offers_to_save(files):
    (name,) = files(
        week="Zork,task,machine,duration,due\nx,a,M,2,3/4/2027\nx,b,N,8,3/4/2027\ny,c,M,3,3/4/2027\ny,d,N,1,3/4/2027\n"
    )
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "taktik", "convert", name, "shop.json"]
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs) as process:
        os.write(ours, b"\n2\n2027-03-01T06:00\nkept.toml\n")
        assert process.wait(60) == 0, os.read(ours, 10_000)
    said = os.read(ours, 10_000).decode()
    os.close(ours), os.close(theirs)
    assert "'Zork' (x, y) may be the order" in said and "--column job=Zork --dates mdy" in said
    shop = taktik.read("shop.json")
    assert (shop.start, shop.jobs[0].name, shop.jobs[0].due) == ("2027-03-01T06:00", "x", "2027-03-04")
    assert taktik.read(name, reading="kept.toml") == shop
