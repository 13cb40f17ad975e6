"""Scheduling in the spreadsheets that planners have.

`kinds` and `columns` find what each table and column is, `doubts` asks about the rest, and `reading` joins them.
"""

from typing import Any

from taktik import Fault
from taktik.sheets import Book, OpenLayout
from taktik.tables import Written
from taktik_scheduling.model import Scheduling
from taktik_scheduling.tables.example import EXAMPLE
from taktik_scheduling.tables.matrix import LAYOUTS
from taktik_scheduling.tables.reading import read_shop
from taktik_scheduling.tables.roles import ROLES
from taktik_scheduling.tables.vocabulary import VOCABULARY
from taktik_scheduling.tables.writing import SETTINGS, SHEETS, tables_of

_ROLE_OF_FIELD = {"links": "after", "durations": "duration"}


class ShopTables(OpenLayout):
    sheets = SHEETS
    settings = SETTINGS
    example = EXAMPLE
    vocabulary = VOCABULARY
    roles = tuple(ROLES)
    names = LAYOUTS

    def interpret(self, book: Book) -> dict[str, Any]:
        self._book = book
        data, self._origins = read_shop(book)
        return data

    def place_of(self, fault: Fault) -> str | None:
        name, index, field, *_ = *fault.path, None, None, None
        rows = self._origins.get("progress" if field in ("actual", "pinned", "planned") else str(name), [])
        if not isinstance(index, int) or index >= len(rows):
            return None
        return self._book.place(rows[index], _ROLE_OF_FIELD.get(str(field), str(field)))

    def write(self, instance: Scheduling) -> Written:
        return tables_of(instance)
