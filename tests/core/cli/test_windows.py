"""What differs on Windows, tried with mocks."""

import builtins
import io
import subprocess
import sys
from pathlib import Path

import pytest
import rich.console

from support import SMALL, solver, write_json
from taktik._cli.console import console
from taktik._cli.progress import StatusLine
from taktik.children import Child


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_output_that_is_open_in_excel_is_refused_before_solving(cli, register, monkeypatch):
    usual_open, solved = builtins.open, []

    def shared_for_reading(file, mode="r", *arguments, **keywords):
        if str(file).endswith("plan.xlsx") and mode not in ("r", "rb"):
            raise PermissionError(13, "Permission denied")
        return usual_open(file, mode, *arguments, **keywords)

    register(solver("probe", lambda instance, run: solved.append(True)))
    Path("plan.xlsx").write_text("the old plan")
    monkeypatch.setattr(builtins, "open", shared_for_reading)
    ended = cli("solve", write_json("small.json", SMALL), "--solver", "probe", "-o", "plan.xlsx")
    assert (ended.status, solved, Path("plan.xlsx").read_text()) == (2, [], "the old plan")
    assert "plan.xlsx" in ended.err and "open in Excel" in ended.err


@pytest.mark.parametrize("is_old", [True, False])
def test_escape_codes_go_only_to_a_console_that_takes_them(monkeypatch, is_old):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setattr(rich.console, "detect_legacy_windows", lambda: is_old)
    console(screen := Terminal()).print("Makespan 5", style="bold green")
    assert (screen.getvalue() == "Makespan 5\n") == is_old


def test_progress_line_is_overwritten_without_escape_codes(monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    line = StatusLine()
    line.show("best 100")
    line.show("best 9")
    line.clear()
    assert screen.getvalue() == "\rbest 100\rbest 9  \r      \r"


def test_wildcards(cli):
    for name in ("shop [1].json", "shop [2].json", "~$shop.json"):
        write_json(name, SMALL)
    assert cli("solve", "*[1].json", "--solver", "heft", "-o", "plan.csv").status == 0
    assert cli("check", "sho? [2].json", "pl*.csv").out == "valid: makespan 5\n"
    for _ in range(2):  # the second time, the pattern matches the runs file too
        assert "2 runs" in cli("bench", "*.json*", "--solver", "heft", "-o", "runs.jsonl").err
    assert cli("report", "*.jsonl").status == 0
    several, none = cli("solve", "*.json"), cli("bench", "*.xlsx", "-o", "runs.jsonl")
    assert several.status == 2 and "as 'shop [1].json', 'shop [2].json'" in several.err
    assert none.status == 2 and "*.xlsx: no file matches" in none.err


def test_children_get_a_process_group_of_their_own(monkeypatch):
    def refuse(command, **keywords):
        raise OSError(keywords["creationflags"])

    with monkeypatch.context() as windows, pytest.raises(OSError, match="512"):  # CREATE_NEW_PROCESS_GROUP
        windows.setattr(subprocess, "Popen", refuse)
        windows.setattr(sys, "platform", "win32")
        Child("taktik._bench.child", {})
