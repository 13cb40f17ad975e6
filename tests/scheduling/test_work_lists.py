"""The result workbook's sheet for each machine."""

from datetime import datetime

import openpyxl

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
