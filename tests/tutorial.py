"""The tutorial's whole way through the desk. Run it to make the manual's pictures anew."""

import tempfile
from pathlib import Path

from planner import Planner
from serving import Desk, chromium
from support import ROOT

PICTURES = ROOT / "docs" / "pictures"


def walk(planner, folder):
    """Yield the name of each step once it is on the screen."""
    planner.press("Start from workshop")
    planner.do("Make the plant")
    planner.do("Make a plan")
    yield "first-plan"
    for step, tab, cell in (
        ("due-date", "Orders", ("Orders", 3, "due", "2027-01-05 08:00\n")),
        ("shift", "Calendars", ("Shifts", 1, "until", "18:00\n")),
    ):
        planner.go(tab)
        planner.type(*cell)
        planner.go("Board")
        planner.do("Plan afresh")
        yield step
    planner.fill(Now="2027-01-04T09:00")
    planner.press("Breakdown")
    planner.fill(For="lathe 1", Until="2027-01-04T12:00")
    planner.do("Save and replan")
    yield "breakdown"
    planner.do("Plan afresh")
    yield "afresh"
    planner.choose("harden gears")
    planner.press("Pin")
    planner.fill(Start="2027-01-05T10:00")
    planner.do("Pin and replan")
    yield "pin"
    planner.do("Undo")
    planner.do("When can they have it?")
    planner.fill(Name="spares", With_the_steps_of="bushes")
    planner.do("Ask")
    yield "promise"
    planner.do("Accept free")
    planner.press("Print and download")
    planner.download("The plan as XLSX", folder / "plan.xlsx")
    planner.restart()
    yield "next-morning"


def main():
    with tempfile.TemporaryDirectory() as folder, Desk(folder) as desk, chromium() as browser:
        planner = Planner(browser.new_context(), desk)
        planner.page.set_viewport_size({"width": 1366, "height": 560})
        for step in walk(planner, Path(folder)):
            print(step, planner.headline, sep=": ")
            if f"pictures/{step}.png" in (ROOT / "docs" / "tutorial.md").read_text("utf-8"):
                planner.page.mouse.move(0, 0)
                planner.page.screenshot(path=PICTURES / f"{step}.png")


if __name__ == "__main__":
    main()
