"""What can have happened on the floor since the old plan, given the reports and the calendars as they are now known.

It goes from event to event up to now. Reported tasks take what they need. Any other starts as planned if it can, and
then works whenever there is capacity left for it. Times and amounts are in millionths.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache

from taktik.exact import MILLION, millionths
from taktik_scheduling.check.hours import Hours, Owner
from taktik_scheduling.model import Task
from taktik_scheduling.model.records import Link


@dataclass(eq=False)
class Run:
    """A task that is reported, or that the old plan starts before now."""

    task: Task
    machine: str | None
    needs: dict[str, int]
    """Without stocks."""
    start: int
    left: int
    """The work that is still to do."""
    is_reported: bool = False
    end: int | None = None
    pause: tuple[int, int] = (0, 0)
    """The old plan had it wait in this stretch, up to its `resume`."""
    rest: int = 0
    """It cannot have had less left than this before that pause."""
    counts_from: int | None = None
    """Work before this moment is in `left` already."""
    gives_way: bool = False
    """Whether the old plan had time for it to pause, so that others may have had its resources meanwhile."""
    must_end: bool = False
    """Whether it can no longer be done in this way, so that it has either ended or not begun."""

    @property
    def holds(self) -> tuple[Owner, ...]:
        names = [*([] if self.machine is None else [self.machine]), *self.needs]
        return (*names, None) if self.task.on_shift else tuple(names)


HasSetupTime = Callable[[Run | None, Run], bool]
"""Of the last task that has ended on a machine, and the one that is to start there."""


def what_has_run(runs: list[Run], hours: Hours, now: int, has_setup_time: HasSetupTime) -> dict[str, Run]:
    """By name, those that have begun, each with its end or the work that it has left. `runs` are in their order."""
    calendars = _Calendars(hours, now)
    while True:
        floor = _Floor(calendars, now, has_setup_time)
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
    def __init__(self, calendars: _Calendars, now: int, has_setup_time: HasSetupTime) -> None:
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
                return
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
        return self._displaced | unended or unlinked

    def _retire(self, moment: int) -> None:
        for run in list(self._under_way):
            if run.end == moment or (not run.is_reported and not run.left):
                run.end = moment
                self._under_way.remove(run)
                self._last[run.machine] = run

    def _begin_reported(self, run: Run, moment: int) -> None:
        self.begun[run.task.name] = run
        if run.end == moment:
            self._last[run.machine] = run
            return
        for other in self._on(run.machine):
            if not other.is_reported:
                self._displaced.add(other.task.name)
                self._under_way.remove(other)
        self._under_way.append(run)

    def _share_out(self, moment: int, starting: list[Run]) -> None:
        under_way = sorted(self._under_way, key=lambda run: not run.is_reported)
        for run in under_way:
            if not run.gives_way:
                self._go_on(run, moment)
        for run in starting:
            if self._can_start(run, moment):
                self.begun[run.task.name] = run
                self._under_way.append(run)
                if run.left:
                    self._go_on(run, moment)
                else:
                    self._retire(moment)
        for run in under_way:
            if run.gives_way:
                self._go_on(run, moment)

    def _go_on(self, run: Run, moment: int) -> None:
        self._expect(moment, [run.end, run.counts_from, *run.pause])
        to_do = run.left - run.rest if moment < run.pause[1] else run.left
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

    def _can_start(self, run: Run, moment: int) -> bool:
        sources = (self.begun.get(name) for name in run.task.after)
        if self._on(run.machine) or any(
            source is None or source.end is None or source.end > moment for source in sources
        ):
            return False
        if not all(self._keeps(link, run) for link in run.task.links if link.kind[1] == "S" and link.min >= 0):
            return False
        if run.left and not (self._is_open(run, moment) and self._has_room(run)):
            return False
        return run.machine is None or self._has_setup_time(self._last.get(run.machine), run)

    def _keeps(self, link: Link, run: Run) -> bool:
        """Whether the least time can have been kept. What has not happened yet lies at now or later."""
        source, until = self.begun.get(link.task), run.end if link.kind[1] == "F" else run.start
        if until is None:
            return source is not None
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
