"""Numbers and routes for people. A repetition vector can outgrow a float."""

from collections.abc import Callable, Sequence
from decimal import Context
from fractions import Fraction
from itertools import groupby

from taktik.exact import plain
from taktik.wording import figure

_LARGEST_FLOAT = 10**300
_LONGEST_INTEGER = 10**4000
_LONGEST_SHOWN = 10**24
_MOST_STEPS = 24
_SHORTEST_RUN = 4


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


def runs(value: float | Sequence[float], text_of: Callable[[float], str] = figure) -> list[str]:
    """The entries of a duration or rate as they are typed, where 18*32 stands for 18 entries of 32."""
    if not isinstance(value, Sequence):
        return [text_of(value)]
    texts = []
    for entry, same in groupby(value):
        count = len(list(same))
        texts += (
            [f"{count}*{text_of(entry)}"] if count >= _SHORTEST_RUN or len(value) == 1 else [text_of(entry)] * count
        )
    return texts


def phases_shown(value: float | Sequence[float]) -> str:
    return route(runs(value), "; ")


def route(steps: Sequence[str], joint: str = " ") -> str:
    if len(steps) > _MOST_STEPS:
        steps = [*steps[: _MOST_STEPS - 4], f"... {len(steps) - _MOST_STEPS + 2:,} more ...", *steps[-2:]]
    return joint.join(steps)


def _scientific(value: int | Fraction) -> str:
    return f"{Context(prec=7).divide(value.numerator, value.denominator):e}"
