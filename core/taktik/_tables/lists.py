"""Finds the cells that hold a list of numbers, such as `3; 5` or `18*32`.

A comma may part a list, but `3,5` and `1,250` are numbers too. The rest of the tables says which is meant.
"""

import re
from collections.abc import Sequence
from itertools import filterfalse

from taktik._reading import Answer
from taktik._tables.hints import Hints
from taktik._tables.notes import Notes
from taktik._tables.numbers import MARKS, CellError, in_ascii, is_number, looks_numeric, readings_of
from taktik._tables.runs import Runs
from taktik._tables.table import Field, Table
from taktik.fields import MOST_RECORDS
from taktik.wording import quoted

_RUN = re.compile(r"(?:0{0,30}([1-9][0-9]{0,30})\s*\*)?\s*([^*]+)")


def is_list(cell: object) -> bool:
    """Whether it reads as a list of numbers, and as nothing else."""
    return isinstance(cell, str) and not looks_numeric(cell) and _runs(cell) is not None


def take_lists(tables: Sequence[Table], hints: Hints, notes: Notes) -> None:
    """Turn the lists into `Runs`, in the columns that allow them."""
    columns = [(table, field) for table in tables for field in table.fields if field.role and field.role.may_be_list]
    sure = {cell: None for _, field in columns for cell in field.distinct if _is_sure(cell, field)}
    witness = next((cell for cell in sure if "," in cell and ";" not in cell), None)
    entries = 0
    for table, field in columns:
        own = [cell for cell in field.distinct if cell in sure and _is_sure(cell, field)]
        either = [cell for cell in field.distinct if isinstance(cell, str) and "," in cell and _runs(cell)]
        if either := list(filterfalse(set(own).__contains__, either)):
            own += either * _commas_part(table, field, either[0], witness, hints, notes)
        lists = {cell: runs for cell in own if (runs := _runs(cell))}
        for index, cell in enumerate(field.cells if lists else ()):
            before, entries = entries, entries + (sum(lists[cell].counts) if cell in lists else 0)
            if before <= MOST_RECORDS < entries:
                cause = f"with {quoted(cell)}, the lists have more than the limit of {MOST_RECORDS:,} entries"
                notes.fault(cause, table.place(index, field), table.row_numbers[index])
        if lists:
            field.replace([lists.get(cell, cell) for cell in field.cells])


def _is_sure(cell: object, field: Field) -> bool:
    if not isinstance(cell, str) or cell.isdigit():
        return False
    if _is_count(field) and "," in cell and is_number(cell):  # 3,5 is no whole number
        return all(value != value.to_integral_value() for value in readings_of(cell).values()) and bool(_runs(cell))
    return is_list(cell)


def _is_count(field: Field) -> bool:
    return field.role is not None and field.role.kind == "count"


def _commas_part(table: Table, field: Field, cell: str, witness: str | None, hints: Hints, notes: Notes) -> bool:
    """Whether a cell such as 3,1 is a list. The witness is a list with commas elsewhere in the tables."""
    mark, separator, column = MARKS.get(hints.decimal or ""), table.grid.separator, quoted(field.header)
    if mark == "," and not (witness and _is_count(field)):
        return False
    if mark == "." and "." not in readings_of(cell) and is_number(cell):
        return True
    if witness is None:
        if _is_count(field) or separator == ",":
            as_list = quoted(cell.replace(",", "; "))
            if is_number(cell) and "." not in readings_of(cell):  # one such as 1,250 has a warning of its own
                notes.warn(f"under {column}, {quoted(cell)} is read as one number; for a list, write {as_list}")
        return False
    if separator == ";" and mark is None and not _is_count(field):
        answers = (
            Answer("it is a list", (("--decimal", "point"),)),
            Answer("it is one number", (("--decimal", "comma"),)),
        )
        index = field.cells.index(cell)
        question = CellError(f"{quoted(witness)} is a list. Is {quoted(cell)} a list too?", *answers)
        notes.fault(question, table.place(index, field), table.row_numbers[index])
    else:
        notes.warn(f"under {column}, cells such as {quoted(cell)} are read as lists, since {quoted(witness)} is one")
    return True


def _runs(cell: str) -> Runs | None:
    text = in_ascii(cell).strip()
    if is_bracketed := text.startswith("[") and text.endswith("]"):
        text = text[1:-1].strip()
    separator = next((sign for sign in ";," if sign in text), None)
    if separator is None and not is_bracketed and "*" not in text:
        return None
    parts = text.split(separator) if separator or not (looks_numeric(text) or "*" in text) else [text]
    found = [_RUN.fullmatch(part.strip()) for part in parts]
    runs = [run for run in found if run and looks_numeric(run[2])]
    if len(runs) < len(parts):
        return None
    return Runs(tuple(int(run[1] or 1) for run in runs), tuple(run[2] for run in runs))
