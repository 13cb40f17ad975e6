"""Reads an instance from tables."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from taktik._errors import InputError
from taktik._files.content import Content
from taktik._files.hints import Hints
from taktik._files.sheets.body import Body, Tag
from taktik._files.sheets.choosing import candidates, choose
from taktik._files.sheets.escaping import split_names
from taktik._files.sheets.grid import Grid
from taktik._files.sheets.headers import Match
from taktik._files.sheets.settings import TIME_UNIT, Setting, read_settings
from taktik._files.sheets.sources import grids_of
from taktik._files.sheets.tracing import tagged, traced
from taktik._interfaces.model import Instance
from taktik._interfaces.problem import Problem
from taktik.tables import Layout


class Found(NamedTuple):
    """The layout that fits best, with where its sheets stand and the settings around them."""

    problem: Problem[Any, Any]
    layout: Layout
    matches: list[Match]
    settings: dict[str, Setting]


def find_tables(content: Content, problems: list[Problem[Any, Any]], hints: Hints) -> Found:
    def fit(grid: Grid) -> float:
        return max((candidate.score for candidate in candidates([grid], problems)), default=-math.inf)

    grids = grids_of(content, hints, fit)
    (problem, layout, _), matches = choose(grids, problems)
    return Found(problem, layout, matches, read_settings(grids, matches, layout.settings, hints))


def instance_of(found: Found, fields: Mapping[str, Any], hints: Hints) -> Instance:
    problem, layout, matches, stored = found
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
