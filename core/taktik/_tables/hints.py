"""What a user can say about how a file is to be read."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from taktik._errors import InputError
from taktik.dates import Timescale
from taktik.wording import quoted, unknown

IGNORE, INFO = "ignore", "info"
Columns = Mapping[str, str | Iterable[str]] | Iterable[str]
"""Headers by their role, or texts such as `job=Order`."""
SWITCHES = ("only", "skip_bad_rows", "strict")
_WORDS = ("repeats", "empty_machine")
REPEATABLE = {"column": "columns", "unit": "units", "where": "where", "accept": "accept"}
"""The field of `Hints` that gathers each of these flags."""


class Condition(NamedTuple):
    """One `--where`."""

    header: str
    is_equal: bool
    value: str

    def __str__(self) -> str:
        return f"{self.header}{'=' if self.is_equal else '!='}{self.value}"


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
    only: bool = False
    units: tuple[tuple[str, str], ...] = ()
    """Pairs of a header and a unit."""
    where: tuple[Condition, ...] = ()
    repeats: str | None = None
    empty_machine: str | None = None
    skip_bad_rows: bool = False
    strict: bool = False
    accept: tuple[str, ...] = ()
    """The names of doubts."""
    reading: str | None = None
    """The path of a saved reading. With one, no role is inferred."""
    save_reading: str | None = None
    defaults: tuple[tuple[str, Any], ...] = ()
    """Settings that hold where the tables state none, such as the `now` of a replanning."""

    def over(self, others: "Hints") -> "Hints":
        """These hints, with the others where they say nothing."""
        chosen = {own.header.casefold() for own in self.where if own.is_equal}
        others = others._replace(where=tuple(own for own in others.where if own.header.casefold() not in chosen))
        pairs = zip(self._fields, self, others, strict=True)
        merged: list[Any] = [
            other + own if name in REPEATABLE.values() else own or other  # type: ignore[operator]
            for name, own, other in pairs
        ]
        return Hints(*merged)


def hints_of(*first: Any, **flags: Any) -> Hints:
    """From the arguments of `taktik.read`, which are also the values of the flags."""
    for name, value in flags.items():
        if name not in (*Hints._fields, "unit"):
            raise TypeError(unknown("argument", name, [*Hints._fields, "unit", "fields"]))
        if (name in SWITCHES and not isinstance(value, bool)) or (name in _WORDS and not isinstance(value, str | None)):
            raise InputError(f"{name} must be {'True or False' if name in SWITCHES else 'a text'}, not {value!r}")
    units = [*_assignments(flags.pop("unit", None)), *_assignments(flags.pop("units", None))]
    paths: dict[str, Any] = {name: os.fspath(flags[name]) for name in ("reading", "save_reading") if flags.get(name)}
    lists: dict[str, Any] = {
        "columns": tuple(map(_told_column, _assignments(flags.get("columns")))),
        "units": tuple(map(_told_unit, units)),
        "where": tuple(map(_condition, _assignments(flags.get("where")))),
        "accept": tuple(_assignments(flags.get("accept"))),
    }
    return Hints(*first, **flags | paths | lists)


def hints_in(flags: Iterable[tuple[str, str]]) -> Hints:
    """From pairs such as `("--column", "job=Order")`. A switch has no value."""
    values: dict[str, Any] = {name: [] for name in REPEATABLE.values()}
    for flag, value in flags:
        name = flag.removeprefix("--").replace("-", "_").replace(" ", "_")
        if name in REPEATABLE:
            values[REPEATABLE[name]].append(value)
        else:
            values[name] = name in SWITCHES or value
    return hints_of(**values)


def _assignments(told: object) -> list[str]:
    if isinstance(told, Mapping):
        return [f"{name}={value}" for name, values in told.items() for value in _each(values)]
    return list(map(str, _each(told or ())))


def _each(told: object) -> Iterable[object]:
    return told if isinstance(told, Iterable) and not isinstance(told, str) else [told]


def _told_column(text: str) -> tuple[str, str]:
    role, _, header = text.partition("=")
    if not role.strip() or not header.strip():
        raise InputError(f"--column takes ROLE=HEADER, not {quoted(text)}")
    return "_".join(role.casefold().replace("-", " ").split()), header


def _told_unit(text: str) -> tuple[str, str]:
    header, _, unit = text.rpartition("=")
    if not header.strip() or not unit.strip():
        raise InputError(f"--unit takes HEADER=UNIT, not {quoted(text)}")
    return header, unit.strip()


def _condition(text: str) -> Condition:
    header, equals, value = text.partition("=")
    if not equals or not header.removesuffix("!").strip():
        raise InputError(f"--where takes HEADER=VALUE or HEADER!=VALUE, not {quoted(text)}")
    return Condition(header.removesuffix("!").strip(), not header.endswith("!"), value.strip())
