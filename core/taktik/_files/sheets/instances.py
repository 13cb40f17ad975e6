"""Reads an instance from tables."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from taktik._errors import InputError
from taktik._files.content import Content
from taktik._files.sheets.choosing import Candidate, Problems, candidates, choose, open_layouts
from taktik._files.sheets.declared import DeclaredTables
from taktik._files.sheets.sources import grids_of
from taktik._files.sheets.tracing import tagged, traced
from taktik._interfaces.model import Instance
from taktik._reading import Reading
from taktik._tables.book import Book
from taktik._tables.grid import Grid, opening_rows
from taktik._tables.hints import Hints
from taktik._tables.settings import verified
from taktik._tables.words import ASIDE
from taktik.sheets import OpenLayout

_ROWS_WITH_SETTINGS = 12


def book_of(
    content: Content | Sequence[Path], problems: Problems, fields: Mapping[str, Any], hints: Hints, reading: Reading
) -> Book:
    layouts = [layout for _, layout in open_layouts(problems)]

    def fit(grid: Grid) -> float:
        book = Book([grid], hints, {}, Reading())
        known = [
            len(own - {ASIDE}) for one in layouts for _, own in book.headers(one.vocabulary, one.settings).values()
        ]
        known += [candidate.columns for candidate in candidates([grid], problems, hints)]
        return max(known, default=-math.inf)

    hints = verified(hints)
    return Book(grids_of(content, hints, fit), hints, fields, reading)


def stated_problem(book: Book) -> str | None:
    """That of `--set`, of the sheet `settings`, or of a row above a header."""
    tops = [(grid, number + 1) for grid in book.visible for number, _ in opening_rows(grid)[:_ROWS_WITH_SETTINGS][-1:]]
    pairs = [pair for pair in book.pairs(tops, ()) if pair.key == "problem" and pair.text.islower()]
    return str(book.given["problem"]) if "problem" in book.given else next((pair.text for pair in pairs), None)


def instance_of(book: Book, problems: Problems) -> Instance:
    """The book's reading is filled in as far as it gets, also where this raises."""
    try:
        found = choose(book, problems)
        book.reading.problem = found.problem.name
        if isinstance(found.layout, OpenLayout):
            return _interpreted(book, found, found.layout)
        return _declared(book, found)
    finally:
        book.reading.sheets = book.sheets()


def _interpreted(book: Book, found: Candidate, layout: OpenLayout) -> Instance:
    headers = {grid: row for grid, (row, _) in book.headers(layout.vocabulary, layout.settings).items()}
    book.open(headers, layout.vocabulary, layout.roles, layout.settings)
    data = layout.interpret(book)
    book.stop()
    try:
        instance: Instance = found.problem.instance_model.parse(data)
    except InputError as error:
        places = [layout.place_of(f) or book.setting_places.get(str((f.path or "-")[0])) for f in error.faults]
        raise InputError(f._replace(place=at or f.place) for f, at in zip(error.faults, places, strict=True)) from None
    return instance


def _declared(book: Book, found: Candidate) -> Instance:
    tables = DeclaredTables(book, found)
    data = tables.json_form()
    try:
        instance: Instance = found.problem.instance_model.parse(data)
    except InputError as error:
        data = tables.json_form(tagged)
        raise InputError(traced(fault, data) for fault in error.faults) from None
    return instance
