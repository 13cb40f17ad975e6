"""Reads the tables of a layout that declares its sheets and columns."""

import re
from typing import Any

from taktik._errors import InputError
from taktik._files.sheets.body import Tag, declare, rows_of
from taktik._files.sheets.choosing import Candidate, found_in, is_named, missing_columns
from taktik._files.sheets.headers import Match, normalised, spellings
from taktik._reading import Answer
from taktik._tables.book import Book
from taktik._tables.escaping import split_names
from taktik._tables.grid import opening_rows
from taktik._tables.lists import is_list
from taktik._tables.table import Field, Table
from taktik._tables.values import NUMERIC_KINDS
from taktik.tables import Column, Sheet
from taktik.wording import listed, quoted

# Columns of numbers that people keep beside the data, where further columns are otherwise names from the instance.
_SIDE_COLUMN = re.compile(
    r"(.* )?(due|duedate|deadline|date|priority|prio|notes?|comments?|remarks?|description|termin|fällig\w*)( .*)?"
    r"|#|no|nr|number|index|row|line no|unnamed \d+|qty|quantity|amount|cost|price|weight|status|customer"
    r"|total|sum|min|max|mean|average|start|end|finish|latest (start|finish|end)|setup( time)?|slack"
)
_MOST_OFFERS = 6


class DeclaredTables:
    def __init__(self, book: Book, candidate: Candidate) -> None:
        self._book, self._layout, self._problem = book, candidate.layout, candidate.problem.name
        self._matches = [self._only(*pair) for pair in zip(self._layout.sheets, candidate.matches, strict=True)]
        roles = dict.fromkeys(column.name for sheet in self._layout.sheets for column in sheet.columns)
        book.open({match.grid: match.row for match in self._matches}, None, roles, self._layout.settings)
        self._tables = {table.grid: table for table in book.tables}
        for match in self._matches:
            declare(book, table := self._tables[match.grid], match)
            self._take_others(table, match.sheet)
            self._ask_for_missing(table, match)
            self._ask_about_left_out(table, match.sheet)
        self._ask_about_other_sheets(candidate)
        book.stop()
        for column in self._layout.settings:
            if column.required and column.name not in book.settings:
                answers = [Answer(f"if there are {count}", (("--set", f"{column.name}={count}"),)) for count in (2, 3)]
                text = f"a table for {self._problem} needs '{column.name}', from --set or from a sheet 'settings'."
                book.ask(f"{text} How many are there?", *answers)
        book.parse()
        book.choose_unit()

    def json_form(self, tag: Tag | None = None) -> dict[str, Any]:
        book, places = self._book, self._book.setting_places
        settings = {k: tag(v, places[k], places[k]) if tag and k in places else v for k, v in book.settings.items()}
        sheets = {match.sheet.name: rows_of(book, self._tables[match.grid], match, tag) for match in self._matches}
        given = {name: value for name, value in settings.items() if name in book.given}
        return {**settings, **self._layout.read(sheets, settings), **given}

    def _only(self, sheet: Sheet, matches: list[Match]) -> Match:
        if not matches:
            sheets = listed(each.name for each in self._layout.sheets)
            needed = ", ".join(column.name for column in sheet.columns if column.required)
            raise InputError(
                f"{self._problem} needs the tables {sheets}, as sheets or as files; {quoted(sheet.name)} ({needed}) is "
                f"missing, and {'; '.join(found_in(self._book.visible))}"
            )
        rivals = [match.grid.name for match in matches if not match.missing]
        if len(rivals) > 1 and not is_named(matches[0]) and self._book.hints.sheet not in rivals:
            answers = [Answer("read this one", (("--sheet", name),)) for name in rivals]
            self._book.ask(f"each of the sheets {listed(rivals)} could be the table. Which is it?", *answers)
            self._book.stop()
        return matches[0]

    def _take_others(self, table: Table, sheet: Sheet) -> None:
        """Those of the further columns whose headers are names from the instance."""
        aliases = {name for column in sheet.columns for name in spellings(column)}
        taken = {field.header.casefold() for field in table.fields if field.role}
        others: set[str] = set()
        for field in table.free:
            header = normalised(field.header)
            is_name = field.has_header and header not in aliases and not _SIDE_COLUMN.fullmatch(header)
            if field.header.casefold() in taken or field.header in others:
                self._book.fault(f"the header {quoted(field.header)} is used twice", table.place(None, field))
            elif sheet.others and is_name and (field.is_numeric or not field.filled):
                field.role = Column(field.header, sheet.others, required=False)
                others.add(field.header)

    def _ask_for_missing(self, table: Table, match: Match) -> None:
        for column in (column for column in match.sheet.columns if column.name in match.missing):
            fault = missing_columns(match, f"a table for {self._problem} (--set problem=NAME chooses another kind)")
            fitting = [field for field in table.free if _fits(field, column)][:_MOST_OFFERS]
            if not fitting:
                raise InputError(fault)
            answers = [field.answer(column.name, f"{quoted(field.header)} is the {column.name}") for field in fitting]
            self._book.ask(f"{fault.cause}. Which is the {column.name}?", *answers, place=fault.place)

    def _ask_about_left_out(self, table: Table, sheet: Sheet) -> None:
        names = self._names()
        for field in (field for field in table.free if field.filled):
            unused = [c for c in sheet.columns if not c.required and not table[c.name] and _fits(field, c)]
            like = [column for column in unused if column.name == field.sense.meaning]
            rival = table[field.sense.meaning or ""] if field.sense.is_exact and field.is_numeric else None
            if rival and rival.role and rival.role.kind in NUMERIC_KINDS and not rival.told:
                if rival.texts != field.texts and normalised(rival.header) not in spellings(rival.role):
                    name = rival.role.name
                    answers = [one.answer(name, f"it is {quoted(one.header)}") for one in (rival, field)]
                    self._book.ask(f"two columns could be the {name}. Which is it?", *answers, place=table.place())
            elif like or _refers_to(field, names, table):
                answers = [field.answer(column.name, f"it is the {column.name}") for column in like or unused]
                text = (
                    f"{self._problem} has no use for {quoted(field.header)}, but it may bear on the plan. What is it?"
                )
                self._book.ask(text, *answers, field.ignored(), place=table.place(None, field))

    def _ask_about_other_sheets(self, candidate: Candidate) -> None:
        rivals = {match.grid for matches in candidate.matches for match in matches if not match.missing}
        names = self._names()
        for grid in self._book.visible if not self._book.hints.sheet else ():
            rows = opening_rows(grid)
            if grid not in self._tables and grid not in rivals and len(rows) > 1:
                table = Table(grid, rows[0][0], None, self._book)
                if len(table.fields) > 1 and any(_refers_to(field, names, table) for field in table.fields):
                    text = f"{table.title} holds names from the other tables, but {self._problem} has no use for it."
                    self._book.ask(f"{text} May it be left out?", table.ignored())

    def _names(self) -> set[str]:
        texts = [field for field in self._book.fields if field.role and field.role.kind == "text"]
        return {name for field in texts if not field.is_numeric for name in field.names.values()}


def _fits(field: Field, column: Column) -> bool:
    has_lists = column.may_be_list and any(map(is_list, field.filled))
    return bool(field.filled) and (field.is_numeric or has_lists or column.kind not in NUMERIC_KINDS)


def _refers_to(field: Field, names: set[str], table: Table) -> bool:
    """Whether it holds these names, and is no mere copy of another column."""
    cells = [split_names(text, names) for text in list(field.names.values())[:200]]
    is_copy = any(other.role and other.texts == field.texts for other in table.fields)
    return not is_copy and 2 * sum(bool(parts) and names.issuperset(parts) for parts in cells) > len(cells)
