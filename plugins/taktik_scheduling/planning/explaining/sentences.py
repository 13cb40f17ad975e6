"""Explanations in plain sentences."""

from taktik.wording import counted, quoted
from taktik_scheduling.check.levels import Movement
from taktik_scheduling.check.measures import job_ends, lateness_of
from taktik_scheduling.check.placed import Placed
from taktik_scheduling.check.plan import Plan
from taktik_scheduling.model import Scheduling
from taktik_scheduling.model.phrases import due_text, moment, names_of, span, together
from taktik_scheduling.planning.explaining.blame import Blame
from taktik_scheduling.planning.explaining.chain import Order, Phase
from taktik_scheduling.planning.explaining.occupancy import Occupancy
from taktik_scheduling.planning.explaining.waiting import Part, arrival, why_left_out

_MOST_NAMED, _ALL_PARTS = 3, 3
_CAUSES = {
    "work": "of work",
    "changeover": "for changeovers on {name}",
    "resource": "with no {name} free",
    "too few": "in which there are fewer {name} than it needs",
    "absent": "with no {name} there",
    "break": "while {name} was down, away or on holiday",
    "weekend": "over the weekend",
    "night": "outside the shifts of {name}",
    "before now": "up to now, by when it had not begun",
    "not begun": "in which it could have begun, but did not",
    "stood": "in which it is assumed to have stood still",
    "pinned": "because it is pinned",
    "gap": "in gaps too short for it",
    "as planned": "to keep its planned start",
    "idle": "although all that it needs was free",
    "setup crew": "with no {name} free for a setup",
    "skill": "for people with the skill {name}, who had other work",
    "skill away": "for people with the skill {name}, of whom too few were there",
    "reserved": "while the stock of {name} was kept for other tasks",
    "just in time": "on purpose, to be just in time",
    "lead time": "on purpose, to keep the order's lead time short",
}
# These name what stood in the way.
_CAUSES_WITH_OTHERS = {
    "machine": "for {name}, which ran {others}",
    "held": "for {name}, which was held by {others}",
    "full oven": "for {name}, which was too full to take it beside {others}",
    "other family": "for {name}, which ran a load of another family for {others}",
    "shared load": "to share a load on {name} with {others}",
    "staff": "for {others}, chosen for the skill {name}",
    "producer": "for {name}, which {others} makes",
}
_SHOP_CLOSED = {"break": "while the shop was closed", "night": "outside the shop's shifts"}


def lead(plan: Plan) -> str:
    """What a planner asks first: which orders are late, and by how much."""
    if not plan.by_name:
        return ""
    lateness = lateness_of(plan, ends := job_ends(plan))
    last = f"The last task ends at {moment(plan.shop, max(placed.end for placed in plan.by_name.values()))}."
    late = {name: by for name, by in lateness.items() if by > 0}
    orders = counted(len(lateness), "order") + (" with a due date" if len(lateness) < len(ends) else "")
    if not late:
        return f"None of {orders} is late. {last}" if lateness else last
    worst = max(late, key=late.__getitem__)
    if len(late) == 1:
        return f"1 of {orders} is late: {quoted(worst)}, by {span(plan.shop, late[worst])}. {last}"
    total = span(plan.shop, sum(late.values()))
    return (
        f"{len(late):,} of {orders} are late, by {total} in all; {quoted(worst)} the most, "
        f"by {span(plan.shop, late[worst])}. {last}"
    )


def verdict(shop: Scheduling, order: Order) -> str:
    end = f"ends at {moment(shop, order.end)}"
    if order.due is None:
        return f"{quoted(order.name)} {end}, and has no due date."
    state = f"is late by {span(shop, order.lateness)}" if order.lateness else "is on time"
    return f"{quoted(order.name)} {state}: it is due {due_text(shop, order.due)}, and {end}."


def alone(shop: Scheduling, order: Order, earliest: int, is_exact: bool) -> str | None:
    if order.due is None or not order.lateness:
        return None
    if all(placed.task.is_fact for placed in order.tasks):
        return "All of its tasks have begun or ended, so no plan can change that."
    pins = [placed.task.name for placed in order.tasks if placed.task.pinned and not placed.task.actual]
    from_now = " from now on" * bool(shop.now) + (f", with the pin of {names_of(pins)}" if pins else "")
    if earliest > order.due:
        date = f"its earliest end is {moment(shop, earliest)}" + (
            " or later" if not is_exact and earliest < order.end else ""
        )
        return f"It could not be on time even alone in the shop{from_now}: {date}."
    return f"Alone in the shop{from_now}, it could end at {moment(shop, earliest)}." if is_exact else None


def total(shop: Scheduling, order: Order) -> str:
    if order.end <= order.release:
        return "It has ended by its release."
    length = span(shop, order.end - order.release, _ALL_PARTS)
    return f"From its release at {moment(shop, order.release)} to its end it takes {length}:"


def phase_text(occupancy: Occupancy, phase: Phase) -> str:
    shop, placed = occupancy.plan.shop, phase.placed
    length = span(shop, phase.end - phase.begin, _ALL_PARTS)
    parts = sorted(phase.parts, key=lambda part: (part.cause != "work", -part.length))
    if phase.kind == "release":
        return f"{placed.name} is released {length} later."
    if phase.kind == "lag":
        return f"{placed.name} waits {length} to keep the least time of its link."
    subject = (
        f"The rest of {placed.name}" if placed.task.is_begun and phase.begin >= occupancy.plan.now else placed.name
    )
    if phase.kind == "wait" and len(parts) == 1:
        return f"{subject} waits {part_text(occupancy, phase, parts[0])}."
    texts = "; ".join(part_text(occupancy, phase, part) for part in parts)
    if phase.kind == "wait":
        return f"{subject} waits {length}: {texts}."
    where = "" if placed.machine is None else f" on {quoted(placed.machine)}"
    pauses = f", with its pauses: {texts}" if any(part.cause != "work" for part in parts) else ""
    if mates := [mate.task.name for mate in placed.mates if mate is not placed]:
        where += f" in a load with {_some(mates)}"
    overlap = f" It goes on, but from then {later.name} can overlap it." if (later := phase.overlapped_by) else ""
    return f"{subject} {_runs(placed, phase.end <= occupancy.plan.now)} {length}{where}{pauses}.{overlap}"


def _some(names: list[str]) -> str:
    return together(list(map(quoted, names[:_MOST_NAMED])), _MOST_NAMED, len(names))


def _runs(placed: Placed, is_past: bool) -> str:
    if not placed.task.actual or not is_past:
        return "runs"
    return "is assumed to have run" if placed.task.actual.assumed else "ran"


def part_text(occupancy: Occupancy, phase: Phase, part: Part) -> str:
    length = span(occupancy.plan.shop, part.length, _ALL_PARTS)
    if part.cause == "maximum lag" and (follower := occupancy.held_back_by(phase.placed)):
        where = "" if follower.machine is None else f" on {quoted(follower.machine)}"
        return f"{length} to keep the maximum lag to {follower.name}{where}"
    if part.cause in _CAUSES_WITH_OTHERS:
        others = _some(others_in(occupancy, phase, part))
        return f"{length} {_CAUSES_WITH_OTHERS[part.cause].format(name=quoted(part.name), others=others)}"
    if part.cause == "delivery":
        when = moment(occupancy.plan.shop, _supply(occupancy, phase, part).moment)
        return f"{length} for the delivery of {quoted(part.name)} at {when}"
    if part.name is None and part.cause in _SHOP_CLOSED:
        return f"{length} {_SHOP_CLOSED[part.cause]}"
    return f"{length} {_CAUSES.get(part.cause, f'of {part.cause}').format(name=quoted(part.name))}"


def others_in(occupancy: Occupancy, phase: Phase, part: Part) -> list[str]:
    """The orders that stood in the way; within the task's own order, the tasks. Or its staff, or a part's maker."""
    placed, name = phase.placed, part.name or ""
    if part.cause == "staff":
        return list(dict.fromkeys(placed.staff[name]))
    if part.cause == "producer" and (maker := _supply(occupancy, phase, part).placed):
        return [maker.task.name]
    runs, job = [run for run in _in_the_way(occupancy, phase, part) if run is not placed], placed.task.job
    return list(dict.fromkeys(run.task.name if run.task.job in (None, job) else run.task.job or "" for run in runs))


def _in_the_way(occupancy: Occupancy, phase: Phase, part: Part) -> list[Placed]:
    placed, name = phase.placed, part.name or ""
    if part.cause == "held":
        return [one.placed for one in occupancy.holds[name] if one.placed.end < phase.end and one.until > phase.begin]
    if part.cause == "shared load":
        return [mate for mate in placed.mates if arrival(occupancy, mate) > phase.begin]
    if part.cause not in ("machine", "full oven", "other family"):
        return []
    # A wait that is on purpose takes up the end of the phase.
    end = phase.end - sum(other.length for other in phase.parts if other.cause == "just in time")
    runs = occupancy.runs(name, phase.begin, end)
    if not placed.mates:
        return runs
    return [run for run in runs if (why_left_out(occupancy, placed, run, phase.begin) or "machine") == part.cause]


def _supply(occupancy: Occupancy, phase: Phase, part: Part) -> Movement:
    shortages = occupancy.supplies.shortages(phase.placed, phase.begin)
    return next(shortage.supply for shortage in shortages if shortage.material == part.name)


def blame_text(blame: Blame) -> str:
    return f"{quoted(blame.name)}: {blame.share:.0%} of it, over {counted(blame.orders, 'order')}."
