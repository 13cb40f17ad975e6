"""The brute force's own reading of the calendars, one whole unit of time after another."""

import math
from collections.abc import Callable
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import cache, partial
from typing import Any

from taktik.dates import SECONDS_IN
from taktik.exact import exact
from taktik_scheduling.model import Shop, timescale_of
from taktik_scheduling.model.records import Break, Overtime, Shift
from taktik_scheduling.model.values import DAYS, seconds_of_day

Time = Any
"""An `int` or a `Fraction`."""

Owners = frozenset[str | None]
"""Machines and resources, and None for the shop."""


def number(value: float) -> Time:
    return value if isinstance(value, int | Fraction) else exact(value)


class Clock:
    def __init__(self, shop: Shop) -> None:
        self._shop, self._resources = shop, {resource.name: resource for resource in shop.resources}
        self.has_calendars = bool(shop.shifts or shop.breaks or shop.overtime)
        self.capacity = cache(self._capacity)
        self._are_open: Callable[[Owners, int], bool] = cache(
            lambda owners, unit: all(self.capacity(name, unit) for name in owners)
        )

    def works(self, owners: Owners, moment: Time) -> bool:
        return self._are_open(owners, math.floor(moment))

    def work_between(self, owners: Owners, begin: Time, end: Time) -> Time:
        return self.time_in(partial(self._are_open, owners), begin, end) if begin < end else 0

    def open_time(self, machine: str | None, begin: Time, end: Time) -> Time:
        """Without a machine, that of the shop's calendar."""
        return self.time_in(lambda unit: self.capacity(machine, unit) > 0, begin, end)

    def time_in(self, is_open: Callable[[int], bool], begin: Time, end: Time) -> Time:
        if not self.has_calendars:
            return end - begin
        units = range(math.floor(begin), math.ceil(end))
        return sum(min(end, unit + 1) - max(begin, unit) for unit in units if is_open(unit))

    def _capacity(self, name: str | None, moment: Time) -> int:
        shop, resource = self._shop, None if name is None else self._resources.get(name)
        usual = int(resource.capacity) if resource else 1

        def applies(row: Break | Overtime) -> bool:
            return (row.for_ is None or name in row.for_) and bool(row.from_ <= moment < row.to)

        amounts = [closed.amount for closed in shop.breaks if applies(closed)]
        if None in amounts:
            return 0
        shifts = [shift for shift in shop.shifts if name in (shift.for_ or ())]
        shifts = shifts or [shift for shift in shop.shifts if not shift.for_]
        stated = [shift.capacity for shift in shifts if self._is_in(shift, moment)] if shifts else [None]
        stated += [extra.capacity for extra in shop.overtime if applies(extra)]
        level = max((usual if capacity is None or not resource else capacity for capacity in stated), default=0)
        return max(0, level - sum(filter(None, amounts)))

    def date_of(self, moment: int) -> datetime:
        timescale = timescale_of(self._shop)
        assert timescale is not None
        return timescale.start + timedelta(seconds=moment * SECONDS_IN[timescale.unit])

    def _is_in(self, shift: Shift, moment: int) -> bool:
        def begins_on(day: date) -> bool:
            return DAYS[day.weekday()] in shift.days if shift.dates is None else day.isoformat() in shift.dates

        clock = self.date_of(moment)
        second = 3600 * clock.hour + 60 * clock.minute + clock.second
        opens, closes = seconds_of_day(shift.from_), seconds_of_day(shift.to)
        today, yesterday = begins_on(clock.date()), begins_on(clock.date() - timedelta(days=1))
        if opens < closes:
            return today and opens <= second < closes
        return (today and second >= opens) or (yesterday and second < closes)
