"""Whether a draft can still become a plan. A task that has no place yet starts no earlier than `since`."""

import math
from collections.abc import Iterator

from taktik_scheduling.model import Shop, Task
from taktik_scheduling.model.records import Link
from taktik_scheduling.samples.enumeration.choices import Choices
from taktik_scheduling.samples.enumeration.clock import Clock, Time, number
from taktik_scheduling.samples.enumeration.draft import Draft, Load, Turn, Work, is_as_planned


class Rules:
    def __init__(self, shop: Shop, clock: Clock, choices: Choices) -> None:
        self._shop, self._clock, self._choices = shop, clock, choices
        self._now, self._tasks = number(shop.now or 0), {task.name: task for task in shop.tasks}
        every = [
            (self._tasks[link.task], task, link)
            for task in shop.tasks
            for link in [*task.links, *(Link(task=name) for name in task.after)]
        ]
        self.links = [
            (source, target, link)
            for source, target, link in every
            if not target.actual or (link.transfer and source.is_begun and target.is_begun)
        ]
        self._holds = [(source, target) for source, target, _ in every if source.hold]
        self.perishing: dict[str, Time] = {}
        """The moment from which a maximum lag counts, where that is not the task's end."""

    def allow(self, draft: Draft, turn: Turn) -> bool:
        """`turn` is the draft's last."""
        since = turn.work.start
        return (
            self._meets_deadlines(turn)
            and all(self._has_its_machine(draft, one) for one in (draft.turns.values() if self._holds else [turn]))
            and all(self._keeps(draft, *link, since) for link in self.links)
            and self.has_capacity(draft, turn.work)
            and self._has_materials(draft, since)
        )

    def _meets_deadlines(self, turn: Turn) -> bool:
        tasks = [task for task, _ in turn.load if not task.actual]
        jobs = [job for job in self._shop.jobs if any(task.job == job.name for task in tasks)]
        deadlines = [*(task.deadline for task in tasks), *(job.deadline for job in jobs)]
        return all(deadline is None or turn.work.end <= number(deadline) for deadline in deadlines)

    def _has_its_machine(self, draft: Draft, turn: Turn) -> bool:
        before, start = turn.before, turn.work.start
        if turn.has_actual:
            return before is None or start >= before.work.end
        if before and not before.has_actual and turn.machine in self._choices.ovens and start == before.work.start:
            return False  # they would be one load
        free = self.leaves(draft, before)
        since = free if is_as_planned(turn.load, start) else max(free, self._now)
        if turn.setup_start is not None:
            return bool(turn.setup_start >= since)
        return start >= free and (not turn.setup or self._clock.open_time(turn.machine, since, start) >= turn.setup)

    def leaves(self, draft: Draft, turn: Turn | None) -> Time:
        """As far as it is known."""
        if turn is None:
            return 0
        moments = [turn.work.end]
        for holder, follower in self._held(turn):
            if follower.name in draft.turns and draft.turns[follower.name].machine != turn.machine:
                moments.append(draft.start_of(follower) if holder.hold == "start" else draft.end_of(follower))
        return max(moments)

    def awaited(self, draft: Draft, turn: Turn | None, load: Load) -> list[Task]:
        """The followers, outside this load, that have no place yet and may still keep the machine held."""
        known = {*draft.turns, *(task.name for task, _ in load)}
        return [follower for _, follower in self._held(turn) if follower.name not in known] if turn else []

    def _held(self, turn: Turn) -> Iterator[tuple[Task, Task]]:
        return (pair for pair in self._holds if any(pair[0] is task for task, _ in turn.load))

    def has_arrived(self, draft: Draft, task: Task, moment: Time) -> bool:
        """For a setup that needs the part."""
        links = ((source, link) for source, target, link in self.links if target is task and link.kind[1] == "S")
        return moment >= number(task.release) and all(
            self._is_late_enough(link, self._soonest(draft, source, link, moment), moment) for source, link in links
        )

    def _keeps(self, draft: Draft, source: Task, target: Task, link: Link, since: Time) -> bool:
        if link.transfer:
            return self._overlaps_well(draft, source, target, link, since)
        begin = draft.end_of(source) if link.kind[0] == "F" else draft.start_of(source)
        until = draft.end_of(target) if link.kind[1] == "F" else draft.start_of(target)
        if until is not None:
            setup_start = draft.turns[target.name].setup_start if target.setup_attached else None
            needed = until if setup_start is None or link.kind[1] == "F" else setup_start
            if not self._is_late_enough(link, self._soonest(draft, source, link, since), needed):
                return False
        begin = self.perishing.get(source.name, begin) if link.kind[0] == "F" else begin
        return (
            begin is None or link.max is None or self._lag(link, begin, since if until is None else until) <= link.max
        )

    def _soonest(self, draft: Draft, source: Task, link: Link, since: Time) -> Time:
        moment = draft.end_of(source) if link.kind[0] == "F" else draft.start_of(source)
        return since + self._choices.shortest[source.name] * (link.kind[0] == "F") if moment is None else moment

    def _is_late_enough(self, link: Link, begin: Time, until: Time) -> bool:
        return bool(self._lag(link, begin, until) >= link.min and (link.min < 0 or until >= begin))

    def _lag(self, link: Link, begin: Time, end: Time) -> Time:
        if not link.on_shift:
            return end - begin
        return self._clock.open_time(None, begin, end) if begin <= end else -self._clock.open_time(None, end, begin)

    def _overlaps_well(self, draft: Draft, source: Task, target: Task, link: Link, since: Time) -> bool:
        if target.name not in draft.turns:
            return True
        later, lag = draft.turns[target.name], number(link.min)
        if source.name not in draft.turns:
            return bool(later.work.end >= since + lag and (source.actual or later.work.start - lag >= since))
        earlier = draft.turns[source.name]
        if later.work.end < earlier.work.end + lag or target.actual:
            return bool(later.work.end >= earlier.work.end + lag)
        quantity = next(job.quantity or 0 for job in self._shop.jobs if job.name == source.job)
        pieces = min(number(link.transfer or 0), number(quantity))
        first, last = later.work.start - lag, max(earlier.work.end + lag, later.work.start)
        whole = number(self._choices.whole_duration(earlier.load[0]))
        done = self._clock.work_between(earlier.work.owners, earlier.work.start, min(first, earlier.work.end))
        done += whole - number(earlier.load[0].way.duration) if first >= self._now else 0
        left = self._clock.work_between(later.work.owners, last, later.work.end)
        return bool(
            draft.start_of(source) <= first
            and (source.is_fact or done * number(quantity) >= pieces * whole)
            and left * number(quantity) >= pieces * number(later.load[0].way.duration)
        )

    def has_capacity(self, draft: Draft, work: Work) -> bool:
        """Others have started no later, unless the work lies in the past."""
        clock = self._clock
        if not work.needs or work.end == work.start:
            return True
        if not clock.works(work.owners, work.start):  # a resource of capacity 0, in a shop without calendars
            return False
        is_stepped = clock.has_calendars or work.start < self._now
        later = range(math.floor(work.start) + 1, math.ceil(work.end)) if is_stepped else ()
        for moment in (moment for moment in [work.start, *later] if clock.works(work.owners, moment)):
            at_work = [one for one in draft.works if one.start <= moment < one.end and clock.works(one.owners, moment)]
            for name in work.needs:
                if sum(one.needs.get(name, 0) for one in at_work) > clock.capacity(name, math.floor(moment)):
                    return False
        return True

    def may_be_supplied_at_once(self, draft: Draft) -> bool:
        """Whether a task without a place could still give something at the moment of the last start."""
        left = (task for task in self._shop.tasks if task.name not in draft.turns)
        return any(task.produces and self._choices.shortest[task.name] == 0 for task in left)

    def are_supplies_enough(self) -> bool:
        """In all, at whatever time."""
        for material in self._shop.materials:
            amounts = [max(0, material.stock), *(receipt.amount for receipt in material.receipts)]
            amounts += [task.produces.get(material.name, 0) for task in self._shop.tasks]
            taken = [task.consumes.get(material.name, 0) for task in self._shop.tasks if not task.actual]
            if sum(map(number, taken)) > sum(map(number, amounts)):
                return False
        return True

    def _has_materials(self, draft: Draft, since: Time) -> bool:
        if not self._shop.materials:
            return True
        open_moment = since if self.may_be_supplied_at_once(draft) else None
        placed = [(task, draft.turns[task.name].work) for task in self._shop.tasks if task.name in draft.turns]
        for material in self._shop.materials:
            name = material.name
            gifts = [(number(receipt.at), receipt.amount) for receipt in material.receipts]
            gifts += [
                (work.end, task.produces.get(name, 0))
                for task, work in placed
                if not task.is_fact or work.end > self._now
            ]
            takes = [
                (work.start, task.consumes[name]) for task, work in placed if name in task.consumes and not task.actual
            ]
            for moment, _ in takes:
                given, taken = (sum(number(amount) for at, amount in rows if at <= moment) for rows in (gifts, takes))
                if moment != open_moment and taken > max(0, number(material.stock)) + given:
                    return False
        return True
