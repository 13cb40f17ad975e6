"""The desk's grids and its history, in Chromium."""

import pytest

pytestmark = pytest.mark.browser


@pytest.fixture
def started(new_window):
    def start(template):
        planner = new_window()
        planner.press(f"Start from {template}")
        planner.fill(Name="works")
        planner.do("Make the plant")
        return planner

    return start


def jobs(planner):
    return {job["name"]: job for job in planner.stored["instance"]["jobs"]}


def test_a_plant_is_typed_and_pasted_from_nothing(started):
    planner = started("empty")
    planner.go("Machines")
    planner.paste("Machines", 1, "machine", "saw\r\nmill\r\n")
    planner.go("People")
    planner.type("People", 1, "name", "Ida\t\tsetter\n")
    planner.go("Materials")
    planner.type("Materials", 1, "material", "bar\t5\n")
    planner.restart()
    planner.go("Routings")
    planner.paste("Routings", 1, "order", "A\tcut\tsaw\t1 h\r\nA\tdrill\tmill\t30\r\nB\tcut\tsaw\t45\r\n")
    planner.type("Routings", 2, "needs", "setter\n")
    planner.type("Routings", 1, "consumes", "bar x 2\n")
    planner.go("Calendars")
    planner.type("Shifts", 1, "days", "mon-sun\n")
    planner.go("Board")
    planner.do("Make a plan")
    assert planner.rows == {"cut": ("saw", 480, 540), "drill": ("mill", 540, 570), "B cut": ("saw", 540, 585)}
    assert planner.stored["result"]["solution"]["tasks"][1]["staff"] == {"setter": ["Ida"]}


def test_a_fault_stands_at_its_cell_and_no_keystroke_is_lost(started):
    planner = started("workshop")
    planner.go("Orders")
    planner.paste("Orders", 1, "due", "soon\t7\n2027-01-08\t4\n")
    assert planner.cell("Orders", 1, "due").get_attribute("aria-invalid") and "'soon'" in planner.text(".note")
    assert [job.get("weight") for job in jobs(planner).values()] == [3, 4, 2]
    planner.go("Board")
    assert "not saved" in planner.headline
    planner.go("Orders")
    planner.type("Orders", 3, "product", "gear wh")
    planner.restart()
    assert [planner.cell("Orders", *at).inner_text() for at in ((1, "weight"), (3, "product"))] == ["7", "gear wh"]
    planner.type("Orders", 1, "due", "2027-01-09\n")
    assert (jobs(planner)["axles"]["weight"], jobs(planner)["gears"]["product"]) == (7, "gear wh")
    assert "all saved" in planner.text("main")


def test_the_history_says_what_changed_and_undo_outlasts_a_restart(started):
    planner = started("workshop")
    planner.go("Orders")
    planner.type("Orders", 1, "weight", "9\n")
    planner.type("Orders", 4, "order", "rush\t\t\t\t\t\t\t\tgears\n")
    planner.restart()
    planner.do("Undo: Add the order 'rush'")
    planner.page.keyboard.press("Control+z")
    planner.wait()
    assert (len(jobs(planner)), jobs(planner)["axles"]["weight"]) == (3, 3)
    planner.restart()
    planner.do("Redo")
    planner.go("History")
    assert "Redo: Change 'axles': weight from 3 to 9" in planner.text("main") and jobs(planner)["axles"]["weight"] == 9


def test_a_row_of_a_stale_window_is_kept_but_not_saved_over_the_other(started, new_window):
    first = started("workshop")
    second = new_window(first.plant)
    for planner in (first, second):
        planner.go("Orders")
    second.freeze()
    first.type("Orders", 1, "weight", "9\n")
    second.type("Orders", 1, "weight", "5\n")
    assert "weight from 3 to 9" in second.text(".note") and jobs(first)["axles"]["weight"] == 9
    second.do("Save again")
    assert jobs(first)["axles"]["weight"] == 5
