"""Numbers and routes for people. A repetition vector can outgrow a float."""

from collections.abc import Sequence
from decimal import Context
from fractions import Fraction

from taktik.exact import plain
from taktik.wording import figure

_LARGEST_FLOAT = 10**300
_LONGEST_INTEGER = 10**4000
_LONGEST_SHOWN = 10**24
_MOST_STEPS = 24


def shown(value: int | Fraction) -> str:
    """A fraction that six decimals cannot hold is given both ways: 35/3 (11.666667)."""
    if value >= _LONGEST_SHOWN:
        return _scientific(value)
    if 10**6 % value.denominator == 0 or value.denominator > 10**9:
        return figure(value)
    return f"{value} ({figure(value)})"


def cell(value: int | Fraction) -> float | str:
    """The value for a table."""
    return plain(value) if value < _LONGEST_SHOWN else _scientific(value)


def for_json(value: int | Fraction) -> float | str:
    """A number wherever JSON can hold one, and whole numbers exactly."""
    fits = value < (_LONGEST_INTEGER if value.denominator == 1 else _LARGEST_FLOAT)
    return plain(value) if fits else _scientific(value)


def route(steps: Sequence[str], joint: str = " ") -> str:
    if len(steps) > _MOST_STEPS:
        steps = [*steps[: _MOST_STEPS - 4], f"... {len(steps) - _MOST_STEPS + 2:,} more ...", *steps[-2:]]
    return joint.join(steps)


def _scientific(value: int | Fraction) -> str:
    return f"{Context(prec=7).divide(value.numerator, value.denominator):e}"
