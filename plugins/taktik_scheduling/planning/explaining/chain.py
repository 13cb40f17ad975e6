"""The chain that set an order's end: back from its last task, through whatever each task had to wait for."""

from collections.abc import Iterator
from typing import NamedTuple

from taktik.exact import millionths
from taktik_scheduling.check.placed import Placed
from taktik_scheduling.check.plan import Plan
from taktik_scheduling.planning.explaining.occupancy import Occupancy
from taktik_scheduling.planning.stretches import Stretches

_CLOSED = ("break", "weekend", "night")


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


class Part(NamedTuple):
    cause: str
    name: str | None
    """The machine or the resource, where the cause has one. Closed time without a name is the shop's."""
    length: int


class Phase(NamedTuple):
    """A task works, waits, keeps a lag, or is not yet released. The parts add up to its length."""

    kind: str
    placed: Placed
    begin: int
    end: int
    parts: list[Part]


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
    phases, cursor = [], order.end
    while placed is not None and cursor > order.release:
        source, since, ready = _binding_source(occupancy, placed)
        beginnings = [("work", placed.start), ("wait", ready), ("lag" if source else "release", since)]
        if placed.task.is_begun:
            beginnings[:0] = [("work", placed.resume), ("wait", occupancy.plan.now)]
        for kind, begin in beginnings:
            if (begin := max(begin, order.release)) < cursor:
                parts = [part for part in _parts(occupancy, kind, placed, begin, cursor) if part.length]
                phases.append(Phase(kind, placed, begin, cursor, parts))
                cursor = begin
        placed = source
    return phases[::-1]


def _binding_source(occupancy: Occupancy, placed: Placed) -> tuple[Placed | None, int, int]:
    """The task that let this one start last, or None; the moment from which its lag counts; and when that ends."""
    plan = occupancy.plan
    sources = [(plan.by_name[name], plan.by_name[name].end, plan.by_name[name].end) for name in placed.task.after]
    for link in placed.task.links:
        since, least = plan.lag(link, placed)[0], millionths(link.min)
        over = occupancy.open(None).after(since, least) if link.on_shift else since + least
        sources.append((plan.by_name[link.task], since, over - (placed.end - placed.start) * (link.kind[1] == "F")))
    binding, release = max(sources, key=lambda source: source[2], default=None), millionths(placed.task.release)
    return binding if binding and binding[2] >= release else (None, 0, release)


def _parts(occupancy: Occupancy, kind: str, placed: Placed, begin: int, end: int) -> Iterator[Part]:
    if kind == "wait":
        yield from _waiting(occupancy, placed, begin, end)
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
    return max(0, millionths(placed.duration) - (plan.work(placed) if placed.task.is_begun else 0))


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


def _waiting(occupancy: Occupancy, placed: Placed, begin: int, end: int) -> Iterator[Part]:
    if not placed.task.actual and not placed.task.planned and begin < occupancy.plan.now:
        # It may be a rush order, which did not exist then.
        yield Part("before now", None, min(end, occupancy.plan.now) - begin)
        begin = min(end, occupancy.plan.now)
    is_resuming = end > placed.start
    *layers, (_, machine, free) = occupancy.layers(placed, is_resuming)
    yield from (Part(cause, name, moments.length(begin, end)) for cause, name, moments in layers)
    past = max(begin, min(end, occupancy.plan.now))
    yield Part("not begun", machine, free.length(begin, past))
    if not free.length(past, end):
        return
    if placed.task.pinned and placed.task.pinned.start is not None and not is_resuming:
        yield Part("pinned", machine, free.length(past, end))
        return
    if follower := occupancy.held_back_by(placed):
        yield Part("maximum lag", follower.machine, free.length(past, end))
        return
    # Free time is of no use to a task if something stands in its way before it would be done.
    may_pause = placed.task.pausable or is_resuming
    obstacles = [layer.moments for layer in layers if layer.cause not in _CLOSED or not may_pause]
    blocked = max((stretch[1] for moments in obstacles for stretch in moments.between(past, end)[-1:]), default=past)
    yield Part("gap", machine, free.length(past, blocked))
    yield Part("as planned" if placed.is_as_planned and not is_resuming else "idle", machine, free.length(blocked, end))
