"""The rows of a table whose columns a layout declares."""

from collections.abc import Callable, Iterator
from itertools import repeat
from typing import Any

from taktik._files.sheets.headers import Match, vocabulary_of
from taktik._reading import Reading
from taktik._tables.book import Book
from taktik._tables.hints import Hints
from taktik._tables.table import Field, Table
from taktik.tables import Row

Tag = Callable[[Any, str, str], Any]
"""Wraps a value with the place of its row and of its cell."""


def declare(book: Book, table: Table, match: Match) -> None:
    """Give the matched columns their roles."""
    table.role = match.sheet.name
    declared = {match.columns[c.name]: c for c in match.sheet.columns if c.name in match.columns}
    for field in table.fields:
        field.role = declared.get(field.at)
        field.sense = vocabulary_of(match.sheet.columns).sense(field.header)
        field.unit = field.unit or field.sense.unit
    is_needed = any(c.kind == "names" or (c.kind == "text" and c.may_be_empty) for c in declared.values())
    if is_needed and (keys := table[match.sheet.columns[0].name]):
        book.reader(table.grid).names = {*keys.names.values(), *(str(cell).strip() for cell in keys.distinct)}


def rows_of(book: Book, table: Table, match: Match, tag: Tag | None = None) -> list[Row]:
    prefix = table.grid.place(0).removesuffix("1")
    places = [f"{prefix}{number + 1}" for number in table.row_numbers]

    def values(field: Field) -> list[Any]:
        if tag is None:
            return book.values(field)
        column = table.place(None, field).removeprefix(table.place())
        return [tag(value, place, place + column) for value, place in zip(book.values(field), places, strict=True)]

    def records(is_declared: bool) -> Iterator[dict[str, Any]]:
        own = {f.role.name: f for f in table.fields if f.role and (f.at in match.columns.values()) == is_declared}
        if not own:
            return ({} for _ in places)
        return map(dict, map(zip, repeat(list(own)), zip(*map(values, own.values()), strict=True)))

    return list(map(Row, records(True), records(False), places))


def plain_rows(match: Match, hints: Hints) -> list[Row]:
    """Of a table that is no part of an instance. Names stay exactly as they were typed."""
    grid = match.grid
    book = Book([grid], Hints(decimal=hints.decimal, dates=hints.dates, timescale=hints.timescale), {}, Reading())
    book.open({grid: match.row}, None, (), ())
    declare(book, table := book.tables[0], match)
    book.reader(grid).as_typed = True
    book.parse()
    book.choose_unit()
    book.pass_on_warnings()
    return rows_of(book, table, match)
