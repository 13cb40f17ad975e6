"""The old plan and the present moment, on the shop's own axis of time."""

from datetime import date, datetime
from fractions import Fraction
from typing import Any, NamedTuple

from taktik import InputError
from taktik.dates import SECONDS_IN, parse_date
from taktik.exact import exact, millionths, plain
from taktik.fields import LARGEST_AMOUNT
from taktik.replanning import Request
from taktik.wording import counted, listed, quoted
from taktik_scheduling.check.hours import Hours, Owner
from taktik_scheduling.model import ScheduledTask, Scheduling, Task, Way, in_numbers, timescale_of, ways_of
from taktik_scheduling.model.limits import YEARS_LIMIT, last_moment
from taktik_scheduling.model.phrases import moment
from taktik_scheduling.model.ways import with_staff
from taktik_scheduling.planning.changes import Entries

OF_THIS_SHOP = "is_of_this_shop"
"""In a plan's `replanning`, from a caller who knows that, however much the shop has changed."""
_FEWEST_TO_COMPARE = 8


class OldPlan(NamedTuple):
    """Only a result of `replan` in JSON has more than its entries."""

    entries: Entries
    now: float | None
    remaining: dict[str, float]
    """Of each task that had begun by then."""
    arrivals: dict[str, float]
    """When each order came that was new to a replanning."""


def old_plan(shop: Scheduling, request: Request) -> OldPlan:
    def moment_in(stated: Any) -> float:
        return (
            _on_the_shops_axis(shop, request, stated) if isinstance(stated, int | float) else moment_of(shop, stated)[1]
        )

    old, new = request.timescale, timescale_of(shop)
    factor = Fraction(SECONDS_IN[old.unit], SECONDS_IN[new.unit]) if old and new else 1
    try:
        report = request.earlier_report
        remaining = {name: plain(exact(work) * factor) for name, work in report.get("remaining", {}).items()}
        arrivals = {name: moment_in(stated) for name, stated in report.get("arrivals", {}).items()}
    except (AttributeError, TypeError, ValueError, ArithmeticError):
        raise InputError("the old plan's 'replanning' is damaged") from None
    now = None if request.earlier_now is None else moment_in(request.earlier_now)
    return OldPlan(_entries(shop, request), now, remaining, arrivals)


def moment_of(shop: Scheduling, now: Any) -> tuple[float | str, float]:
    """As it stands in an instance, and as a number."""
    if isinstance(now, int | float) and not isinstance(now, bool) and abs(now) <= LARGEST_AMOUNT:
        return now, now
    try:
        day = parse_date(now.isoformat() if isinstance(now, date) else str(now))
    except ValueError as error:
        raise InputError(f"now: {error}") from None
    if (timescale := timescale_of(shop)) is None:
        raise InputError(f"now: the date {quoted(now)} needs the shop's 'start'; without that, give a number")
    return now.isoformat() if isinstance(now, date) else now, timescale.number(day)


def require_later(shop: Scheduling, now: float, old: OldPlan) -> None:
    for whose, earlier in (("old plan", old.now), ("shop", shop.now)):
        if earlier is not None and millionths(now) < (then := millionths(moment_of(shop, earlier)[1])):
            raise InputError(
                f"now, {moment(shop, millionths(now))}, lies before the {whose}'s own 'now', {moment(shop, then)}; "
                "what has happened cannot be planned again"
            )


def _entries(shop: Scheduling, request: Request) -> Entries:
    entries: dict[str, ScheduledTask] = {}
    for entry in request.plan.tasks:
        if entry.task in entries:
            raise InputError(f"the old plan has the task {quoted(entry.task)} twice")
        if entry.end < entry.start:
            raise InputError(f"in the old plan, the task {quoted(entry.task)} ends before it starts")
        if request.timescale not in (None, timescale_of(shop)):
            times = {
                name: time
                for name in ("start", "end", "resume", "setup_start")
                if (time := getattr(entry, name)) is not None
            }
            entry = entry.model_copy(update={name: _on_the_shops_axis(shop, request, at) for name, at in times.items()})
        if (last := last_moment(shop)) is not None and max(-entry.start, entry.end) > last:
            raise InputError(f"in the old plan, the task {quoted(entry.task)} is too far from 'start': {YEARS_LIMIT}")
        entries[entry.task] = entry
    if not request.earlier_report.get(OF_THIS_SHOP):
        _require_same_shop(shop, entries)
    return entries


def _on_the_shops_axis(shop: Scheduling, request: Request, time: float) -> float:
    """A new export may have another `start`, such as its earliest release, or another unit."""
    old, new = request.timescale, timescale_of(shop)
    day = old.date(time) if old and new and old != new else None
    return new.number(day) if new and isinstance(day, datetime) else time


def _open_time(hours: Hours, shop: Scheduling, task: Task, way: Way, entry: ScheduledTask) -> int:
    """In millionths, between the entry's start and its end."""
    resources = {resource.name for resource in shop.resources if not resource.consumed}
    holds: list[Owner] = [] if way.machine is None else [way.machine]
    holds += [name for name in with_staff(way.needs, entry.staff or {}) if name in resources]
    holds += [None] if task.on_shift else []
    return hours.open_time(tuple(holds), millionths(entry.start), millionths(entry.end))


def _require_same_shop(shop: Scheduling, entries: Entries) -> None:
    """Names such as J1.1 occur in many shops, so the machines and the times are evidence too."""
    common = [(task, entries[task.name]) for task in shop.tasks if task.name in entries]
    if entries and shop.tasks and not common:
        raise InputError(f"the old plan is of another shop: this one has none of its tasks, {listed(entries, 3)}")
    shop, last = in_numbers(shop), last_moment(shop) or LARGEST_AMOUNT
    times = [millionths(time) for _, entry in common for time in (entry.start, entry.end) if abs(time) <= last]
    hours, placed, timed = Hours(shop, min([0, *times]), max([0, *times]) + 1), 0, 0
    for task, entry in common:
        ways = [way for way in ways_of(task, shop) if way.machine == entry.machine]
        placed += bool(ways)
        timed += bool(task.actual) or any(
            _open_time(hours, shop, task, way, entry) == millionths(way.duration) for way in ways
        )
    has_same_names = 4 * len(common) >= 3 * max(len(entries), len(shop.tasks))
    is_explained = has_same_names and (2 * placed >= len(common) or len(common) < _FEWEST_TO_COMPARE)
    if 4 * timed < len(common) and not is_explained and (len(common) >= _FEWEST_TO_COMPARE or not placed):
        raise InputError(
            f"the old plan is of another shop: they share the names of {counted(len(common), 'task')}, "
            f"but it gives only {timed:,} of them a machine and a time that they have here"
        )
