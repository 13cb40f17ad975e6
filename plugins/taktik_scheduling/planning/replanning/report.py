"""What a new plan changes, and what it rests on."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from taktik.dates import SECONDS_IN
from taktik.exact import MILLION, millionths, plain
from taktik.wording import counted, figure, quoted
from taktik_scheduling.data import shop_data_of
from taktik_scheduling.model import Schedule, Scheduling, in_numbers, priorities_of
from taktik_scheduling.model.phrases import moment, names_of, number, span, together, work_span
from taktik_scheduling.planning.changes import Entries, Move, due_dates, lateness, moves_of, newly_late, order_ends
from taktik_scheduling.planning.replanning.old_plan import OldPlan
from taktik_scheduling.planning.replanning.progress import Progress, new_orders
from taktik_scheduling.planning.reports import contradiction_alerts, contradictions

# An order ends much later if it slips by a day, or by this share of what was left of the old plan.
_MUCH_LATER = 0.1
_MOST_NEW_ORDERS, _MOST_HELD_UP = 20, 5


class Basis(NamedTuple):
    progress: Progress
    old: OldPlan
    assumes: bool
    change_cost: float | None
    """None where it is not worth a word."""
    is_default_cost: bool
    frozen_until: int | None = None
    not_pinned: Sequence[str] = ()


def report(basis: Basis, solution: Schedule | None) -> dict[str, Any]:
    progress, old = basis.progress, basis.old.entries
    shop = in_numbers(progress.state)
    names = {task.name for task in shop.tasks}
    found: dict[str, Any] = {
        "now": progress.state.now,
        "change_cost": basis.change_cost,
        "assumed": sum(task.actual.assumed for task in shop.tasks if task.actual),
        "doubtful": progress.not_begun if basis.assumes else [],
        "not_begun": progress.not_begun,
        "remaining": remaining_work(shop),
        "contradictions": contradictions(shop),
        "frozen": [task.name for task in shop.tasks if task.pinned and task.pinned.frozen],
        "not_frozen": list(basis.not_pinned),
        "added": [task.name for task in shop.tasks if task.name not in old and not task.actual],
        "cancelled": [name for name, entry in old.items() if name not in names and entry.end > (shop.now or 0)],
        "arrivals": progress.arrivals,
    }
    outcome: list[str] = []
    if solution is not None:
        new = {entry.task: entry for entry in solution.tasks}
        planned = [task for task in shop.tasks if task.planned]
        moves, ends = moves_of(planned, old, new), order_ends(shop, new)
        was_late, is_late = lateness(shop, old), lateness(shop, new)
        found["moved"] = [move.data() for move in moves]
        found["became_late"] = newly_late(was_late, is_late)
        found["saved"] = newly_late(is_late, was_late)
        found["much_later"] = {job: number(by) for job, by in _much_later(shop, old, ends).items()}
        found["new_orders"] = {job: number(ends[job]) for job in new_orders(shop, basis.old)}
        outcome = [_moves(moves, len(planned)), *_orders(shop, found, is_late), *_held_up(shop, found, old, new)]
    premises = [*_premises(basis, found), *_settings(basis, found, solution is not None)]
    return {"summary": [*contradiction_alerts(shop), *outcome, *premises], **found}


def remaining_work(shop: Scheduling) -> dict[str, float]:
    """Of each begun task."""
    data = shop_data_of(in_numbers(shop))
    return {data.task_names[task]: plain(int(data.shortest[task]) * data.tick) for task in data.true_starts}


def _much_later(shop: Scheduling, old: Entries, ends: dict[str, int]) -> dict[str, int]:
    """By how much; the most first."""
    before, day = order_ends(shop, old), SECONDS_IN["days"] * MILLION // SECONDS_IN[shop.time_unit]
    much = _MUCH_LATER * (max(before.values(), default=0) - millionths(shop.now or 0))
    much = max(1, min(much, day) if shop.start else much)
    slips = {job: ends[job] - end for job, end in before.items() if ends[job] - end >= much}
    return dict(sorted(slips.items(), key=lambda slip: -slip[1]))


def _moves(moves: list[Move], planned: int) -> str:
    if not planned:
        return "No planned task is left to move."
    if not moves:
        return f"None of the {counted(planned, 'planned task')} has moved."
    elsewhere = sum(before.machine != after.machine for before, after in moves)
    return (
        f"{len(moves):,} of {counted(planned, 'planned task')} {_be(len(moves), 'has', 'have')} moved"
        + (f", {elsewhere:,} to another machine" if elsewhere else "")
        + f": {names_of(move.after.task for move in sorted(moves, key=lambda move: move.before.start))}."
    )


def _orders(shop: Scheduling, found: dict[str, Any], is_late: dict[str, int]) -> Iterator[str]:
    if late := sorted(found["became_late"], key=lambda job: -is_late[job]):
        yield f"Now late: {together([f'{quoted(job)} by {span(shop, is_late[job])}' for job in late])}."
    if found["saved"]:
        yield f"No longer late: {names_of(found['saved'])}."
    if is_late and not late and not found["saved"]:
        yield "No order has become late, and no late one is now on time."
    if slips := [f"{quoted(job)} by {span(shop, millionths(by))}" for job, by in found["much_later"].items()]:
        yield f"Much later than before: {together(slips)}."
    dues, new = due_dates(shop), list(found["new_orders"].items())
    for job, end in new[:_MOST_NEW_ORDERS]:
        verdict = (
            "" if job not in dues else f", late by {span(shop, is_late[job])}" if is_late[job] > 0 else ", on time"
        )
        yield f"The new order {quoted(job)} ends at {moment(shop, millionths(end))}{verdict}."
    if more := len(new[_MOST_NEW_ORDERS:]):
        yield f"The table of jobs has the ends of {counted(more, 'more new order')}."


def _held_up(shop: Scheduling, found: dict[str, Any], old: Entries, new: Entries) -> Iterator[str]:
    """Begun tasks that end later than they were to."""
    names = [name for name in found["remaining"] if name in old and new[name].end > old[name].end]
    for name in names[:_MOST_HELD_UP]:
        work, resume, end = map(millionths, (found["remaining"][name], new[name].resume or 0, new[name].end))
        if work:
            rest = f"has {work_span(shop, work)} of work left. It goes on at {moment(shop, resume)}"
        else:
            rest = "has had all of its time, but no end is reported. It counts as all but done"
        yield f"{quoted(name)} has begun, and {rest}, and ends at {moment(shop, end)}."
    if others := names[_MOST_HELD_UP:]:
        yield f"Further begun work ends later than planned: {names_of(others)}."


def _premises(basis: Basis, found: dict[str, Any]) -> Iterator[str]:
    """What is new, and what is taken to have happened."""
    progress = basis.progress
    shop = in_numbers(progress.state)
    for kind in ("added", "cancelled"):
        if names := found[kind]:
            yield f"{counted(len(names), 'task')} {_be(len(names), 'was', 'were')} {kind}: {names_of(names)}."
    count, now = found["assumed"], moment(shop, millionths(shop.now or 0))
    if count:
        verb, pronoun = _be(count, "is", "are"), _be(count, "it", "they")
        yield f"{counted(count, 'task')} before {now} {verb} assumed to have run as planned, as far as {pronoun} could."
    elif shop.now:
        yield f"No task before {now} is assumed to have run without a report."
    if names := progress.not_begun:
        verb = _be(len(names), "has", "have")
        cause = "cannot have started as planned" if basis.assumes else f"{verb} no report"
        yield f"{names_of(names)} {cause}, and so {verb} not begun."
    if names := progress.worked_on:
        yield f"{names_of(names)} {_be(len(names), 'is', 'are')} assumed to have gone on since the last report."
    yield from progress.on_stocks


def _settings(basis: Basis, found: dict[str, Any], has_plan: bool) -> Iterator[str]:
    shop = in_numbers(basis.progress.state)
    if basis.frozen_until is not None and has_plan:
        count, others = len(found["frozen"]), basis.not_pinned
        until = moment(shop, basis.frozen_until)
        left = f" No plan was found that also keeps {names_of(others)}." if others else ""
        yield f"{counted(count, 'task')} before {until} {_be(count, 'is', 'are')} frozen.{left}"
    measures = [name.replace("_", " ") for name in priorities_of(shop)[0] if name != "changes"]
    if basis.change_cost == 0:
        yield "The change cost is 0, so moving a task is free."
    elif basis.change_cost and measures:
        source = ", the default" * basis.is_default_cost
        yield (
            f"The change cost is {figure(basis.change_cost)}{source}: "
            f"each moved task counts as that much {' and '.join(measures)}."
        )


def _be(count: int, singular: str, plural: str) -> str:
    return singular if count == 1 else plural
