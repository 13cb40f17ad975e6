"""The figures that the buffers problem must show."""

import csv
import time
from pathlib import Path

import taktik
from taktik_buffers.analysis import fastest
from taktik_buffers.generate import GeneratorOptions, generate
from taktik_buffers.tradeoff import tradeoff

SHORTEST_PERIODS = {
    "h263decoder": 332046,
    "h263encoder": 1035507,
    "modem": 16,
    "mp3decoder_granule_parallelism": 1866138,
    "mp3decoder_block_parallelism": 1866138,
    "mp3playback": 120000,
    "samplerate": 960,
    "satellite": 1056,
    "lte_sdf_16": 392504,
}


def measure(data: Path) -> None:
    with open(data / "bounds.csv") as file:
        rows = [row for row in csv.DictReader(file) if "buffers" in row["suite"] + row["file"]]
    targets = {"buffers": "optimal at {best} in under 2 s", "tiny": "optimal at {best}"}
    for row in rows:
        target = targets.get(row["suite"], "a sizing and a bound within 10 s").format(**row)
        _report(row["file"], taktik.solve(data / row["file"], time_limit=10, workers=2), target)
    for name, period in SHORTEST_PERIODS.items():
        print(f"{name}: shortest period {fastest(taktik.read(data / 'sdf' / f'{name}.xml')).period} (target {period})")
    began = time.monotonic()
    points, is_complete = tradeoff(taktik.read(data / "sdf" / "h263decoder.xml"), 60, workers=2)
    extent = "complete" if is_complete else "incomplete"
    print(f"h263decoder: {len(points)} trade-off points, {extent}, in {time.monotonic() - began:.1f} s (target 36)")
    for free in (False, True):
        instance = generate(GeneratorOptions(actors=10_000, free_tokens=free), 0)
        result = taktik.solve(instance, time_limit=10, workers=2)
        _report(f"10,000 actors, {'free' if free else 'given'} tokens", result, "at most 10.5 s")


def _report(name: str, result: taktik.Result, target: str) -> None:
    print(
        f"{name}: {result.status}, cost {result.objective}, bound {result.bound}, gap {result.gap or 0:.2%}, "
        f"{result.seconds:.2f} s (target: {target})",
        flush=True,
    )
