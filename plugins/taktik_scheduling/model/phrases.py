"""Moments, lengths of time and lists, as a planner would say them. Times are in millionths."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from taktik.dates import SECONDS_IN
from taktik.exact import MILLION, plain
from taktik.views import Cell
from taktik.wording import counted, figure, quoted
from taktik_scheduling.model.moments import timescale_of
from taktik_scheduling.model.records import Shop

_PARTS = {"day": 86400, "hour": 3600, "minute": 60, "second": 1}


def number(count: int) -> float:
    return count / MILLION if count % MILLION else count // MILLION


def moment(shop: Shop, count: int) -> str:
    timescale = timescale_of(shop)
    return timescale.text(number(count)) if timescale else figure(number(count))


def shown(shop: Shop, time: float) -> Cell:
    """A moment in the shop's own unit, for a table."""
    timescale = timescale_of(shop)
    return timescale.rounded(time) if timescale else time


def due_day(due: Cell) -> Cell:
    """People would take "2027-01-09 00:00" for a day later than it is, so it becomes the date 2027-01-08."""
    if isinstance(due, datetime) and due.time() == time() and due > datetime.min:
        return due.date() - timedelta(days=1)
    return due


def due_moment(shop: Shop, count: int) -> str:
    """A due date or a deadline. The end of a day is that day's date."""
    timescale = timescale_of(shop)
    day = due_day(timescale.date(number(count))) if timescale else None
    return f"the end of {day}" if type(day) is date else moment(shop, count)


def due_text(shop: Shop, count: int) -> str:
    when = due_moment(shop, count)
    return f"{'at' if when == moment(shop, count) else 'by'} {when}"


def span(shop: Shop, count: int, most_parts: int = 2) -> str:
    """Rounded to its largest parts, where the unit of time is known. Seconds count below a minute, or as a fourth."""
    seconds = (count * SECONDS_IN[shop.time_unit] + MILLION // 2) // MILLION
    if shop.start is None or not seconds:
        amount = figure(plain(Fraction(count, MILLION)))
        return f"{amount} {shop.time_unit}" if shop.start else amount
    sizes = [size for size in _PARTS.values() if size <= seconds][:most_parts]
    finest = sizes[-1] if seconds < 60 or most_parts >= len(_PARTS) else max(sizes[-1], 60)
    seconds = (seconds + finest // 2) // finest * finest
    parts = []
    for noun, size in _PARTS.items():
        whole, seconds = divmod(seconds, size)
        parts += [counted(whole, noun)] if whole else []
    return " ".join(parts)


def work_span(shop: Shop, count: int) -> str:
    """In hours and minutes, since a day of work is as long as its shifts."""
    hours, minutes = divmod((count * SECONDS_IN[shop.time_unit] + 30 * MILLION) // (60 * MILLION), 60)
    if shop.start is None or not (hours or minutes):
        return span(shop, count)
    return " ".join([*([f"{hours:,} h"] if hours else []), *([f"{minutes} min"] if minutes else [])])


def names_of(names: Iterable[str]) -> str:
    return together(list(map(quoted, names)))


def together(texts: Sequence[str], most: int = 5, count: int | None = None) -> str:
    """`count` is the number of all, where `texts` are only the first of them."""
    shown = list(texts[:most])
    if left := (len(texts) if count is None else count) - len(shown):
        shown.append(f"{left:,} more")
    *others, last = shown
    return f"{', '.join(others)} and {last}" if others else last
