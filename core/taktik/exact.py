"""Exact arithmetic on times with six decimal places, so that 0.6 + 0.6 is 1.2."""

import math
import warnings
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from taktik._errors import TaktikWarning
from taktik.wording import counted

__all__ = ["MILLION", "common_unit", "exact", "millionths", "plain", "warn_of_rounding"]

MILLION = 10**6


def millionths(value: float) -> int:
    """The value in millionths, rounded to the nearest."""
    if type(value) is int:
        return value * MILLION
    if abs(value) < 1e8:  # above this, the product has lost digits
        return round(value * MILLION)
    return round(Decimal(repr(float(value))) * MILLION)


def exact(value: float) -> Fraction:
    """The value as typed, to six decimal places."""
    return Fraction(millionths(value), MILLION)


def plain(value: float | Fraction) -> float:
    """The value for JSON: an `int` where it is whole, else a `float`."""
    whole = int(value)
    return whole if whole == value and (abs(whole) < 2**53 or not isinstance(value, float)) else float(value)


def common_unit(values: Iterable[float]) -> Fraction:
    """The largest amount of which each value is a whole multiple; 1 if all are zero."""
    return Fraction(math.gcd(*map(millionths, set(values))) or MILLION, MILLION)


def warn_of_rounding(values: Iterable[float], noun: str = "time") -> None:
    """Warn once if any of the values has more than six decimal places."""
    rounded = [value for value in set(values) if type(value) is float and round(value, 6) != value]
    if rounded:
        example = min(rounded)
        message = (
            f"{counted(len(rounded), noun)} with more than six decimal places rounded, "
            f"such as {example!r} to {round(example, 6)!r}"
        )
        warnings.warn(message, TaktikWarning, stacklevel=2)
