"""The setting `holidays`: a country's public holidays, as breaks for the whole shop."""

import re
import warnings
from datetime import date, datetime
from typing import Any

from taktik.dates import parse_date
from taktik.sheets import Book
from taktik.wording import counted, listed, quoted
from taktik_scheduling.tables.building.calendars import moments_of

# A plan seldom ends so long after the last date that its tables name.
_YEARS_AHEAD, _FAR_YEARS = 2, 15


def public_holidays(book: Book) -> list[dict[str, Any]]:
    if (text := book.settings.get("holidays")) is None:
        return []
    place = book.setting_places.get("holidays", "--set holidays")
    try:
        start = parse_date(str(book.settings.get("start")))
    except ValueError:
        book.fault("holidays need 'start', the date and time at which the plan starts", place)
        return []
    first = min(_day(moment) for moment in [start, *moments_of(book, "actual_start")])
    now = [parse_date(now)] if isinstance(now := book.settings.get("now"), str) else []
    # A due date such as 9999-12-31 only stands for none.
    named = [moment.year for moment in [start, *now, *moments_of(book)] if moment.year < start.year + _FAR_YEARS]
    years = range(first.year, max(named) + _YEARS_AHEAD + 1)
    try:
        days = sorted(day for day in _days_off(str(text), years) if day >= first)
    except ValueError as error:
        book.fault(str(error), place)
        return []
    book.note(f"The shop is closed on {counted(len(days), 'public holiday')} of {text}, up to the end of {years[-1]}.")
    return [{"from": day.isoformat(), "to": day.isoformat()} for day in days]


def _day(moment: date) -> date:
    return moment.date() if isinstance(moment, datetime) else moment


def _days_off(text: str, years: range) -> list[date]:
    import holidays  # it takes a while to load

    countries = holidays.list_supported_countries()
    code, _, region = re.sub(r"\s*[-,/ ]\s*", "-", text.strip(), count=1).partition("-")
    if code.upper() not in countries:
        raise ValueError(f"{quoted(text)} is no country's code, with or without a region, such as FR, DE-BY or US-CA")
    regions = countries[code.upper()]
    spelt = {name.casefold(): name for name in regions}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return list(holidays.country_holidays(code.upper(), spelt.get(region.casefold(), region or None), years))
    except NotImplementedError:
        known = f"its regions are {listed(regions, 60)}" if regions else "it has none"
        raise ValueError(f"{code.upper()} has no region {quoted(region)}; {known}") from None
