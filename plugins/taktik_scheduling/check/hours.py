"""When each machine and resource is open, as the check reads the calendars. Times are in millionths."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from typing import Any, NamedTuple

from taktik.dates import SECONDS_IN, Timescale, parse_date
from taktik.exact import MILLION, millionths
from taktik_scheduling.model import Shop, timescale_of
from taktik_scheduling.model.records import Shift
from taktik_scheduling.model.values import DAYS, seconds_of_day

Stretch = tuple[int, int]
Owner = str | None
"""A machine or a resource. None stands for the shop itself, whose calendar is made of the rows without `for`."""


class Period(NamedTuple):
    begin: int
    end: int
    capacity: int
    """Above 0. A machine's is 1."""


class Hours:
    """The open periods between `begin` and `end`."""

    def __init__(self, shop: Shop, begin: int, end: int) -> None:
        self._shop, self._begin, self._end = shop, begin, end
        self._capacities: dict[Owner, int] = {resource.name: int(resource.capacity) for resource in shop.resources}
        self._by_name: dict[Owner, list[Period]] = {}
        self._together: dict[tuple[Owner, ...], tuple[list[int], list[int]]] = {}
        self._by_shift: dict[int, list[Stretch]] = {}

    def periods(self, name: Owner) -> list[Period]:
        if name not in self._by_name:
            self._by_name[name] = self._open_periods(name)
        return self._by_name[name]

    def open_together(self, names: tuple[Owner, ...], begin: int, end: int) -> list[Stretch]:
        """The stretches from `begin` to `end` in which all of them are open."""
        if names not in self._together:
            self._together[names] = self._all_open(names)
        lows, highs = self._together[names]
        within = range(bisect_right(highs, begin), bisect_left(lows, end)) if begin < end else ()
        return [(max(begin, lows[at]), min(end, highs[at])) for at in within]

    def open_time(self, names: tuple[Owner, ...], begin: int, end: int) -> int:
        """Negative if `end` lies before `begin`."""
        if end < begin:
            return -self.open_time(names, end, begin)
        return sum(high - low for low, high in self.open_together(names, begin, end))

    def _all_open(self, names: tuple[Owner, ...]) -> tuple[list[int], list[int]]:
        """Where the stretches begin, and where they end."""
        changes = Counter({self._begin: 1, self._end: -1})
        for name in names:
            for begin, end, _ in self.periods(name):
                changes[begin] += 1
                changes[end] -= 1
        edges: list[int] = []
        count = 0
        for moment in sorted(changes):
            count += changes[moment]
            if (count > len(names)) != len(edges) % 2:
                edges.append(moment)
        return edges[::2], edges[1::2]

    def _open_periods(self, name: Owner) -> list[Period]:
        opened, closed = list(self._opened(name)), list(self._closed(name))
        # At each moment: the capacities on offer, of which the largest counts, and the amounts that are taken from it.
        offered, taken = Counter[Any](), Counter[Any]()
        events: list[tuple[int, Counter[Any], int | None, int]] = []
        for active, rows in ((offered, opened), (taken, closed)):
            for low, high, amount in rows:
                events += [(low, active, amount, 1), (high, active, amount, -1)]
        periods, since = [], self._begin
        for moment, active, amount, change in sorted(events, key=lambda event: event[0]):
            absent = sum((each or 0) * count for each, count in taken.items())
            capacity = 0 if taken[None] else max(+offered, default=0) - absent
            if capacity > 0 and moment > since:
                periods.append(Period(since, moment, capacity))
            active[amount] += change
            since = moment
        return periods

    def _opened(self, name: Owner) -> Iterator[Period]:
        shop, usual = self._shop, self._capacities.get(name, 1)

        def capacity(stated: int | None) -> int:
            return stated if stated is not None and name in self._capacities else usual

        shifts = [shift for shift in shop.shifts if name in (shift.for_ or ())]
        shifts = shifts or [shift for shift in shop.shifts if shift.for_ is None]
        if not shifts:
            yield Period(self._begin, self._end, usual)
        for shift in shifts:
            yield from (Period(low, high, capacity(shift.capacity)) for low, high in self._stretches(shift))
        for extra in shop.overtime:
            if extra.for_ is None or name in extra.for_:
                yield Period(millionths(extra.from_), millionths(extra.to), capacity(extra.capacity))

    def _closed(self, name: Owner) -> Iterator[tuple[int, int, int | None]]:
        """Each break with its amount."""
        for closed in self._shop.breaks:
            if closed.for_ is None or name in closed.for_:
                yield millionths(closed.from_), millionths(closed.to), closed.amount

    def _stretches(self, shift: Shift) -> list[Stretch]:
        if id(shift) not in self._by_shift and (timescale := timescale_of(self._shop)):
            day = SECONDS_IN["days"] * MILLION // SECONDS_IN[timescale.unit]
            low, high = _on_the_first_day(shift, timescale)
            if shift.dates is None:
                numbers = range(self._begin // day - 3, self._end // day + 3)
                days = [number for number in numbers if DAYS[(timescale.start.weekday() + number) % 7] in shift.days]
            else:
                days = [(parse_date(text) - timescale.start.date()).days for text in shift.dates]
            self._by_shift[id(shift)] = [(low + number * day, high + number * day) for number in days]
        return self._by_shift[id(shift)]


def _on_the_first_day(shift: Shift, timescale: Timescale) -> Stretch:
    opens, closes = seconds_of_day(shift.from_), seconds_of_day(shift.to)
    midnight = timescale.start.replace(hour=0, minute=0, second=0, microsecond=0)
    moments = (midnight + timedelta(seconds=opens), midnight + timedelta(days=closes <= opens, seconds=closes))
    return millionths(timescale.number(moments[0])), millionths(timescale.number(moments[1]))
