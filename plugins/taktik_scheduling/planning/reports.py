"""What the reports of progress say that cannot all be true. It never stops a plan, but the planner must hear of it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from taktik.exact import MILLION, millionths
from taktik.wording import counted, quoted
from taktik_scheduling.check.hours import Hours
from taktik_scheduling.model import Scheduling, Task, Way, actual_ways, oven_capacities, per_shop, tasks_with
from taktik_scheduling.model.phrases import moment, names_of

_MOST_NAMED = 5


class _Report(NamedTuple):
    """Times are in millionths. A begun task lasts until just after `now`."""

    task: Task
    way: Way
    start: int
    end: int


@per_shop
def contradictions(shop: Scheduling) -> list[str]:
    """A sentence on each."""
    now = millionths(shop.now or 0)
    reports = [
        _Report(
            task,
            actual_ways(task, shop)[0],
            millionths(actual.start),
            now + 1 if actual.end is None else millionths(actual.end),
        )
        for _, task in tasks_with(shop, "actual")
        if (actual := task.actual) and not actual.assumed
    ]
    reports.sort(key=lambda report: (report.start, report.end))
    return (
        [*_on_machines(shop, reports), *_in_routings(shop, reports), *_on_resources(shop, reports)] if reports else []
    )


def contradiction_alerts(shop: Scheduling) -> list[str]:
    found = contradictions(shop)
    alerts = [f"The reports cannot all be true: {text}" for text in found[:_MOST_NAMED]]
    more = len(found) - len(alerts)
    return alerts + ([f"The reports have {counted(more, 'further contradiction')}."] if more else [])


def _on_machines(shop: Scheduling, reports: list[_Report]) -> Iterator[str]:
    last: dict[str, _Report] = {}
    for report in reports:
        if (machine := report.way.machine) is None or report.start == report.end or report.task.has_guessed_machine:
            continue
        if machine in oven_capacities(shop):
            continue
        if (other := last.get(machine)) and other.end > report.start:
            both = names_of([other.task.name, report.task.name])
            yield f"{both} are on {quoted(machine)} at once, at {moment(shop, report.start)}."
        if other is None or report.end > other.end:
            last[machine] = report


def _in_routings(shop: Scheduling, reports: list[_Report]) -> Iterator[str]:
    tasks, reported = {task.name: task for task in shop.tasks}, {report.task.name: report for report in reports}
    for report in reports:
        links = [link for link in report.task.links if link.kind == "FS" and link.min >= 0]
        whole = [*report.task.after, *(link.task for link in links if link.transfer is None)]
        for name in dict.fromkeys([*whole, *(link.task for link in links)]):
            later, earlier = quoted(report.task.name), quoted(name)
            if name not in whole and tasks[name].actual:
                if name in reported and reported[name].start > report.start:
                    when = moment(shop, report.start)
                    yield f"{later} began at {when}, before {earlier}, whose pieces it takes, had begun."
            elif not tasks[name].is_fact:
                state = "has not ended" if tasks[name].actual else "has not begun, and is planned in full"
                yield f"{later} has begun, but {earlier}, which it waits for, {state}."
            elif name in reported and reported[name].end > report.start:
                yield f"{later} began at {moment(shop, report.start)}, before {earlier}, which it waits for, had ended."


def _on_resources(shop: Scheduling, reports: list[_Report]) -> Iterator[str]:
    """Only where more start than there are. Tasks that are under way may have paused for each other."""
    hours = Hours(shop, min(0, reports[0].start), max(0, reports[-1].start) + 1)
    facts = [(report, _needs(report)) for report in reports if report.start < report.end and report.task.is_fact]
    for resource in (resource for resource in shop.resources if not resource.consumed):
        starting: defaultdict[int, list[tuple[_Report, int]]] = defaultdict(list)
        for report, needs in facts:
            if resource.name in needs:
                starting[report.start].append((report, needs[resource.name]))
        most = max([resource.capacity, *(period.capacity for period in hours.periods(resource.name))]) * MILLION
        for start, together in starting.items():
            if len(amounts := _by_load(shop, together)) > 1 and sum(amounts) > most:
                names = names_of(report.task.name for report, _ in together)
                yield f"{names} all began at {moment(shop, start)}, with more {quoted(resource.name)} than there are."


def _needs(report: _Report) -> Counter[str]:
    """With the people who are reported to have done it."""
    needs = Counter({name: millionths(amount) for name, amount in report.way.needs.items()})
    for skill, members in report.task.actual.staff.items() if report.task.actual else ():
        for member in members:
            needs[member] += min(needs[skill], MILLION)
    return needs


def _by_load(shop: Scheduling, together: list[tuple[_Report, int]]) -> list[int]:
    """Tasks that start together in an oven need only the largest of their amounts."""
    loads: dict[object, int] = {}
    for at, (report, amount) in enumerate(together):
        load = report.way.machine if report.way.machine in oven_capacities(shop) else at
        loads[load] = max(amount, loads.get(load, 0))
    return list(loads.values())
