"""The optimum of a tiny shop, by trying its loads and its worked setups in every order of their starts.

Each starts as early as it can, unless something that comes later may gain by its waiting. It shares no rule with the
solvers or the check. With calendars, links or the rules of a plant, times must be small whole numbers, and it steps
through them one by one.
"""

import math
from collections.abc import Iterator
from datetime import date
from fractions import Fraction

from taktik import InputError
from taktik.dates import SECONDS_IN
from taktik.wording import listed
from taktik_scheduling.model import Shop, Task, features_of, grid_of, in_numbers, named_measures
from taktik_scheduling.model.grid import changeover_times, values_of
from taktik_scheduling.model.moments import stated_moments
from taktik_scheduling.model.values import DAYS
from taktik_scheduling.samples.enumeration.choices import Choices, Needs
from taktik_scheduling.samples.enumeration.clock import Clock, Owners, Time, number
from taktik_scheduling.samples.enumeration.draft import Draft, Load, Part, Turn, Work, is_as_planned
from taktik_scheduling.samples.enumeration.rules import Rules
from taktik_scheduling.samples.enumeration.values import Values

# Under these a task starts at a fixed moment, or when another has ended and its own setup is done.
_FEATURES_AT_ANY_SIZE = (
    "objectives",
    "deadlines",
    "resources",
    "stocks",
    "modes",
    "setups",
    "pins",
    "progress",
    "begun",
)
_FEATURES = (
    *_FEATURES_AT_ANY_SIZE, "links", "calendars", "dated_hours", "working_time",
    "skills", "setup_work", "holding", "batching", "materials", "transfer", "earliness", "costs",
)  # fmt: skip


class Enumeration:
    def __init__(self, instance: Shop) -> None:
        if others := [name for name in features_of(instance) if name not in _FEATURES]:
            raise InputError(f"the brute force does not know {listed(others)}")
        self._shop = shop = in_numbers(instance)
        self._now, self._clock, self._named = number(shop.now or 0), Clock(shop), named_measures(shop)
        self._choices = Choices(shop, self._clock)
        self._rules, self._values = Rules(shop, self._clock, self._choices), Values(shop, self._choices)
        self._is_stepped = not set(features_of(shop)) <= set(_FEATURES_AT_ANY_SIZE)
        days = 0 if not shop.shifts else 1 if all(len(shift.days) == len(DAYS) for shift in shop.shifts) else len(DAYS)
        self._period = days * SECONDS_IN["days"] // SECONDS_IN[shop.time_unit]
        self._last_fixed = self._last_fixed_moment()
        links = [link for *_, link in self._rules.links]
        self._lags = sum(max(abs(link.min), abs(link.max or 0)) for link in links)
        self._lags += self._period * any(link.on_shift for link in links)
        own_setups = (time for task in shop.tasks for time in values_of(task.setup))
        self._longest_setup = max([0, *changeover_times(shop), *own_setups])
        self._rules.perishing = {task.name: self._soonest_end(task) for task in shop.tasks if task.is_perishable}
        self._best: tuple[Fraction, ...] | None = None
        self._waits_for: set[str] = set()
        self._seen: set[object] = set()

    def best(self) -> tuple[Fraction, ...] | None:
        loads: dict[tuple[Time, Time, object], list[Part]] = {}
        for task in self._shop.tasks:
            if task.actual and task.actual.end is not None:
                way = self._choices.ways[task.name][0]
                place = way.machine if way.machine in self._choices.ovens else [task.name]
                key = number(task.actual.end), number(task.actual.start), str(place)
                loads.setdefault(key, []).append(Part(task, way))
        draft = Draft({}, {}, {}, ())
        for (end, start, _), parts in sorted(loads.items(), key=lambda pair: pair[0][:2]):
            load = tuple(reversed(parts))  # the next setup follows the last fact
            needs = self._choices.crews(load)[0]
            draft = draft.with_turn(Turn(load, Work(start, end, self._choices.owners(load, needs), needs)))
        # Waiting for a measure's sake makes no plan possible, so a first pass without it tells whether there is any.
        since, rewarded = min([0, *(work.end for work in draft.works)]), self._named & {"earliness", "lead_time"}
        if self._rules.are_supplies_enough() and self._can_each_run(draft):
            self._extend(draft, since)
        if rewarded and self._best is not None:
            self._waits_for, self._seen = rewarded, set()
            self._extend(draft, since)
        return self._best

    def _can_each_run(self, facts: Draft) -> bool:
        """At some time, links aside. In an oven, others might make that possible."""

        def can_run(part: Part, needs: Needs) -> bool:
            owners, pausable = self._choices.owners((part,), needs), self._may_pause((part,))
            starts = self._stepped_starts(facts, self._now)
            ends = ((start, self._end(owners, start, part.way.duration, pausable)) for start in starts)
            works = (Work(start, end, owners, needs) for start, end in ends if end is not None)
            return any(self._rules.has_capacity(facts._replace(works=(work,)), work) for work in works)

        def has_a_way(task: Task) -> bool:
            parts = [Part(task, way) for way in self._choices.ways[task.name]]
            is_in_oven = any(way.machine in self._choices.ovens for _, way in parts)
            return is_in_oven or any(can_run(part, needs) for part in parts for needs in self._choices.crews((part,)))

        return not self._is_stepped or all(has_a_way(task) for task in self._shop.tasks if not task.is_fact)

    def _last_fixed_moment(self) -> Time:
        shop, idle = self._shop, ("deadline",) if "earliness" in self._named else ("due", "deadline")
        last = max([0, *(moment for path, moment in stated_moments(shop) if path[-1] not in idle)])
        for text in (text for shift in shop.shifts for text in shift.dates or ()):
            days = (date.fromisoformat(text) - self._clock.date_of(0).date()).days + 2
            last = max(last, days * SECONDS_IN["days"] // SECONDS_IN[shop.time_unit])
        return max([last, *(task.release for task in shop.tasks)])

    def _soonest_end(self, task: Task) -> Time:
        """None if it has none."""
        way = self._choices.ways[task.name][0]
        starts = [self._now + wait for wait in range(int(self._last_fixed) + self._period + 1)]
        ends = (self._end(self._choices.own_owners(task, way), start, way.duration, True) for start in starts)
        return next((end for end in ends if end is not None), None)

    def _is_hopeless(self, draft: Draft, since: Time) -> bool:
        return self._best is not None and self._values.of(draft, max(since, self._now)) >= self._best

    def _extend(self, draft: Draft, since: Time) -> None:
        if (key := draft.key()) in self._seen or self._is_hopeless(draft, since):
            return
        self._seen.add(key)
        if not (left := [task for task in self._shop.tasks if task.name not in draft.turns]):
            self._best = self._values.of(draft, since)
        for load in self._choices.next_loads(draft, left):
            if self._is_blocked(draft, load) or not self._choices.has_stocks(draft, load):
                continue
            machine = load[0].way.machine
            setup = self._choices.setup(draft.last.get(machine), load)
            is_setup = bool(setup) and machine not in draft.prepared and any(task.has_setup_work for task, _ in load)
            for needs in self._choices.crews(load, is_setup):
                steps = self._setups if is_setup else self._turns
                for longer, start in steps(draft, load, needs, setup, since):
                    self._extend(longer, start)

    def _is_blocked(self, draft: Draft, load: Load) -> bool:
        """By a task that must end first. Only a setup that does not need the part may begin before that has started."""
        if any(task.has_setup_work for task, _ in load) and load[0].way.machine not in draft.prepared:
            return False
        return any(
            source.name not in draft.turns and link.min + self._choices.shortest[source.name] > 0
            for source, target, link in self._rules.links
            if link.kind == "FS" and not link.transfer and any(target is task for task, _ in load)
            if link.min >= 0 or not link.on_shift  # else closed time may stretch the lead
        )

    def _setups(self, draft: Draft, load: Load, needs: Needs, setup: Time, since: Time) -> Iterator[tuple[Draft, Time]]:
        """The earliest, and the earliest from now on; every one, if a task that comes later may need it to wait."""
        before, owners = draft.last.get(load[0].way.machine), self._choices.owners(load, needs, is_setup=True)
        attached = [task for task, _ in load if task.setup_attached]
        may_wait = self._awaits_a_source(draft, attached) or self._rules.awaited(draft, before, load)
        first, has_a_past_one = max(since, self._rules.leaves(draft, before)), not all(task.planned for task, _ in load)
        for start in self._stepped_starts(draft, first):
            if (start < self._now and has_a_past_one) or (end := self._end(owners, start, setup, True)) is None:
                continue
            longer = draft.with_setup(load, work := Work(start, end, owners, needs))
            has_parts = all(self._rules.has_arrived(draft, task, start) for task in attached)
            if has_parts and self._rules.has_capacity(longer, work):
                yield longer, start
                has_a_past_one = not may_wait or has_a_past_one
                if start >= self._now and (not may_wait or self._is_hopeless(draft, start)):
                    return

    def _turns(self, draft: Draft, load: Load, needs: Needs, setup: Time, since: Time) -> Iterator[tuple[Draft, Time]]:
        """The earliest and the planned ones; every one, for as long as waiting may pay."""
        machine, tasks = load[0].way.machine, [task for task, _ in load]
        before, owners = draft.last.get(machine), self._choices.owners(load, needs)
        prepared = draft.prepared[machine][1] if machine in draft.prepared else None
        first = max(since, self._now, *(number(task.release) for task in tasks if not task.actual))
        duration, pausable = max(number(way.duration) for _, way in load), self._may_pause(load)
        waits_until, is_open = self._last_useful_end(draft, load), True
        for start in self._starts(draft, load, max(first, prepared.end) if prepared else first, setup):
            if not is_open and not any(is_as_planned((part,), start) for part in load):
                continue
            if (end := self._end(owners, start, duration, pausable)) is None:
                continue
            turn = Turn(load, Work(start, end, owners, needs), before, setup, prepared and prepared.start)
            if self._rules.allow(longer := draft.with_turn(turn), turn):
                yield longer, start
                is_open = is_open and end < waits_until
                if self._is_hopeless(draft, start):
                    return

    def _may_pause(self, load: Load) -> bool:
        is_in_oven = load[0].way.machine in self._choices.ovens
        return all(
            task.actual or (task.pausable and not (is_in_oven and task.max_duration is not None)) for task, _ in load
        )

    def _last_useful_end(self, draft: Draft, load: Load) -> Time:
        """Once the load ends this late, it gains nothing by waiting longer."""
        tasks = [task for task, _ in load]
        has_a_maximum_lag = any(
            link.max is not None and target.name not in draft.turns and any(source is task for task in tasks)
            for source, target, link in self._rules.links
        )
        started = {task.job for task in self._shop.tasks if draft.start_of(task) is not None}
        if (
            has_a_maximum_lag
            or self._awaits_a_source(draft, tasks)
            or self._rules.awaited(draft, draft.last.get(load[0].way.machine), load)
            or (any(task.consumes for task in tasks) and self._rules.may_be_supplied_at_once(draft))
            or ("lead_time" in self._waits_for and any(task.job is None or task.job not in started for task in tasks))
        ):
            return math.inf
        dues = [job.due for job in self._shop.jobs if job.due is not None and any(job.name == one.job for one in tasks)]
        return max(dues) if dues and "earliness" in self._waits_for else -math.inf

    def _awaits_a_source(self, draft: Draft, tasks: list[Task]) -> bool:
        waiting = (target for source, target, _ in self._rules.links if source.name not in draft.turns)
        return any(target is task for target in waiting for task in tasks)

    def _starts(self, draft: Draft, load: Load, first: Time, setup: Time) -> list[Time]:
        pins = {
            number(task.pinned.start)
            for task, _ in load
            if task.pinned and task.pinned.start is not None and not task.actual
        }
        if pins:
            return [start for start in pins if start >= first and len(pins) == 1]
        if self._is_stepped:
            return list(self._stepped_starts(draft, first))
        ends = [work.end for work in draft.works]
        planned = [number(task.planned.start) for task, _ in load if task.planned]
        starts = {first, *ends, *planned, *(time + setup for time in (0, self._now, *ends))}
        return sorted(start for start in starts if start >= first)

    def _stepped_starts(self, draft: Draft, first: Time) -> range:
        """If nothing were at work for longer before it, all that follows could move up."""
        wait = self._lags + (2 * self._period if self._period else self._longest_setup)
        last = max(first, self._last_fixed, *(one.end for one in draft.works)) + wait
        step = max(1, int(grid_of(self._shop)))
        return range(-(-first // step) * step, int(last) + step + 1, step)

    def _end(self, owners: Owners, start: Time, duration: Time, pausable: bool) -> Time | None:
        end, left = start, number(duration)
        if not self._clock.has_calendars:
            return start + left
        while left > 0:
            works = self._clock.works(owners, end)
            if not works and (end == start or not pausable):
                return None
            if end > max(start, self._last_fixed) + (duration + 1) * (self._period or 1):
                return None
            length = min(math.floor(end) + 1 - end, left if works else 1)
            end, left = end + length, left - length * works
        return end
