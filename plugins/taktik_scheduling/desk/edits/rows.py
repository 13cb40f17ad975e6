"""Edits of shifts, breaks, overtime and deliveries. Such a row has no name, so an edit names it by all that it says."""

from typing import Any, ClassVar

import taktik
from taktik.wording import figure, quoted
from taktik_scheduling.desk.draft import Draft, refusal
from taktik_scheduling.desk.edits.fields import Done, RecordEdit, differences, valid
from taktik_scheduling.desk.state import Record
from taktik_scheduling.model.phrases import names_of
from taktik_scheduling.model.records import Break, Overtime, Receipt, Shift


class RowEdit(RecordEdit):
    """`add_break` has the row's fields, `remove_break` has the row under `break`, and `set_break` has both."""

    noun: ClassVar[str]
    table: ClassVar[str]
    model: ClassVar[type[taktik.Model]]

    def apply(self, draft: Draft) -> Done:
        action, fields, rows = self.kind.partition("_")[0], self.fields, self._rows(draft)
        if action == "add":
            self._put(draft, row := valid(self.model, fields), len(rows))
            return Done(f"Add {self._text(draft, row)}")
        if (old := fields.pop(self.noun, None)) not in rows:
            raise refusal(f"the shop has no such {self.noun}; give it as the instance has it", self.noun)
        if action == "remove":
            self._put(draft, None, rows.index(old))
            return Done(f"Remove {self._text(draft, old)}")
        self._put(draft, row := valid(self.model, old, **fields), rows.index(old))
        return Done(f"Change {self._text(draft, old)}: {differences(old, row)}")

    def _rows(self, draft: Draft) -> list[Any]:
        return draft.rows(self.table)

    def _put(self, draft: Draft, row: Record | None, at: int) -> None:
        if row is None:
            draft.replace(self.table, [*self._rows(draft)[:at], *self._rows(draft)[at + 1 :]])
        else:
            draft.put(self.table, row, at)

    def _text(self, draft: Draft, row: Record) -> str:
        whose = names_of(row["for"]) if row.get("for") else "all"
        since, until = (row[end] if self.noun == "shift" else draft.text(row[end]) for end in ("from", "to"))
        return f"the {self.noun} of {whose} from {since} to {until}"


class ShiftEdit(RowEdit):
    noun, table, model = "shift", "shifts", Shift


class BreakEdit(RowEdit):
    noun, table, model = "break", "breaks", Break


class OvertimeEdit(RowEdit):
    noun, table, model = "overtime", "overtime", Overtime


class ReceiptEdit(RowEdit):
    noun, table, model = "receipt", "materials", Receipt

    material: str

    def _rows(self, draft: Draft) -> list[Any]:
        return list(draft.get("materials", self.material).get("receipts", ()))

    def _put(self, draft: Draft, row: Record | None, at: int) -> None:
        rows = self._rows(draft)
        rows[at : at + 1] = [row] if row else []
        draft.put("materials", draft.get("materials", self.material) | {"receipts": rows})

    def _text(self, draft: Draft, row: Record) -> str:
        return f"the delivery of {figure(row['amount'])} of {quoted(self.material)} at {draft.text(row['at'])}"
