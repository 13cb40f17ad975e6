"""Round dates along an axis of time. The page's script does the same when it zooms."""

import math
from datetime import datetime, timedelta

from taktik.dates import SECONDS_IN, Timescale

A_MONDAY = datetime(1970, 1, 5)
_HOUR, _DAY, _WEEK = 3600, 86_400, 604_800
_STEPS = (1, 5, 15, 60, 300, 900, _HOUR, 3 * _HOUR, 6 * _HOUR, 12 * _HOUR, _DAY, 2 * _DAY, _WEEK)
_MOST_TICKS = 9
_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def date_ticks(timescale: Timescale, low: float, high: float) -> list[tuple[float, str]]:
    """Each tick's place and text. Weeks begin on Monday."""
    unit, origin = SECONDS_IN[timescale.unit], (timescale.start - A_MONDAY).total_seconds()
    rough = (high - low) * unit / _MOST_TICKS
    step = next((step for step in _STEPS if step >= rough), _WEEK * math.ceil(rough / _WEEK))
    numbers = range(math.ceil((origin + low * unit) / step), math.floor((origin + high * unit) / step) + 1)
    return [((at * step - origin) / unit, _text(A_MONDAY + timedelta(seconds=at * step), step)) for at in numbers]


def _text(moment: datetime, step: int) -> str:
    if moment.time() == datetime.min.time():
        return f"{_DAYS[moment.weekday()]} {moment.date()}"
    return f"{_DAYS[moment.weekday()]} {moment.time().isoformat('seconds' if step < 60 else 'minutes')}"
