"""Inputs on which a release was wrong, with what is right."""

import json
import os
import subprocess
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import taktik
from support import SMALL, TAKTIK, write_json
from taktik_scheduling.planning.subshop import sub_shop

FAULTS = Path(__file__).parent / "faults"
# To end after the night at all, the second task must start too late to end before it.
OVERNIGHT = {
    "problem": "scheduling",
    "start": "2027-01-04T00:00",
    "time_unit": "hours",
    "machines": ["A", "B"],
    "shifts": [{"for": ["B"], "from": "08:00", "to": "12:00"}],
    "tasks": [
        {"name": "first", "durations": {"A": 21}},
        {"name": "second", "durations": {"B": 2}, "links": [{"task": "first", "kind": "FF"}]},
    ],
}


@pytest.mark.parametrize("target", ["shop.xlsx", "shop.csv"])
@pytest.mark.parametrize("name", ["setup-with-a-decimal-point", "actual-without-now", "date-name"])
def test_odd_shops_convert(cli, name, target):
    assert cli("convert", FAULTS / f"{name}.json", target).status == 0
    assert taktik.read(target).model_dump() == taktik.read(FAULTS / f"{name}.json").model_dump()


@pytest.mark.parametrize("plan", ["plan.csv", "plan.xlsx"])
def test_a_task_named_like_an_error_is_read_back(cli, plan):
    assert cli("solve", FAULTS / "named-like-an-error.json", "-o", plan).status == 0
    assert cli("check", FAULTS / "named-like-an-error.json", plan).out.startswith("valid")


@pytest.mark.parametrize("parts", [1, 40])
def test_work_past_the_last_year_is_refused(cli, parts):
    shop = json.loads((FAULTS / "past-100-years.json").read_text())
    shop["tasks"] = [{"name": f"T{part}", "durations": 30_000_000 // parts} for part in range(parts)]
    ended = cli("solve", write_json("shop.json", shop))
    assert ended.status == 2 and "the limit is 100 years" in ended.err


def test_an_attempt_past_the_last_year_says_so():
    """Shared evenly, the work would fit."""
    shifts, tasks = [{"days": ["mon"], "from": "08:00", "to": "09:00"}], [{"name": n, "durations": 3000} for n in "abc"]
    result = taktik.solve(OVERNIGHT | {"shifts": shifts, "tasks": tasks}, "dispatch")
    assert result.status == "unknown" and "missed the limit of 100 years" in result.reason


@pytest.mark.filterwarnings("ignore:the objective counts lateness")
@pytest.mark.parametrize("seed", range(3))
def test_the_search_lets_a_follower_overtake(seed):
    result = taktik.solve(FAULTS / "search-finds-no-plan.json", "search", 60, 1, seed, {"iterations": 30_000})
    assert result.solution is not None


def test_a_task_of_many_shifts_needs_no_walk_through_all_before_each(monkeypatch):
    """Counted in reads of a record's field, of which the walk took three million."""
    reads, usual = [], np.record.__getattribute__
    monkeypatch.setattr(np.record, "__getattribute__", lambda row, name: reads.append(name) or usual(row, name))
    with pytest.warns(taktik.TaktikWarning):
        result = taktik.solve(FAULTS / "dispatch-is-slow.json", "dispatch", 60)
    assert result.status == "optimal" and 0 < len(reads) < 1_000_000


def test_no_task_works_for_a_sliver():
    result = taktik.solve(FAULTS / "sliver-of-work.json", "cp-sat", 60)
    assert (result.status, result.objective) == ("optimal", 139)
    result = taktik.solve(OVERNIGHT, "cp-sat")
    assert (result.status, result.objective) == ("optimal", 33)


def test_the_summary_names_the_grid_where_it_matters(cli):
    assert "for starts in steps of 1 hour" in cli("solve", write_json("shop.json", OVERNIGHT)).out
    assert "grid" not in cli("solve", write_json("shop.json", OVERNIGHT | {"shifts": []})).out


@pytest.mark.parametrize("solver", ["auto", "cp-sat", "search", "dispatch"])
def test_a_stored_plan_with_a_sliver_is_still_a_start(solver):
    first = {"task": "first", "machine": "A", "start": 0, "end": 21}
    sliver = {"tasks": [first, {"task": "second", "machine": "B", "start": 10.000001, "end": 32.000001}]}
    result = taktik.solve(OVERNIGHT, solver, 10 if solver == "cp-sat" else 1, start=sliver)
    assert (result.status, result.objective, result.warnings) == ("feasible", 32.000001, [])


def test_a_part_of_the_shop_keeps_its_grid():
    """Only the third task's half hour allows the start that meets the deadline. Without it, the rest would clash."""
    first, second = OVERNIGHT["tasks"]
    tasks = [first | {"durations": {"A": 22}}, second | {"deadline": 33}, {"name": "third", "durations": {"A": 0.5}}]
    shop = taktik.read(OVERNIGHT | {"tasks": tasks})
    part = shop.model_copy(update=sub_shop(shop, ["first", "second"]))
    assert len(part.tasks) == 2 and taktik.solve(part, "cp-sat").objective == 32.5


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize(
    "words", [["solve", "shop.json", "-o", "plan.json"], ["solve", "shop.json", "--json"], ["list"]]
)
def test_a_full_disk_behind_the_output_is_bad_usage(cli, words):
    write_json("shop.json", SMALL)
    with open("/dev/full", "w") as full:
        ended = subprocess.run([*TAKTIK, *words], stdout=full, stderr=subprocess.PIPE, text=True)
    assert ended.returncode == 2 and ended.stderr == "error: the output cannot be written: No space left on device\n"
    assert Path("plan.json").exists() == ("-o" in words)


@pytest.mark.parametrize("module", ["pydantic", "typer", "numpy"])
def test_ctrl_c_while_loading_ends_quietly(cli, tmp_path, module):
    hook = f"lambda event, about: event == 'import' and about[0] == {module!r} and signal.raise_signal(signal.SIGINT)"
    (tmp_path / "sitecustomize.py").write_text(f"import signal, sys\nsys.addaudithook({hook})")
    words, environment = ["solve", write_json("shop.json", SMALL)], os.environ | {"PYTHONPATH": str(tmp_path)}
    ended = subprocess.run([*TAKTIK, *words], env=environment, capture_output=True, text=True)
    assert (ended.returncode, ended.stderr.strip()) == (130, "")


def replanned(cli, name, now, *flags):
    folder = FAULTS / name
    words = ["--now", now, "--solver", "dispatch", "--save", "state.json", "-o", "plan.json", *flags]
    return cli("replan", folder / "shop", "--plan", folder / "plan.csv", *words)


def test_a_task_on_a_broken_machine_waits_for_the_repair(cli):
    ended = replanned(cli, "breakdown-running", "2027-01-05T07:00")
    assert ended.status == 0 and "W1" in taktik.read_result("plan.json").replanning["became_late"]
    assert "'W1.10' has begun" in ended.out and "None of" not in ended.out.splitlines()[0]


def test_what_stood_behind_an_overrun_has_not_begun(cli):
    assert replanned(cli, "overrun", "2027-01-05T06:00").status == 0
    result, tasks = taktik.read_result("plan.json"), taktik.read("state.json").tasks
    rows = {row.task: row for row in result.solution.tasks}
    turning = sorted((row.start, row.end) for row in rows.values() if row.machine == "TURN")
    assert all(before[1] <= after[0] for before, after in pairwise(turning)) and result.replanning["not_begun"]
    assert all(rows[name].end <= rows[task.name].start for task in tasks for name in task.after)


def test_a_spoiled_batch_leaves_a_plan_for_the_others(cli):
    ended = replanned(cli, "hold-exceeded", "2027-01-04T06:50")
    assert ended.status == 1 and "--relax" in ended.err
    ended = replanned(cli, "hold-exceeded", "2027-01-04T06:50", "--relax")
    (lifted,) = taktik.read_result("plan.json").relaxed
    assert ended.status == 0 and lifted["rule"] == "maximum lag" and lifted["text"] in ended.out


def test_an_order_that_another_ones_turn_can_save_is_not_late_even_alone(cli):
    ended = cli("explain", FAULTS / "savable-order.json", FAULTS / "savable-order-plan.json", "--json")
    assert [job["late_even_alone"] for job in ended.json["jobs"]] == [False]


def test_a_shift_that_is_too_small_is_not_called_busy(cli):
    cli("solve", FAULTS / "short-shift.json", "--solver", "dispatch", "-o", "plan.json")
    out = cli("explain", FAULTS / "short-shift.json", "plan.json").out
    assert "fewer 'fitter' than it needs" in out and "no 'fitter' free" not in out
