"""The rules for staff, setup work, holds, loads, materials and transfers."""

from collections.abc import Mapping

from taktik import InvalidSolutionError
from taktik.exact import millionths
from taktik.wording import figure, listed, quoted
from taktik_scheduling.check.levels import movements_of
from taktik_scheduling.check.placed import Placed
from taktik_scheduling.check.plan import Plan, Turn, length
from taktik_scheduling.model import members_of, oven_capacities
from taktik_scheduling.model.phrases import number
from taktik_scheduling.model.staff import Staff
from taktik_scheduling.model.transfers import Transfer, transfers_of
from taktik_scheduling.model.ways import units_of


def staff_have_their_skills(plan: Plan) -> None:
    for placed in (placed for placed in plan.by_name.values() if placed.staff):
        for skill, members in placed.task.actual.staff.items() if placed.task.actual else ():
            if sorted(members) != sorted(placed.staff[skill]):
                raise InvalidSolutionError(
                    f"the task {placed.name} differs from its 'actual', by which {listed(members)} did it"
                )
        if not placed.task.is_fact:
            needs = {name: number(count) for name, count in placed.stated_needs.items()}
            _require_staff(plan, f"the task {placed.name}", placed.staff, needs, may_be_empty=not plan.work(placed))


def _require_staff(
    plan: Plan, subject: str, staff: Staff, needs: Mapping[str, float], may_be_empty: bool = False
) -> None:
    for skill, members in staff.items():
        skilled = members_of(plan.shop).get(skill, ())
        units = units_of(needs.get(skill, 0)) if skilled else 0
        if len(members) != units and (members or not may_be_empty):
            raise InvalidSolutionError(
                f"{subject} needs {units} of the skill {quoted(skill)}, but is given {listed(members) or 'nobody'}"
            )
        if strangers := [name for name in members if name not in skilled]:
            raise InvalidSolutionError(f"{subject} is given {quoted(strangers[0])}, who is no {quoted(skill)}")


def loads_are_sound(plan: Plan) -> None:
    for first in (placed for placed in plan.to_do if placed.mates and placed.mates[0] is placed):
        load, oven = first.mates, first.machine or ""
        subject = f"the load of {listed(member.task.name for member in load)} on {quoted(oven)}"
        if len({member.end for member in load}) > 1:
            raise InvalidSolutionError(f"{subject} does not end together")
        if len({member.resume for member in load}) > 1:
            raise InvalidSolutionError(f"{subject} does not resume together")
        if first.task.is_begun:
            continue
        if len({member.task.family for member in load}) > 1:
            raise InvalidSolutionError(f"{subject} starts together, but is not of one family")
        size, capacity = sum(millionths(member.task.size) for member in load), oven_capacities(plan.shop)[oven]
        if size > millionths(capacity):
            raise InvalidSolutionError(f"{subject} has the size {length(size)}, but the capacity is {figure(capacity)}")
        for member in load:
            if (most := member.task.max_duration) is not None and plan.work(first) > millionths(most):
                raise InvalidSolutionError(
                    f"{subject} works for {length(plan.work(first))}, but {member.name} bears at most {figure(most)}"
                )


def pieces_are_there(plan: Plan) -> None:
    for transfer in transfers_of(plan.shop):
        source, target = plan.by_name[transfer.source.name], plan.by_name[transfer.target.name]
        if not target.task.actual:
            _first_pieces_come_in_time(plan, transfer, source, target)
        if not target.task.actual or (target.task.is_begun and source.task.is_begun):
            _last_pieces_are_worked(plan, transfer, source, target)


def _first_pieces_come_in_time(plan: Plan, transfer: Transfer, source: Placed, target: Placed) -> None:
    moment, work = target.start - millionths(transfer.link.min), millionths(source.duration)
    done = _worked(plan, source, source.resume, moment)
    if source.task.is_begun and moment >= plan.now:
        done += work - plan.work(source)
    if source.start > moment or (not source.task.is_fact and done < transfer.share * work):
        raise InvalidSolutionError(
            f"the task {target.name} starts at {plan.moment(target.start)}, but by {plan.moment(moment)} "
            f"{source.name} has not done the first {figure(transfer.link.transfer or 0)} pieces"
        )


def _last_pieces_are_worked(plan: Plan, transfer: Transfer, source: Placed, target: Placed) -> None:
    moment = source.end + millionths(transfer.link.min)
    least = 0 if target.task.is_begun else transfer.share * millionths(target.duration)
    if target.end < moment or _worked(plan, target, moment, target.end) < least:
        raise InvalidSolutionError(
            f"the task {target.name} ends at {plan.moment(target.end)}, too soon to have worked on the last pieces "
            f"of {source.name}, which reach it at {plan.moment(moment)}"
        )


def _worked(plan: Plan, placed: Placed, since: int, until: int) -> int:
    return sum(max(0, min(end, until) - max(begin, since)) for begin, end in plan.at_work(placed))


def holds_are_kept(plan: Plan) -> None:
    for before, placed, _ in plan.turns:
        for moment, holder, follower in plan.held_for(before) if before else ():
            if placed.start < moment:
                raise InvalidSolutionError(
                    f"the task {placed.name} starts at {plan.moment(placed.start)}, but {holder.name} keeps "
                    f"{quoted(placed.machine)} until {follower.name} {holder.task.hold}s at {plan.moment(moment)}"
                )


def setups_are_worked(plan: Plan) -> None:
    turns = {turn.placed: turn for turn in plan.turns if turn.is_worked}
    for turn in turns.values():
        workers = [member for member in turn.placed.load if member.task.has_setup_work]
        for member in workers:
            _setup_begins_in_time(plan, turn, member)
            _require_staff(plan, f"the setup of {member.name}", member.setup_staff, member.task.setup_needs)
        if len({member.setup_start for member in workers}) > 1:
            raise InvalidSolutionError(f"the tasks in the load of {turn.placed.name} differ in their 'setup_start'")
    for placed, needs, stretches in plan.setup_work:
        start = next(member.setup_start or 0 for member in placed.load if member.task.has_setup_work)
        owners, worked = listed([placed.machine, *needs]), sum(end - begin for begin, end in stretches)
        if worked < turns[placed].setup:
            raise InvalidSolutionError(
                f"the task {placed.name} needs a setup of {length(turns[placed].setup)}, but from {plan.moment(start)} "
                f"to its start at {plan.moment(placed.start)} there is only {length(worked)} of open time for {owners}"
            )
        if stretches[0][0] > start:
            raise InvalidSolutionError(
                f"the setup of {placed.name} starts at {plan.moment(start)}, which is no open time for {owners}"
            )


def _setup_begins_in_time(plan: Plan, turn: Turn, placed: Placed) -> None:
    if (start := placed.setup_start) is None:
        raise InvalidSolutionError(f"the task {placed.name} has a setup of {length(turn.setup)}, but no 'setup_start'")
    subject = f"the setup of {placed.name} starts at {plan.moment(start)}"
    if start < (since := plan.setup_since(turn)):
        raise InvalidSolutionError(f"{subject}, but {quoted(placed.machine)} is free only from {plan.moment(since)}")
    if placed.task.setup_attached and (cause := _why_not_arrived(plan, placed, start)):
        raise InvalidSolutionError(f"{subject}, but it needs the part, and {cause}")


def _why_not_arrived(plan: Plan, placed: Placed, moment: int) -> str | None:
    if moment < (release := millionths(placed.task.release)):
        return f"the release is at {plan.moment(release)}"
    for earlier in map(plan.by_name.__getitem__, placed.task.after):
        if moment < earlier.end:
            return f"{earlier.name} ends at {plan.moment(earlier.end)}"
    for link in (link for link in placed.task.links if link.kind[1] == "S"):
        if plan.lag(link, placed, until=moment)[2] < millionths(link.min):
            return f"the least time of its link from {quoted(link.task)} has not passed"
    return None


def materials_suffice(plan: Plan) -> None:
    for name, movements in movements_of(plan).items():
        for movement in movements:
            if movement.level < 0 and movement.placed:
                raise InvalidSolutionError(
                    f"at {plan.moment(movement.moment)} the task {movement.placed.name} takes "
                    f"{length(-movement.change)} of {quoted(name)}, but there is only "
                    f"{length(movement.level - movement.change)}"
                )
