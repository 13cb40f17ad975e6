"""The rules, one to a function. Facts are taken as they stand, so the rules speak of the tasks that are still to do.

`plant` has those for staff, setup work, holds, loads, materials and transfers.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from taktik import InvalidSolutionError
from taktik.exact import MILLION, millionths
from taktik.wording import figure, listed, quoted
from taktik_scheduling.check import plant
from taktik_scheduling.check.hours import Stretch
from taktik_scheduling.check.placed import Placed
from taktik_scheduling.check.plan import Plan, length


def actuals_stand(plan: Plan) -> None:
    for placed in plan.actuals:
        if actual := placed.task.actual:
            start, end = millionths(actual.start), placed.end if actual.end is None else millionths(actual.end)
            is_same_way = actual.machine == placed.machine if actual.mode is None else actual.mode == placed.mode
            if (placed.start, placed.end) != (start, end) or not is_same_way:
                until = "" if actual.end is None else f" to {plan.moment(end)}"
                raise InvalidSolutionError(
                    f"the task {placed.name} differs from its 'actual', "
                    f"by which it ran{_way(actual.machine, actual.mode)} from {plan.moment(start)}{until}"
                )


def none_starts_before_its_release(plan: Plan) -> None:
    for placed in plan.to_start:
        if placed.start < (release := millionths(placed.task.release)):
            raise InvalidSolutionError(
                f"the task {placed.name} starts at {plan.moment(placed.start)}, "
                f"before its release at {plan.moment(release)}"
            )


def none_starts_before_now(plan: Plan) -> None:
    for placed in plan.to_do:
        if placed.resume < plan.now:
            raise InvalidSolutionError(
                f"the task {placed.name} {_starts(plan, placed)}, but it is {plan.moment(plan.now)} now"
            )


def each_works_for_its_duration(plan: Plan) -> None:
    has_calendars = plan.shop.has_calendars
    for placed in plan.to_do:
        work, worked = plan.work(placed), placed.end - placed.resume
        if has_calendars and work and worked > 0:
            worked = sum(end - begin for begin, end in plan.at_work(placed))
        if worked != work:
            open_time = f", of which {length(worked)} is open time" if worked != placed.end - placed.resume else ""
            what = "the work that remains" if placed.task.actual else f"its duration{_way(placed.machine, placed.mode)}"
            what = "the longest duration in its load" if len(placed.mates) > 1 else what
            raise InvalidSolutionError(
                f"the task {placed.name} runs from {plan.moment(placed.resume)} to "
                f"{plan.moment(placed.end)}{open_time}, but {what} is {length(work)}"
            )


def each_starts_and_ends_at_work(plan: Plan) -> None:
    for placed in plan.to_do:
        if not (stretches := plan.at_work(placed)):
            continue
        if stretches[0][0] > placed.resume:
            raise InvalidSolutionError(
                f"the task {placed.name} {_starts(plan, placed)}, when {_closed(plan, placed, placed.resume)}"
            )
        if stretches[-1][1] < placed.end:
            raise InvalidSolutionError(
                f"the task {placed.name} ends at {plan.moment(placed.end)}, "
                f"but from {plan.moment(stretches[-1][1])} on {_closed(plan, placed, stretches[-1][1])}"
            )
        if len(stretches) > 1 and not plan.may_pause(placed) and not placed.task.actual:
            raise InvalidSolutionError(
                f"the task {placed.name} cannot pause, but at {plan.moment(stretches[0][1])} "
                f"{_closed(plan, placed, stretches[0][1])}"
            )


def deadlines_are_met(plan: Plan) -> None:
    of_job = {job.name: job.deadline for job in plan.shop.jobs}
    for placed in plan.to_start:
        job = placed.task.job
        for whose, deadline in (
            ("its deadline", placed.task.deadline),
            (f"the deadline of {quoted(job)}", None if job is None else of_job.get(job)),
        ):
            if deadline is not None and placed.end > millionths(deadline):
                raise InvalidSolutionError(
                    f"the task {placed.name} ends at {plan.moment(placed.end)}, "
                    f"after {whose} at {plan.moment(millionths(deadline))}"
                )


def predecessors_end_first(plan: Plan) -> None:
    for placed in plan.to_start:
        for name in placed.task.after:
            if placed.start < (earlier := plan.by_name[name]).end:
                raise InvalidSolutionError(
                    f"the task {placed.name} starts at {plan.moment(placed.start)}, "
                    f"before its predecessor {earlier.name} ends at {plan.moment(earlier.end)}"
                )


def lags_are_kept(plan: Plan) -> None:
    verbs = {"S": "starts", "F": "ends"}
    for placed in plan.to_start:
        for link in (link for link in placed.task.links if link.transfer is None):
            since, until, lag = plan.lag(link, placed)
            is_short = lag < millionths(link.min)
            if not is_short and link.max is not None:
                since, until, lag = plan.lag(link, placed, for_max=True)
            if is_short or (link.max is not None and lag > millionths(link.max)):
                limit = f"at least {figure(link.min)}" if is_short else f"at most {figure(link.max or 0)}"
                is_perishing = not is_short and link.kind[0] == "F" and plan.by_name[link.task].task.is_perishable
                source = "could end" if is_perishing else verbs[link.kind[0]]
                raise InvalidSolutionError(
                    f"the task {placed.name} {verbs[link.kind[1]]} at {plan.moment(until)}, "
                    f"{length(lag)}{' of working time' * link.on_shift} after "
                    f"{quoted(link.task)} {source} at {plan.moment(since)}, but that must be {limit}"
                )


def machines_do_one_task_at_a_time(plan: Plan) -> None:
    for machine, sequence in plan.sequences.items():
        for first, second in pairwise(sequence):
            if second.resume < first.end and first.task.is_begun and second.end <= first.resume:
                raise InvalidSolutionError(
                    f"the task {second.name} runs on the machine {quoted(machine)} before the rest of {first.name}, "
                    "which has begun there"
                )
            if second.resume < first.end:
                raise InvalidSolutionError(
                    f"the tasks {first.name} and {second.name} overlap on the machine {quoted(machine)}: "
                    f"the first ends at {plan.moment(first.end)}, the second {_starts(plan, second)}"
                )


def setups_have_their_time(plan: Plan) -> None:
    for turn in plan.turns:
        (before, placed, setup), since = turn, plan.setup_since(turn)
        if setup and (found := max(0, plan.hours.open_time((placed.machine,), since, placed.start))) < setup:
            which = f"after {before.name}" if before else "as its first task"
            raise InvalidSolutionError(
                f"the task {placed.name} needs a setup of {length(setup)} on {quoted(placed.machine)} "
                f"{which}, but from "
                f"{plan.moment(since)} to its start at {plan.moment(placed.start)} the machine is open for "
                f"{length(found)}"
            )


class _Use(NamedTuple):
    name: str
    needs: dict[str, int]
    stretches: list[Stretch]
    is_fact: bool


def _uses(plan: Plan) -> Iterator[_Use]:
    for placed in (placed for placed in plan.by_name.values() if placed.load[0] is placed):
        if needs := plan.resources(placed):
            if not plan.at_work(placed) and not placed.task.is_fact and plan.work(placed):
                raise InvalidSolutionError(f"the task {placed.name} runs while {_closed(plan, placed, placed.resume)}")
            yield _Use(placed.task.name, needs, plan.at_work(placed), placed.task.is_fact)
    for setup in plan.setup_work:
        yield _Use(f"the setup of {setup.placed.task.name}", setup.needs, setup.at_work, is_fact=False)


def capacities_are_kept(plan: Plan) -> None:
    # An event is a moment, the change of the free capacity, and the number of the use that causes it.
    events: defaultdict[str, list[tuple[int, int, int | None]]] = defaultdict(list)
    uses = list(_uses(plan))
    for number, use in enumerate(uses):
        for name, amount in use.needs.items():
            for begin, end in use.stretches:
                events[name] += [(begin, -amount, number), (end, amount, number)]
    for name, timeline in events.items():
        for begin, end, capacity in plan.hours.periods(name):
            timeline += [(begin, capacity * MILLION, None), (end, -capacity * MILLION, None)]
        free, at_work = 0, dict[int, int]()
        for moment, changes in groupby(sorted(timeline, key=lambda event: event[0]), lambda event: event[0]):
            for _, change, cause in changes:
                free += change
                if cause is not None and at_work.pop(cause, None) is None:
                    at_work[cause] = -change
            if free < 0 and not all(uses[number].is_fact for number in at_work):
                needed = sum(at_work.values())
                raise InvalidSolutionError(
                    f"at {plan.moment(moment)} the tasks at work need {length(needed)} of {quoted(name)}, "
                    f"whose capacity is then {length(needed + free)}: {listed(uses[at].name for at in at_work)}"
                )


def stocks_suffice(plan: Plan) -> None:
    used, still_needed = defaultdict[str, int](int), set()
    for placed in plan.by_name.values():
        for name, amount in placed.needs.items():
            used[name] += amount
            if not placed.task.actual:
                still_needed.add(name)
    for stock in plan.shop.resources:
        if stock.consumed and stock.name in still_needed and used[stock.name] > millionths(stock.capacity):
            raise InvalidSolutionError(
                f"the tasks use {length(used[stock.name])} of {quoted(stock.name)}, "
                f"but there is only {figure(stock.capacity)}"
            )


def pins_hold(plan: Plan) -> None:
    for placed in plan.to_start:
        if pin := placed.task.pinned:
            if pin.machine not in (None, placed.machine) or pin.mode not in (None, placed.mode):
                raise InvalidSolutionError(
                    f"the task {placed.name} is pinned{_way(pin.machine, pin.mode)}, "
                    f"but runs{_way(placed.machine, placed.mode)}"
                )
            if pin.start is not None and placed.start != millionths(pin.start):
                raise InvalidSolutionError(
                    f"the task {placed.name} is pinned to {plan.moment(millionths(pin.start))}, "
                    f"but starts at {plan.moment(placed.start)}"
                )


def _way(machine: str | None, mode: int | None) -> str:
    return (f" on {quoted(machine)}" if machine is not None else "") + (f" in mode {mode}" if mode is not None else "")


def _starts(plan: Plan, placed: Placed) -> str:
    return f"{'resumes' if placed.task.actual else 'starts'} at {plan.moment(placed.resume)}"


def _closed(plan: Plan, placed: Placed, moment: int) -> str:
    names = [name for name in plan.holds(placed) if not plan.hours.open_together((name,), moment, moment + 1)]
    if None in names:
        return "the shop is closed"
    return f"{listed(names)} {'is' if len(names) == 1 else 'are'} closed"


RULES: list[tuple[str | None, Callable[[Plan], None]]] = [
    ("progress", actuals_stand),
    (None, plant.staff_have_their_skills),
    ("batching", plant.loads_are_sound),
    (None, none_starts_before_its_release),
    ("progress", none_starts_before_now),
    ("calendars", each_starts_and_ends_at_work),
    (None, each_works_for_its_duration),
    ("deadlines", deadlines_are_met),
    ("pins", pins_hold),
    (None, predecessors_end_first),
    ("links", lags_are_kept),
    (None, machines_do_one_task_at_a_time),
    ("transfer", plant.pieces_are_there),
    ("holding", plant.holds_are_kept),
    ("setups", setups_have_their_time),
    ("setup_work", plant.setups_are_worked),
    ("resources", capacities_are_kept),
    ("stocks", stocks_suffice),
    ("materials", plant.materials_suffice),
]
"""Each with the feature without which it cannot be broken."""

FEATURES_IN_THE_PLAN = ("objectives", "modes", "dated_hours", "working_time", "begun", "skills", "earliness", "costs")
"""These need no rule that is theirs alone. `Plan`, `Hours` and the measures allow for them."""
