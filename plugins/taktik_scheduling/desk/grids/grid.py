"""A part of the shop as rows of text, and the edits that a changed row stands for."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any, ClassVar, NamedTuple

from taktik_scheduling.desk.draft import Draft
from taktik_scheduling.desk.grids.cells import Kind
from taktik_scheduling.desk.state import Record


class Column(NamedTuple):
    field: str
    title: str
    kind: Kind
    help: str = ""
    names_from: str = ""
    """The lists of the shop whose names it holds."""
    is_fixed: bool = False
    """Whether it is only shown."""


class Grid:
    """By default, of records with a name, which is also their key."""

    title: ClassVar[str]
    noun: ClassVar[str]
    """In the kinds of its edits."""
    columns: ClassVar[Sequence[Column]]

    def __init__(self, draft: Draft) -> None:
        self.draft = draft

    def records(self) -> Iterable[Record]:
        return self.draft.rows(f"{self.noun}s")

    def key(self, record: Record) -> Any:
        return record["name"]

    def added(self, fields: Record) -> list[Record]:
        name = fields.pop("name", None) or ""
        return [{"kind": f"add_{self.noun}", self.noun: name, **fields}]

    def changed(self, key: Any, fields: Record) -> list[Record]:
        return [{"kind": f"set_{self.noun}", self.noun: key, **fields}]

    def removed(self, key: Any) -> list[Record]:
        return [{"kind": f"remove_{self.noun}", self.noun: key}]

    def column_of(self, field: object) -> str | None:
        """The one to blame for a fault in this field of an edit."""
        own = [column.field for column in self.columns]
        return str(field) if field in own else "name" if field == self.noun and "name" in own else None

    def names_for(self, column: Column) -> Collection[str]:
        rows = (row for table in column.names_from.split() for row in self.draft.rows(table))
        return {row if isinstance(row, str) else row["name"] for row in rows}


class RowGrid(Grid):
    """Of rows without a name, each of which is its own key."""

    def key(self, record: Record) -> Any:
        return record

    def added(self, fields: Record) -> list[Record]:
        return [{"kind": f"add_{self.noun}", **fields}]
