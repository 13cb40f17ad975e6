"""Two plans side by side: their measures, the orders that gain and lose, and the moves."""

from collections.abc import Iterator
from datetime import datetime
from fractions import Fraction
from typing import Any, NamedTuple

from taktik import InputError
from taktik.dates import SECONDS_IN
from taktik.exact import MILLION, millionths, plain
from taktik.views import Cell, Report, Table
from taktik.wording import brief, counted
from taktik_scheduling.check import evaluate
from taktik_scheduling.check.plan import Plan
from taktik_scheduling.model import MEASURES, Schedule, ScheduledTask, Scheduling, in_numbers, timescale_of
from taktik_scheduling.model.instance import ENTRY_MOMENTS
from taktik_scheduling.model.phrases import due_day, names_of, number, shown, span
from taktik_scheduling.planning.changes import due_dates, moves_of, newly_late, order_ends
from taktik_scheduling.planning.explaining.sentences import lead


class _Side(NamedTuple):
    """Its times are on the first shop's axis."""

    entries: dict[str, ScheduledTask]
    measures: dict[str, Fraction]
    ends: dict[str, int]
    dues: dict[str, int]
    lead: str

    @property
    def lateness(self) -> dict[str, int]:
        return {job: end - self.dues[job] for job, end in self.ends.items() if job in self.dues}


def diff(shop: Scheduling, solution: Schedule, other_shop: Scheduling, other: Schedule) -> Report:
    first, second = _side(shop, shop, solution), _side(shop, other_shop, other)
    moves = sorted(moves_of(shop.tasks, first.entries, second.entries), key=lambda move: move.before.start)
    shifts = {job: second.ends[job] - end for job, end in first.ends.items() if job in second.ends}
    changed = sorted((job for job, by in shifts.items() if by), key=lambda job: -abs(shifts[job]))
    names = [name for name in MEASURES if name in first.measures or name in second.measures]
    data: dict[str, Any] = {
        "measures": {name: _pair(first.measures.get(name), second.measures.get(name)) for name in names},
        "gained": [_order(job, first, second) for job in changed if shifts[job] < 0],
        "lost": [_order(job, first, second) for job in changed if shifts[job] > 0],
        "became_late": [job for job in newly_late(first.lateness, second.lateness) if job in shifts],
        "saved": [job for job in newly_late(second.lateness, first.lateness) if job in shifts],
        "moved": [move.data() for move in moves],
        "added": [name for name in second.entries if name not in first.entries],
        "removed": [name for name in first.entries if name not in second.entries],
    }
    sentences = [f"First plan: {first.lead}", f"Other plan: {second.lead}", *_sentences(data)]
    orders: list[list[Cell]] = [
        [
            job,
            due_day(shown(shop, number(second.dues[job]))) if job in second.dues else None,
            *(shown(shop, number(side.ends[job])) for side in (first, second)),
            f"{span(shop, abs(shifts[job]))} {'later' if shifts[job] > 0 else 'earlier'}",
        ]
        for job in changed
    ]
    places: list[list[Cell]] = [
        [after.task, before.machine, shown(shop, before.start), after.machine, shown(shop, after.start)]
        for before, after in moves
    ]
    values = [[name.replace("_", " "), *(_measure(shop, name, side) for side in (first, second))] for name in names]
    tables = [
        Table("orders", ["job", "due", "first plan", "other plan", "change"], orders),
        Table("moves", ["moved", "was on", "was at", "is on", "is at"], places),
        Table("measures", ["measure", "first plan", "other plan"], values),
    ]
    return Report(sentences, tables, {"summary": sentences, **data})


def _side(axis: Scheduling, instance: Scheduling, solution: Schedule) -> _Side:
    shop, target, source = in_numbers(instance), timescale_of(axis), timescale_of(instance)
    if (target is None) != (source is None):
        raise InputError("only one of the two shops has dates, so their plans cannot be set side by side")
    factor = Fraction(SECONDS_IN[shop.time_unit], SECONDS_IN[axis.time_unit])

    def moved(time: float) -> float:
        day = source.date(time) if source and source != target else None
        return (
            target.number(day) if target and isinstance(day, datetime) else plain(millionths(time) * factor / MILLION)
        )

    entries = {
        entry.task: entry.model_copy(
            update={field: moved(time) for field in ENTRY_MOMENTS if (time := getattr(entry, field)) is not None}
        )
        for entry in solution.tasks
    }
    measures = {
        name: Fraction(value) * (factor if MEASURES[name].is_time else 1)
        for name, value in evaluate(shop, solution).measures.items()
    }
    measures["makespan"] = Fraction(max((millionths(entry.end) for entry in entries.values()), default=0), MILLION)
    dues = {job: millionths(moved(number(due))) for job, due in due_dates(shop).items()}
    return _Side(entries, measures, order_ends(shop, entries), dues, lead(Plan(shop, solution)) or "It has no tasks.")


def _pair(first: Fraction | None, other: Fraction | None) -> dict[str, float | None]:
    return {"first": None if first is None else plain(first), "other": None if other is None else plain(other)}


def _order(job: str, first: _Side, second: _Side) -> dict[str, Any]:
    ends = first.ends[job], second.ends[job]
    return {"job": job, "first": number(ends[0]), "other": number(ends[1]), "by": number(abs(ends[1] - ends[0]))}


def _measure(shop: Scheduling, name: str, side: _Side) -> Cell:
    if (value := side.measures.get(name)) is None:
        return None
    return span(shop, round(value * MILLION)) if MEASURES[name].is_time and shop.start and value > 0 else brief(value)


def _sentences(data: dict[str, Any]) -> Iterator[str]:
    for key, word in (("gained", "earlier"), ("lost", "later")):
        if jobs := [order["job"] for order in data[key]]:
            verb = "ends" if len(jobs) == 1 else "end"
            yield f"In the other plan, {counted(len(jobs), 'order')} {verb} {word}: {names_of(jobs)}."
    for key, words in (("became_late", "Late only in the other plan"), ("saved", "Late only in the first plan")):
        if data[key]:
            yield f"{words}: {names_of(data[key])}."
    for key, words in (("added", "Only in the other plan"), ("removed", "Only in the first plan")):
        if data[key]:
            yield f"{words}: {names_of(data[key])}."
    count, elsewhere = (
        len(data["moved"]),
        sum(move["from"]["machine"] != move["to"]["machine"] for move in data["moved"]),
    )
    machines = f", {elsewhere:,} to another machine" if elsewhere else ""
    yield f"{counted(count, 'task')} move{'s' * (count == 1)}{machines}." if count else "No task moves."
