"""Phrases that messages share."""

import difflib
from collections.abc import Iterable, Sequence
from decimal import ROUND_FLOOR, Decimal
from fractions import Fraction
from itertools import islice

__all__ = ["brief", "counted", "cycle", "figure", "listed", "quoted", "unknown"]

_LONGEST_NAME = 80
_MOST_CANDIDATES = 2000  # the search for a near name is quadratic


def quoted(name: object) -> str:
    text = str(name)
    return f"'{text}'" if len(text) <= _LONGEST_NAME else f"'{text[:_LONGEST_NAME]}...'"


def listed(names: Iterable[object], most: int = 8) -> str:
    """The names in quotes, cut off after `most`."""
    every = list(names)
    text = ", ".join(map(quoted, every[:most]))
    return text if len(every) <= most else f"{text} and {len(every) - most} more"


def cycle(names: Sequence[object]) -> str:
    """The names in turn and the first again, with the middle of a long cycle left out."""
    shown = [*map(quoted, names[:30]), quoted(names[0])]
    if len(names) > 30:
        shown[20:-1] = [f"... {len(names) - 21:,} more ...", quoted(names[-1])]
    return " -> ".join(shown)


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """Say that `name` is no known `kind`, with the nearest known name or else the choices."""
    choices = list(dict.fromkeys(islice(known, _MOST_CANDIDATES)))
    folded = {choice.casefold(): choice for choice in choices}
    nearest = difflib.get_close_matches(str(name)[:_LONGEST_NAME].casefold(), folded, n=1)
    message = f"unknown {kind} {quoted(name)}"
    if nearest:
        return f"{message}; did you mean {quoted(folded[nearest[0]])}?"
    return f"{message}; choose from {listed(choices, 14)}" if choices else f"{message}; there are none"


def figure(value: float | Fraction) -> str:
    """A number for people: at most six decimals, and none that are zero."""
    if value == int(value):
        return str(int(value))
    number = float(value)
    text = repr(round(number, 6))
    return f"{number:.6g}" if abs(number) < 1e-4 else text.removesuffix(".0")


def brief(value: float | Fraction, down: bool = False) -> str:
    """To five digits, but with all of those before the point. A lower bound is rounded `down`."""
    number = Decimal(figure(value))
    if value == int(value):
        return figure(value)
    step = Decimal(1).scaleb(min(0, number.adjusted() - 4))
    return figure(float(number.quantize(step, ROUND_FLOOR if down else None)))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
