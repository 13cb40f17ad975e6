"""Reads a solution back from a result's tables, which a planner may have edited."""

import math
from dataclasses import replace
from typing import Any, get_args, get_origin

from taktik._errors import InputError
from taktik._files.content import Content
from taktik._files.sheets.body import plain_rows
from taktik._files.sheets.choosing import found_in, matches_of, missing_columns
from taktik._files.sheets.headers import Match, Matching
from taktik._files.sheets.sources import grids_of
from taktik._interfaces.model import Solution
from taktik._tables.grid import Grid
from taktik._tables.hints import Hints
from taktik._validation import record_type
from taktik.tables import Column, Sheet
from taktik.wording import listed

_EXACT = "exact "


def read_solution_tables(content: Content, model: type[Solution], hints: Hints) -> dict[str, Any]:
    sheets = [_sheet(name, field.annotation) for name, field in model.model_fields.items()]

    def fit(grid: Grid) -> float:
        return max((match.score for match in matches_of(sheets[0], [grid], Matching())), default=-math.inf)

    grids = sorted(grids_of(content, hints, fit), key=lambda grid: grid.hidden)
    main = _best(sheets[0], grids)
    solution = {sheets[0].name: _records(main, hints)}
    for sheet in sheets[1:]:
        # The main table may repeat these columns. Both copies are read, so that no edit goes unseen.
        sources = {match.grid: match for match in [_best(sheet, grids), *matches_of(sheet, [main.grid], Matching())]}
        records = [record for match in sources.values() if not match.missing for record in _records(match, hints)]
        solution[sheet.name] = list({tuple(record.items()): record for record in records}.values())
    return solution


def _sheet(name: str, annotation: Any) -> Sheet:
    record = record_type(annotation)
    if record is None:
        raise InputError(f"a table cannot hold the field '{name}' of this problem's solutions; use the JSON result")
    fields = record.model_fields.items()
    columns = [Column(field.alias or key, _kind(field.annotation), field.is_required()) for key, field in fields]
    return Sheet(
        name, [*columns, *(Column(_EXACT + one.name, "share", False) for one in columns if one.kind == "share")]
    )


def _kind(annotation: Any) -> Any:
    """A field that is a table of its own stands in a cell as a text, which its record must be able to read."""
    if annotation is bool:
        return "flag"
    return "text" if annotation in (str, str | None) or _is_table(annotation) else "share"


def _is_table(annotation: Any) -> bool:
    return get_origin(annotation) is dict or any(map(_is_table, get_args(annotation)))


def _best(sheet: Sheet, grids: list[Grid]) -> Match:
    matches = matches_of(sheet, grids, Matching())
    if not matches:
        cause = f"this is no JSON result, and no table has the columns {listed(c.name for c in sheet.columns)}"
        raise InputError("; ".join([cause, *found_in(grids)]))
    if matches[0].missing:
        raise InputError(missing_columns(matches[0], "the result's table"))
    return matches[0]


def _records(match: Match, hints: Hints) -> list[dict[str, Any]]:
    """Rows with nothing in the first column belong to another field, such as an idle machine's."""
    columns = [replace(column, may_be_empty=True) for column in match.sheet.columns]
    rows = plain_rows(match._replace(sheet=replace(match.sheet, columns=columns)), hints)
    return [_with_exact_times(row.filled(*row.cells), hints) for row in rows if row[columns[0].name] is not None]


def _with_exact_times(record: dict[str, Any], hints: Hints) -> dict[str, Any]:
    """A date is shown to the second. The number beside it counts, unless the date was edited."""
    for key in [key for key in record if key.startswith(_EXACT)]:
        number, name = record.pop(key), key.removeprefix(_EXACT)
        if (scale := hints.timescale) and name in record and scale.rounded(number) == scale.rounded(record[name]):
            record[name] = number
    return record
