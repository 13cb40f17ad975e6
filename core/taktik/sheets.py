"""For a problem whose users bring tables of many shapes: headers by their words, roles, joins, units and questions."""

from collections.abc import Collection, Sequence
from typing import Any

from taktik._errors import Fault
from taktik._reading import Answer
from taktik._tables.book import INDEX, TABLE, Book, Record
from taktik._tables.escaping import NO_NAMES, joined, split_names
from taktik._tables.keys import Keys, are_twins, groups_of
from taktik._tables.numbers import CellError, rough_number
from taktik._tables.table import Field, Table
from taktik._tables.typed_dates import WEEKDAY_NAMED, seconds_of_day
from taktik._tables.values import Spans
from taktik._tables.words import ASIDE, Vocabulary, folded
from taktik.tables import Layout

__all__ = [
    "ASIDE",
    "INDEX",
    "NO_NAMES",
    "TABLE",
    "WEEKDAY_NAMED",
    "Answer",
    "Book",
    "CellError",
    "Field",
    "Keys",
    "OpenLayout",
    "Record",
    "Spans",
    "Table",
    "Vocabulary",
    "are_twins",
    "folded",
    "groups_of",
    "joined",
    "rough_number",
    "seconds_of_day",
    "split_names",
]


class OpenLayout(Layout):
    """A layout that finds its own tables. If a problem has one, it reads all of that problem's tables.

    Its `sheets` are those that `write` fills.
    """

    vocabulary: Vocabulary
    roles: Collection[str]
    """What `--column` may name."""
    names: Sequence[str] = ()
    """What `--layout` may name."""

    def interpret(self, book: Book) -> dict[str, Any]:
        """The instance in its JSON form, with the settings. Give each table and column that is read its role."""
        raise NotImplementedError

    def place_of(self, fault: Fault) -> str | None:
        """Where the tables hold the value at the fault's path in what `interpret` returned."""
        return None
