"""Work lists: in the result's workbook, and from `taktik lists`."""

from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from support import EXAMPLES, write_json


def test_each_machine_has_its_tasks_in_order_with_date_cells(cli):
    cli("solve", EXAMPLES / "machine-shop.json", "--solver", "dispatch", "-o", "plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    header, *rows = book["tasks"].values
    tasks = [dict(zip(header, row, strict=True)) for row in rows]
    for machine in ("saw", "lathe 1", "lathe 2", "oven"):
        sheet = book[machine]
        expected = sorted(
            (one["start"], one["end"], one["job"], one["task"]) for one in tasks if one["machine"] == machine
        )
        assert [row[:4] for row in sheet.values][1:] == expected and isinstance(expected[0][0], datetime)
        assert (sheet.page_setup.orientation, sheet.print_title_rows) == ("landscape", "$1:$1")


def test_any_name_gives_a_sheet_and_none_is_taken_for_the_plan(cli):
    names = ["tasks", "Tasks", "settings", "History", "a/b", "a:b", "'", "R&D", "=1+1", "x" * 40, "x" * 41, "🔧" * 20]
    tasks = [{"name": f"={at}", "durations": {name: 1}} for at, name in enumerate(names)]
    write_json("shop.json", {"problem": "scheduling", "machines": names, "tasks": tasks})
    assert cli("solve", "shop.json", "--solver", "heft", "-o", "plan.xlsx").status == 0
    sheets = openpyxl.load_workbook("plan.xlsx").worksheets[-len(names) :]
    assert [(sheet["C2"].value, sheet["C2"].data_type) for sheet in sheets] == [(task["name"], "s") for task in tasks]
    assert max(len(sheet.title.encode("utf-16-le")) for sheet in sheets) <= 2 * 31
    assert cli("check", "shop.json", "plan.xlsx").out.startswith("valid: makespan 1")


def test_what_has_ended_is_left_out(cli):
    tasks = [
        {"name": name, "durations": 2, "actual": {"machine": "A", "start": start, "end": start + 2}}
        for name, start in (("done", 0), ("begun", 2))
    ]
    shop = {"problem": "scheduling", "machines": ["A"], "now": 3, "tasks": [*tasks, {"name": "next", "durations": 1}]}
    cli("solve", write_json("shop.json", shop), "--solver", "dispatch", "-o", "plan.xlsx")
    assert [row[2] for row in openpyxl.load_workbook("plan.xlsx")["A"].values] == ["operation", "begun", "next"]


LONG = "Hydraulic_block_special_design_for_a_customer_with_a_long_name_lot_"
INFO = {f"remark {at}": "grind after hardening, and enclose the <b>report</b>" for at in range(6)}
# From Friday 06:00: one order on that day, one from then into Monday, and one on Tuesday.
WEEKS = {
    "problem": "scheduling",
    "start": "2027-01-08T06:00",
    "time_unit": "hours",
    "machines": ["A", "idle"],
    "shifts": [{"days": ["mon", "tue", "fri"], "from": "06:00", "to": "14:00"}],
    "jobs": [
        {"name": LONG + name, "due": "2027-01-11", "product": "valve", "quantity": 12500, "info": INFO}
        for name in "123"
    ],
    "tasks": [
        {"name": name, "job": LONG + name, "durations": {"A": time}}
        for name, time in {"1": 6, "2": 10, "3": 1.5}.items()
    ],
}
ROWS = [("1", 0, 6), ("2", 6, 80), ("3", 96, 97.5)]


@pytest.fixture
def lists(cli):
    plan = {"tasks": [{"task": name, "machine": "A", "start": start, "end": end} for name, start, end in ROWS]}
    return lambda *words: cli("lists", write_json("shop.json", WEEKS), write_json("plan.json", plan), *words)


def rows_of(path):
    header, *rows = openpyxl.load_workbook(path)["A"].values
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.mark.parametrize(
    ("words", "names"),
    [
        ([], "123"),
        (["--day", "2027-01-08"], "12"),
        (["--day", "2027-01-09"], ""),
        (["--day", "2027-01-11"], "2"),
        (["--week", "2027-01-13"], "23"),
    ],
)
def test_a_day_or_a_week(lists, words, names):
    assert lists(*words, "-o", "lists.xlsx").status == 0
    assert [row["operation"] for row in rows_of("lists.xlsx")] == list(names)


def test_a_list_says_what_to_make(lists):
    lists("--info", "Remark 5", "-o", "lists.xlsx")
    row = rows_of("lists.xlsx")[-1]
    assert (row["product"], row["quantity"], row["work"]) == ("valve", 12500, "1 h 30 min")
    assert row["job due"].date().isoformat() == "2027-01-11" and [key for key in row if key in INFO] == ["remark 5"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--info", "remark 9"], "unknown carried column"),
        (["--day", "Tuesday"], "--day"),
        (["-o", "lists.docx"], ".pdf"),
        (["-o", "lists.pdf"], "write .html instead"),
    ],
)
def test_bad_requests(lists, monkeypatch, words, message):
    monkeypatch.setenv("TAKTIK_BROWSER", "no-such-browser")
    ended = lists(*words)
    assert ended.status == 2 and message in ended.err


@pytest.mark.browser
def test_on_paper_nothing_is_clipped_or_shrunk(lists, browser):
    assert lists(*(word for header in INFO for word in ("--info", header)), "-o", "lists.html").status == 0
    page = browser.new_page(viewport={"width": 965, "height": 700})  # Letter turned sideways, within its margins
    page.goto(Path("lists.html").resolve().as_uri())
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") <= 965
    sizes = page.locator("td").evaluate_all("cells => cells.map(cell => parseFloat(getComputedStyle(cell).fontSize))")
    assert min(sizes) >= 9 * 96 / 72
    assert page.get_by_text("12500").evaluate_all("all => all.map(one => one.getClientRects().length)") == [1] * 3
    text = page.inner_text("body")
    assert all(LONG + name in text for name in "123") and text.count("<b>report</b>") == 3 * len(INFO)


@pytest.mark.browser
def test_a_pdf(lists):
    assert lists("-o", "lists.pdf").status == 0 and Path("lists.pdf").read_bytes().startswith(b"%PDF")
