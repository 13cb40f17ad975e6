"""What a user can say to settle a doubt about a file."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from taktik._errors import InputError
from taktik.dates import Timescale
from taktik.wording import quoted

IGNORE = "ignore"
Columns = Mapping[str, str | Iterable[str]] | Iterable[str]
"""Headers by their role, or texts such as `job=Order`."""


class Hints(NamedTuple):
    encoding: str | None = None
    decimal: str | None = None
    time_unit: str | None = None
    sheet: str | None = None
    columns: tuple[tuple[str, str], ...] = ()
    """Pairs of a role and a header. Where two name one column, the later counts."""
    layout: str | None = None
    dates: str | None = None
    timescale: Timescale | None = None
    """With it, a date may stand in place of a number."""


def told_columns(columns: Columns | None) -> tuple[tuple[str, str], ...]:
    if isinstance(columns, Mapping):
        columns = [f"{role}={one}" for role, told in columns.items() for one in _each(told)]
    pairs = []
    for text in _each(columns or ()):
        role, equals, header = str(text).partition("=")
        if not equals or not role.strip() or not header.strip():
            raise InputError(f"--column takes ROLE=HEADER, not {quoted(text)}")
        pairs.append(("_".join(role.casefold().replace("-", " ").split()), header))
    return tuple(pairs)


def _each(told: object) -> Iterable[object]:
    return told if isinstance(told, Iterable) and not isinstance(told, str) else [told]
