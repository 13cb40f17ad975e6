"""The page of `taktik serve`, in Chromium."""

import json
import re

import openpyxl
import pytest

import taktik
import tutorial
from serving import Planner, serving
from support import EXAMPLES, ROOT, SMALL, hard_shop, write_json

pytestmark = pytest.mark.browser

UNSURE = "Zork,task,machine,duration\nx,cut,saw,2\nx,turn,lathe,8\ny,trim,saw,3\ny,bore,lathe,1\n"
DATED = {
    "problem": "scheduling",
    "start": "2027-01-04T06:00",
    "machines": ["saw", "mill"],
    "shifts": [{"from": "06:00", "to": "14:00"}],
    "tasks": [
        {"name": "cut", "durations": {"saw": 420}},
        {"name": "drill", "durations": {"mill": 30}, "after": ["cut"], "deadline": "2027-01-06T12:00"},
    ],
}


@pytest.fixture(scope="module")
def server():
    with serving() as running:
        yield running


@pytest.fixture
def planner(browser, server):
    """An error in a script, a dialog, or a request to anywhere else fails the test."""
    planner, noise = Planner(browser, server), []
    for event in ("pageerror", "dialog"):
        planner.page.on(event, lambda what: noise.append(what))
    own = f"http://127.0.0.1:{server.port}/", "blob:"
    planner.page.on("request", lambda request: request.url.startswith(own) or noise.append(request.url))
    yield planner
    planner.page.close()
    assert noise == []


@pytest.fixture
def planned(planner, tmp_path):
    def plan(instance):
        planner.open(write_json(tmp_path / "shop.json", instance))
        planner.do("Make a plan")
        return planner

    return plan


@pytest.fixture
def rows(planner, tmp_path):
    """The plan on the page, by task. It must be valid for the shop on the page."""

    def downloaded():
        plan = planner.download("The plan as JSON", tmp_path / "plan.json")
        taktik.check(planner.download("The input as JSON", tmp_path / "edited.json"), plan)
        return {row.task: (row.machine, row.start, row.end) for row in taktik.read_result(plan).solution.tasks}

    return downloaded


def test_the_tutorial_shows_what_it_says(planner, tmp_path):
    quotes = re.findall(r"^> (.*)", (ROOT / "docs" / "tutorial.md").read_text("utf-8"), re.MULTILINE)
    screens = {}
    for step in tutorial.walk(planner, tmp_path):
        assert planner.failure == ""
        screens[step] = planner.page.inner_text("main") if step in ("start", "reading") else planner.answer
    assert len(quotes) >= 5 and [quote for quote in quotes if quote not in "\n".join(screens.values())] == []
    assert "is late" in screens["due-date"] and "None of 3" in screens["shift"]
    assert "'harden gears'" in screens["pin"] and screens["download"] == screens["breakdown"]
    shop = taktik.read(tmp_path / "edited.xlsx")
    assert f"changes {taktik.check(shop, tmp_path / 'plan.xlsx')}: proved" in screens["download"]
    assert (shop.now, shop.breaks[-1].for_) == ("2027-01-04T09:00", ["lathe 1"])


def test_a_question_is_answered_by_choosing_and_the_answer_can_be_undone(planner, tmp_path):
    (tmp_path / "week.csv").write_text(UNSURE)
    planner.open(tmp_path / "week.csv")
    assert "'Zork' (x, y) may be the order" in planner.page.inner_text(".question") and planner.page.is_hidden("#plan")
    for answer, makespan in (("leave it out", 9), ("the order", 11)):
        planner.do(answer)
        planner.do("Make a plan")
        assert f"Makespan {makespan}: proved optimal" in planner.answer
        planner.do("Undo")
        planner.do("Undo")
    assert planner.page.is_visible(".question") and planner.page.is_hidden("#undo")


def test_a_doubt_stands_beside_the_answer_until_it_is_settled(planner, tmp_path):
    (tmp_path / "week.csv").write_text("Order,Machine,Hours,Component\nA,saw,2,<i>x\nA,saw,2,y\n")
    planner.open(tmp_path / "week.csv")
    planner.do("Make a plan")
    assert "Makespan 4: optimal for this reading" in planner.answer and "--repeats once" in planner.answer
    planner.do("Undo")
    planner.do("they are one task")
    planner.do("Make a plan")
    assert "Makespan 2: proved optimal" in planner.answer


def test_a_fault_names_its_file_and_cell(planner, tmp_path):
    (tmp_path / "week.csv").write_text("task,machine,duration\ncut,saw,2\nturn,lathe,soon\n")
    planner.open(tmp_path / "week.csv")
    assert planner.page.inner_text(".fault").startswith("week.csv: row 3, column C")


def test_several_files_can_be_dropped(planner):
    files = {path.name: path.read_text() for path in (EXAMPLES / "week").iterdir()}
    fill = """files => {
        const dropped = new DataTransfer();
        for (const [name, text] of Object.entries(files)) dropped.items.add(new File([text], name));
        return dropped;
    }"""
    planner.page.dispatch_event("#drop-zone", "drop", {"dataTransfer": planner.page.evaluate_handle(fill, files)})
    planner.wait()
    assert "3 jobs, 6 tasks, 3 machines, 1 shift" in planner.page.inner_text("#reading")


def test_a_long_run_shows_plans_outlasts_a_reload_and_can_be_stopped(planner, rows, tmp_path):
    planner.open(write_json(tmp_path / "hard.json", hard_shop()))
    planner.fill(Seconds_to_search="600")
    planner.press("Make a plan")
    assert "The best plan so far" in planner.answer
    planner.page.reload()
    assert "The best plan so far" in planner.answer and planner.page.input_value("#time-limit") == "600"
    planner.do("Stop")
    assert "This plan was checked" in planner.answer and len(rows()) == 400


def test_a_drag_pins_and_a_reload_loses_nothing(planned, rows):
    planner = planned(SMALL)
    first = rows()
    machine, start, end = first["x"]
    planner.drag("x", right=2 * planner.bar("x").bounding_box()["width"], lanes_down=1 if machine == "A" else -1)
    pinned = rows()
    assert pinned["x"][0] != machine and pinned["x"][1] == start + 2 * (end - start)
    assert {task: row for task, row in pinned.items() if task != "x"}.items() <= first.items()
    planner.page.reload()
    assert "1 of 4 planned tasks has moved" in planner.answer and "moved" in planner.bar("x").get_attribute("class")
    planner.do("Unpin x")
    assert planner.page.inner_text("#pins") == ""
    planner.do("Undo: Unpin 'x'")
    assert rows() == pinned
    planner.do("Undo: Pin 'x'")
    assert rows() == first


def test_the_zoom_outlasts_a_pin(planned):
    planner = planned(SMALL)
    usual = planner.bar("first").bounding_box()["width"]
    planner.plan.get_by_role("button", name="Zoom in").first.click()
    planner.fill(Task="first")
    planner.do("Pin and replan")
    assert planner.bar("first").bounding_box()["width"] == pytest.approx(2 * usual, rel=0.05)


@pytest.mark.parametrize(
    ("pin", "words"),
    [
        ({"Task": "cut", "Start": "2027-01-06T06:00"}, "deadline"),
        ({"Task": "drill", "Start": "2027-01-04T07:00"}, "cannot start before 2027-01-04 13:00"),
    ],
)
def test_a_pin_that_cannot_hold_shows_the_conflict_and_keeps_the_plan(planned, rows, pin, words):
    planner = planned(DATED)
    before = rows()
    planner.fill(**pin)
    planner.do("Pin and replan")
    assert words in planner.failure and "the last plan stays" in planner.failure
    assert rows() == before and planner.page.inner_text("#pins") == ""


def test_a_task_at_work_waits_for_the_repair_and_for_the_next_shift(planned, rows):
    """It has worked for 2 of its 7 hours at 08:00, works 3 from 11:00, and the last 2 on the next morning."""
    planner = planned(DATED)
    planner.fill(Now="2027-01-04T08:00", Breakdown_of="saw", Until="2027-01-04T11:00")
    planner.do("Replan")
    assert rows() == {"cut": ("saw", 0, 26 * 60), "drill": ("mill", 26 * 60, 26 * 60 + 30)}
    assert "'cut' has begun, and has 5 h of work left" in planner.answer and "cannot have" not in planner.answer
    planner.fill(Task="cut", Start="2027-01-05T06:00")
    planner.do("Pin and replan")
    assert "has begun already" in planner.failure
    planner.do("Remove saw")
    assert rows()["cut"] == ("saw", 0, 7 * 60)


@pytest.mark.parametrize(
    ("broken", "since", "cut", "drill"), [("mill", "12:00", 420, (440, 470)), ("saw", "08:00", 1700, (1700, 1730))]
)
def test_a_breakdown_that_is_entered_late_corrects_the_past(planned, rows, broken, since, cut, drill):
    planner = planned(DATED)
    planner.fill(Now="2027-01-04T13:10", Breakdown_of=broken, From=f"2027-01-04T{since}", Until="2027-01-04T13:20")
    planner.do("Replan")
    assert rows() == {"cut": ("saw", 0, cut), "drill": ("mill", *drill)}


def test_a_deadline_is_lifted_on_request(planned, rows):
    planner = planned(DATED)
    planner.fill(Now="2027-01-04T08:00", Breakdown_of="saw", Until="2027-01-07T06:00")
    planner.do("Replan")
    assert "deadline" in planner.failure and "Lift limits" in planner.failure
    planner.page.get_by_label("Lift limits that leave no plan").check()
    planner.do("Replan")
    assert "'drill' ends 23 hours 30 minutes after its deadline" in planner.answer and rows()["drill"][1] == 77 * 60


def test_work_lists_and_the_own_rows_can_be_downloaded(planner, tmp_path):
    planner.open(*(EXAMPLES / "week").iterdir())
    planner.do("Make a plan")
    assert "<h1>saw</h1>" in planner.download("Work lists", tmp_path / "lists.html").read_text("utf-8")
    header, *own = openpyxl.load_workbook(planner.download("Your rows", tmp_path / "rows.xlsx")).active.values
    assert header[-1] == "planned end" and len(own) == 6 and all(row[-1] for row in own)


def test_a_breakdown_begins_at_the_now_that_was_last_entered(planned):
    planner = planned(DATED)
    planner.do("Replan")
    planner.fill(Now="2027-01-04T08:00", Breakdown_of="saw")
    assert planner.page.input_value("#broken-from") == "2027-01-04T08:00"


def test_a_drag_onto_a_wrong_machine_names_the_right_ones(planned):
    planner = planned(DATED)
    planner.drag("cut", lanes_down=1)
    assert "'cut' cannot run on 'mill', only on 'saw'" in planner.failure


def test_a_downloaded_shop_keeps_its_pins_but_is_planned_without_a_change_cost(planned, rows, tmp_path):
    planner = planned(DATED)
    planner.fill(Task="cut", Start="2027-01-04T06:30")
    planner.do("Pin and replan")
    planner.open(planner.download("The input as XLSX", tmp_path / "edited.xlsx"))
    planner.do("Make a plan")
    assert "Makespan 480: proved optimal" in planner.answer and rows()["cut"] == ("saw", 30, 450)


def test_the_objective_can_be_chosen_and_given_back(planned):
    planner = planned(SMALL)
    for choice, words in (("Short lead times", "Flow time 12"), ("What the file says", "Makespan 5")):
        planner.fill(Aim_for=choice)
        planner.do("Make a plan")
        assert words in planner.answer


def test_names_stay_text(planner, rows, tmp_path):
    name, machine = "<script>alert(1)</script>", '"><img src=x onerror=alert(2)>'
    tasks = [{"name": name, "job": name, "durations": 5}, {"name": "other", "durations": 5}]
    shop = {"problem": "scheduling", "machines": [machine], "tasks": tasks}
    planner.open({"name": "<img src=x>.json", "mimeType": "text/html", "buffer": json.dumps(shop).encode()})
    planner.do("Make a plan")
    planner.fill(Task=name, Start="20")
    planner.do("Pin and replan")
    assert planner.page.inner_text("#pins").startswith(f"{name}: {machine}, 20") and name in planner.answer
    assert planner.page.inner_text("#undo") == f"Undo: Pin '{name}'" and rows()[name] == (machine, 20, 25)
    assert planner.page.locator("img").count() == planner.plan.locator("img").count() == 0


def test_the_keyboard_is_enough(planner):
    keyboard = planner.page.keyboard

    def reach(selector, typed="\n"):
        for _ in range(60):
            if planner.page.evaluate("selector => document.activeElement.matches(selector)", selector):
                keyboard.type(typed)
                return planner.wait()
            keyboard.press("Tab")
        pytest.fail(f"the keyboard does not reach {selector}")

    reach("[aria-label='Open the example of scheduling']")
    reach("#plan")
    reach("#task", "turn gears")
    reach("#pin")
    assert planner.page.inner_text("#pins").startswith("turn gears: lathe")
    reach("#pins button")
    assert planner.page.inner_text("#pins") == ""
    reach("#undo")
    assert "turn gears" in planner.page.inner_text("#pins")


@pytest.mark.parametrize("problem", ["allocation", "balancing", "buffers", "fleet", "mapping"])
def test_every_example_is_solved_and_its_files_check(planner, problem, tmp_path):
    planner.do(f"Open the example of {problem}")
    planner.do("Make a plan")
    assert (
        "optim" in planner.answer and planner.plan.locator("figure svg").count() and planner.page.is_hidden("#editing")
    )
    instance = taktik.read(planner.download("The input as XLSX", tmp_path / "input.xlsx"))
    assert taktik.check(instance, planner.download("The plan as XLSX", tmp_path / "plan.xlsx")) > 0
    assert "was checked" in planner.download("The plan as HTML", tmp_path / "plan.html").read_text("utf-8")
