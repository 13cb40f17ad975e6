"""Cells that round a fraction of an hour, as 0.67 does two thirds. As typed, twelve would not fit 8 hours."""

import math
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from taktik._tables.units import Span
from taktik._tables.values import Spans
from taktik.dates import SECONDS_IN

_MINUTES_IN = {"hours": 60, "days": 1440}
_EXACT_PLACES = 6


def in_whole_minutes(values: Mapping[Any, Any], bare_unit: str | None, is_multiplied: bool) -> dict[Any, Spans]:
    """The cells of a column that change, if every one of its numbers is a round time to the places that it has.

    With two places that must be a multiple of five minutes, since most such numbers are near some minute by chance.
    A time that `is_multiplied` by a quantity may be meant to its last digit, unless it has more than are kept.
    """
    changed = {}
    for cell, spans in values.items():
        if (
            not isinstance(spans, Spans)
            or len(spans) > 1
            or (factor := _MINUTES_IN.get(spans[0].unit or bare_unit or "")) is None
        ):
            continue
        typed = Decimal(str(float(spans[0].amount)))
        places, minutes = -int(typed.as_tuple().exponent), Fraction(typed) * factor
        if minutes.denominator == 1:
            continue
        last_place = Fraction(factor, 10 ** min(places, 12))
        step = 1 if last_place < Fraction(1, 10) else 5
        nearest = round(minutes / step) * step
        is_telling = last_place < 1 and places > (_EXACT_PLACES if is_multiplied else 1)
        if not (is_telling and nearest and -last_place / 2 <= nearest - minutes < last_place):  # rounded, or cut off
            return {}
        changed[cell] = Spans([Span(nearest, "minutes")])
    return changed


def has_odd_minutes(values: Mapping[Any, Any]) -> bool:
    """Whether a cell states a time, such as 0:40, that is no exact decimal of hours."""
    spans = (span for cell in values.values() if isinstance(cell, Spans) for span in cell)
    seconds = (span.amount * SECONDS_IN[span.unit] for span in spans if span.unit in ("minutes", "seconds"))
    return any(round(time * 10**_EXACT_PLACES) % SECONDS_IN["hours"] for time in seconds)


def cut_off(values: Mapping[Any, Any]) -> dict[Any, Spans]:
    """Where the unit is fixed: the cells that have more places than are kept, rounded down so that they still fit."""
    single = {cell: spans[0] for cell, spans in values.items() if isinstance(spans, Spans) and len(spans) == 1}
    return {
        cell: Spans([span._replace(amount=math.floor(round(span.amount * 10**_EXACT_PLACES, 3)) / 10**_EXACT_PLACES)])
        for cell, span in single.items()
        if span.unit in (None, "hours") and span.amount > 0 and round(span.amount, _EXACT_PLACES) != span.amount
    }
