"""The allocation suite against its best known values and against the paper's heuristic, and a large instance."""

import csv
import statistics
from pathlib import Path

import taktik
from taktik_allocation.generate import GeneratorOptions, generate

SECONDS, WORKERS = 10, 2


def measure(data: Path) -> None:
    with open(data / "bounds.csv") as file:
        rows = [row for row in csv.DictReader(file) if "allocation" in row["file"]]
    _suite(data, [row for row in rows if row["suite"] == "allocation"])
    _tiny(data, [row for row in rows if row["suite"] == "tiny"])
    _large()


def _suite(data, rows):
    excesses = []
    for row in rows:
        instance = taktik.read(data / row["file"])
        result = taktik.solve(instance, time_limit=SECONDS, workers=WORKERS)
        paper = taktik.solve(instance, "buchalski")
        excesses.append(result.objective / float(row["best"]) - 1)
        print(
            f"{row['file']:32} {result.objective:8.4f}, {excesses[-1]:+7.2%} on the best known; "
            f"bound {result.bound:8.4f}, reported gap {result.gap:5.2%}; "
            f"{result.objective / paper.objective:.3f} times buchalski; {result.seconds:.1f} s",
            flush=True,
        )
    print(f"worst file {max(excesses):+.2%} (target: at most +1%)")
    print(f"mean {statistics.mean(excesses):+.2%} (target: at most -1%)")


def _tiny(data, rows):
    proved = 0
    for row in rows:
        result = taktik.solve(data / row["file"], time_limit=SECONDS, workers=WORKERS)
        proved += result.status == "optimal" and abs(result.objective / float(row["best"]) - 1) < 1e-6
    print(f"tiny optima matched and proved: {proved} (target: {len(rows)})")


def _large():
    for units in (100_000, 1200):
        instance = generate(GeneratorOptions(tasks=2500, machines=420, units=units), seed=0)
        result = taktik.solve(instance, time_limit=SECONDS, workers=WORKERS)
        print(
            f"2,500 tasks, 420 machines, {units:,} units: makespan {result.objective:.4f}, "
            f"reported gap {result.gap:.2%}, {result.seconds:.2f} s (target: at most {SECONDS + 0.5} s)",
            flush=True,
        )
