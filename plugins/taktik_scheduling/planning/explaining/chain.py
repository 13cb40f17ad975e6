"""The chain that set an order's end: back from its last task, through whatever each task had to wait for."""

from collections.abc import Iterator
from typing import NamedTuple

from taktik.exact import millionths
from taktik_scheduling.check.placed import Placed
from taktik_scheduling.check.plan import Plan
from taktik_scheduling.model import MEASURES, Scheduling, per_shop, priorities_of
from taktik_scheduling.planning.explaining.occupancy import Occupancy
from taktik_scheduling.planning.explaining.readiness import readiness
from taktik_scheduling.planning.explaining.waiting import Part, waiting
from taktik_scheduling.planning.stretches import Stretches


class Order(NamedTuple):
    """A job, or a task that has none. Times are in millionths."""

    name: str
    tasks: list[Placed]
    release: int
    due: int | None
    weight: float

    @property
    def end(self) -> int:
        return max(placed.end for placed in self.tasks)

    @property
    def lateness(self) -> int:
        return 0 if self.due is None else max(0, self.end - self.due)


class Phase(NamedTuple):
    """A task works, waits, keeps a lag, or is not yet released. The parts add up to its length."""

    kind: str
    placed: Placed
    begin: int
    end: int
    parts: list[Part]
    overlapped_by: Placed | None = None
    """The next task, where the work goes on after this phase while that one takes its pieces."""


def orders_of(plan: Plan) -> list[Order]:
    """The latest first."""
    groups: dict[tuple[str | None, str], list[Placed]] = {}
    for placed in plan.by_name.values():
        job = placed.task.job
        groups.setdefault((job, placed.task.name if job is None else job), []).append(placed)
    listed, orders = {job.name: job for job in plan.shop.jobs}, []
    for (job, name), tasks in groups.items():
        if job is not None and (record := listed.get(job)):
            due = None if record.due is None else millionths(record.due)
            orders.append(Order(name, tasks, millionths(record.release), due, record.weight))
        else:
            orders.append(Order(name, tasks, 0, None, 1))
    return sorted(orders, key=lambda order: (1, -order.end) if order.due is None else (0, order.due - order.end))


def chain_of(occupancy: Occupancy, order: Order) -> list[Phase]:
    """Without gap or overlap, from the order's release to its end."""
    placed: Placed | None = max(order.tasks, key=lambda placed: (placed.end, placed.start))
    phases, cursor, overlapping = [], order.end, None
    while placed is not None and cursor > order.release:
        source, since, ready, is_overlap = readiness(occupancy, placed)
        beginnings = [("work", placed.start), ("wait", ready), ("lag" if source else "release", since)]
        if placed.task.is_begun:
            beginnings[:0] = [("work", placed.resume), ("wait", occupancy.plan.now)]
        for kind, begin in beginnings:
            if (begin := max(begin, order.release)) < cursor:
                parts = [part for part in _parts(occupancy, order, kind, placed, begin, cursor) if part.length]
                phases.append(Phase(kind, placed, begin, cursor, parts, overlapping if kind == "work" else None))
                cursor, overlapping = begin, None
        placed, overlapping = source, placed if is_overlap else None
    return phases[::-1]


def _purpose(plan: Plan, order: Order, placed: Placed) -> str | None:
    """What the objective gains if this task of the order waits."""
    measures = _rewarded(plan.shop)
    if not measures or placed.task.actual:
        return None
    if "earliness" in measures and order.weight and order.due is not None and not order.lateness:
        return "just in time"
    is_first = placed in order.tasks and placed.start == min(other.start for other in order.tasks)
    return "lead time" if "lead_time" in measures and order.weight and is_first and placed.end < order.end else None


@per_shop
def _rewarded(shop: Scheduling) -> set[str]:
    weighted = (name for weights in priorities_of(shop) for name, weight in weights.items() if weight)
    return {name for name in weighted if MEASURES[name].rewards_waiting}


def _parts(occupancy: Occupancy, order: Order, kind: str, placed: Placed, begin: int, end: int) -> Iterator[Part]:
    if kind == "wait":
        yield from waiting(occupancy, placed, begin, end, _purpose(occupancy.plan, order, placed))
    elif kind == "work":
        work, *pauses = _working(occupancy, placed, begin, end)
        done = min(work.length, _assumed_work(occupancy.plan, placed)) if end <= occupancy.plan.now else work.length
        yield from (work._replace(length=done), Part("stood", placed.machine, work.length - done), *pauses)
    else:
        yield Part(kind, None, end - begin)


def _assumed_work(plan: Plan, placed: Placed) -> int:
    """The most that it has done by now. A report may tell of an overrun, but an assumption never does."""
    if not (placed.task.actual and placed.task.actual.assumed):
        return placed.end - placed.start
    longest = max(millionths(member.duration) for member in placed.load)
    return max(0, longest - (plan.work(placed) if placed.task.is_begun else 0))


def _working(occupancy: Occupancy, placed: Placed, begin: int, end: int) -> Iterator[Part]:
    """Each pause is put down to the first that is closed: the machine, the shop, and then the resources."""
    plan = occupancy.plan
    if not plan.shop.has_calendars:
        yield Part("work", placed.machine, end - begin)
        return
    holds, working = plan.holds(placed), Stretches([(begin, end)])
    pauses = []
    for name in sorted(holds, key=lambda name: name not in (placed.machine, None)):
        if name in (placed.machine, None):
            pauses += [Part(cause, name, _shared(working, moments)) for cause, _, moments in occupancy.closed(name)]
        else:
            pauses.append(Part("absent", name, working.length(begin, end) - _shared(working, occupancy.open(name))))
        working &= occupancy.open(name)
    yield Part("work", placed.machine, working.length(begin, end))
    yield from pauses


def _shared(few: Stretches, many: Stretches) -> int:
    return sum(many.length(*stretch) for stretch in few)
