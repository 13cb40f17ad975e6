"""Solve the files of benchmark suites, and print each gap to the best known value.

python tests/benchmarks/suites.py DATA SUITE... [--time-limit S] [--workers N] [--seeds N] [--solver NAME]
"""

import argparse
import csv
import statistics
from pathlib import Path

import taktik

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("data", type=Path)
parser.add_argument("suites", nargs="+")
parser.add_argument("--only", default="", help="only files whose path holds one of these comma-separated texts")
parser.add_argument("--solver", default="auto")
parser.add_argument("--time-limit", type=float, default=10)
parser.add_argument("--workers", type=int, default=2)
parser.add_argument("--seeds", type=int, default=1)
arguments = parser.parse_args()

with open(arguments.data / "bounds.csv") as file:
    rows = list(csv.DictReader(file))
for suite in arguments.suites:
    gaps, proofs = [], 0
    for row in rows:
        if row["suite"] != suite or not any(text in row["file"] for text in arguments.only.split(",")):
            continue
        for seed in range(arguments.seeds):
            path = arguments.data / row["file"]
            result = taktik.solve(path, arguments.solver, arguments.time_limit, arguments.workers, seed)
            best = float(row["best"] or result.objective)
            gaps.append(100 * (result.objective - best) / best)
            proofs += result.status == "optimal"
            print(
                f"{row['file']:40} {result.objective:12.8g} best {best:<10.8g} gap {gaps[-1]:6.2f}%  "
                f"bound {result.bound or 0:<10.8g} (known {row['lower']:8}) {result.status:8} {result.seconds:5.2f} s "
                f"{result.found_by} {result.iterations} {' '.join(result.warnings)}",
                flush=True,
            )
    if gaps:
        print(f"{suite}: mean gap {statistics.mean(gaps):.3f}%, worst {max(gaps):.3f}%, {proofs} of {len(gaps)} proved")
