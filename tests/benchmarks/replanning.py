"""On the `factories`: python tests/benchmarks/replanning.py DATA [breakdown|calm|days|floor|speed|clash|page]..."""

import json
import shutil
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from pathlib import Path
from statistics import fmean, median

from benching import WORKERS, suite_files
from floor import mornings
from news import bad_day, past
from targets import command

import taktik
from taktik_scheduling.engine.builder import Builder
from taktik_scheduling.model import in_numbers, timescale_of
from taktik_scheduling.solvers.shared.repairing import PUSHES, repaired

SECONDS, SEEDS = 3, 3


def first_priority(shop, result):
    """The shop's own, without the cost of changes."""
    first = (shop.objective[0] if isinstance(shop.objective, list) else shop.objective) or "tardiness"
    weights = {first: 1} if isinstance(first, str) else first
    return sum(weight * result.measures[name] for name, weight in weights.items())


def pushed(state):
    """The better of the two plans in which every task keeps its machine and its turn, and starts no earlier."""
    builder = Builder(in_numbers(state))
    best = min(repaired(builder, lambda: False, PUSHES), key=lambda timetable: timetable.priorities)
    return taktik.registry().problem("scheduling").check_priorities(state, _schedule(builder, best))


def _schedule(builder, timetable):
    return taktik.registry().problem("scheduling").solution_model.parse(builder.timetables.decode(timetable))


def breakdown(shops):
    print("| file | change cost | changes: default, free | first priority: default, free, pushed |")
    shares, ratios = [], []
    for path, shop, plan in shops:
        changed, now = bad_day(shop, plan)
        limits = {"time_limit": SECONDS, "workers": WORKERS}
        runs = [
            [taktik.replan(changed, plan, now, change_cost=cost, seed=seed, **limits) for seed in range(SEEDS)]
            for cost in (None, 0)
        ]
        moment = timescale_of(shop).number(now)
        assert all(past(run, moment) == past(plan, moment) for own in runs for run in own)
        changes = [fmean(run.measures["changes"] for run in own) for own in runs]
        values = [fmean(first_priority(shop, run) for run in own) for own in runs]
        values.append(float(first_priority(shop, pushed(runs[1][0].instance))))
        shares.append(changes[0] / changes[1])
        ratios.append([value / values[2] for value in values[:2]])
        cells = [", ".join(f"{value:,.0f}" for value in own) for own in (changes, values)]
        print(f"| {path.stem} | {runs[0][0].replanning['change_cost']} | {cells[0]} | {cells[1]} |", flush=True)
    print(f"the default's share of the changes: mean {fmean(shares):.0%}, at most {max(shares):.0%} (target: 50%)")
    default, free = (fmean(own) - 1 for own in zip(*ratios, strict=True))
    print(f"first priority against pushing, in the mean: default {default:+.1%}, free {free:+.1%}")


def calm(shops):
    for path, shop, plan in shops:
        now = bad_day(shop, plan)[1]
        result = taktik.replan(shop, plan, now, change_cost=10**6, time_limit=SECONDS, workers=WORKERS)
        rows = {row.model_copy(update={"resume": None}) for row in result.solution.tasks}
        is_same = rows == set(plan.solution.tasks)
        print(f"{path.stem}, no news and a high change cost: {'the same plan' if is_same else 'CHANGED'}")


def days(shops):
    """From the command line, with the plan in each of its three formats in turn."""
    for path, shop, plan in shops:
        with tempfile.TemporaryDirectory() as folder:
            state, old = Path(folder) / "state.json", Path(folder) / "plan.json"
            old.write_text(plan.model_dump_json())
            for day in range(1, 11):
                changed, now = bad_day(shop, plan, day)
                news = state if day > 1 else state.with_name("shop.json")
                news.write_text(changed.model_dump_json())
                new = old.with_suffix((".json", ".csv", ".xlsx")[day % 3])
                flags = ["--now", now.isoformat(), "--freeze", "30h", "--time-limit", 2, "--save", state, "-o", new]
                command("replan", news, "--plan", old, *flags, "-o", old.with_name("last.json"))
                command("check", state, new)
                shop, plan, old = taktik.read(state), taktik.read_result(old.with_name("last.json")), new
        print(f"{path.stem}: ten days in a row are valid", flush=True)


def floor(shops):
    """Ten days on a simulated floor, with overruns, breakdowns, absences, rush orders and missing reports."""
    for path, _, _ in shops:
        days = list(mornings(json.loads(path.read_text()), 10, 0, time_limit=SECONDS, workers=WORKERS))
        plans = [result for result, _ in days if result.solution and taktik.check(result.instance, result) is not None]
        assumed, lifted = sum(one.replanning["assumed"] for one in plans), sum(len(one.relaxed) for one in plans)
        faults = [fault for _, own in days for fault in own]
        counts = f"{len(plans)} valid plans, {assumed:,} assumptions, {lifted} rules lifted"
        print(f"{path.stem}: {counts}; impossible: {faults}", flush=True)


def speed(shops):
    """On machining-200 after its bad day, and with only the rush order. Each figure is the median of five."""
    _, shop, plan = next(own for own in shops if own[0].stem == "machining-200")
    changed, now = bad_day(shop, plan)
    rush = changed.jobs[-1].name
    with tempfile.TemporaryDirectory() as folder:
        old, news = Path(folder) / "plan.json", Path(folder) / "shop.json"
        old.write_text(plan.model_dump_json())
        news.write_text(changed.model_dump_json())
        firsts = []
        for _ in range(5):
            began, found, stop = time.perf_counter(), [], threading.Event()

            def improved(_, found=found, stop=stop):
                found.append(time.perf_counter())
                stop.set()

            taktik.replan(news, old, now, workers=WORKERS, on_improvement=improved, stop=stop)
            firsts.append(found[0] - began)
        print(f"replan, from the files to its first checked plan: {median(firsts):.2f} s (target: 1)")
        for title, breaks in (("with the breakdown", changed.breaks), ("without", shop.breaks)):
            news.write_text(changed.model_copy(update={"breaks": breaks}).model_dump_json())
            words = ["promise", news, rush, "--plan", old, "--now", now.isoformat(), "--workers", WORKERS, "--json"]
            seconds = []
            for _ in range(5):
                began = time.perf_counter()
                done = subprocess.run(
                    [sys.executable, "-m", "taktik", *map(str, words)], capture_output=True, check=True
                )
                seconds.append(time.perf_counter() - began)
                answer = json.loads(done.stdout)
                free, safe, rushed = options = answer["options"]
                assert rushed["end"] <= safe["end"] <= free["end"]
                for option in options:
                    taktik.check(answer["state"], option["solution"])
            figures = [(one["kind"], one["end"], len(one["moved"]), len(one["became_late"])) for one in options]
            print(f"promise {title}: {median(seconds):.1f} s (target: 5); end, moves and late orders: {figures}")


def clash(shops):
    """Two of three added tasks need one machine at the same time."""
    for path, shop, _ in shops:
        data, (first, second, *_) = shop.model_dump(exclude_defaults=True) | {"problem": "scheduling"}, shop.machines
        for name, machine in (("alpha", first), ("beta", first), ("gamma", second)):
            data["tasks"].append({"name": name, "durations": {machine: 200}, "deadline": 300})
        result = taktik.solve(data, workers=WORKERS)
        print(f"{path.stem}: {result.status} in {result.seconds:.1f} s: {result.reason}", flush=True)


def page(shops):
    """The time from opening the largest shop's page in Chromium to its first picture."""
    from playwright.sync_api import sync_playwright

    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder) / "plan.html"
        command("solve", shops[0][0].with_name("machining-2000.json"), "--solver", "dispatch", "-o", path)
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
        browser, seconds = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet), []
        for tab in (browser.new_page() for _ in range(5)):
            began = time.perf_counter()
            tab.goto(path.as_uri())
            tab.screenshot()
            seconds.append(time.perf_counter() - began)
            tab.close()
    print(f"the page of 2,000 orders opens in {median(seconds):.1f} s, the median of five (target: under 3)")


if __name__ == "__main__":
    warnings.simplefilter("ignore", taktik.TaktikWarning)
    files = suite_files(Path(sys.argv[1]), "factories")
    read = [(path, taktik.read(path)) for path in files]
    solved = [(path, shop, taktik.solve(shop, workers=WORKERS)) for path, shop in read]
    parts = {part.__name__: part for part in (breakdown, calm, days, floor, speed, clash, page)}
    for name in sys.argv[2:] or parts:
        parts[name](solved)
