"""Field types and rules that the models of problems share."""

import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, Discriminator, GetPydanticSchema, Tag
from pydantic_core import PydanticCustomError, core_schema

from taktik._errors import Fault
from taktik._validation import LIST_BRANCH, NUMBER_BRANCH, TABLE_BRANCH
from taktik.wording import quoted, unknown

__all__ = [
    "LARGEST_AMOUNT",
    "MOST_RECORDS",
    "Amount",
    "Count",
    "Number",
    "NumberPerMachine",
    "OneOrMore",
    "PerMachine",
    "by_machine",
    "in_stages",
    "repeated_names",
    "too_many",
    "unknown_machines",
]

LARGEST_AMOUNT = 10**15
MOST_RECORDS = 5_000_000
_LARGEST_COUNT = 10**18


def _number(message: str, **limits: Any) -> GetPydanticSchema:
    choices: list[Any] = [
        core_schema.int_schema(strict=True, **limits),
        core_schema.float_schema(strict=True, allow_inf_nan=False, **limits),
    ]
    schema = core_schema.union_schema(
        choices, mode="left_to_right", custom_error_type="number", custom_error_message=message
    )
    return GetPydanticSchema(lambda *_: schema)


def _whole(value: object) -> int:
    whole = isinstance(value, numbers.Integral) or (isinstance(value, float) and value.is_integer())
    if not whole or isinstance(value, bool) or not 0 <= int(value) <= _LARGEST_COUNT:  # type: ignore[call-overload]
        raise PydanticCustomError("count", "must be a whole number from 0 to 10^18")
    return int(value)  # type: ignore[call-overload, no-any-return]


Number = Annotated[int | float, _number("must be a finite number")]
"""Any finite number. A whole number stays an `int`."""

Amount = Annotated[int | float, _number("must be a finite number from 0 to 10^15", ge=0, le=LARGEST_AMOUNT)]
"""A time, size or cost."""

Count = Annotated[int, BeforeValidator(_whole)]
"""A whole number that is not negative. 1e12 counts as whole."""

_BRANCH = Discriminator(lambda value: TABLE_BRANCH if isinstance(value, dict) else NUMBER_BRANCH)

PerMachine = Annotated[Annotated[dict[str, Amount], Tag(TABLE_BRANCH)] | Annotated[Amount, Tag(NUMBER_BRANCH)], _BRANCH]
"""`{machine: amount}`, or one amount for every machine."""

NumberPerMachine = Annotated[
    Annotated[dict[str, Number], Tag(TABLE_BRANCH)] | Annotated[Number, Tag(NUMBER_BRANCH)], _BRANCH
]
"""The same for any finite numbers, where the problem words its own limits."""

_Value = TypeVar("_Value")

OneOrMore = Annotated[
    Annotated[_Value, Tag(NUMBER_BRANCH)] | Annotated[list[_Value], Tag(LIST_BRANCH)],
    Discriminator(lambda value: LIST_BRANCH if isinstance(value, list | tuple) else NUMBER_BRANCH),
]
"""`OneOrMore[Amount]` is an amount or a list of them. A fault is reported once, for the form that was given."""


def by_machine(table: Mapping[str, float] | float, machines: Sequence[str]) -> Mapping[str, float]:
    """A per-machine table with its machines spelt out."""
    return table if isinstance(table, Mapping) else dict.fromkeys(machines, table)


def repeated_names(names: Sequence[str], field: str, kind: str) -> Iterator[Fault]:
    """A fault for each name in the list `field` that an earlier entry already has."""
    if len(set(names)) == len(names):
        return
    seen = set()
    for index, name in enumerate(names):
        if name in seen:
            yield Fault(f"the {kind} name {quoted(name)} is used twice", (field, index))
        seen.add(name)


def unknown_machines(
    table: Mapping[str, float] | float, machines: Mapping[str, object], path: tuple[str | int, ...]
) -> Iterator[Fault]:
    """A fault for each key of the per-machine table at `path` that is not among `machines`."""
    if isinstance(table, dict) and not table.keys() <= machines.keys():
        for name in table:
            if name not in machines:
                yield Fault(unknown("machine", name, machines), (*path, name))


def in_stages(*stages: Iterable[Fault]) -> Iterator[Fault]:
    """The faults of the first stage that has any. A stage that is a generator may rely on those before it."""
    for stage in map(iter, stages):
        for first in stage:
            yield first
            yield from stage
            return


def too_many(count: int, what: str, limit: int = MOST_RECORDS) -> Iterator[Fault]:
    if count > limit:
        yield Fault(f"{count:,} {what} are more than the limit of {limit:,}")
