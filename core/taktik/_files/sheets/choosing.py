"""Recognises the problem and its layout from the columns."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from taktik._errors import Fault, InputError
from taktik._files.sheets.grid import Grid
from taktik._files.sheets.headers import Match, best_match, normalised, spellings
from taktik._files.sheets.settings import is_settings
from taktik._interfaces.problem import Problem
from taktik.tables import Layout, Sheet
from taktik.wording import listed, quoted, unknown


class Candidate(NamedTuple):
    problem: Problem[Any, Any]
    layout: Layout
    matches: list[list[Match]]
    """For each of the layout's sheets, the grids that fit it, the best first."""

    @property
    def score(self) -> int:
        return sum(found[0].score if found else -1 for found in self.matches)

    @property
    def is_complete(self) -> bool:
        return all(found and not found[0].missing for found in self.matches)


def candidates(grids: Sequence[Grid], problems: Sequence[Problem[Any, Any]]) -> list[Candidate]:
    """The layouts of which anything fits, the best first."""
    found = []
    for problem in problems:
        layouts = problem.layouts()
        required = [
            column for layout in layouts for sheet in layout.sheets for column in sheet.columns if column.required
        ]
        for layout in layouts:
            own = {name for sheet in layout.sheets for column in sheet.columns for name in spellings(column)}
            reserved = {name for column in required for name in spellings(column)} - own
            matches = [matches_of(sheet, grids, reserved) for sheet in layout.sheets]
            if any(matches):
                found.append(Candidate(problem, layout, matches))
    return sorted(found, key=lambda candidate: (-candidate.score, not candidate.is_complete))


def matches_of(sheet: Sheet, grids: Sequence[Grid], reserved: set[str]) -> list[Match]:
    found = [match for grid in grids if not is_settings(grid) and (match := best_match(grid, sheet, reserved))]
    return sorted(found, key=lambda match: (bool(match.missing), not _is_named(match), match.grid.hidden, -match.score))


def choose(grids: Sequence[Grid], problems: Sequence[Problem[Any, Any]]) -> tuple[Candidate, list[Match]]:
    found = candidates(grids, problems)
    if not found or (not found[0].is_complete and found[0].score < -1):
        raise InputError(_nothing_fits(problems))
    best = found[0]
    rivals = {c.problem.name for c in found if c.is_complete and best.is_complete and c.score == best.score}
    if len(rivals) > 1:
        raise InputError(
            f"the columns fit each of the problems {listed(sorted(rivals))}; choose with --set problem=NAME"
        )
    return best, [_only(best, sheet, matches) for sheet, matches in zip(best.layout.sheets, best.matches, strict=True)]


def _only(candidate: Candidate, sheet: Sheet, matches: list[Match]) -> Match:
    name = candidate.problem.name
    if not matches:
        sheets = listed(each.name for each in candidate.layout.sheets)
        raise InputError(
            f"{name} needs the tables {sheets}, as sheets or as CSV files in a folder; {quoted(sheet.name)} is missing"
        )
    best = matches[0]
    if best.missing:
        raise InputError(missing_columns(best, f"a table for {name} (--set problem=NAME chooses another kind)"))
    rivals = [match.grid.name for match in matches if not match.missing and match.grid.hidden == best.grid.hidden]
    if len(rivals) > 1 and not _is_named(best):
        raise InputError(f"each of the sheets {listed(rivals)} could be the table; choose one with --sheet")
    return best


def missing_columns(match: Match, what: str) -> Fault:
    headers = [
        str(cell)
        for at, cell in enumerate(match.grid.rows[match.row])
        if at not in match.columns.values() and cell != ""
    ]
    near = [hint for header in headers if "did you mean" in (hint := unknown("column", header, match.missing))]
    cause = f"the column {listed(match.missing)} is missing from {what}"
    return Fault("; ".join([cause, *near[:1]]), place=match.grid.place(match.row))


def _is_named(match: Match) -> bool:
    return normalised(match.grid.name) == normalised(match.sheet.name)


def _nothing_fits(problems: Sequence[Problem[Any, Any]]) -> str:
    lines = ["the layout is not recognised: it is not JSON or a known text format, and no row is a header such as"]
    for problem in problems:
        for layout in problem.layouts():
            tables = [
                ", ".join([c.name for c in sheet.columns if c.required] + ["..."] * bool(sheet.others))
                for sheet in layout.sheets
            ]
            lines.append(f"  {problem.name}: {' and '.join(tables)}")
    return "\n".join(lines)
