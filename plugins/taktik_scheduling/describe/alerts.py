"""What a planner must know before handing a plan out."""

from taktik_scheduling.check.placed import Placed
from taktik_scheduling.check.plan import Plan
from taktik_scheduling.model.phrases import moment
from taktik_scheduling.planning.reports import contradiction_alerts


def alerts(plan: Plan) -> list[str]:
    found = contradiction_alerts(plan.shop)
    held = {link.task for placed in plan.to_start for link in placed.task.links if link.max is not None}
    for placed in plan.begun:
        if not placed.task.pausable and (pause := _first_pause(plan, placed)):
            since, until = (moment(plan.shop, time) for time in pause)
            found.append(f"{placed.name} must not pause, but it has begun, and pauses from {since} to {until}.")
        if placed.task.name in held and not placed.task.is_perishable and placed.end > plan.soonest_end(placed):
            found.append(
                f"{placed.name} has begun, and its rest waits until {moment(plan.shop, placed.resume)}. "
                "Its maximum lag counts from its new end; if it spoils meanwhile, mark its 'actual' as 'perishable'."
            )
    return found


def _first_pause(plan: Plan, placed: Placed) -> tuple[int, int] | None:
    if not plan.at_work(placed):
        return None
    since = placed.start
    for begin, end in plan.ever_at_work(placed):
        if begin > since:
            return since, begin
        since = end
    return None
