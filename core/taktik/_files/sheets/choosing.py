"""Which problem and layout a set of sheets holds."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from taktik._errors import Fault, InputError
from taktik._files.sheets.headers import Match, Matching, best_match, normalised, spellings
from taktik._interfaces.problem import Problem
from taktik._reading import Answer
from taktik._tables.book import Book
from taktik._tables.cells import text_of
from taktik._tables.grid import Grid, is_blank, opening_rows
from taktik._tables.hints import IGNORE, Hints
from taktik._tables.numbers import looks_numeric
from taktik._tables.settings import key_of
from taktik._tables.words import ASIDE
from taktik.sheets import OpenLayout
from taktik.tables import Layout, Sheet
from taktik.wording import listed, unknown

Problems = Sequence[Problem[Any, Any]]


class Candidate(NamedTuple):
    problem: Problem[Any, Any]
    layout: Layout
    matches: list[list[Match]]
    """For each of the layout's sheets, the grids that fit it, the best first. An open layout has none."""

    @property
    def score(self) -> int:
        return sum(found[0].score if found else -1 for found in self.matches)

    @property
    def is_complete(self) -> bool:
        return all(found and not found[0].missing for found in self.matches)

    @property
    def columns(self) -> int:
        return sum(len(found[0].columns) for found in self.matches if found)


def open_layouts(problems: Problems) -> list[tuple[Problem[Any, Any], OpenLayout]]:
    return [(problem, layout) for problem in problems for layout in problem.layouts() if isinstance(layout, OpenLayout)]


def candidates(grids: Sequence[Grid], problems: Problems, hints: Hints, by_words: bool = False) -> list[Candidate]:
    """The declared layouts of which anything fits, the best first."""
    found, told = [], {role for role, _ in hints.columns} - {IGNORE}
    for problem in problems:
        layouts = [layout for layout in problem.layouts() if not isinstance(layout, OpenLayout)]
        columns = {layout: [column for sheet in layout.sheets for column in sheet.columns] for layout in layouts}
        required = {name for own in columns.values() for c in own if c.required for name in spellings(c)}
        for layout, own in columns.items():
            if told <= {column.name for column in own} or len(problems) == 1:
                reserved = required - {name for column in own for name in spellings(column)}
                matches = [matches_of(sheet, grids, Matching(hints, by_words, reserved)) for sheet in layout.sheets]
                found += [Candidate(problem, layout, matches)] * any(matches)
    return sorted(found, key=lambda candidate: (-candidate.score, not candidate.is_complete))


def matches_of(sheet: Sheet, grids: Sequence[Grid], matching: Matching) -> list[Match]:
    found = [match for grid in grids if (match := best_match(grid, sheet, matching))]

    def rank(match: Match) -> tuple[bool, bool, bool, int]:
        return bool(match.missing), match.grid.name != matching.hints.sheet, not is_named(match), -match.score

    return sorted(found, key=rank)


def is_named(match: Match) -> bool:
    return normalised(match.grid.name) == normalised(match.sheet.name)


def choose(book: Book, problems: Problems) -> Candidate:
    """A table that spells out a layout and has its settings is of that problem. Else the most known columns decide."""
    grids = [grid for grid in book.visible if grid.name == book.hints.sheet] or book.visible
    opens = [(_known_columns(book, grids, layout), problem, layout) for problem, layout in open_layouts(problems)]
    named = [one for one in opens if book.hints.layout in one[2].names]
    claim, problem, layout = max(named or opens, key=lambda one: one[0], default=(-1, None, None))
    default = problem and layout and Candidate(problem, layout, [])
    if default and (named or len(problems) == 1):
        return default
    if book.hints.layout:
        raise InputError(unknown("layout", book.hints.layout, [name for *_, one in opens for name in one.names]))
    closed = [one for one in problems if all(one is not other for _, other, _ in opens)]
    spelt = candidates(grids, problems, book.hints)
    found = candidates(grids, closed, book.hints, by_words=True)
    if spelt and spelt[0].is_complete and spelt[0].problem in closed:
        best = next(one for one in found if one.problem is spelt[0].problem)
        if best.columns >= claim or _has_settings(book, best):
            if default and best.columns < claim and _has_settings(book, best):
                name = default.problem.name
                book.warn(f"{name} knows more of these columns; --set problem={name} reads them as that problem")
            return _unrivalled(book, best, [one for one in spelt if one.problem in closed])
    for best in found:
        if best.columns > claim and (best.is_complete or best.score >= -1):
            return _unrivalled(book, best, found)
    if default and (claim > 1 or book.hints.columns or any(map(_has_numbers_under_words, grids))):
        return default
    raise InputError(_nothing_fits(problems, book))


def _known_columns(book: Book, grids: Sequence[Grid], layout: OpenLayout) -> int:
    headers = book.headers(layout.vocabulary, layout.settings)
    told = {role for role, _ in book.hints.columns} - {IGNORE}
    known = sum(len(headers[grid][1] - {ASIDE, IGNORE}) for grid in grids if grid in headers)
    return known if told <= set(layout.roles) else 0


def _has_settings(book: Book, candidate: Candidate) -> bool:
    settings = candidate.layout.settings
    pairs = book.pairs([(found[0].grid, found[0].row) for found in candidate.matches], settings)
    stated = {*map(key_of, book.given), *(pair.key for pair in pairs)}
    return all(stated.intersection(map(key_of, spellings(column))) for column in settings if column.required)


def _unrivalled(book: Book, best: Candidate, others: Sequence[Candidate]) -> Candidate:
    scores = {one.problem.name: one.score for one in reversed(others) if one.is_complete}
    rivals = sorted(name for name, score in scores.items() if score == scores.get(best.problem.name))
    if len(rivals) > 1:
        answers = [Answer(f"it is {name}", (("--set", f"problem={name}"),)) for name in rivals]
        book.ask(f"the columns fit each of the problems {listed(rivals)}. Which is it?", *answers)
        book.stop()
    # With --sheet, the problem was chosen on that sheet alone.
    again = candidates(book.visible, [best.problem], book.hints, by_words=True) if book.hints.sheet else []
    return next((one for one in again if type(one.layout) is type(best.layout)), best)


def _has_numbers_under_words(grid: Grid) -> bool:
    rows = [[cell for cell in row if not is_blank(cell)] for _, row in opening_rows(grid)]
    numbers = [any(map(looks_numeric, row)) for row in rows if len(row) > 1]
    has_corner = bool(rows) and is_blank(opening_rows(grid)[0][1][0])
    return any(numbers[1:]) and (not all(numbers) or has_corner)


def headers_of(grid: Grid, row: int) -> list[str]:
    return [text_of(cell, grid.separator is not None) for cell in grid.rows[row] if not is_blank(cell)]


def missing_columns(match: Match, what: str) -> Fault:
    headers = headers_of(match.grid, match.row)
    near = [hint for header in headers if "did you mean" in (hint := unknown("column", header, match.missing))]
    cause = f"the column {listed(match.missing)} is missing from {what}, whose columns are {listed(headers, 30)}"
    return Fault("; ".join([cause, *near[:1]]), place=match.grid.place(match.row))


def found_in(grids: Sequence[Grid]) -> list[str]:
    """For each sheet, the row that is most like a header."""
    lines = []
    for grid in grids:
        if rows := [headers_of(grid, number) for number, _ in opening_rows(grid)]:
            where = f"the sheet '{grid.name}'" if grid.name else "the file"
            widest = max(rows, key=len)
            lines.append(f"{where} has {listed(widest, 20)}")
    return lines


def _nothing_fits(problems: Problems, book: Book) -> str:
    lines = ["the layout is not recognised: it is not JSON or a known text format, and no row is a header such as"]
    for problem in problems:
        for layout in (layout for layout in problem.layouts() if not isinstance(layout, OpenLayout)):
            tables = [
                ", ".join([c.name for c in sheet.columns if c.required] + ["..."] * bool(sheet.others))
                for sheet in layout.sheets
            ]
            lines.append(f"  {problem.name}: {' and '.join(tables)}")
    lines += [f"Instead, {found}." for found in found_in(book.visible)]
    lines += [f"The sheet '{grid.name}' is hidden; --sheet reads it." for grid in book.grids if grid.hidden]
    return "\n".join([*lines, "--column ROLE=HEADER says what a column holds."])
