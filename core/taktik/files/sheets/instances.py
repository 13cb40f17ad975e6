"""Reads an instance from tables."""

import math
from collections.abc import Mapping
from typing import Any

from taktik.errors import InputError
from taktik.files.hints import Hints
from taktik.files.sheets.body import Body, Tag
from taktik.files.sheets.choosing import candidates, choose
from taktik.files.sheets.escaping import split_names
from taktik.files.sheets.grid import Grid
from taktik.files.sheets.settings import TIME_UNIT, read_settings
from taktik.files.sheets.sources import Content, grids_of
from taktik.files.sheets.tracing import tagged, traced
from taktik.model import Instance
from taktik.registry import registry


def read_tables(content: Content, fields: Mapping[str, Any], hints: Hints) -> Instance:
    named = fields.get("problem")
    problems = registry().problems() if named is None else [registry().problem(str(named))]

    def fit(grid: Grid) -> float:
        return max((candidate.score for candidate in candidates([grid], problems)), default=-math.inf)

    grids = grids_of(content, hints, fit)
    (problem, layout, _), matches = choose(grids, problems)
    stored = read_settings(grids, matches, layout.settings, hints)
    if named is None and "problem" in stored and stored["problem"].value != problem.name:
        return read_tables(content, {**fields, "problem": stored["problem"].value}, hints)
    if TIME_UNIT in stored:
        hints = hints._replace(time_unit=hints.time_unit or stored[TIME_UNIT].value)
        del stored[TIME_UNIT]
    lists = [column.name for column in layout.settings if column.kind == "names"]
    given = {k: split_names(v, ()) if k in lists and isinstance(v, str) else v for k, v in fields.items()}
    bodies = {match.sheet.name: Body(match, hints) for match in matches}
    for column in layout.settings:
        if column.required and column.name not in stored and column.name not in given:
            raise InputError(
                f"a table for {problem.name} needs '{column.name}': give --set {column.name}=N, or a sheet 'settings'"
            )

    def json_form(tag: Tag | None) -> dict[str, Any]:
        settings = {name: tag(value, place, place) if tag else value for name, (value, place) in stored.items()} | given
        return {**settings, **layout.read({name: body.rows(tag) for name, body in bodies.items()}, settings), **given}

    data = json_form(None)
    try:
        instance: Instance = problem.instance_model.parse(data)
    except InputError as error:
        data = json_form(tagged)
        raise InputError(traced(fault, data) for fault in error.faults) from None
    return instance
