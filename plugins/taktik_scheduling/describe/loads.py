"""The loads of a plan's ovens: their numbers, and how bars that run together share a lane."""

from collections import Counter
from collections.abc import Sequence

from taktik.views import Bar
from taktik_scheduling.check.plan import Plan


def load_numbers(plan: Plan) -> dict[str, int]:
    """By task. Each oven counts its loads from 1."""
    firsts = [placed for placed in plan.by_name.values() if placed.mates and placed.mates[0] is placed]
    numbers, counts = dict[str, int](), Counter[str | None]()
    for first in sorted(firsts, key=lambda placed: (placed.resume, placed.end)):
        counts[first.machine] += 1
        numbers |= {member.task.name: counts[first.machine] for member in first.mates}
    return numbers


def in_rows(bars: Sequence[Bar]) -> list[Bar]:
    """Bars of one lane that overlap get a row each."""
    stacked: list[Bar] = []
    group: list[tuple[Bar, int]] = []
    lasts: list[Bar] = []
    for bar in sorted(bars, key=lambda bar: (bar.lane, bar.start)):
        free = [at for at, last in enumerate(lasts) if last.lane != bar.lane or last.start < bar.start >= last.end]
        if len(free) == len(lasts):
            stacked += [member._replace(row=row, rows=len(lasts)) for member, row in group]
            group, lasts = [], []
        row = free[0] if free and lasts else len(lasts)
        lasts[row : row + 1] = [bar]
        group.append((bar, row))
    return stacked + [member._replace(row=row, rows=len(lasts)) for member, row in group]
