"""The manual's commands and code run, its links lead somewhere, and its table of solvers is current."""

import re
import shlex
import shutil
import sys
import types
from pathlib import Path

import pytest

import solver_table
import taktik
from support import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ taktik (.*)\n([^$\n.].*)?", re.MULTILINE)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda p: p.name
)
def test_commands_and_code(page, cli, monkeypatch):
    """A command must succeed and print the first line shown under it. A page's code is one program."""
    shutil.copytree(EXAMPLES, "docs/examples")
    module = types.ModuleType("manual")
    monkeypatch.setitem(sys.modules, "manual", module)
    monkeypatch.setattr(taktik.registry(), "_plugins", list(taktik.registry()._plugins))
    for language, block in BLOCK.findall(page.read_text("utf-8")):
        if language == "python":
            exec(compile(block, page.name, "exec"), vars(module))
        for arguments, shown in COMMAND.findall(block) if language == "console" else ():
            ended = cli(*shlex.split(arguments))
            assert ended.status == 0, ended.err
            assert " ".join(shown.split()) in " ".join(ended.out.split())
    for kit in [value for name, value in vars(module).items() if name.startswith("Test")]:
        for check in [name for name in dir(kit) if name.startswith("test_")]:
            getattr(kit(), check)()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_table_of_solvers_is_current():
    assert solver_table.PAGE.read_text("utf-8") == solver_table.page(), "run `python tests/solver_table.py`"


def shop_of_how_to(name, *sheets, **further):
    """The page's tables, in their order, as the sheets of these names."""
    tables = re.findall(r"(?:^\|.*\n)+", (ROOT / "docs" / "how-to" / f"{name}.md").read_text("utf-8"), re.MULTILINE)
    texts = {
        sheet: "".join(f"{line[1:-1].replace('|', ';')}\n" for line in table.splitlines() if "---" not in line)
        for sheet, table in zip(sheets, tables, strict=True)
    }
    for sheet, text in (texts | further).items():
        Path(f"{sheet}.csv").write_text(text)
    return taktik.read([f"{sheet}.csv" for sheet in texts | further], fields={"start": "2027-01-04T06:00"})


def test_the_how_to_on_shifts_gives_pauses_and_a_holiday(cli):
    """Monday and Tuesday have 450 minutes each, and Wednesday is free."""
    tasks = "task,machine,duration\nturn,lathe 1,910\nbore,lathe 2,1\nharden,oven,900\n"
    shop = shop_of_how_to(
        "shifts", "shifts", "breaks", "overtime", tasks=tasks, resources="resource,capacity\noperator,2"
    )
    ends = {row.task: row.end for row in taktik.solve(shop).solution.tasks}
    assert (shop.breaks[-1].amount, shop.overtime[0].for_) == (1, ["lathe 1", "operator"])
    assert (ends["turn"], ends["harden"]) == (3 * 1440 + 10, 900)


def test_the_how_to_on_replanning_reports_progress(cli):
    tasks = "job,step,machine,quantity,minutes per piece\nW1,10,saw,40,2\nW1,20,lathe,40,9\nW2,10,saw,10,6\n"
    shop = shop_of_how_to("replan", "progress", tasks=tasks, settings="setting,value\nnow,2027-01-04T12:00")
    assert [(task.actual.end, task.actual.remaining) for task in shop.tasks] == [
        ("2027-01-04T07:30", None),
        (None, 15 * 9),
        (None, 30),
    ]


def test_the_how_to_on_changeovers_gives_both_kinds(cli):
    shop = shop_of_how_to("changeovers", "tasks", "setups")
    assert [task.setup for task in shop.tasks] == [30, 15] and shop.setups[0].times["steel"] == {"brass": 45}


def test_the_how_to_on_operators_gives_their_needs_and_shifts(cli):
    shop = shop_of_how_to("operators", "resources", "tasks", "shifts")
    assert [task.needs for task in shop.tasks] == [{"operator": 1}, {"operator": 0.5}, {"operator": 2, "crane": 1}]
    assert [shift.capacity for shift in shop.shifts] == [2, 1]
