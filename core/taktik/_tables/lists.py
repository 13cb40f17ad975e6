"""Finds the cells that hold a list of numbers, such as `3; 5` or `18*32`.

A comma may part a list, but `3,5` and `1,250` are numbers too. The rest of the tables says which is meant.
"""

import re
from collections.abc import Sequence

from taktik._reading import Answer
from taktik._tables.hints import Hints
from taktik._tables.notes import Notes
from taktik._tables.numbers import MARKS, CellError, in_ascii, is_number, looks_numeric, readings_of
from taktik._tables.runs import Runs
from taktik._tables.table import Field, Table
from taktik._tables.units import parts_with_units
from taktik.fields import MOST_RECORDS
from taktik.wording import quoted

_RUN = re.compile(r"(?:0{0,30}([1-9][0-9]{0,30})\s*\*)?([^*]+)")
_ANSWERS = Answer("it is a list", (("--decimal", "point"),)), Answer("it is one number", (("--decimal", "comma"),))


def is_list(cell: object) -> bool:
    """Whether it reads as a list of numbers, and as nothing else."""
    return isinstance(cell, str) and not _is_one_number(cell) and _runs(cell) is not None


def take_lists(tables: Sequence[Table], hints: Hints, notes: Notes) -> None:
    """Turn the lists into `Runs`, in the columns that allow them."""
    fields = [(table, field) for table in tables for field in table.fields if field.role and field.role.may_be_list]
    columns = [_Column(table, field, MARKS.get(hints.decimal or ""), notes) for table, field in fields]
    witness = next((cell for column in columns for cell in column.with_commas), None)
    lengths = {sum(runs.counts) for column in columns for runs in column.lists.values()}
    entries = 0
    for column in columns:
        column.settle(witness, lengths)
        entries = column.replace_cells(entries)


class _Column:
    def __init__(self, table: Table, field: Field, mark: str | None, notes: Notes) -> None:
        self._table, self._field, self._mark, self._notes = table, field, mark, notes
        self._is_count = field.role is not None and field.role.kind == "count"
        self.lists: dict[str, Runs] = {}
        self.with_commas: list[str] = []
        """The cells that show that commas part lists here."""
        self._doubtful: dict[str, Runs] = {}
        """The cells that read as one number too."""
        for cell in field.distinct:
            if isinstance(cell, str) and not cell.isdigit():
                self._sort(cell)

    def _sort(self, cell: str) -> None:
        has_decimal_comma = self._mark == "," or (self._mark is None and self._table.grid.separator == ";")
        if not _is_one_number(cell):
            if has_decimal_comma and not self._is_count and "*" in cell and (repeated := _parsed([cell])):
                self.lists[cell] = repeated  # 2*1,5
            elif runs := _runs(cell):
                self.lists[cell] = runs
                self.with_commas += [cell] * ("," in cell and ";" not in cell)
        elif runs := _number_as_list(cell):
            values = readings_of(cell).values()
            if "," in cell and self._is_count and all(value != value.to_integral_value() for value in values):
                self.lists[cell] = runs  # 3,5 is no whole number
                self.with_commas.append(cell)
            else:
                self._doubtful[cell] = runs

    def settle(self, witness: str | None, lengths: set[int]) -> None:
        """The witness is a list with commas anywhere in the tables, and `lengths` are those of all their lists."""
        said: dict[bool, str] = {}  # one warning for the lists, and one for the numbers
        header = quoted(self._field.header)
        for cell, runs in self._doubtful.items():
            is_decimal = cell.count(",") == 1 and "." not in cell
            if is_decimal and self._mark == "," and not self._is_count:
                continue
            if is_decimal and self._mark == "." and is_number(cell) and "." not in readings_of(cell):
                self.lists[cell] = runs
            elif witness and "," in cell:
                self.lists[cell] = runs
                if is_decimal and self._mark is None and self._table.grid.separator == ";" and not self._is_count:
                    question = f"{quoted(witness)} is a list. Is {quoted(cell)} a list too?"
                    self._refuse(self._field.cells.index(cell), CellError(question, *_ANSWERS))
                    return
                said.setdefault(True, f"cells such as {quoted(cell)} are read as lists, since {quoted(witness)} is one")
            elif not is_decimal or self._is_count or self._table.grid.separator == "," or 2 in lengths:
                as_list = quoted("; ".join(runs.entries))
                said.setdefault(False, f"{quoted(cell)} is read as one number; for a list, write {as_list}")
        for text in said.values():
            self._notes.warn(f"under {header}, {text}")

    def replace_cells(self, entries: int) -> int:
        """Given the entries of the lists so far, return them with this column's."""
        sizes = {cell: sum(runs.counts) for cell, runs in self.lists.items()}
        for index, cell in enumerate(self._field.cells if sizes else ()):
            before, entries = entries, entries + sizes.get(cell, 0)
            if before <= MOST_RECORDS < entries:
                self._refuse(
                    index, f"with {quoted(cell)}, the lists have more than the limit of {MOST_RECORDS:,} entries"
                )
        if sizes:
            self._field.replace([self.lists.get(cell, cell) for cell in self._field.cells])
        return entries

    def _refuse(self, index: int, cause: str | CellError) -> None:
        self._notes.fault(cause, self._table.place(index, self._field), self._table.row_numbers[index])


def _is_one_number(text: str) -> bool:
    return looks_numeric(text) and all(is_number(number) for number, _ in parts_with_units(text) or ())


def _number_as_list(cell: str) -> Runs | None:
    if "," in cell:
        return _runs(cell)
    return _parsed(cell.split()) if " " in cell.strip() and is_number(cell) else None


def _runs(cell: str) -> Runs | None:
    text = in_ascii(cell).strip()
    if is_bracketed := text.startswith("[") and text.endswith("]"):
        text = text[1:-1].strip()
    if ";" in text:
        return _parsed(text.removesuffix(";").split(";"))
    if "," in text:  # in "1,5, 2,5" the commas are of two kinds
        return _parsed(text.split(",")) if text.count(", ") in (0, text.count(",")) else None
    if "*" in text or (is_bracketed and parts_with_units(text)):
        return _parsed([text])
    return _parsed(text.split()) if is_bracketed else None


def _parsed(parts: Sequence[str]) -> Runs | None:
    found = [_RUN.fullmatch(in_ascii(part).strip()) for part in parts]
    runs = [run for run in found if run and _is_one_number(run[2].strip())]
    if len(runs) < len(parts):
        return None
    return Runs(tuple(int(run[1] or 1) for run in runs), tuple(run[2].strip() for run in runs))
