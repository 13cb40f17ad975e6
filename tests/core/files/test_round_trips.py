"""What Taktik writes, it reads back: instances through `convert`, and results through `check`."""

import csv
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

import taktik
from support import SMALL, generated, write_json
from taktik._api.writing import save_instance

PROBLEMS = taktik.registry().problems()
HOSTILE = [
    "=1+1",
    "<script>alert(1)</script>",
    "[bold]",
    "@SUM(A1)",
    "-2",
    "a, b; c",
    'say "x"',
    " padded ",
    "",
    "007",
    "1e3",
    "\x1b[31m",
    "'=x",
    "-",
    "due",
    "task",
]


def named(names):
    tasks = [
        {"name": name, "durations": {name: 1}, "after": names[:at][-2:], "job": name} for at, name in enumerate(names)
    ]
    return taktik.read({"problem": "scheduling", "name": names[0], "machines": names, "tasks": tasks})


def spelt_out(instance):
    """The JSON form, with one number for all machines written as a table."""
    machines = getattr(instance, "machines", None)

    def table(value):
        return value if isinstance(value, dict | None) else dict.fromkeys(machines, value)

    data = instance.model_dump()
    for task in data.get("tasks", ()):
        task.update({key: table(task[key]) for key in ("durations", "fixed", "scalable", "failure") if key in task})
    return data | {"times": {kind: table(times) for kind, times in data.get("times", {}).items()}}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("problem", PROBLEMS, ids=lambda problem: problem.name)
def test_instances_and_results_of_every_problem(cli, problem, suffix):
    instance = generated(problem.name).model_copy(update={"name": "Größe, 1", "description": "two\nlines"})
    assert cli("convert", write_json("a.json", instance), f"b{suffix}").status == 0
    assert cli("convert", f"b{suffix}", "c.json").status == 0
    assert spelt_out(taktik.read("c.json")) == spelt_out(instance)
    result = cli("solve", f"b{suffix}", "-O", "iterations=0", "--time-limit", 2, "--json", "-o", f"plan{suffix}").json
    assert cli("check", "a.json", f"plan{suffix}", "--json").json["objective"] == pytest.approx(result["objective"])


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@given(names=st.lists(st.text(max_size=5) | st.sampled_from(HOSTILE), min_size=1, max_size=4, unique=True))
def test_any_names_survive(tmp_path, suffix, names):
    save_instance(named(names), tmp_path / f"names{suffix}")
    assert taktik.read(tmp_path / f"names{suffix}") == named(names)


def test_hostile_names_stay_text_in_every_output(cli):
    outputs = [word for suffix in ("csv", "xlsx", "html", "svg") for word in ("-o", f"plan.{suffix}")]
    ended = cli("solve", write_json("names.json", named(HOSTILE)), "--solver", "heft", *outputs)
    assert "[bold]" in ended.out and "\\x1b[31m" in ended.out and "\x1b" not in ended.out
    with open("plan.csv", encoding="utf-8-sig") as file:
        assert not any(cell.startswith(("=", "@", "-", "+")) for row in csv.reader(file) for cell in row)
    with zipfile.ZipFile("plan.xlsx") as archive:
        assert not any(b"<f>" in archive.read(part) for part in archive.namelist())
        assert b"<t>=1+1</t>" in archive.read("xl/sharedStrings.xml")
    assert "<script>alert" not in Path("plan.html").read_text()
    assert HOSTILE[1] in ElementTree.parse("plan.svg").getroot().itertext()
    assert [cli("check", "names.json", f"plan.{suffix}").status for suffix in ("csv", "xlsx")] == [0, 0]


def test_edited_table_is_checked_and_redrawn(cli):
    write_json("small.json", SMALL)
    Path("plan.csv").write_text("Task;Machine;Start;End;note\nfirst;A;0;1\nx;A;1;3\ny;B;1;3\nz;B;3,5;5,5;later\n")
    assert cli("check", "small.json", "plan.csv", "-o", "plan.svg").out == "valid: makespan 5.5\n"
    assert "3.5 to 5.5" in Path("plan.svg").read_text()
    Path("plan.csv").write_text("task,machine,start,end\nfirst,A,0,1\nx,A,1,3\ny,B,1,3\nz,B,2,4\n")
    ended = cli("check", "small.json", "plan.csv")
    assert ended.status == 1 and "'y' and 'z' overlap on the machine 'B'" in ended.err


@pytest.mark.parametrize("name", ["M;=1+1;", "M\t@SUM(1)", 'M; "+1', "M\n-1", "M|=1", " M;=1"])
def test_no_cell_is_a_formula_wherever_a_spreadsheet_splits(cli, name):
    instance = {"problem": "scheduling", "machines": [name], "tasks": [{"name": name, "durations": 1}]}
    assert cli("solve", write_json("shop.json", instance), "--solver", "heft", "-o", "plan.csv").status == 0
    for separator in ",;\t|":
        with open("plan.csv", newline="") as file:
            cells = [cell for row in csv.reader(file, delimiter=separator) for cell in row]
        assert not [cell for cell in cells if cell.lstrip(' "').startswith(tuple("=+-@"))]
    assert taktik.check(instance, "plan.csv") == 1
