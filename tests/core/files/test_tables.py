"""Spreadsheets as people save them."""

import datetime
import io
import zipfile

import pytest
import xlsxwriter

import taktik
from taktik._files import workbooks

CLEAN = 'task,after,release,Säge,Fräse\n007,,,1.5,1200\n1,007,2,,3\nGröße,"007, 1",,4,-\n'
EXPECTED = taktik.read(
    {
        "problem": "scheduling",
        "machines": ["Säge", "Fräse"],
        "tasks": [
            {"name": "007", "durations": {"Säge": 1.5, "Fräse": 1200}},
            {"name": "1", "durations": {"Fräse": 3}, "after": ["007"], "release": 2},
            {"name": "Größe", "durations": {"Säge": 4}, "after": ["007", "1"]},
        ],
    }
)
ROWS = [
    ["task", "after", "release", "Säge", "Fräse"],
    ["007", None, None, 1.5, 1200],
    [1, "007", 2, None, 3],
    ["Größe", "007; 1", None, 4, "-"],
]
SEMICOLONS = "task;after;release;Säge;Fräse\n007;;;1,5;1.200\n1;007;2;;3\nGröße;007, 1;;4;-\n"


@pytest.fixture
def read(tmp_path):
    def read_content(content, **arguments):
        path = tmp_path / "plan.dat"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return taktik.read(path, **arguments)

    return read_content


def workbook(*sheets, edit=None):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, rows in sheets:
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if edit:
            edit(book, sheet)
    return content.getvalue()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        SEMICOLONS,
        SEMICOLONS.replace(";", "\t").replace("1.200", "1\xa0200"),
        "sep=;\n" + SEMICOLONS,
        "Plan for week 3, final\nTasks\n\n" + CLEAN,
        ",,,\n" + "".join(f",{line},\n,,\n" for line in CLEAN.splitlines()),
        CLEAN.replace("task,after,release", " TASK , After?,Release "),
        CLEAN.replace("task,after,release", "Operation,Predecessors,Earliest start (min)"),
        CLEAN.replace("1200", '"1,200"').replace("007, 1", "007;1"),
        workbook(("Sheet1", ROWS)),
        workbook(
            ("Notes", [["How to fill in"], ["task", "its name"], ["after", "what is first"]]),
            ("Plan", [["Title"], [], *ROWS]),
        ),
        workbook(("Plan", ROWS), edit=lambda book, sheet: sheet.write_formula(1, 4, "=2*600", None, 1200)),
    ],
    ids=lambda _: "",
)
def test_variants_read_like_the_clean_file(read, content):
    assert read(content) == EXPECTED


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (("Säge", "Fräse"), "cp1252"),
        (("Токарный станок", "Фрезерный станок"), "cp1251"),
        (("Piła taśmowa", "Frezarka główna"), "cp1250"),
        (("车床", "数控铣床"), "gbk"),
        (("车床", "磨床"), "gbk"),
        (("선반", "밀링 머신"), "cp949"),
    ],
)
def test_code_pages_are_read_with_a_warning(read, names, encoding):
    with pytest.warns(taktik.TaktikWarning, match="not UTF-8"):
        assert read("task,{},{}\nt,1,2\n".format(*names).encode(encoding)).machines == list(names)


def test_notes_due_dates_and_totals_are_no_machines_or_tasks(read):
    with pytest.warns(taktik.TaktikWarning) as caught:
        instance = read("ID,task,A,Due date,remarks\n1,x,2,40,rush\n2,y,3,50,\n,Total,5,,\n")
    assert (instance.machines, [job.due for job in instance.jobs]) == (["A"], [40, 50])
    assert [str(one.message) for one in caught] == [
        "row 4 adds up the rows above it, and is left out",
        "left out the columns 'ID', 'remarks'",
    ]


def test_names_that_look_alike_are_kept_apart_with_a_warning(read):
    with pytest.warns(taktik.TaktikWarning, match="both 'lathe' and 'Lathe'"):
        assert read("task,machine,duration\nx,lathe,1\ny,Lathe,2\n").machines == ["lathe", "Lathe"]


def test_jobs_run_in_row_order_and_share_task_names(read):
    instance = read("Job,Operation,Resource,Processing time\nA,cut,saw,1\nA,cut,knife,4\nB,cut,saw,2\nA,sand,bench,3\n")
    assert [(task.name, task.after, task.durations) for task in instance.tasks] == [
        ("A.cut", [], {"saw": 1, "knife": 4}),
        ("B.cut", [], {"saw": 2}),
        ("A.sand", ["A.cut"], {"bench": 3}),
    ]


def test_clock_times_are_read_in_a_stated_unit(read):
    def duration(content, **arguments):
        return read(content, **arguments).tasks[0].durations["A"]

    def as_time(book, sheet):
        sheet.write_datetime(1, 1, datetime.time(1, 30), book.add_format({"num_format": "h:mm"}))

    with pytest.warns(taktik.TaktikWarning, match="minutes"):
        assert duration("task,A\nx,1:30\n") == 90
    assert duration("task,A\nx,1:30\ny,2\n", time_unit="hours") == 1.5
    assert duration("task,machine,duration (s)\nx,A,0:01:30\n") == 90
    assert (
        duration(
            workbook(
                ("settings", [["time unit", "h"]]),
                ("Plan", [["task", "A"]]),
                edit=lambda b, s: (s.write(1, 0, "x"), as_time(b, s)),
            )
        )
        == 1.5
    )


def test_ambiguous_number_is_settled_by_a_hint(read):
    with pytest.raises(taktik.InputError, match=r"(?s)row 2, column B \('A'\): '1.200' is ambiguous.*--decimal"):
        read("task;A\nx;1.200\n")
    assert [read("task;A\nx;1.200\n", decimal=mark).tasks[0].durations["A"] for mark in ("point", "comma")] == [
        1.2,
        1200,
    ]


def test_settings_come_from_a_sheet_from_above_the_header_or_from_set(read):
    items = [["Item", "Size"], ["a", 3]]
    assert read(workbook(("Items", items), ("Settings", [["setting", "value"], ["Machines", 4]]))).machines == 4
    assert read(workbook(("Items", items), ("settings", [["machines"], [5]]))).machines == 5
    assert read("machines,6\nitem,size\na,3\n").machines == 6
    assert read("machines,6\nitem,size\na,3\n", fields={"machines": 7}).machines == 7


def test_percentages(read):
    instance = read("task;type;next;machine;time;failure\nT;glue;;M;10;2,5 %\n")
    assert (instance.problem, instance.tasks[0].failure) == ("mapping", {"M": 0.025})


def test_merged_cells_hold_for_each_row(read):
    rows = [["job", "task", "A"], [None, "x", 1], [None, "y", 2]]
    instance = read(workbook(("Plan", rows), edit=lambda book, sheet: sheet.merge_range(1, 0, 2, 0, "J")))
    assert instance.tasks[1].after == ["x"]


@pytest.mark.parametrize(
    ("content", "messages"),
    [
        (
            "task,A,B\nx,1,2\ny,abc,3\n,1,1O\n",
            ["3 faults", "row 3, column B ('A'): 'abc'", "row 4, column A ('task'): the cell is empty", "'1O'"],
        ),
        (
            workbook(("Plan", [["task", "after", "A"], ["x", None, -1], ["y", None, -2]])),
            ["sheet 'Plan', row 2, column C ('A'): must be", "row 3"],
        ),
        ("task,after,A\ncut,,1\nsand,kut,2\n", ["row 3, column B ('after'): unknown task 'kut'; did you mean 'cut'?"]),
        ("task,A\nx,1\nx,2\n", ["row 3: the task name 'x' is used twice"]),
        ("task,A,B\nx,1,2\ny,,-\n", ["row 3: no machine can run the task 'y'"]),
        ("task,A,A\nx,1,2\n", ["'A' is used twice"]),
        ("task,A,after\nx,1,\ny,1,\nz,2,x,y\n", ["row 4, column D: this cell has no header"]),
        ('task,A\n"x,1\ny,2\n', ["row 2: a quotation mark is never closed"]),
        ("task,A\nx,1:30\ny,2\n", ["--time-unit"]),
        ("task,machine,duraton\nx,A,1\n", ["'duration' is missing", "did you mean 'duration'"]),
        ("task,duration\nx,1\n", ["'machine' is missing"]),
        ("task,machine,duration,release\nx,A,1,2\nx,B,1,3\n", ["row 3, column D ('release'): 3 contradicts 2"]),
        (CLEAN.encode() + "Maße,,,1,1\nsäubern,,,1,1\n".encode() + b"x\xff,,,1,1\n", ["line 7: a damaged character"]),
        ("item,size\na,3\n", ["--set machines="]),
        ("colour,shape\nred,round\n", ["not recognised", "balancing: item, size", "has 'colour', 'shape'"]),
        (workbook(("May", ROWS), ("June", ROWS)), ["'May', 'June'", "--sheet"]),
        (workbook(("Plan", ROWS), ("settings", [["nmae", "x"]])), ["unknown setting 'nmae'; did you mean 'name'"]),
        (
            workbook(("Plan", ROWS), edit=lambda b, s: s.write_formula(1, 4, "=1/0", None, "#DIV/0!")),
            ["row 2, column E", "#DIV/0!"],
        ),
        (workbook(("Plan", ROWS), edit=lambda b, s: s.write_formula(1, 4, "=2*600", None, "")), ["no stored value"]),
        (workbook(("Plan", ROWS), edit=lambda b, s: s.write(1_000_000, 16_000, 1)), ["limit of 50,000,000 cells"]),
        (workbook(("Plan", ROWS))[:900], ["damaged"]),
    ],
    ids=lambda _: "",
)
def test_errors_give_the_place(read, content, messages):
    with pytest.raises(taktik.InputError) as caught:
        read(content)
    assert all(message in str(caught.value) for message in messages), caught.value


def test_workbook_that_unpacks_too_far_is_refused(read, monkeypatch):
    monkeypatch.setattr(workbooks, "LARGEST_UNPACKED", 2**20)
    content = io.BytesIO(workbook(("Plan", ROWS)))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(2**21))
    with pytest.raises(taktik.InputError, match="unpacks to more than the limit of 1 MiB"):
        read(content.getvalue())
