"""Measure `place`, and hold the engine against the timing routines that the special searches keep."""

import argparse
import random
import time
from collections import Counter
from pathlib import Path
from statistics import median

import numpy as np

import taktik
from taktik_scheduling import PLACED_FEATURES, place
from taktik_scheduling.engine.builder import Builder
from taktik_scheduling.engine.decoder import decode
from taktik_scheduling.engine.layout import all_pending, empty_plan
from taktik_scheduling.samples.generate import GeneratorOptions, generate
from taktik_scheduling.samples.shops import tiny_shop

# A search, a file that it is meant for, and the plans that it times in one iteration.
SEARCHES = [
    ("sequencing", "line-setups", 256),
    ("sequencing", "one-machine", 256),
    ("permutation", "shop-setups", 1),
    ("critical", "due-shops", 64),
    ("redispatch", "due-shops", 2),
    ("justification", "projects", 2),
    ("tabu", "shops", 1),
    ("forward-backward", "large-shops", 2),
    ("projection", "large-shops", 1),
]


def placed_verdict(rng):
    """Of a random order of a random shop: "valid", "nothing", or what is wrong."""
    if rng.random() < 0.8:
        shop = tiny_shop(rng.sample(PLACED_FEATURES, rng.randint(0, 8)), rng)
    else:
        options = GeneratorOptions(
            kind=rng.choice(("factory", "shop", "graph")), tasks=rng.randint(10, 120), machines=8
        )
        shop = generate(options, rng.randrange(10**6))
    problem = taktik.registry().problem("scheduling")
    solution = place(shop, rng.sample([task.name for task in shop.tasks], len(shop.tasks)))
    if solution is None:
        may_fail = (
            {"deadlines", "links", "stocks", "pins", "dated_hours", "holding", "materials"}
            if len(shop.tasks) == 4
            else set()
        )
        return "nothing" if may_fail & set(problem.features(shop)) or problem.infeasibility(shop) else "no plan"
    try:
        problem.check(shop, problem.solution_model.model_validate_json(solution.model_dump_json()))
    except taktik.InvalidSolutionError as error:
        return str(error)
    return "valid"


def seconds_of(call, *arguments):
    began = time.perf_counter()
    call(*arguments)
    return time.perf_counter() - began


def place_again_and_again(data):
    rng = random.Random(0)
    shops = {path.stem: taktik.read(path) for path in sorted(data.glob("factories/*.json"))}
    for kind in ("factory", "shop", "graph"):
        for tasks in (1000, 10_000):
            shops[f"drawn {kind} {tasks}"] = generate(GeneratorOptions(kind=kind, tasks=tasks, machines=20), 0)
    for name, shop in shops.items():
        names = [task.name for task in shop.tasks]
        orders = [rng.sample(names, len(names)) for _ in range(31)]
        seconds = median(seconds_of(place, shop, order) for order in orders)
        print(f"{name:22} {len(names):6,} tasks: {1e6 * seconds / len(names):5.2f} ms per 1,000 (target: under 5)")


def engine_seconds(shop, solution):
    """For the kernel alone to time this plan's order in its modes."""
    builder = Builder(shop, is_compiled=True)
    timetable = builder.timetables.encode(solution)

    def once():
        pending = all_pending(builder.data, np.argsort(timetable.order), keeps_order=True)
        pending.requests["mode"], pending.requests["is_free"] = timetable.mode, True
        plan = empty_plan(builder.data, builder.arrays)
        call = seconds_of(decode, builder.arrays, plan, pending, 0, False)
        return seconds_of(decode, builder.arrays, plan, pending, 10**9, True) - call

    return median(once() for _ in range(101))


def own_routines(data):
    from benching import suite_files

    for solver, suite, plans in SEARCHES:
        shop = taktik.read(path := suite_files(data, suite)[1])
        taktik.registry().solver(solver, "scheduling")().warm_up()
        result = taktik.solve(shop, solver, 1, workers=1)
        own = result.seconds / (plans * sum(result.iterations.values()))
        engine = engine_seconds(shop, result.solution)
        print(
            f"{solver:17} {path.stem:22} {1e6 * own:8.2f} µs, the engine {1e6 * engine:8.2f}: {engine / own:5.1f} times"
        )
    large = [generate(GeneratorOptions(kind="graph", tasks=10_000, machines=20), 0) for _ in range(2)]
    heft = seconds_of(taktik.solve, large[0], "heft")
    engine = seconds_of(place, large[1], [task.name for task in large[1].tasks])
    print(f"heft, checked, on a new shop of 10,000 tasks: {heft:.2f} s; the compiled engine, unchecked, {engine:.2f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with bounds.csv")
    data = parser.parse_args().data
    print("1,000 shops:", dict(Counter(placed_verdict(random.Random(seed)) for seed in range(1000))))
    place_again_and_again(data)
    own_routines(data)


if __name__ == "__main__":
    main()
