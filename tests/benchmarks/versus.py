"""Run Taktik beside PyJobShop (`pip install pyjobshop`), a file at a time, and print the comparison.

PyJobShop runs with 2 and with 8 workers, and the better counts for each file. On `shops` it runs
for the long limit, and its state at 10 s is read from its progress. The same command resumes.
"""

import argparse
import contextlib
from pathlib import Path
from statistics import fmean

from benching import SECONDS, bench, gap, suite_files
from rival import run_pyjobshop

import taktik
from taktik._bench.known import KnownValues
from taktik._bench.planning import entry_of
from taktik._bench.records import Job, RunsFile
from taktik._report.plot import Series, draw_steps

RIVAL_WORKERS = (2, 8)


def rival_runs(path, seconds, bounds, runs):
    instance = taktik.read(path)
    entry, found = entry_of(str(path), instance), []
    fields = {"file": entry.file, "instance_hash": entry.hash, "problem": entry.problem, "seed": 0}
    with contextlib.closing(RunsFile(runs)) as kept:
        for workers in RIVAL_WORKERS:
            best = KnownValues(str(bounds)).best(entry.file)
            job = Job(**fields, solver="pyjobshop", time_limit=seconds, workers=workers, best_known=best)
            if job.key not in [run.key for run in kept.records]:
                kept.append(run_pyjobshop(instance, job))
            found += [run for run in kept.records if run.key == job.key]
    return found


def at(run, seconds):
    """The objective and the bound at that time."""
    return ([(None, None)] + [(objective, bound) for time, objective, bound in run.history if time <= seconds])[-1]


def best_gap(runs, seconds):
    return min(gap(at(run, seconds)[0], run.best_known) for run in runs)


def show_shops(ours, quick, theirs, long):
    print("file            best  ours 1 s  ours 10 s  theirs 10 s  theirs long  our bound  their bound")
    rows = []
    for run, brief, rivals in zip(ours, quick, theirs, strict=True):
        gaps = gap(brief.objective, run.best_known), gap(run.objective, run.best_known)
        their_bound = max(at(rival, SECONDS)[1] or 0 for rival in rivals)
        rows.append((*gaps, best_gap(rivals, SECONDS), best_gap(rivals, long + 1), run.bound, their_bound))
        print(f"{Path(run.file).stem:14} {run.best_known:5}", *(f"{value:10.2f}" for value in rows[-1]))
    print("mean".ljust(20), *(f"{fmean(column):10.2f}" for column in list(zip(*rows, strict=True))[:4]))
    solved = [row for row in rows if row[2] < 100]
    print(
        f"on the {len(solved)} files that PyJobShop solves in 10 s:",
        *(f"{fmean(c):.2f}" for c in list(zip(*solved, strict=True))[:4]),
    )
    print(f"furthest behind PyJobShop at 10 s: {max(row[1] - row[2] for row in rows):+.2f} points")
    ratios = [row[4] / row[5] for row in rows if row[5]]
    print(f"our bound over theirs at 10 s: mean {fmean(ratios):.4f}, least {min(ratios):.4f}, on {len(ratios)} files")


def show_proofs(suite, ours, theirs):
    quickest = [min(rivals, key=lambda run: (run.status != "optimal", run.seconds)) for rivals in theirs]
    their_gaps = [best_gap(rivals, SECONDS + 1) for rivals in theirs]
    our_gaps = [gap(run.objective, run.best_known) for run in ours]
    for name, runs, gaps in (("Taktik", ours, our_gaps), ("PyJobShop", quickest, their_gaps)):
        proofs, total = sum(run.status == "optimal" for run in runs), sum(run.seconds for run in runs)
        print(f"{suite}, {name}: mean gap {fmean(gaps):.2f}%, {proofs} of {len(runs)} proved, {total:.1f} s in all")


def plot(ours, theirs, long):
    def curve(name, files, last):
        moments = [0.01 * (last / 0.01) ** (step / 150) for step in range(151)]
        return Series(name, [(moment, fmean(best_gap(runs, moment) for runs in files)) for moment in moments])

    series = [
        curve("Taktik, 2 workers", [[run] for run in ours], SECONDS),
        curve("PyJobShop, the better of 2 and 8 workers", theirs, long),
    ]
    return draw_steps(
        "Mean gap to the best known makespans of 16 shops", ("seconds", "gap, %"), series, True, y_range=(0, 50)
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with bounds.csv")
    parser.add_argument("runs", type=Path, help="where the runs are kept")
    parser.add_argument("--long", type=float, default=60, help="PyJobShop's limit on `shops`")
    parser.add_argument("--plot", type=Path, help="write gap against time to this SVG file")
    arguments = parser.parse_args()
    kept = {"bounds": arguments.data / "bounds.csv", "runs": arguments.runs}
    for suite in ("small-shops", "large-shops", "shops"):
        ours, quick, theirs = [], [], []
        for path in suite_files(arguments.data, suite):
            ours += bench([path], **kept)
            quick += bench([path], seconds=1, **kept) if suite == "shops" else []
            theirs.append(rival_runs(path, arguments.long if suite == "shops" else SECONDS, **kept))
        if suite != "shops":
            show_proofs(suite, ours, theirs)
    show_shops(ours, quick, theirs, arguments.long)
    if arguments.plot:
        arguments.plot.write_text(plot(ours, theirs, arguments.long) + "\n")


if __name__ == "__main__":
    main()
