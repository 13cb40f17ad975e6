"""The pictures and the page of a benchmark."""

from collections.abc import Sequence
from statistics import fmean

from taktik._bench.standings import (
    METHOD,
    Entrants,
    Scored,
    best_gaps,
    failure_table,
    gaps_by_instance,
    run_table,
    standings,
)
from taktik._report.page import page
from taktik._report.plot import Series, draw_steps
from taktik.wording import counted

_MOMENTS = 120
_LARGEST_EXCESS = 50.0


def report_page(field: Entrants) -> str:
    pictures = []
    for problem in dict.fromkeys(problem for problem, _ in field):
        own = {key: runs for key, runs in field.items() if key[0] == problem}
        pictures += [
            performance_profile(own, f"{problem}: performance profile"),
            gap_over_time(own, f"{problem}: gap over time"),
        ]
    runs = [run.record for each in field.values() for run in each]
    lead = f"{counted(len(runs), 'run')} on {counted(len({run.instance_hash for run in runs}), 'instance')}"
    tables = [failure_table(field), run_table(field)]
    return page("Taktik benchmark", lead, pictures, tables, paragraphs=[METHOD], leading_tables=[standings(field)])


def performance_profile(field: Entrants, title: str) -> str:
    """The share of instances on which a solver is within some percent of the best (Dolan and Moré, 2002)."""
    best, series = best_gaps(field), []
    for (_, label), runs in field.items():
        answered = {
            run.record.instance_hash
            for run in runs
            if run.gap < run.charge or (run.record.objective is not None and not run.fault)
        }
        gaps = [(gap, best[instance]) for instance, gap in gaps_by_instance(runs).items() if instance in answered]
        excesses = sorted(100 * (gap - lowest) / (1 + lowest or 1) for gap, lowest in gaps)
        points = {0.0: 0.0} | {
            excess: 100 * count / len(best) for count, excess in enumerate(excesses, 1) if excess <= _LARGEST_EXCESS
        }
        series.append(Series(label, list(points.items())))
    until = 1.05 * max(1, *(one.points[-1][0] for one in series))
    return draw_steps(
        title, ("within this % of the best solver", "% of instances"), series, until=until, y_range=(0, 104)
    )


def gap_over_time(field: Entrants, title: str, highest: float | None = None) -> str:
    last = max(0.01, *(run.record.seconds for runs in field.values() for run in runs))
    first = max(0.001, last / 1000)
    moments = [first * (last / first) ** (index / _MOMENTS) for index in range(_MOMENTS + 1)]

    def mean_gaps(runs: Sequence[Scored]) -> list[tuple[float, float]]:
        return [(moment, 100 * fmean(run.gap_at(moment * (1 + 1e-9)) for run in runs)) for moment in moments]

    series = [Series(label, mean_gaps(runs)) for (_, label), runs in field.items()]
    finals = [one.points[-1][1] for one in series]
    # The scale is set by those that answer; the others run along the top.
    highest = highest or max(5, 1.5 * max((gap for gap in finals if gap < _LARGEST_EXCESS), default=70))
    return draw_steps(title, ("seconds", "mean gap, %"), series, log_x=True, y_range=(min(0, *finals), highest))
