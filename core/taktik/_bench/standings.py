"""What the runs say of each solver: gaps, wins, proofs, failures and times."""

import functools
import json
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from taktik._api.plugins import registry
from taktik._bench.known import KnownValues
from taktik._bench.records import Record
from taktik._errors import InputError
from taktik._solving.outcome import is_false
from taktik.views import Table

METHOD = (
    "A gap is (objective - best) / best, against the best known value or else the best of all runs. "
    "A run that failed, found nothing or declined counts as a gap of at least 100%. "
    "Gaps are those of the first priority; between solvers that tie there, the later priorities decide who wins."
)
NO_ANSWER = 1.0
"""The least gap that a run without an answer is charged."""
_TIE = 1e-9
_USUAL_TOLERANCE = 1e-6


class Scored(NamedTuple):
    record: Record
    reference: float | None
    """The instance's best known value, or else the best that any run found."""
    charge: float
    """The gap of having no answer: 100%, or the worst gap of any answer on this instance."""
    fault: str | None

    def gap_of(self, objective: float | None) -> float:
        if objective is None or self.reference is None or self.fault:
            return self.charge
        return _gap(objective, self.reference)

    @property
    def gap(self) -> float:
        proved_infeasible = self.record.status == "infeasible" and not self.fault
        return 0.0 if proved_infeasible else self.gap_of(self.record.objective)

    def gap_at(self, seconds: float) -> float:
        history = self.record.history
        if seconds >= self.record.seconds:
            return self.gap
        reached = bisect_right(history, seconds, key=lambda step: step[0])
        return self.gap_of(history[reached - 1][1] if reached else None)


Entrants = dict[tuple[str, str], list[Scored]]
"""The runs of each problem's solvers; other options or limits make another entrant."""


def entrants(records: Sequence[Record], known: KnownValues) -> Entrants:
    by_instance = defaultdict(list)
    for record in records:
        by_instance[record.instance_hash].append(record)
    varied = [field for field in ("time_limit", "workers") if len({getattr(record, field) for record in records}) > 1]
    found: Entrants = defaultdict(list)
    for runs in by_instance.values():
        objectives = [run.objective for run in runs if run.objective is not None]
        stated = [value for run in runs[::-1] for value in (known.best(run.file), run.best_known) if value is not None]
        lowest = min(objectives, default=None)
        reference = stated[0] if stated else lowest
        charge = max([NO_ANSWER, *(_gap(objective, reference or 0) for objective in objectives)])
        for run in runs:
            found[run.problem, _label(run, varied)].append(Scored(run, reference, charge, _fault(run, lowest)))
    return dict(sorted(found.items(), key=lambda item: (item[0][0], fmean(run.gap for run in item[1]))))


def gaps_by_instance(runs: Sequence[Scored]) -> dict[str, float]:
    gaps = defaultdict(list)
    for run in runs:
        gaps[run.record.instance_hash].append(run.gap)
    return {instance: fmean(values) for instance, values in gaps.items()}


def best_gaps(field: Entrants) -> dict[str, float]:
    best: dict[str, float] = {}
    for runs in field.values():
        for instance, gap in gaps_by_instance(runs).items():
            best[instance] = min(gap, best.get(instance, gap))
    return best


def _winners(field: Entrants) -> defaultdict[str, set[str]]:
    """By instance, the entrants with the least mean gap and, among those, the least mean later priorities."""
    best, tied = best_gaps(field), defaultdict[str, dict[str, list[float]]](dict)
    for (_, label), runs in field.items():
        later = defaultdict(list)
        for run in runs:
            if not run.fault and run.record.status != "declined":
                later[run.record.instance_hash].append(run.record.later_priorities)
        for instance, gap in gaps_by_instance(runs).items():
            if gap <= best[instance] + _TIE and instance in later:
                tied[instance][label] = list(map(fmean, zip(*later[instance], strict=False)))
    least = {instance: min(own.values()) for instance, own in tied.items()}
    return defaultdict(set, {at: {label for label in own if own[label] == least[at]} for at, own in tied.items()})


def standings(field: Entrants) -> Table:
    winners, rows = _winners(field), []
    for (problem, label), runs in field.items():
        gaps = gaps_by_instance(runs)
        wins = sum(label in winners[instance] for instance in gaps)
        proofs = sum(run.record.status in ("optimal", "infeasible") and not run.fault for run in runs)
        failures, declined = sum(bool(run.fault) for run in runs), sum(run.record.status == "declined" for run in runs)
        seconds = round(fmean(run.record.seconds for run in runs), 3)
        worst = max(run.gap for run in runs)
        rows.append(
            (
                problem,
                label,
                len(gaps),
                len(runs),
                fmean(gaps.values()),
                worst,
                wins,
                proofs,
                failures,
                declined,
                seconds,
            )
        )
    columns = (
        "problem",
        "solver",
        "instances",
        "runs",
        "mean gap",
        "worst gap",
        "wins",
        "proofs",
        "failures",
        "declined",
        "mean seconds",
    )
    return Table("solvers", columns, rows, percent=("mean gap", "worst gap"))


def run_table(field: Entrants) -> Table:
    rows = [
        (
            record.file,
            label,
            record.seed,
            "failed" if run.fault else record.status,
            record.objective,
            record.bound,
            run.reference,
            run.gap,
            round(record.seconds, 2),
        )
        for (_, label), runs in field.items()
        for run in runs
        for record in [run.record]
    ]
    columns = ("file", "solver", "seed", "status", "objective", "bound", "best", "gap", "seconds")
    return Table("runs", columns, sorted(rows, key=lambda row: row[:3]), percent=("gap",))


def failure_table(field: Entrants) -> Table:
    rows = [
        (run.record.file, label, run.record.seed, run.fault)
        for (_, label), runs in field.items()
        for run in runs
        if run.fault
    ]
    return Table("failures", ("file", "solver", "seed", "cause"), rows)


def _gap(objective: float, reference: float) -> float:
    return (objective - reference) / abs(reference) if reference else NO_ANSWER * (objective > 0)


def _fault(run: Record, lowest: float | None) -> str | None:
    """Also what only another run's checked solution shows up: a false bound or a false infeasibility."""
    if run.status in ("failed", "unknown"):
        return run.reason or "it found no solution"
    if lowest is not None and run.status == "infeasible":
        return f"it claimed infeasibility, but another run found {lowest}"
    if lowest is not None and run.bound is not None and is_false(run.bound, lowest, _tolerance(run.problem)):
        return f"it claimed the bound {run.bound}, but another run found {lowest}"
    return None


@functools.cache
def _tolerance(problem: str) -> float:
    try:
        return registry().problem(problem).tolerance
    except InputError:  # runs can be reported where their problem is not installed
        return _USUAL_TOLERANCE


def _label(run: Record, varied: Sequence[str]) -> str:
    settings = {**run.options, **{field: getattr(run, field) for field in varied}}
    words = (
        f"{name}={value if isinstance(value, str) else json.dumps(value)}" for name, value in sorted(settings.items())
    )
    return " ".join([run.solver, *words])
