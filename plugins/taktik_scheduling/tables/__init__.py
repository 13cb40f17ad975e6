"""Scheduling in the spreadsheets that planners have.

`suggesting` finds what each table and column is, and `building` makes the shop of them. `roles` declares what they
can be, and `words` holds what people call them.
"""

from typing import Any

from taktik import Fault, Reading
from taktik.sheets import Book, OpenLayout
from taktik.tables import Written
from taktik.views import Table
from taktik_scheduling.model import Schedule, Scheduling
from taktik_scheduling.tables.building.columns import complete_columns
from taktik_scheduling.tables.building.rows import choose_rows
from taktik_scheduling.tables.building.shop import build_shop
from taktik_scheduling.tables.example import EXAMPLE
from taktik_scheduling.tables.own_rows import rows_with_plan
from taktik_scheduling.tables.plants import PLANTS
from taktik_scheduling.tables.roles import KINDS, ROLES
from taktik_scheduling.tables.shape import LAYOUTS
from taktik_scheduling.tables.sheets import SETTINGS, SHEETS
from taktik_scheduling.tables.suggesting.doubts import Doubts
from taktik_scheduling.tables.suggesting.questions import ask_about
from taktik_scheduling.tables.suggesting.resolver import suggest
from taktik_scheduling.tables.totals import totals_of
from taktik_scheduling.tables.vocabulary import VOCABULARY
from taktik_scheduling.tables.writing import tables_of

_ROLE_OF_FIELD = {"links": "after", "durations": "duration", "dates": "date", "members": "skills"}


class ShopTables(OpenLayout):
    sheets = SHEETS
    settings = SETTINGS
    example = EXAMPLE
    examples = PLANTS
    vocabulary = VOCABULARY
    roles = tuple(dict.fromkeys([*ROLES, *KINDS]))
    names = LAYOUTS

    def interpret(self, book: Book) -> dict[str, Any]:
        suggestion = suggest(book)
        complete_columns(suggestion.shape)
        gone = choose_rows(suggestion.shape)
        Doubts(suggestion).state()
        ask_about(suggestion)
        self._shape, self._built = suggestion.shape, build_shop(suggestion.shape, gone)
        return self._built.data

    def rows_with_plan(self, instance: Scheduling, solution: Schedule) -> tuple[Table, str | None]:
        return rows_with_plan(self._shape, self._built, instance, solution), self._shape.tasks.grid.separator

    def place_of(self, fault: Fault) -> str | None:
        name, index, field, *_ = *fault.path, None, None, None
        rows = self._built.origins().get("progress" if field in ("actual", "pinned", "planned") else str(name), [])
        if not isinstance(index, int) or index >= len(rows) or (row := rows[index]) is None:
            return None
        field = "batch_capacity" if name == "batching" and field == "capacity" else field
        return self._shape.book.place(row, _ROLE_OF_FIELD.get(str(field), str(field)))

    def totals(self, instance: Scheduling, reading: Reading) -> dict[str, Any]:
        return totals_of(instance, reading)

    def write(self, instance: Scheduling) -> Written:
        return tables_of(instance)
