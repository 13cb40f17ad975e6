"""The desk's board, its promises and its printing, in Chromium."""

import json

import openpyxl
import pytest

import taktik
from plant_shops import shop, task
from support import SMALL, hard_shop

pytestmark = pytest.mark.browser

DATED = {
    "problem": "scheduling",
    "start": "2027-01-04T06:00",
    "machines": ["saw", "mill"],
    "shifts": [{"from": "06:00", "to": "14:00"}],
    "jobs": [{"name": "shaft", "quantity": 20, "due": "2027-01-04T14:00"}],
    "tasks": [
        task("cut", "saw", 420, job="shaft"),
        task("drill", "mill", 30, job="shaft", after=["cut"], deadline="2027-01-06T12:00"),
    ],
}


@pytest.fixture
def planned(desk, new_window):
    def plan(instance):
        run = desk.server.plan(plant := desk.server.new_plant(instance), time_limit=2)
        assert run["result"]["solution"], run
        return new_window(plant)

    return plan


def stretch(planner, button, whose, since, until):
    planner.press(button)
    planner.fill(For=whose, From=f"2027-01-{since}", Until=f"2027-01-{until}")
    planner.do("Save and replan")


def pin(planner, name, start):
    planner.choose(name)
    planner.press("Pin")
    planner.fill(Start=start)
    planner.do("Pin and replan")


def test_a_day_at_the_board(planned):
    """`cut` has worked for 2 of its 7 hours at 08:00, works 3 from 11:00, and the last 2 on the next morning."""
    planner = planned(DATED)
    planner.fill(Now="2027-01-04T08:00")
    stretch(planner, "Breakdown", "saw", "04T08:00", "04T11:00")
    assert planner.rows == {"cut": ("saw", 0, 26 * 60), "drill": ("mill", 26 * 60, 26 * 60 + 30)}
    planner.restart()
    assert "shaft by 18 hours 30 minutes" in planner.text("[aria-label='Late orders']")
    assert "even alone" in planner.text("[aria-label='Late orders']") and "1 of 1 planned task" in planner.text("aside")
    stretch(planner, "Overtime", "everything", "04T14:00", "04T18:00")
    assert planner.rows["drill"] == ("mill", 600, 630)
    planner.choose("cut")
    planner.press("Report")
    planner.fill(What_has_happened="done")
    planner.fill(Pieces_done="15", At="2027-01-04T12:00")
    planner.do("Report")
    assert "has changed since this plan" in planner.headline
    planner.do("Replan")
    assert planner.rows["cut"] == ("saw", 0, 360 + 105) and planner.page.input_value("[aria-label=Now]").endswith(
        "12:00"
    )


def test_a_drag_pins_and_undo_takes_it_back(planned):
    planner = planned(SMALL)
    first = planner.rows
    machine, _, end = first["x"]
    planner.drag("x", widths=1, rows=1 if machine == "A" else -1)
    planner.wait()
    assert planner.rows["x"][0] != machine and planner.rows["x"][1] == pytest.approx(end, abs=0.05)
    assert "Pins (1)" in planner.text("aside") and "Moved from" in planner.text(".task")
    planner.do("Undo: Pin 'x'")
    assert planner.rows == first


def test_a_pin_that_cannot_hold_shows_why_and_keeps_the_plan(planned):
    planner = planned(DATED)
    before = planner.stored
    pin(planner, "drill", "2027-01-04T07:00")
    assert "cannot start before 2027-01-04 13:00" in planner.failure
    planner.drag("cut", rows=1)
    planner.wait()
    assert "'cut' cannot run on 'mill', only on 'saw'" in planner.failure and planner.stored == before


def test_the_keyboard_is_enough(planned):
    planner = planned(SMALL)
    keyboard = planner.page.keyboard

    def reach(selector, *keys):
        for _ in range(60):
            if planner.page.evaluate("selector => document.activeElement.matches(selector)", selector):
                for key in keys:
                    keyboard.press(key)
                return planner.wait()
            keyboard.press("Tab")
        pytest.fail(f"the keyboard does not reach {selector}")

    reach("canvas", "ArrowRight", "ArrowRight", "+", *["Shift+ArrowRight"] * 3, "Enter")
    (pinned,) = (one for one in planner.stored["instance"]["tasks"] if "pinned" in one)
    assert planner.rows[pinned["name"]][1] == pinned["pinned"]["start"] > 1
    reach("[aria-label^=Unpin]", "Enter")
    assert "pinned" not in json.dumps(planner.stored["instance"])


def test_every_view_draws_something_of_its_own(new_window):
    planner = new_window()
    planner.press("Start from furnace")
    for name in ("Make the plant", "Make a plan"):
        planner.do(name)
    pictures = set()
    for rows in ("machine", "person", "order", "loads", "materials"):
        planner.fill(Rows=rows)
        planner.wait()
        assert planner.page.get_attribute(".chart", "data-note") == ""
        pictures.add(planner.page.locator("canvas").screenshot())
    size = planner.page.locator("canvas").bounding_box()
    assert len(pictures) == 5 and size["width"] * size["height"] > 1366 * 768 / 2


def test_a_stale_window_removes_no_other_break_and_undoes_nothing_unasked(planned, new_window):
    breaks = [{"for": ["mill"], "from": f"2027-01-0{day}T08:00", "to": f"2027-01-0{day}T09:00"} for day in (7, 8, 9)]
    first = planned(DATED | {"breaks": breaks})
    second, third = new_window(first.plant), new_window(first.plant)
    second.freeze()
    third.freeze()
    first.do("Remove mill: 2027-01-07")
    before = first.stored
    second.do("Remove mill: 2027-01-08")
    third.do("Undo")
    assert all("Remove the break of 'mill'" in one.failure for one in (second, third)) and first.stored == before
    third.do("Undo")
    assert "not done in this window" in third.text("dialog") and first.stored == before
    second.do("Remove mill: 2027-01-08")
    assert first.stored["instance"]["breaks"] == breaks[2:]


def test_make_a_plan_starts_from_the_now_that_was_typed(desk, new_window):
    planner = new_window(desk.server.new_plant(DATED))
    planner.fill(Now="2027-01-04T06:30")
    planner.do("Make a plan")
    assert planner.rows["cut"] == ("saw", 30, 450)


def test_a_pin_does_not_block_a_breakdown_and_a_break_can_be_shortened(planned):
    planner = planned(DATED)
    pin(planner, "drill", "2027-01-04T13:15")
    stretch(planner, "Breakdown", "mill", "04T13:00", "05T09:00")
    assert "'drill'" in planner.text(".headline .alert") and planner.rows["drill"] == ("mill", 27 * 60, 27 * 60 + 30)
    planner.press("Change mill")
    planner.fill(Until="2027-01-04T13:30")
    planner.do("Save and replan")
    assert planner.stored["instance"]["breaks"][0]["to"] == "2027-01-04T13:30" and planner.rows["drill"][1] == 450


def test_a_deadline_is_lifted_on_request(planned):
    planner = planned(DATED)
    planner.fill(Now="2027-01-04T08:00")
    stretch(planner, "Breakdown", "saw", "04T08:00", "07T06:00")
    assert "deadline" in planner.failure and "The last plan stays" in planner.failure
    planner.do("Lift as few limits")
    assert "'drill' of 'shaft' ends 23 hours 30 minutes after its deadline" in planner.headline


def test_a_date_is_promised_and_the_plan_goes_to_the_floor(planned, tmp_path):
    planner = planned(DATED)
    planner.do("When can they have it?")
    planner.fill(Name="rush", Quantity="4", Wanted_by="2027-01-04")
    planner.do("Ask")
    free, safe, rush = (row.inner_text() for row in planner.front.locator("tbody tr").all())
    assert "2027-01-05 06:30" in free and "2027-01-05 06:30" in safe and "2027-01-04 07:30" in rush and "shaft" in rush
    assert len(planner.stored["instance"]["jobs"]) == 1
    planner.do("Accept rush")
    planner.restart()
    assert planner.rows["rush drill"] == ("mill", 84, 90)
    planner.press("Print and download")
    own, plan = (planner.download(f"The {what} as XLSX", tmp_path / f"{what}.xlsx") for what in ("shop", "plan"))
    assert taktik.check(own, plan) == planner.stored["result"]["objective"]
    planner.do("Print the work lists")
    assert "rush cut" in planner.page.frame_locator(".for-printing").locator("table").first.inner_text()


def test_a_download_during_a_search_says_which_plan_it_gives(planned, tmp_path):
    planner = planned(hard_shop().model_dump(mode="json"))
    planner.press("Settings")
    planner.fill(Seconds_to_search="600")
    planner.do("Save")
    planner.press("Plan afresh")
    planner.page.get_by_text("This is the best plan so far").wait_for()
    planner.press("Print and download")
    assert "A search is under way. Until it ends, you get the plan of" in planner.text("dialog")
    planner.do("Stop the search")
    downloaded = json.loads(planner.download("The plan as JSON", tmp_path / "plan.json").read_text())
    assert planner.stored["revision"] == 3 and downloaded["solution"] == planner.stored["result"]["solution"]


def test_names_stay_text(planned, tmp_path):
    name, machine = "=<script>alert(1)</script>", '"><img src=x onerror=alert(2)>'
    planner = planned(shop(task(name, machine, 5, job=name), machines=[machine], jobs=[{"name": name, "due": 1}]))
    pin(planner, name, "20")
    assert planner.text(".task h2") == name and planner.rows[name] == (machine, 20, 25)
    planner.press("Print and download")
    book = openpyxl.load_workbook(planner.download("The plan as XLSX", tmp_path / "plan.xlsx"))
    assert {cell.data_type for row in book["tasks"] for cell in row if cell.value == name} == {"s"}
    planner.do("Print the charts")
    planner.press("Close")
    for tab in ("Routings", "History"):
        planner.go(tab)
        assert name in planner.text("main") and not any(one.locator("img").count() for one in planner.page.frames)


def test_what_is_printed_has_every_order_and_whole_names_and_fits_the_paper(planned):
    machines = [f"MACHINING CENTRE OF THE WEST WORKS, FIVE AXES, NUMBER {number}" for number in (1, 2)]
    orders = [f"WO-2027-{'WMW' * 12}-{number:03}" for number in range(130)]
    tasks = [
        task(f"{name}/10", machines[at % 2], 60, job=name, info={"drawing": "9" * 90}) for at, name in enumerate(orders)
    ]
    jobs = [{"name": name, "due": "2027-01-05"} for name in orders]
    planner = planned(DATED | {"machines": machines, "tasks": tasks, "jobs": jobs})
    planner.press("Print and download")
    planner.page.emulate_media(media="print")
    planner.do("Print the charts")
    sheet = planner.page.frame_locator(".for-printing").locator("body")
    labels = "".join(sheet.locator("svg.bars > text").all_text_contents())
    assert all(name in labels for name in machines + orders) and "latest" not in labels
    clipped = """body => [...body.querySelectorAll("table, svg.bars > text, svg.bars > g > text")].filter((one) => {
        const [box, room] = [one, one.closest("svg") ?? body].map((own) => own.getBoundingClientRect());
        return box.left < room.left - 1 || box.right > room.right + 1;
    }).map((one) => one.textContent.slice(0, 80))"""
    assert sheet.evaluate(clipped) == []
