"""The grid of a shop's own times. Solvers put every start on it, and their proofs speak of such plans.

Off the grid, a task could work for an instant before closing, only to end late enough for a lag.
"""

import math
from collections.abc import Iterable
from datetime import timedelta
from fractions import Fraction
from itertools import chain

from taktik.dates import SECONDS_IN
from taktik.exact import MILLION, common_unit, exact, plain
from taktik_scheduling.model.moments import per_shop, stated_moments, tasks_with, timescale_of
from taktik_scheduling.model.records import Shift, Shop
from taktik_scheduling.model.transfers import transfers_of
from taktik_scheduling.model.values import seconds_of_day
from taktik_scheduling.model.ways import ways_of


@per_shop
def grid_of(shop: Shop) -> Fraction:
    """The longest time of which all of the shop's times are whole multiples."""
    unit = common_unit([*distinct_times(shop), *(time for shift in shop.shifts for time in shift_times(shop, shift))])
    # A share of work counts with as many decimal places as the other times have.
    places = 10 ** decimals_of(unit)
    shares = {math.ceil(work * places) * MILLION // places for work in _shares_of_work(shop)}
    return Fraction(math.gcd(int(unit * MILLION), *shares), MILLION)


def decimals_of(unit: Fraction) -> int:
    return next(places for places in range(7) if (unit * 10**places).denominator == 1)


def _shares_of_work(shop: Shop) -> set[Fraction]:
    return {
        transfer.share * exact(way.duration)
        for transfer in transfers_of(shop)
        for task in (transfer.source, transfer.target)
        for way in ways_of(task, shop)
    }


@per_shop
def distinct_times(shop: Shop) -> set[float]:
    """Every duration, moment, lag and setup time."""
    tables = (task.durations for task in shop.tasks if task.durations is not None)
    times = {*chain.from_iterable(map(values_of, tables)), *(task.release for task in shop.tasks)}
    times.update(stated for _, stated in stated_moments(shop))
    times.update(chain.from_iterable(values_of(task.setup) for _, task in tasks_with(shop, "setup")))
    for _, task in tasks_with(shop, "modes", "links"):
        times.update(mode.duration for mode in task.modes)
        times.update(lag for link in task.links for lag in (link.min, link.max or 0))
    times.update(task.actual.remaining or 0 for _, task in tasks_with(shop, "actual") if task.actual)
    return times | changeover_times(shop)


def changeover_times(shop: Shop) -> set[float]:
    return {time for entry in shop.setups for row in (entry.first, *entry.times.values()) for time in row.values()}


def shift_times(shop: Shop, shift: Shift) -> tuple[float, float, float]:
    """When it would open and close on the day of `start`, and the length of a day."""
    day = SECONDS_IN["days"] // SECONDS_IN[shop.time_unit]
    opens, closes = on_the_first_day(shop, shift.from_), on_the_first_day(shop, shift.to)
    if closes <= opens:
        closes += day
    return plain(round(opens, 6)), plain(round(closes, 6)), day


def on_the_first_day(shop: Shop, time_of_day: str) -> Fraction:
    timescale = timescale_of(shop)
    assert timescale is not None
    since_midnight = timescale.start - timescale.start.replace(hour=0, minute=0, second=0, microsecond=0)
    seconds = seconds_of_day(time_of_day) - Fraction(since_midnight // timedelta(microseconds=1), MILLION)
    return seconds / SECONDS_IN[shop.time_unit]


def values_of(table: dict[str, float] | float) -> Iterable[float]:
    return table.values() if isinstance(table, dict) else (table,)
