"""For problems: how instances stand in spreadsheets. The core finds and reads the tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, Literal

from taktik._errors import Fault, InputError

__all__ = ["Column", "Example", "Layout", "Row", "Sheet", "Written"]

Kind = Literal["text", "names", "number", "count", "time", "share", "flag", "lag", "moment", "clock"]


@dataclass(frozen=True)
class Column:
    """A column, or a setting.

    The kinds: `text`; `names`, a list split at commas or semicolons; `number`; `count`, a number that is
    meant to be whole; `time`, a number that may be typed as 1:30 or 2 h; `lag`, a time that may be negative;
    `moment`, a time or a date; `clock`, a time of day; `share`, a number that may be typed as 2%; and `flag`.
    """

    name: str
    kind: Kind = "text"
    required: bool = True
    """Whether the column must be there."""
    may_be_empty: bool = False
    """Whether a required column may have empty cells; an optional one always may."""
    aliases: Sequence[str] = ()
    words: Sequence[str] = ()
    """Words that may stand in place of a number, such as "free"."""
    help: str = ""
    """A sentence for `taktik template`."""
    translations: Sequence[str] = ()
    """Further names. Unlike `aliases`, they never take a table from a problem that knows as many of its columns."""
    may_be_list: bool = False
    """Whether a cell of numbers or times may hold a list, such as `3; 5` or `18*32`. Its value is then a list."""


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: Sequence[Column]
    others: Kind | None = None
    """The kind of all further columns, where their headers are names from the instance."""
    help: str = ""


@dataclass
class Row:
    """A row's values by column. An empty cell is None, and a column that is not there has no key."""

    cells: dict[str, Any]
    others: dict[str, Any] = field(default_factory=dict)
    place: str = ""

    def __getitem__(self, column: str) -> Any:
        return self.cells.get(column)

    def error(self, column: str, cause: str) -> InputError:
        return InputError(Fault(cause, place=f"{self.place}, column '{column}'"))

    def filled(self, *columns: str) -> dict[str, Any]:
        """The values of those of the columns that are not empty."""
        return {column: value for column in columns if (value := self.cells.get(column)) is not None}

    def merge_into(self, record: dict[str, Any], key: str, column: str | None = None) -> None:
        """Set `record[key]` from a column that several rows may repeat, but not contradict."""
        value = self.cells.get(column or key)
        if value is not None and record.setdefault(key, value) != value:
            raise self.error(column or key, f"{value!r} contradicts {record[key]!r} in an earlier row")


@dataclass(frozen=True)
class Written:
    """An instance as tables: each sheet's rows as `{header: value}`, where None is an empty cell."""

    sheets: Mapping[str, Sequence[Mapping[str, Any]]]
    settings: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Example:
    """A template that is chosen by its name."""

    summary: str
    instance: Mapping[str, Any]
    """In its JSON form."""


class Layout:
    """One way to lay an instance out."""

    sheets: Sequence[Sheet]
    settings: Sequence[Column] = ()
    """Top-level fields, from a sheet `settings`, from rows above the header or from `--set`."""
    example: Mapping[str, Any] | None = None
    """A small instance in its JSON form, for `taktik template`."""
    examples: Mapping[str, Example] = MappingProxyType({})
    """Further ones by their names, for `taktik template --example`."""

    def read(self, sheets: Mapping[str, Sequence[Row]], settings: Mapping[str, Any]) -> dict[str, Any]:
        """The instance in its JSON form; the settings are added where it does not set them.

        Put the cells' values in as they are: that is how a fault in one is traced to its cell.
        """
        raise NotImplementedError

    def write(self, instance: Any) -> Written | None:
        """The instance as tables that `read` turns back into it, or None to leave it to the next layout."""
        return None
