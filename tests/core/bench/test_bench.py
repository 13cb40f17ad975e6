import csv
import json
import sys
from pathlib import Path

import pytest

from support import SMALL, TAKTIK, generated, wait_for, write_json


def lines(path):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


def test_resume_after_a_cut_line_and_rerun_of_what_changed(cli):
    Path("data").mkdir()
    Path("data/README").write_text("not an instance")
    write_json("data/a.json", SMALL), write_json("data/b.json", generated())
    command = ["bench", "data", "--solver", "heft", "--solver", "mip", "--seeds", 2, "--jobs", 999, "-o", "runs.jsonl"]
    ended = cli(*command)
    assert ended.status == 0 and "passed over data/README" in ended.err and "using --jobs" in ended.err
    first = lines("runs.jsonl")
    assert sorted(run["status"] == "declined" for run in first) == [False] * 4 + [True] * 4
    assert all(run["format"] == 1 and len(run["instance_hash"]) == 64 and run["versions"]["taktik"] for run in first)

    Path("runs.jsonl").write_bytes(Path("runs.jsonl").read_bytes()[:-40])
    cli(*command)
    resumed = lines("runs.jsonl")
    assert (
        resumed[:7] == first[:7]
        and len({(run["file"], run["solver"], run["seed"]) for run in resumed}) == len(resumed) == 8
    )

    write_json("data/b.json", generated(seed=1))
    cli(*command)
    assert [run["file"] for run in lines("runs.jsonl")[8:]] == [str(Path("data/b.json"))] * 4
    cli(*command, "-O", "heft.thrift=2")
    assert [run["options"] for run in lines("runs.jsonl")[12:]] == [{"thrift": [2]}] * 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--solver", "heff"], "did you mean 'heft'"),
        (["--solver", "tabu:iteration=3"], "did you mean 'iterations'"),
        (["--solver", "heft", "-O", "tabu.iterations=3"], "names none of the solvers"),
        (["--solver", "heft", "-O", "thrifty=3"], "did you mean 'thrift'"),
        (["--bounds", "a.json"], "columns 'file' and 'best'"),
        (["-o", "a.json"], "is an input file"),
        (["-o", "notes.txt"], "line 1: not a JSON line"),
    ],
)
def test_bad_usage_harms_no_file(cli, arguments, message):
    write_json("a.json", SMALL), Path("notes.txt").write_text("my notes")
    ended = cli("bench", "a.json", "-o", "runs.jsonl", *arguments)
    assert ended.status == 2 and message in ended.err
    assert Path("notes.txt").read_text() == "my notes" and not Path("runs.jsonl").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="memory is watched on Linux only")
def test_crash_hang_and_memory_are_one_failure_each(site):
    site.add_solver("crasher", "crasher", "import ctypes; ctypes.string_at(0)")
    site.add_solver("hanger", "hanger", "import ctypes; ctypes.PyDLL(None).sleep(1000)")  # holds the interpreter's lock
    site.add_solver("glutton", "glutton", "hoard = b'x' * 2**29; import ctypes; ctypes.PyDLL(None).sleep(1000)")
    solvers = [word for name in ("hanger", "crasher", "glutton", "heft") for word in ("--solver", name)]
    write_json(site.folder / "a.json", SMALL)
    assert (
        site.taktik("bench", "a.json", *solvers, "--time-limit", 0.5, "--memory-limit", 300, "-o", "r.jsonl").status
        == 0
    )
    runs = {run["solver"]: run for run in lines(site.folder / "r.jsonl")}
    assert runs["heft"]["objective"] == 5
    for name, cause in (("crasher", "crashed"), ("hanger", "hung"), ("glutton", "out of memory")):
        assert runs[name]["status"] == "failed" and cause in runs[name]["reason"]


def test_kill_loses_and_repeats_no_finished_run(site):
    site.add_solver("napper", "napper", "time.sleep(0.05); run.offer(in_line(instance))")
    write_json(site.folder / "a.json", SMALL)
    command, runs = ["bench", "a.json", "--solver", "napper", "--seeds", 30, "-o", "r.jsonl"], site.folder / "r.jsonl"
    with site.start(*TAKTIK, *command) as process:
        wait_for(lambda: runs.exists() and runs.read_text().count("\n") >= 3)
        process.kill()
    before = runs.read_text().rpartition("\n")[0]
    assert site.taktik(*command).status == 0
    assert runs.read_text().startswith(before) and sorted(run["seed"] for run in lines(runs)) == list(range(30))


def test_report_counts_failures_against_a_solver(cli):
    def run(file, solver, status, objective=None, bound=None):
        job = {"file": file, "instance_hash": file, "problem": "scheduling", "seed": 0, "time_limit": 1, "workers": 1}
        return json.dumps(
            {
                "format": 1,
                **job,
                "solver": solver,
                "status": status,
                "objective": objective,
                "bound": bound,
                "seconds": 2,
            }
        )

    runs = [
        run("x/a", "steady", "feasible", 110),
        run("x/b", "steady", "feasible", 60),
        run("x/a", "erratic", "optimal", 100, 100),
        run("x/b", "erratic", "failed"),
        run("x/a", "boaster", "optimal", 105, 105),
    ]
    Path("runs.jsonl").write_text("\n".join(runs))
    Path("bounds.csv").write_text("suite,file,lower,best\ns,b,40,50\ns,y/a,1,1\n")
    ended = cli("report", "runs.jsonl", "--bounds", "bounds.csv", "-o", "table.csv")
    with open("table.csv") as file:
        rows = {
            row["solver"]: [float(row[key]) for key in ("mean gap", "wins", "proofs", "failures")]
            for row in csv.DictReader(file)
        }
    assert rows == {"steady": [pytest.approx(0.15), 1, 0, 0], "erratic": [0.5, 1, 1, 1], "boaster": [1, 0, 0, 1]}
    assert "15.00%" in ended.out and "claimed the bound 105" in ended.out
