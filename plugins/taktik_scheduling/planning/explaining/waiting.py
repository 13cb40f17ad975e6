"""What a task that is ready waits for. Times are in millionths."""

from collections.abc import Iterator
from typing import NamedTuple

from taktik.exact import millionths
from taktik_scheduling.check.placed import Placed
from taktik_scheduling.model import oven_capacities
from taktik_scheduling.planning.explaining.occupancy import Layer, Occupancy
from taktik_scheduling.planning.explaining.readiness import readiness
from taktik_scheduling.planning.stretches import Stretches

_CLOSED = ("break", "weekend", "night")


class Part(NamedTuple):
    cause: str
    name: str | None
    """The machine, resource, skill or material, where the cause has one. Closed time without a name is the shop's."""
    length: int


def waiting(occupancy: Occupancy, placed: Placed, begin: int, end: int, purpose: str | None) -> Iterator[Part]:
    """`purpose` is the cause to name where the objective gains by the wait."""
    now = occupancy.plan.now
    if not placed.task.actual and not placed.task.planned and begin < now:
        # It may be a rush order, which did not exist then.
        yield Part("before now", None, min(end, now) - begin)
        begin = min(end, now)
    is_resuming = end > placed.start
    *layers, (_, machine, free) = _layers(occupancy, placed, begin, end, is_resuming)
    past = max(begin, min(end, now))
    is_pinned = placed.task.pinned is not None and placed.task.pinned.start is not None and not is_resuming
    chosen = end if purpose is None or is_pinned else _first_chance(occupancy, placed, free.between(past, end), end)
    if purpose == "just in time":
        # It has let a chance pass, so whatever stands in its way later does not hold it up.
        yield Part(purpose, None, end - chosen)
        end = chosen
    yield from (Part(cause, name, moments.length(begin, end)) for cause, name, moments in layers)
    yield Part("not begun", machine, free.length(begin, past))
    if purpose and chosen < end:
        yield Part(purpose, None, free.length(chosen, end))
    if not free.length(past, chosen):
        return
    if is_pinned:
        yield Part("pinned", machine, free.length(past, chosen))
        return
    if follower := occupancy.held_back_by(placed):
        yield Part("maximum lag", follower.machine, free.length(past, chosen))
        return
    # Free time is of no use to a task if something stands in its way before it would be done.
    may_pause = occupancy.plan.may_pause(placed) or is_resuming
    obstacles = [layer.moments for layer in layers if layer.cause not in _CLOSED or not may_pause]
    blocked = max((last[1] for moments in obstacles for last in moments.between(past, chosen)[-1:]), default=past)
    yield Part("gap", machine, free.length(past, blocked))
    is_kept = placed.is_as_planned and not is_resuming
    yield Part("as planned" if is_kept else "idle", machine, free.length(blocked, chosen))


def _first_chance(occupancy: Occupancy, placed: Placed, free: list[tuple[int, int]], end: int) -> int:
    """The beginning of the first free stretch in which it could have been done, or which lasts until it starts."""
    work, setup = occupancy.plan.work(placed), occupancy.setup_work.get(placed.load[0])
    latest = setup.at_work[0][0] if setup else end
    return next((low for low, high in free if high - low >= work or high in (latest, end)), end)


def _layers(occupancy: Occupancy, placed: Placed, begin: int, end: int, is_resuming: bool) -> list[Layer]:
    """Those of its machine and resources, with the causes that hold for this task alone. The last is free time."""
    layers = occupancy.layers(placed, is_resuming)
    if placed.task.actual or not (placed.task.consumes or placed.mates or placed in occupancy.setup_work):
        return layers
    shortages = occupancy.supplies.shortages(placed, begin)
    causes = [
        *(Layer("producer" if one.supply.placed else "delivery", one.material, one.moments) for one in shortages),
        *_loads_without_room(occupancy, placed, begin, end),
        *layers[:-1],
        *(Layer("reserved", one.material, Stretches([(begin, one.supply.moment)])) for one in shortages),
        Layer("shared load", placed.machine, Stretches([(begin, _mates_ready(occupancy, placed, begin))])),
        *_without_crew(occupancy, placed, begin),
    ]
    found: dict[tuple[str, str | None], list[tuple[int, int]]] = {}
    rest = Stretches([(begin, end)])
    for cause, name, moments in causes:
        found.setdefault((cause, name), []).extend(rest & moments)
        rest -= moments
    return [*(Layer(*key, Stretches(moments)) for key, moments in found.items()), Layer("free", placed.machine, rest)]


def _loads_without_room(occupancy: Occupancy, placed: Placed, begin: int, end: int) -> Iterator[Layer]:
    oven = placed.machine or ""
    for run in occupancy.runs(oven, begin, end) if placed.mates else ():
        if run is run.load[0] and (cause := why_left_out(occupancy, placed, run, begin)):
            yield Layer(cause, oven, Stretches([(run.start, run.end)]) & occupancy.open(oven))


def why_left_out(occupancy: Occupancy, placed: Placed, run: Placed, ready: int) -> str | None:
    """Why the task is not in the load of that other one, if it was there in time and could not have joined."""
    if not placed.mates or placed.task.actual or run.task.actual or run.start < ready:
        return None
    if run.task.family != placed.task.family:
        return "other family"
    size = sum(millionths(member.task.size) for member in (*run.load, placed))
    return "full oven" if size > millionths(oven_capacities(occupancy.plan.shop)[placed.machine or ""]) else None


def _mates_ready(occupancy: Occupancy, placed: Placed, begin: int) -> int:
    return max([begin, *(arrival(occupancy, mate) for mate in placed.mates if mate is not placed)])


def arrival(occupancy: Occupancy, placed: Placed) -> int:
    """When it is ready and has its materials."""
    ready = readiness(occupancy, placed).ready
    return max([ready, *(shortage.supply.moment for shortage in occupancy.supplies.shortages(placed, ready))])


def _without_crew(occupancy: Occupancy, placed: Placed, begin: int) -> Iterator[Layer]:
    """Before its setup begins."""
    if (setup := occupancy.setup_work.get(placed.load[0])) is None:
        return
    before = Stretches([(begin, setup.at_work[0][0])])
    for member in placed.load:
        for name, amount in member.task.setup_needs.items():
            for layer in occupancy.lack(name, millionths(amount), tuple(member.setup_staff.get(name, ()))):
                yield Layer("setup crew", name, before & layer.moments)
