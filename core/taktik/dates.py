"""Dates on the wall clock, and their place on an instance's axis of time."""

import re
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from fractions import Fraction

from taktik.exact import MILLION, millionths, plain
from taktik.wording import figure, quoted

__all__ = ["SECONDS_IN", "Timescale", "date_text", "parse_date"]

SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400}
_SECOND, _MICROSECOND = timedelta(seconds=1), timedelta(microseconds=1)
_ISO = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}([T ][0-9]{2}:[0-9]{2}(:[0-9]{2}([.,][0-9]+)?)?)?")
_ZONE = re.compile(r" ?(Z|[+-][0-9]{2}(:?[0-9]{2})?|[A-Z]{3,4})(\[.*\])?", re.IGNORECASE)


def parse_date(text: str) -> date:
    """A `datetime`, or a `date` where the text has no time. A `ValueError` says what is wrong."""
    match = _ISO.match(text := text.strip())
    if match and match[1] and _ZONE.fullmatch(text, match.end()):
        raise ValueError(f"{quoted(text)} has a time zone; times are those of the wall clock, so leave it out")
    if not match or match.end() < len(text):
        raise ValueError(f"{quoted(text)} is no date such as 2027-01-04 or 2027-01-04T06:00")
    try:
        if text[11:] in ("24:00", "24:00:00"):
            return datetime.fromisoformat(text[:10]) + timedelta(days=1)
        return datetime.fromisoformat(text) if match[1] else date.fromisoformat(text)
    except (ValueError, OverflowError) as error:
        raise ValueError(f"{quoted(text)} is no date: {error}") from None


def date_text(moment: datetime) -> str:
    """With seconds only where there are any."""
    return moment.isoformat(" ", "auto" if moment.second or moment.microsecond else "minutes")


@dataclass(frozen=True)
class Timescale:
    """Counts `unit`s from `start`. There are no zones, and every day has 24 hours."""

    start: datetime
    unit: str

    def number(self, moment: date, end_of_day: bool = False) -> float:
        """To six decimal places. A date alone means the beginning of that day, or else its end."""
        if isinstance(moment, datetime):
            elapsed = moment - self.start
        else:
            elapsed = datetime(moment.year, moment.month, moment.day) - self.start + timedelta(days=end_of_day)
        return plain(Fraction(round(Fraction(elapsed // _MICROSECOND, SECONDS_IN[self.unit])), MILLION))

    def date(self, number: float) -> datetime | float:
        """The roundest date that `number` turns back into this very number; past the year 9999, the number."""
        count, seconds = millionths(number), SECONDS_IN[self.unit]
        whole_seconds = (count * seconds + MILLION // 2) // MILLION * MILLION
        is_round = 2 * abs(whole_seconds - count * seconds) < seconds
        try:
            return self.start + _MICROSECOND * (whole_seconds if is_round else count * seconds)
        except OverflowError:
            return number

    def rounded(self, number: float) -> datetime | float:
        """The same to the second, for people."""
        moment = self.date(number)
        if not isinstance(moment, datetime) or moment > datetime.max - _SECOND:
            return moment
        return (moment + _SECOND / 2).replace(microsecond=0)

    def text(self, number: float) -> str:
        moment = self.rounded(number)
        return date_text(moment) if isinstance(moment, datetime) else figure(moment)
