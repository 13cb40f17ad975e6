"""When the tasks before it, and its own release, let a task start. Times are in millionths."""

import math
from typing import NamedTuple

from taktik.exact import millionths
from taktik_scheduling.check.placed import Placed
from taktik_scheduling.check.plan import Plan
from taktik_scheduling.model import Scheduling, per_shop
from taktik_scheduling.model.transfers import Transfer, transfers_of
from taktik_scheduling.planning.explaining.occupancy import Occupancy
from taktik_scheduling.planning.stretches import Stretches


class Readiness(NamedTuple):
    source: Placed | None
    """The task that let this one start last, or None if its release did."""
    since: int
    """The moment from which the lag counts."""
    ready: int
    is_overlap: bool = False
    """Whether pieces move on while the source is still at work."""


def readiness(occupancy: Occupancy, placed: Placed) -> Readiness:
    plan = occupancy.plan
    sources = [Readiness(other, other.end, other.end) for other in map(plan.by_name.__getitem__, placed.task.after)]
    for link in (link for link in placed.task.links if link.transfer is None):
        since, least = plan.lag(link, placed)[0], millionths(link.min)
        over = occupancy.open(None).after(since, least) if link.on_shift else since + least
        ready = over - (placed.end - placed.start) * (link.kind[1] == "F")
        sources.append(Readiness(plan.by_name[link.task], since, ready))
    sources += [_handover(plan, transfer) for transfer in _transfers_to(plan.shop).get(placed.task.name, ())]
    binding, release = max(sources, key=lambda source: source.ready, default=None), millionths(placed.task.release)
    return binding if binding and binding.ready >= release else Readiness(None, 0, release)


@per_shop
def _transfers_to(shop: Scheduling) -> dict[str, list[Transfer]]:
    found: dict[str, list[Transfer]] = {}
    for transfer in transfers_of(shop):
        found.setdefault(transfer.target.name, []).append(transfer)
    return found


def _handover(plan: Plan, transfer: Transfer) -> Readiness:
    """The first pieces must be there, and a quicker task must not run out of pieces before the last ones come."""
    source, target = plan.by_name[transfer.source.name], plan.by_name[transfer.target.name]
    least, work = millionths(transfer.link.min), millionths(target.duration)
    hours = Stretches(plan.hours.open_together(plan.holds(target), source.start + min(0, least), target.end))
    without_running_dry = hours.after(source.end + least, math.ceil(transfer.share * work) - work) - least
    since = max(_first_pieces(plan, transfer, source), without_running_dry)
    since = max(source.start, min(since, source.end, target.start - least))
    return Readiness(source, since, since + least, since < source.end)


def _first_pieces(plan: Plan, transfer: Transfer, source: Placed) -> int:
    work = millionths(source.duration)
    missing = math.ceil(transfer.share * work) - (work - plan.work(source) if source.task.is_begun else 0)
    if source.task.is_fact or missing <= 0:
        return source.start
    return Stretches(plan.at_work(source)).after(source.resume, missing)
