"""The mapping targets that the suites do not measure."""

import time
from pathlib import Path

import taktik
from taktik_mapping.generate import GeneratorOptions, generate

HEURISTICS = ("random", "rank", "heterogeneity", "performance", "fastest", "reliable")


def measure(data: Path) -> None:
    for shape, rule in (("chain", "specialized"), ("tree", "specialized"), ("tree", "general")):
        instance = generate(GeneratorOptions(tasks=10_000, machines=100, types=5, shape=shape, rule=rule), 0)
        for solver in HEURISTICS:
            began = time.perf_counter()
            result = taktik.solve(instance, solver, workers=1)
            seconds = time.perf_counter() - began
            print(
                f"{solver:14} 10,000 tasks on 100 machines, {rule} {shape}: {seconds:.2f} s (target: under 2 s), "
                f"period {result.objective:.6g}"
            )
    for shape in ("chain", "tree"):
        instance = generate(GeneratorOptions(tasks=2000, machines=1000, types=5, shape=shape), 0)
        began = time.perf_counter()
        result = taktik.solve(instance, time_limit=10, workers=2)
        seconds = time.perf_counter() - began
        print(
            f"auto           2,000 tasks on 1,000 machines, {shape}: {seconds:.2f} s (target: under 10.5 s), "
            f"gap {result.gap:.1%}"
        )
