"""How quickly the desk shows, edits and stores large plants, and what it keeps when it is killed."""

import argparse
import json
import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).parent.parent))

from benching import generated

from kills import survive
from planner import Planner
from serving import Desk, chromium

TASKS, REVISIONS, KILLS = 20_000, 1000, 200
# One step sideways and one down in each frame, for three seconds.
PANNING = """canvas => new Promise((done) => {
    const began = performance.now();
    let frames = 0;
    requestAnimationFrame(function step(now) {
        const way = Math.floor(frames++ / 40) % 2 ? -1 : 1;
        canvas.dispatchEvent(new WheelEvent("wheel", {deltaX: 5 * way, cancelable: true}));
        canvas.closest(".chart").scrollTop += 3 * way;
        now - began < 3000 ? requestAnimationFrame(step) : done(1000 * frames / (now - began));
    });
})"""


def seconds(action, *arguments):
    began = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - began


def spread(times):
    return f"{median(times):.2f} s in the median of {len(times)}, at most {max(times):.2f} s"


def large(desk, _):
    shop = generated("scheduling", kind="factory", tasks=TASKS, machines=60).model_dump(mode="json", exclude_unset=True)
    plant = desk.server.new_plant(shop | {"problem": "scheduling"})
    assert desk.server.plan(plant, time_limit=15)["result"]["solution"]
    with chromium() as browser:
        planner, openings = Planner(browser.new_context(), desk), []

        def show_the_board():
            planner.page.goto(desk.server.address + plant.replace("/api", "#"))
            planner.page.locator("canvas[data-selection]").wait_for()

        for _ in range(5):
            planner.page.goto("about:blank")
            desk.restart()
            time.sleep(3)
            openings.append(seconds(show_the_board))
        print(f"{len(shop['tasks']):,} tasks, in a new server: the board is drawn after {spread(openings)} (target: 2)")
        planner.wait()
        time.sleep(10)  # the server loads its kernels meanwhile
        for rows, zooms in (("machine", 0), ("machine", 4), ("order", 0)):
            planner.fill(Rows=rows)
            for key in ["0", *"+" * zooms]:
                planner.page.locator("canvas").press(key)
            rate = planner.page.locator("canvas").evaluate(PANNING)
            print(f"by {rows}, showing 1/{2**zooms} of the plan: {rate:.0f} frames a second (target: 30)")
        rng, times = random.Random(0), []
        for turn in range(60):
            times.append(seconds(desk.server.edit, plant, drawn_edit(shop, turn, rng)))
        print(f"an edit is answered in {spread(times)} (target: 0.2)")


def drawn_edit(shop, turn, rng):
    job, machine = rng.choice(shop["jobs"])["name"], rng.choice(shop["machines"])
    return [
        {"kind": "set_job", "job": job, "weight": 1 + turn % 7},
        {"kind": "add_break", "for": [machine], "from": 20_000 + 10 * turn, "to": 20_005 + 10 * turn},
        {"kind": "report", "task": shop["tasks"][0]["name"], "start": 0, "remaining": 500 - turn % 400},
    ][turn % 3]


def revisions(desk, shop):
    """Every tenth is a plan, a quarter of an hour later than the last."""
    plant, rng = desk.server.new_plant(shop), random.Random(0)
    for turn in range(REVISIONS - 1):
        if turn % 10:
            desk.server.edit(plant, drawn_edit(shop, turn, rng))
        else:
            assert desk.server.plan(plant, time_limit=0.5, now=1.5 * turn, afresh=turn % 100 == 0)["result"]["solution"]
    megabytes = sum(path.stat().st_size for path in Path(desk.data).iterdir()) / 1e6
    print(f"{desk.server.revision(plant):,} revisions take {megabytes:.1f} MB (target: under 50)")


def drags(desk, shop):
    desk.server.plan(plant := desk.server.new_plant(shop))
    desk.restart()
    with chromium() as browser:
        planner, rng, times = Planner(browser.new_context(), desk, plant), random.Random(0), []
        time.sleep(3)
        for _ in range(10):
            planner.drag(rng.choice(shop["tasks"])["name"], widths=2)
            shown = planner.page.get_by_text("This is the best plan so far").or_(planner.page.locator("#failure p"))
            times.append(seconds(shown.wait_for))
            planner.wait()
            assert planner.failure == "" and planner.rows
    print(f"a drag shows a checked plan after {spread(times)} (target: 1)")


def kills(desk, shop, count=KILLS, longest_life=3, after_a_plan=False):
    with tempfile.TemporaryDirectory() as data:
        edits, plans = survive(data, shop, count, longest_life, after_a_plan)
    print(f"{count} kills: the store always opened, with all {edits:,} edits and {plans} plans that were answered")


def kills_between_plans(desk, shop):
    kills(desk, shop, 25, longest_life=1, after_a_plan=True)


def twenty_at_once(desk, shop):
    with ThreadPoolExecutor(20) as threads:
        body, began = {"instance": shop, "time_limit": 2}, time.perf_counter()

        def ask(_):
            return desk.server.call("POST", "/api/solve", body)[0], time.perf_counter() - began

        answers = list(threads.map(ask, range(20)))
        for status, count in Counter(status for status, _ in answers).items():
            last = max(took for own, took in answers if own == status)
            print(f"twenty at once: {count} got the status {status}, the last after {last:.1f} s")


def main():
    parts = {part.__name__: part for part in (large, revisions, drags, kills, kills_between_plans, twenty_at_once)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with bounds.csv")
    parser.add_argument("parts", nargs="*", default=list(parts), help=f"any of {', '.join(parts)}")
    arguments = parser.parse_args()
    shop = json.loads((arguments.data / "factories" / "machining-200.json").read_text())
    for name in arguments.parts:
        with tempfile.TemporaryDirectory() as data, Desk(data) as desk:
            parts[name](desk, shop)


if __name__ == "__main__":
    main()
