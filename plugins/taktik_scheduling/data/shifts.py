"""From shifts, overtime and breaks to the calendar of each machine and resource."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from taktik_engines.arrays import Ints
from taktik_scheduling.data.calendar import ALWAYS_OPEN, Calendar
from taktik_scheduling.model import Shop, timescale_of
from taktik_scheduling.model.grid import shift_times
from taktik_scheduling.model.moments import days_from_start
from taktik_scheduling.model.records import Break, Overtime, Shift
from taktik_scheduling.model.values import DAYS

Key = TypeVar("Key")


class _Rows(NamedTuple):
    """The places of those that apply to one machine or resource."""

    shifts: tuple[int, ...]
    overtime: tuple[int, ...]
    breaks: tuple[int, ...]
    capacity: int | None
    """A resource's own."""

    def level(self, stated: int | None) -> int:
        """That of a shift or of overtime. It means nothing for a machine."""
        if self.capacity is None:
            return 1
        return self.capacity if stated is None else stated


class Calendars:
    """Equal calendars are built once and share a number."""

    def __init__(self, shop: Shop, ticks: Callable[[float], int], earliest: int) -> None:
        self.every = [Calendar(np.array([earliest]), np.array([1]), 0)]
        self._shop, self._ticks, self._earliest = shop, ticks, earliest
        self._numbers: dict[object, int] = {_Rows((), (), (), None): ALWAYS_OPEN}
        self._shifts = _rows_by_name(shift.for_ for shift in shop.shifts)
        self._overtime = _rows_by_name(extra.for_ for extra in shop.overtime)
        self._breaks = _rows_by_name(closed.for_ for closed in shop.breaks)

    def of(self, name: str | None, capacity: int | None = None) -> int:
        """That of a machine, with its capacity that of a resource, or without a name that of the shop."""

        def common_and_own(by_name: dict[str | None, list[int]]) -> tuple[int, ...]:
            return tuple(dict.fromkeys([*by_name[None], *by_name.get(name, ())]))

        shifts = tuple(self._shifts.get(name, self._shifts[None]))
        rows = _Rows(shifts, common_and_own(self._overtime), common_and_own(self._breaks), capacity)
        return self._numbered(rows, lambda: self._built(rows))

    def together(self, numbers: Iterable[int]) -> int:
        """1 while all of them are open."""
        key = frozenset(numbers) | {ALWAYS_OPEN}
        return self._numbered(
            key, lambda: Calendar.combined([self.every[at] for at in key], lambda rows: rows.min(axis=0) > 0)
        )

    def _numbered(self, key: object, build: Callable[[], Calendar]) -> int:
        if key not in self._numbers:
            calendar = build()
            is_always_open = (calendar.levels == 1).all()
            content = calendar.times.tobytes(), calendar.levels.tobytes(), calendar.repeats_from, calendar.period
            self._numbers[key] = ALWAYS_OPEN if is_always_open else self._numbers.setdefault(content, len(self.every))
            if self._numbers[key] == len(self.every):
                self.every.append(calendar)
        return self._numbers[key]

    def _built(self, rows: _Rows) -> Calendar:
        shop = self._shop
        shifts, overtime = [shop.shifts[at] for at in rows.shifts], [shop.overtime[at] for at in rows.overtime]
        weekly, rosters = [one for one in shifts if one.dates is None], [one for one in shifts if one.dates]
        # By the amount that they take, and by the level that they give.
        closed = _grouped((shop.breaks[at].amount, self._stretch(shop.breaks[at])) for at in rows.breaks)
        opened = [(rows.level(extra.capacity), self._stretch(extra)) for extra in overtime]
        opened += [(rows.level(shift.capacity), self._on_its_dates(shift)) for shift in rosters]
        repeats_from = max([0, *(int(spans.max()) for _, spans in [*opened, *closed.items()])])
        period = 7 * self._ticks(shift_times(shop, weekly[0])[2]) if weekly else 1
        for shift in weekly:
            opened += [(rows.level(shift.capacity), spans) for spans in self._weekly(shift, repeats_from + period)]
        by_level = _grouped(opened)

        edges = [spans.ravel() for spans in (*by_level.values(), *closed.values())]
        times = np.concatenate([[self._earliest], *edges])
        times = np.unique(times[times >= self._earliest])
        levels = np.full(len(times), 0 if shifts else rows.level(None))
        for level, spans in by_level.items():
            levels = np.maximum(levels, level * (_covering(times, spans) > 0))
        for amount, spans in closed.items():
            taken = levels if amount is None else amount
            levels = np.maximum(levels - taken * _covering(times, spans).astype(object), 0).astype(np.int64)
        return Calendar(times, levels, repeats_from, period)

    def _stretch(self, row: Break | Overtime) -> Ints:
        return np.array([[self._ticks(row.from_), self._ticks(row.to)]], np.int64)

    def _on_its_dates(self, shift: Shift) -> Ints:
        opens, closes, day = map(self._ticks, shift_times(self._shop, shift))
        days = np.array([days_from_start(self._shop, text) for text in shift.dates or ()], np.int64)
        return np.asarray(np.array([opens, closes]) + day * days[:, None])

    def _weekly(self, shift: Shift, until: int) -> Iterator[Ints]:
        """For each of its days, a row a week: when it opens and closes."""
        opens, closes, day = map(self._ticks, shift_times(self._shop, shift))
        weeks = np.arange(self._earliest // (7 * day) - 2, until // (7 * day) + 2)
        timescale = timescale_of(self._shop)
        assert timescale is not None
        for name in shift.days:
            days = 7 * weeks + DAYS.index(name) - timescale.start.weekday()
            yield np.array([opens, closes]) + day * days[:, None]


def _rows_by_name(rows: Iterable[list[str] | None]) -> dict[str | None, list[int]]:
    """Those that name nobody stand under None."""
    found: dict[str | None, list[int]] = {None: []}
    for index, names in enumerate(rows):
        for name in names or (None,):
            found.setdefault(name, []).append(index)
    return found


def _grouped(pairs: Iterable[tuple[Key, Ints]]) -> dict[Key, Ints]:
    groups: dict[Key, list[Ints]] = {}
    for key, spans in pairs:
        groups.setdefault(key, []).append(spans)
    return {key: np.concatenate(parts) for key, parts in groups.items()}


def _covering(times: Ints, spans: Ints) -> Ints:
    """For each time, the number of the spans in which it lies."""
    begun, ended = (np.searchsorted(np.sort(column), times, "right") for column in spans.T)
    return np.asarray(begun - ended)
