"""Files on the page, in Chromium: an export becomes a plant, the next one is merged, and other problems are solved."""

import re

import openpyxl
import pytest

import taktik
import tutorial
from support import EXAMPLES, ROOT, hard_shop, write_json

pytestmark = pytest.mark.browser

UNSURE = "Zork,task,machine,duration\nx,cut,saw,2\nx,turn,lathe,8\ny,trim,saw,3\ny,bore,lathe,1\n"
HEADER = "Order,Step,Machine,Minutes,Due,Remark\n"
MONDAY = (
    HEADER
    + "A,10,saw,60,2027-01-05,x\nA,20,mill,90,2027-01-05,x\nB,10,saw,30,2027-01-06,y\nC,10,mill,45,2027-01-06,z\n"
)
TUESDAY = (
    HEADER + "A,10,saw,60,2027-01-05,x\nA,20,mill,90,2027-01-05,x\nB,10,saw,30,2027-01-08,y\nD,10,saw,20,2027-01-07,w\n"
)
SETTINGS = "setting,value\nstart,2027-01-04 06:00\n"


@pytest.fixture
def planner(new_window):
    return new_window()


def dropped(planner, **files):
    planner.drop({f"{name}.csv": text for name, text in files.items()})
    planner.page.wait_for_url(re.compile("#/files/"))
    planner.wait()


def test_the_tutorial_shows_what_it_says(planner, tmp_path):
    quotes = re.findall(r"^> (.*)", (ROOT / "docs" / "tutorial.md").read_text("utf-8"), re.MULTILINE)
    screens = []
    for _ in tutorial.walk(planner, tmp_path):
        assert planner.failure == ""
        screens.append(planner.text())
    assert len(quotes) >= 5 and [quote for quote in quotes if quote not in "\n".join(screens)] == []


def test_an_export_becomes_a_plant_and_the_next_one_is_merged(planner, tmp_path):
    dropped(planner, tasks=MONDAY, settings=SETTINGS)
    assert re.search(r"Minutes\s+60 · 90", planner.text("main")) and re.search(
        r"without setups\s+3\.8", planner.text("aside")
    )
    planner.fill(The_role_of_Remark="product")
    planner.wait()
    planner.restart()
    planner.do("Make the plant")
    planner.do("Make a plan")
    planner.choose("A.20")
    planner.press("Pin")
    planner.fill(Start="2027-01-04T11:00")
    planner.do("Pin and replan")
    planner.restart()
    dropped(planner, tasks=TUESDAY, settings=SETTINGS)
    planner.fill(The_export_was_made_at="2027-01-04T06:10")
    planner.page.keyboard.press("Enter")
    planner.wait()
    news = planner.text(".news").replace("\n\n", "\n")
    assert "1 order new\nD\n1 order changed\nB: due from 2027-01-06 to 2027-01-08\n1 order gone" in news
    planner.fill(The_export_was_made_at="2027-01-04T06:20")
    planner.do("Take in the export")
    planner.do("Replan")
    assert planner.stored["instance"]["now"] == "2027-01-04T06:20"
    assert planner.rows["A.20"] == ("mill", 300, 390) and "C.10" not in planner.rows
    assert [job["product"] for job in planner.stored["instance"]["jobs"]] == ["x", "y", "w"]
    planner.press("Print and download")
    header, *own = openpyxl.load_workbook(planner.download("Your export's rows", tmp_path / "r.xlsx")).active.values
    assert header[-1] == "planned end" and [row[0] for row in own] == list("AABD") and all(row[-1] for row in own)
    planner.press("Close")
    planner.go("History")
    assert re.search(r"C\s+z\s+2027-01-06\s+gone from an export", planner.text("main"))


def test_a_double_click_answers_one_question_and_a_mistyped_answer_is_corrected(planner):
    dropped(
        planner,
        week="Zork,task,machine,duration,due\nx,cut,saw,2,2027-01-05\nx,turn,mill,8,2027-01-05\n"
        "y,trim,saw,3,2027-01-06\ny,bore,mill,1,2027-01-06\n",
    )
    assert "more question" in planner.text(".question")
    box = planner.page.locator(".question button").first.bounding_box()
    for count in (1, 2):
        planner.page.mouse.move(box["x"] + 9, box["y"] + 9)
        planner.page.mouse.down(click_count=count)
        planner.page.mouse.up(click_count=count)
        planner.wait()
    assert planner.page.get_by_role("button", name="Take back").count() == 1 and planner.text(".question")
    planner.page.get_by_text("Say more about the files").click()
    planner.fill(Value="start=2027-13-04T06:00")
    planner.do("Read again")
    assert "2027-13-04" in planner.text(".fault")
    planner.page.get_by_label("The answer --set start").fill("start=2027-01-04T06:00")
    planner.page.keyboard.press("Enter")
    planner.wait()
    assert planner.page.locator(".fault").count() == 0


def test_a_question_waits_for_its_answer_which_can_be_taken_back(planner):
    dropped(planner, week=UNSURE)
    for answer, jobs in (("leave it out", "4 tasks"), ("'Zork' is the order", "2 jobs")):
        assert "'Zork' (x, y) may be the order" in planner.text(".question")
        assert planner.page.get_by_role("button", name="Make the plant").is_disabled()
        planner.do(answer)
        assert f"Read as scheduling: {jobs}" in planner.text("main")
        planner.do("Take back")


@pytest.mark.parametrize("is_right", [True, False])
def test_a_doubt_stays_with_the_plant_until_it_is_settled(planner, is_right):
    twice = "Order,Machine,Hours,Component\nA,saw,2,<i>x\nA,saw,2,y\n"
    dropped(planner, week=twice)
    for name in ("Make the plant", "Make a plan"):
        planner.do(name)
    assert "optimal for this reading" in planner.headline and "Doubt: " in planner.headline
    if is_right:
        planner.do("say that they were read right")
    else:
        dropped(planner, week=twice)
        planner.do("they are one task")
        planner.do("Take in the export")
    planner.do("Plan afresh")
    assert f"ends at {4 if is_right else 2}. The plan is checked, and proved optimal" in planner.headline


def test_a_fault_names_its_file_and_cell(planner):
    dropped(planner, week="task,machine,duration\ncut,saw,2\nturn,lathe,soon\n")
    assert planner.text(".fault").startswith("week.csv: row 3, column C")


def test_a_file_that_is_dropped_during_a_search_is_read_and_the_plan_is_kept(planner, tmp_path):
    planner.open(write_json(tmp_path / "hard.json", hard_shop()))
    planner.do("Make the plant")
    planner.press("Settings")
    planner.fill(Seconds_to_search="600")
    planner.do("Save")
    planner.press("Make a plan")
    planner.page.get_by_text("This is the best plan so far").wait_for()
    planner.drop({"week.csv": (EXAMPLES / "workshop.csv").read_text()})
    planner.page.get_by_role("link", name="Back to the plant").click()
    planner.do("Stop")
    assert len(planner.rows) == 400
    planner.go("All plants")
    planner.page.get_by_role("link", name="week.csv").first.click()
    assert "Read as scheduling" in planner.text(".notes")


@pytest.mark.parametrize("problem", ["allocation", "balancing", "buffers", "fleet", "mapping"])
def test_every_other_problem_is_solved_and_its_files_check(planner, problem, tmp_path):
    planner.do(f"Open the example of {problem}")
    planner.do("Make a plan")
    assert "optim" in planner.page.frame_locator("iframe >> nth=-1").locator("header").inner_text()
    instance = taktik.read(planner.download("The input as XLSX", tmp_path / "input.xlsx"))
    assert taktik.check(instance, planner.download("The plan as XLSX", tmp_path / "plan.xlsx")) > 0
    assert "was checked" in planner.download("The plan as HTML", tmp_path / "plan.html").read_text("utf-8")
