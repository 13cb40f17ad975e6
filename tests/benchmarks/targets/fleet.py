"""The fleet figures that no suite shows: demands to 10^12, and ten times the suite's largest size."""

from pathlib import Path

import taktik
from taktik_fleet.generate import GeneratorOptions, generate


def measure(data: Path) -> None:
    huge = taktik.read(data / "fleet" / "k100-p14-t1000-d1e12.json")
    result = taktik.solve(huge, "bot-approx", time_limit=10, workers=2)
    print(f"huge-fleet, bot-approx: {result.seconds:.2f} s (target: under 2 s), gap {result.gap:.2%}")
    result = taktik.solve(huge, time_limit=10, workers=2)
    print(f"huge-fleet, auto: {result.objective - result.bound} robots above its bound (target: at most 14)")
    result = taktik.solve(generate(GeneratorOptions(jobs=1000, periods=3000, demand=110), 0), time_limit=10, workers=2)
    print(f"1,000 jobs over 3,000 periods: gap {result.gap:.2%} in {result.seconds:.2f} s (target: 10.5 s)")
