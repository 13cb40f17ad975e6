"""Traces a fault in the JSON form back to its cell, by reading the rows again with tagged values."""

from typing import Any

from taktik._errors import Fault
from taktik._validation import child


class _Tagged:
    row = cell = ""


class _Text(_Tagged, str): ...


class _Whole(_Tagged, int): ...


class _Real(_Tagged, float): ...


class _Names(_Tagged, list[Any]): ...


_TAGGED: dict[type, Any] = {str: _Text, int: _Whole, float: _Real, list: _Names}


def tagged(value: Any, row: str, cell: str) -> Any:
    if type(value) not in _TAGGED:
        return value
    wrapped = _TAGGED[type(value)]([tagged(name, row, cell) for name in value] if isinstance(value, list) else value)
    wrapped.row, wrapped.cell = row, cell
    return wrapped


def traced(fault: Fault, data: object) -> Fault:
    """The fault at its cell, or else at the row of the nearest record around it."""
    trail = [data]
    for step in fault.path:
        trail.append(child(trail[-1], step))
    if isinstance(trail[-1], _Tagged):
        return fault._replace(place=trail[-1].cell)
    for record in reversed(trail[2:]):
        if row := _first_row(record):
            return fault._replace(place=row)
    return fault


def _first_row(value: object) -> str | None:
    if isinstance(value, _Tagged):
        return value.row
    inner = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return next(filter(None, map(_first_row, inner)), None)
