"""The kinds of value that a shop is written in: moments, times of day, days and objectives."""

import math
import numbers
import re
from datetime import date
from typing import Annotated, Any

from pydantic import AfterValidator, PlainValidator, WithJsonSchema

from taktik.dates import parse_date
from taktik.fields import LARGEST_AMOUNT
from taktik.wording import quoted, unknown
from taktik_scheduling.model.measures import MEASURES

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
MOST_PRIORITIES = 16
JUST_IN_TIME = "just-in-time"
_JUST_IN_TIME = ("tardiness", {"earliness": 1, "lead_time": 1})
_CLOCK = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9]))?|(24):(00)(?::(00))?")


def seconds_of_day(text: str) -> int:
    if not (match := _CLOCK.fullmatch(text.strip())):
        raise ValueError(f"{quoted(text)} is no time of day from 00:00 to 24:00, without a zone")
    parts = [int(part) for part in match.groups() if part is not None]
    return sum(part * seconds for part, seconds in zip(parts, (3600, 60, 1), strict=False))


def _signed(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float | numbers.Real):
        raise ValueError(f"must be a number, not {quoted(value)}")
    number = int(value) if isinstance(value, int | numbers.Integral) else float(value)
    if not abs(number) <= LARGEST_AMOUNT:
        raise ValueError("must be a finite number from -10^15 to 10^15")
    return number


def _date(value: object) -> str:
    text = value.isoformat() if isinstance(value, date) else value
    if not isinstance(text, str):
        raise ValueError(f"must be a date such as 2027-01-04T06:00, not {quoted(value)}")
    parse_date(text)
    return text


def _moment(value: object) -> float | str:
    return _date(value) if isinstance(value, str | date) else _signed(value)


def _clock(text: str) -> str:
    seconds_of_day(text)
    return text


def _day(text: str) -> str:
    if text not in DAYS:
        short = text[:3].casefold()
        raise ValueError(
            unknown("day", text, DAYS) if short not in DAYS else f"unknown day {quoted(text)}; did you mean '{short}'?"
        )
    return text


def _priority(value: object) -> str | dict[str, float]:
    if not isinstance(value, str | dict) or value == {}:
        raise ValueError("a priority must be a measure, or an object of measures and their weights")
    for name in [value] if isinstance(value, str) else value:
        if name not in MEASURES:
            raise ValueError(unknown("measure", name, [*MEASURES, *([JUST_IN_TIME] if name == value else [])]))
        if isinstance(value, dict) and not 0 <= _signed(value[name]) < math.inf:
            raise ValueError(f"the weight of {name} must not be negative")
    return value if isinstance(value, str) else {name: _signed(weight) for name, weight in value.items()}


def _objective(value: object) -> object:
    if not isinstance(value, list | tuple) and value != JUST_IN_TIME:
        return _priority(value)
    stated = value if isinstance(value, list | tuple) else [value]
    priorities = [priority for one in stated for priority in (_JUST_IN_TIME if one == JUST_IN_TIME else [one])]
    if not 1 <= len(priorities) <= MOST_PRIORITIES:
        raise ValueError(f"must have from 1 to {MOST_PRIORITIES} priorities")
    return list(map(_priority, priorities))


_DATE_SCHEMA = {"type": "string", "pattern": r"^\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d([.,]\d+)?)?)?$"}
_MEASURE_SCHEMA = {"enum": list(MEASURES)}
_SUM_SCHEMA = {
    "type": "object",
    "propertyNames": _MEASURE_SCHEMA,
    "additionalProperties": {"type": "number", "minimum": 0},
}
_NAME_SCHEMA = {"enum": [*MEASURES, JUST_IN_TIME]}
_LIST_SCHEMA = {"type": "array", "minItems": 1, "items": {"anyOf": [_NAME_SCHEMA, _SUM_SCHEMA]}}

Signed = Annotated[int | float, PlainValidator(_signed), WithJsonSchema({"type": "number"})]
Date = Annotated[str, PlainValidator(_date), WithJsonSchema(_DATE_SCHEMA)]
Moment = Annotated[Any, PlainValidator(_moment), WithJsonSchema({"anyOf": [{"type": "number"}, _DATE_SCHEMA]})]
"""A number of units since 0, or a date as text. Solvers see only numbers."""
TimeOfDay = Annotated[str, AfterValidator(_clock)]
Day = Annotated[str, AfterValidator(_day), WithJsonSchema({"enum": list(DAYS)})]
Objective = Annotated[
    Any, PlainValidator(_objective), WithJsonSchema({"anyOf": [_NAME_SCHEMA, _SUM_SCHEMA, _LIST_SCHEMA]})
]
