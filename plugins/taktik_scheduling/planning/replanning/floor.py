"""What can have happened on the floor since the old plan, given the reports and the calendars as they are now known.

It goes from event to event up to now. Reported tasks take what they need. Any other starts as planned if it can, and
then works whenever there is capacity left for it. Times and amounts are in millionths.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache

from taktik.exact import MILLION, millionths
from taktik_scheduling.check.hours import Hours, Owner
from taktik_scheduling.model.records import Link
from taktik_scheduling.planning.replanning.materials import Ledger
from taktik_scheduling.planning.replanning.run import Overlap, Run

HasSetupTime = Callable[[Run, int | None, int], bool]
"""Of a task that is to start, given when its machine was free if it has had a task, and when its part was there."""


def what_has_run(
    runs: list[Run], hours: Hours, now: int, has_setup_time: HasSetupTime, ledger: Ledger
) -> dict[str, Run]:
    """By name, those that have begun, each with its end or the work that it has left. `runs` are in their order."""
    calendars = _Calendars(hours, now)
    while True:
        floor = _Floor(calendars, now, has_setup_time, ledger.opened())
        floor.play([replace(run) for run in runs])
        # Some starts turn out to be impossible only later. Without them, all that followed may differ.
        if not (refuted := floor.refuted()):
            return floor.begun
        runs = [run for run in runs if run.task.name not in refuted]


class _Calendars:
    def __init__(self, hours: Hours, now: int) -> None:
        self.hours, self._now = hours, now
        self._ends = cache(lambda name: [period.end for period in hours.periods(name)])

    def level(self, name: Owner, moment: int) -> tuple[int, int]:
        """The capacity at this moment, and when it next changes."""
        periods, at = self.hours.periods(name), bisect_right(self._ends(name), moment)
        if at == len(periods):
            return 0, self._now
        period = periods[at]
        return (period.capacity * MILLION, period.end) if period.begin <= moment else (0, period.begin)


class _Floor:
    def __init__(self, calendars: _Calendars, now: int, has_setup_time: HasSetupTime, ledger: Ledger) -> None:
        self._ledger = ledger
        self.begun: dict[str, Run] = {}
        self._calendars, self._now, self._has_setup_time = calendars, now, has_setup_time
        self._under_way: list[Run] = []
        self._last: dict[str | None, Run] = {}
        self._displaced: set[str] = set()
        # These three hold for the present moment.
        self._free: dict[Owner, int] = {}
        self._working: list[Run] = []
        self._next_event = now

    def play(self, runs: list[Run]) -> None:
        starting: defaultdict[int, list[Run]] = defaultdict(list)
        for run in runs:
            starting[run.start].append(run)
        starts = sorted(starting)
        moment = min([self._now, *starts])
        while True:
            self._retire(moment)
            for run in starting.get(moment, ()):
                if run.is_reported:
                    self._begin_reported(run, moment)
            if moment == self._now:
                return self._count_loads()
            later = bisect_right(starts, moment)
            self._free, self._working = {}, []
            self._next_event = min([self._now, *starts[later : later + 1]])
            self._share_out(moment, [run for run in starting.get(moment, ()) if not run.is_reported])
            for run in self._working:
                run.left = max(0, run.left - (self._next_event - moment))
            moment = self._next_event

    def refuted(self) -> set[str]:
        assumed = [run for run in self.begun.values() if not run.is_reported]
        unended = {run.task.name for run in assumed if run.must_end and run.end is None}
        unlinked = {run.task.name for run in assumed if not all(self._keeps(link, run) for link in run.task.links)}
        # Tasks may swap machines at one moment, so holds can be judged only afterwards.
        blocked = [run for run in assumed if run.before and not self._has_its_machine(run, self._leaves(run.before))]
        return self._displaced | unended or unlinked | {one.task.name for run in blocked for one in (run, *run.mates)}

    def _count_loads(self) -> None:
        """A report of one task in a load says nothing of how far the others are."""
        for run in self._under_way:
            for mate in run.mates:
                could_work = self._calendars.hours.open_time(run.holds, mate.start, self._now)
                mate.left = max(0, mate.duration - could_work) if run.is_reported else run.left

    def _retire(self, moment: int) -> None:
        for run in list(self._under_way):
            if run.end == moment or (not run.is_reported and not run.left):
                self._under_way.remove(run)
                self._end(run, moment)

    def _end(self, run: Run, moment: int) -> None:
        self._last[run.machine] = run
        for member in (run, *run.mates):
            member.end = moment
            self._ledger.end(member.task, moment)

    def _begin_reported(self, run: Run, moment: int) -> None:
        self.begun[run.task.name] = run
        if run.end == moment:
            return self._end(run, moment)
        for other in self._on(run.machine):
            if not other.is_reported:
                self._displaced.update(member.task.name for member in (other, *other.mates))
                self._under_way.remove(other)
        self._under_way.append(run)

    def _share_out(self, moment: int, starting: list[Run]) -> None:
        under_way = sorted(self._under_way, key=lambda run: not run.is_reported)
        for run in under_way:
            if not run.gives_way:
                self._go_on(run, moment)
        loads: dict[object, list[Run]] = {}
        for run in starting:
            loads.setdefault(run.machine if run.is_in_oven else run, []).append(run)
        for planned in loads.values():
            self._start(planned, moment)
        for run in under_way:
            if run.gives_way:
                self._go_on(run, moment)

    def _start(self, planned: list[Run], moment: int) -> None:
        """Those of a load that are ready. They go along with the longest, or with one that is reported to start now."""
        there = self._on(planned[0].machine)
        joins = there and planned[0].is_in_oven and all(run.is_reported and run.start == moment for run in there)
        if joins and there[0].end is not None:  # a load that came out sooner did not have the longer ones
            lasted = self._calendars.hours.open_time(there[0].holds, moment, there[0].end)
            planned = [run for run in planned if run.left <= lasted]
        ready = [run for run in planned if self._is_ready(run, moment) and self._ledger.take(run.task, moment)]
        if not ready:
            return
        if joins:
            there[0].mates += tuple(ready)
            self.begun |= {run.task.name: run for run in ready}
            return
        run = max(ready, key=lambda member: member.left)
        run.mates, run.before = tuple(member for member in ready if member is not run), self._last.get(run.machine)
        run.needs = {name: max(one.needs.get(name, 0) for one in ready) for member in ready for name in member.needs}
        has_resources = not run.left or (self._is_open(run, moment) and self._has_room(run))
        if there or not has_resources or not self._has_its_machine(run, run.before.end if run.before else None):
            for member in ready:
                self._ledger.put_back(member.task)
            return
        self.begun |= {member.task.name: member for member in ready}
        self._under_way.append(run)
        if run.left:
            self._go_on(run, moment)
        else:
            self._retire(moment)

    def _go_on(self, run: Run, moment: int) -> None:
        self._expect(moment, [run.end, run.counts_from, *run.pause])
        to_do = run.left - run.rest if moment < run.pause[1] else run.left
        to_do = min([to_do, *(run.left - self._yet_to_come(run, overlap, moment) for overlap in run.overlaps)])
        is_paused = run.pause[0] <= moment < run.pause[1] or (to_do <= 0 and not run.is_reported)
        if is_paused or not self._is_open(run, moment):
            return
        has_room = self._has_room(run)
        if has_room or run.is_reported:
            for name, amount in run.needs.items():
                self._free[name] -= amount
        if has_room and to_do > 0 and (run.counts_from is None or moment >= run.counts_from):
            self._working.append(run)
            self._expect(moment, [moment + to_do])

    def _yet_to_come(self, run: Run, overlap: Overlap, moment: int) -> int:
        """The work on the last pieces, if they are not there."""
        source = self.begun.get(overlap.source)
        arrival = None if source is None or source.end is None else source.end + overlap.lag
        self._expect(moment, [arrival])
        return math.ceil(overlap.share * run.duration) if arrival is None or moment < arrival else 0

    def _is_ready(self, run: Run, moment: int) -> bool:
        sources = (self.begun.get(name) for name in run.task.after)
        return all(
            source is not None and source.end is not None and source.end <= moment for source in sources
        ) and all(self._keeps(link, run) for link in run.task.links if link.kind[1] == "S" and link.min >= 0)

    def _has_its_machine(self, run: Run, free: int | None) -> bool:
        if run.machine is None:
            return True
        members = (run, *run.mates)
        return (free is None or free <= run.start) and all(
            self._has_setup_time(replace(member, before=run.before), free, self._arrival(member)) for member in members
        )

    def _arrival(self, run: Run) -> int:
        """No later than its part was there."""
        moments = [millionths(run.task.release), *(self.begun[name].end or 0 for name in run.task.after)]
        for link in (link for link in run.task.links if link.kind[1] == "S" and link.task in self.begun):
            source = self.begun[link.task]
            since = source.start if link.kind[0] == "S" else source.end
            moments += [] if since is None or link.min < 0 else [since + millionths(link.min)]
        return max(moments)

    def _leaves(self, run: Run) -> int:
        """A hold that is not over lasts beyond now."""
        moments = [run.end or 0]
        together = [
            one
            for one in self.begun.values()
            if run.is_in_oven and (one.machine, one.start) == (run.machine, run.start)
        ]
        for member in together or [run]:
            for name, planned_machine in member.held_for:
                follower = self.begun.get(name)
                if (planned_machine if follower is None else follower.machine) != member.machine:
                    moment = (
                        None if follower is None else follower.start if member.task.hold == "start" else follower.end
                    )
                    moments.append(self._now if moment is None else moment)
        return max(moments)

    def _has_pieces(self, run: Run, source: Run, overlap: Overlap) -> bool:
        """The first ones by its start, and the last ones by its end."""
        moment = run.start - overlap.lag
        could_work = self._calendars.hours.open_time(source.holds, source.start, min(moment, self._now))
        is_done = source.end is not None and source.end <= moment
        if moment < source.start or not (is_done or could_work >= overlap.share * source.duration):
            return False
        return run.end is None or (source.end is not None and source.end + overlap.lag <= run.end)

    def _keeps(self, link: Link, run: Run) -> bool:
        """Whether the least time can have been kept. What has not happened yet lies at now or later."""
        source, until = self.begun.get(link.task), run.end if link.kind[1] == "F" else run.start
        if until is None:
            return source is not None
        if source is not None and link.transfer is not None:
            return all(self._has_pieces(run, source, one) for one in run.overlaps if one.source == link.task)
        if source is None:
            return False
        since = source.start if link.kind[0] == "S" else source.end
        if since is None:
            if link.min >= 0:
                return False
            since = self._now + source.left
        if link.on_shift and (until >= since or link.min < 0):
            return self._calendars.hours.open_time((None,), since, until) >= millionths(link.min)
        return until - since >= millionths(link.min)

    def _on(self, machine: str | None) -> list[Run]:
        return [] if machine is None else [run for run in self._under_way if run.machine == machine]

    def _is_open(self, run: Run, moment: int) -> bool:
        is_open = True
        for name in run.holds:
            capacity, changes = self._calendars.level(name, moment)
            self._free.setdefault(name, capacity)
            self._expect(moment, [changes])
            is_open = is_open and capacity > 0
        return is_open

    def _has_room(self, run: Run) -> bool:
        return all(self._free[name] >= amount for name, amount in run.needs.items())

    def _expect(self, moment: int, events: Iterable[int | None]) -> None:
        for event in events:
            if event is not None and moment < event < self._next_event:
                self._next_event = event
