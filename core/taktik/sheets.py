"""For a problem whose users bring tables of many shapes: headers by their words, roles, joins, units and questions."""

from collections.abc import Collection, Sequence
from typing import Any

from taktik import views
from taktik._errors import Fault
from taktik._reading import Answer, Reading
from taktik._tables.book import INDEX, TABLE, Book, Record
from taktik._tables.cells import flag_of
from taktik._tables.escaping import NO_NAMES, joined, split_names
from taktik._tables.keys import Keys, are_twins, groups_of
from taktik._tables.languages import words_in
from taktik._tables.numbers import CellError, rough_number
from taktik._tables.table import DATES, Field, Table
from taktik._tables.typed_dates import seconds_of_day
from taktik._tables.values import Spans, TypedCells
from taktik._tables.weekdays import WEEKDAY_NAMED, weekdays_in
from taktik._tables.words import ASIDE, Vocabulary, folded
from taktik.tables import Layout

__all__ = [
    "ASIDE",
    "DATES",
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
    "TypedCells",
    "Vocabulary",
    "are_twins",
    "flag_of",
    "folded",
    "groups_of",
    "joined",
    "rough_number",
    "seconds_of_day",
    "split_names",
    "weekdays_in",
    "words_in",
]


class OpenLayout(Layout):
    """A layout that finds its own tables. If a problem has one, it reads all of that problem's tables.

    Its `sheets` are those that `write` fills.
    """

    vocabulary: Vocabulary
    roles: Collection[str]
    """What `--column` may name. For a whole sheet, as in `--column orders=SHEET:`, it arrives as the table's `told`."""
    names: Sequence[str] = ()
    """What `--layout` may name."""

    def interpret(self, book: Book) -> dict[str, Any]:
        """The instance in its JSON form, with the settings. Give each table and column that is read its role."""
        raise NotImplementedError

    def totals(self, instance: Any, reading: Reading) -> dict[str, Any] | None:
        """Sums by which a person sees a misreading at a glance, for `taktik inspect`. By default it gives counts."""
        return None

    def rows_with_plan(self, instance: Any, solution: Any) -> tuple[views.Table, str | None]:
        """For `--rows`. The rows that `interpret` has read with the solution added, and their separator, if any."""
        raise NotImplementedError

    def place_of(self, fault: Fault) -> str | None:
        """Where the tables hold the value at the fault's path in what `interpret` returned."""
        return None
