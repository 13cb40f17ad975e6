"""The balancing figures that no suite shows: counts of 10^12, and ten times the suite's largest size."""

from pathlib import Path

import taktik
from taktik_balancing.generate import GeneratorOptions, generate


def measure(data: Path) -> None:
    counted = generate(GeneratorOptions(items=100, machines=100, largest=1000, count=10**12), 0)
    for solver in ("lpt", "multifit", "auto"):
        result = taktik.solve(counted, solver, time_limit=10, workers=2)
        excess = result.objective - result.bound
        print(f"counts to 10^12, {solver}: {excess} above the bound in {result.seconds:.2f} s (target: a solution)")
    for kind in ("uniform", "clustered"):
        large = generate(GeneratorOptions(kind=kind, items=10_000, machines=240, largest=10_000), 0)
        result = taktik.solve(large, time_limit=10, workers=2)
        print(f"10,000 {kind} items on 240 machines: gap {result.gap:.4%} in {result.seconds:.2f} s (target: 10.5 s)")
