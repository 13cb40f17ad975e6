"""`taktik.read`: from a file of any known layout to a validated instance."""

import contextlib
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypedDict, Unpack, cast

from taktik._api.plugins import registry
from taktik._errors import InputError, TaktikWarning
from taktik._files.content import blaming, content_of, is_json
from taktik._files.json_text import parse_json
from taktik._files.recognition import Recognised, read_as, read_likeliest
from taktik._files.results import read_plan, require_known_format, result_object, solution_in
from taktik._files.text import decode, load
from taktik._interfaces.model import Instance, doubts_of
from taktik._interfaces.problem import Problem
from taktik._interfaces.result import Result
from taktik._reading import QuestionError, Reading
from taktik._tables.hints import Columns, Hints, hints_of
from taktik.memory import collector_paused
from taktik.tables import Layout
from taktik.wording import listed, unknown

File = str | os.PathLike[str]
Source = Instance | Mapping[str, Any] | File | Sequence[File]

_TABLE_FORMATS = ("csv", "xlsx", "xls", "ods")


class Document(NamedTuple):
    """An instance with the format and text that it came from, and with the reading of its tables."""

    instance: Instance
    format: str
    text: str | None = None
    reading: Reading | None = None
    layout: Layout | None = None
    """The one that has read its tables."""


class Flags(TypedDict, total=False):
    """Further arguments of `read` and `inspect`, named like the flags. Those that repeat take a text or a list."""

    reading: File | None
    save_reading: File | None
    only: bool
    unit: Mapping[str, str] | Iterable[str] | None
    units: Mapping[str, str] | Iterable[str] | None
    """The same as `unit`."""
    where: Mapping[str, str | Iterable[str]] | Iterable[str] | None
    repeats: str | None
    empty_machine: str | None
    skip_bad_rows: bool
    strict: bool
    accept: Iterable[str] | None


def read(
    source: Source,
    format: str | None = None,
    *,
    fields: Mapping[str, Any] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    time_unit: str | None = None,
    sheet: str | None = None,
    columns: Columns | None = None,
    layout: str | None = None,
    dates: str | None = None,
    **flags: Unpack[Flags],
) -> Any:
    """Read an instance from a path, from a list of paths to tables, or from a dict in the JSON form.

    The layout is recognised from the content unless `format` names it. `fields` overrides top-level fields, as
    `--set` does. `columns` gives headers by their role, as `--column` does. The others are the flags of their names.
    """
    hints = hints_of(encoding, decimal, time_unit, sheet, columns=columns, layout=layout, dates=dates, **flags)
    return read_hinted(source, format, fields, hints)


def read_hinted(source: Source, format: str | None, fields: Mapping[str, Any] | None, hints: Hints) -> Any:
    if isinstance(source, Instance):
        return source.model_copy(update=fields) if fields else source
    if isinstance(source, Mapping):
        return _instance({**source, **(fields or {})})
    document = read_document(_paths(source), format, fields or {}, hints)
    warn_of_left_out(document)
    return document.instance


def inspect(
    source: File | Sequence[File],
    format: str | None = None,
    *,
    fields: Mapping[str, Any] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    time_unit: str | None = None,
    sheet: str | None = None,
    columns: Columns | None = None,
    layout: str | None = None,
    dates: str | None = None,
    **flags: Unpack[Flags],
) -> Reading:
    """How `read` takes these files, as far as it gets. Questions, faults and warnings are part of the answer."""
    hints = hints_of(encoding, decimal, time_unit, sheet, columns=columns, layout=layout, dates=dates, **flags)
    return reading_of(_paths(source), format, fields or {}, hints)


def reading_of(paths: Sequence[str], format: str | None, fields: Mapping[str, Any], hints: Hints) -> Reading:
    reading = Reading()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", TaktikWarning)
        try:
            reading.totals = _totals(read_document(paths, format, fields, hints, reading).instance, reading)
        except QuestionError:
            pass
        except InputError as error:
            reading.faults = [str(InputError(fault, error.source)) for fault in error.faults]
    reading.warnings = list(dict.fromkeys(str(one.message) for one in caught if one.category is TaktikWarning))
    return reading


def _totals(instance: Instance, reading: Reading) -> dict[str, Any]:
    from taktik._files.sheets.choosing import open_layouts

    totals = (layout.totals(instance, reading) for _, layout in open_layouts([registry().problem(instance.problem)]))
    return next(filter(None, totals), {f"{noun}s": count for noun, count in reading.counts.items()})


def read_document(
    paths: Sequence[str], format: str | None, fields: Mapping[str, Any], hints: Hints, reading: Reading | None = None
) -> Document:
    reading = reading or Reading()
    with blaming(paths[0] if len(paths) == 1 else ""), collector_paused():
        if hints.reading and not hints.encoding:
            from taktik._files.sheets.saved import load_reading

            hints = hints._replace(encoding=load_reading(hints.reading).encoding)
        content = content_of(paths[0], hints) if len(paths) == 1 else list(map(Path, paths))
        if format in _TABLE_FORMATS[1:] and isinstance(content, str | Path):
            raise InputError(f"this is no .{format} workbook")
        if not isinstance(content, str) and format not in (None, *_TABLE_FORMATS):
            raise InputError(f"this is a workbook, a folder or several files, not a file in the format {format}")
        document = _untabled(content, format, fields) if isinstance(content, str) and format != "csv" else None
        if document is None:
            from taktik._files.sheets.reading import read_tables

            instance, layout = read_tables(paths, content, _problems, fields, hints, reading)
            doubts_of(instance).extend(reading.doubts)
            document = Document(instance, "xlsx" if isinstance(content, bytes) else "csv", None, reading, layout)
        elif hints.columns or hints.layout:
            raise InputError(f"--column and --layout are for tables, but this file has the format {document.format}")
        elif hints.reading or hints.save_reading or hints.only or hints.units or hints.where:
            flags = "--reading, --save-reading, --only, --unit and --where"
            raise InputError(f"{flags} are for tables, but this file has the format {document.format}")
    reading.problem = document.instance.problem
    lists = {name: value for name, value in document.instance if isinstance(value, list) and value}
    reading.counts = reading.counts or {name.removesuffix("s"): len(value) for name, value in lists.items()}
    return document


def warn_of_left_out(document: Document) -> None:
    """For callers that do not show the reading."""
    sheets = document.reading.sheets if document.reading else []
    # A sheet without a row of data, or with a single column, is a page of notes.
    worth_a_word = [sheet for sheet in sheets if sheet.role or (sheet.rows and len(sheet.columns) > 2)]
    if left_out := Reading(sheets=worth_a_word).left_out():
        warnings.warn(f"left out {left_out}", TaktikWarning, stacklevel=4)
    for doubt in document.reading.doubts if document.reading else ():
        warnings.warn(str(doubt), TaktikWarning, stacklevel=4)


def _paths(source: object) -> list[str]:
    files = source if isinstance(source, list | tuple) and source else [source]
    if not all(isinstance(file, str | os.PathLike) for file in files):
        raise InputError(f"an instance must be a path, a list of paths, a dict or a model, not {type(source).__name__}")
    return [os.fspath(file) for file in cast(list[File], files)]


def _untabled(text: str, format: str | None, fields: Mapping[str, Any]) -> Document | None:
    if format == "json" or (format is None and is_json(text)):
        data = parse_json(text)
        return Document(_instance({**data, **fields} if isinstance(data, dict) else data), "json")
    if recognised := _from_text(text, format):
        layout, data = recognised
        return Document(_instance({"problem": layout.problem, **data, **fields}), layout.name, text)
    return None


def read_result(source: Mapping[str, Any] | str | os.PathLike[str]) -> Result:
    """Read a stored JSON result. Its figures are as stored: `taktik.check` verifies them."""
    if not isinstance(source, Mapping):
        with blaming(os.fspath(source)):
            return read_result(result_object(decode(load(os.fspath(source)))))
    require_known_format(source)
    return Result.parse(dict(source))


def read_solution(plan: object, instance: Instance) -> Any:
    """The solution in a result, in a solution or in a file of either. It is not checked yet."""
    if not isinstance(plan, str | os.PathLike):
        return solution_in(plan, instance.problem)
    with blaming(os.fspath(plan)):
        stored = read_plan(os.fspath(plan), registry().problem(instance.problem), instance, Hints())
        return solution_in(stored, instance.problem)


def _from_text(text: str, name: str | None) -> Recognised | None:
    """Read the text in the named format, or in the one that fits it best; None if none does."""
    plugins = registry()
    # Taktik's own formats come first, so that a third party's problem is imported only if needed.
    if name is None:
        with contextlib.suppress(InputError):
            if recognised := read_likeliest(plugins._own_formats(), text, plugins.package_of):
                return recognised
        return read_likeliest(plugins.formats(), text, plugins.package_of)
    for formats in (plugins._own_formats, plugins.formats):
        for layout in formats():
            if layout.name == name:
                return read_as(layout, text, plugins.package_of)
    raise InputError(unknown("format", name, ["json", *_TABLE_FORMATS, *(layout.name for layout in plugins.formats())]))


def _problems(name: str | None) -> Sequence[Problem[Any, Any]]:
    return registry().problems() if name is None else [registry().problem(name)]


def _instance(data: object) -> Instance:
    if not isinstance(data, dict):
        raise InputError('an instance must be a JSON object, such as {"problem": ...}')
    if not isinstance(data.get("problem"), str):
        names = listed(problem.name for problem in registry().problems())
        raise InputError(f"the key 'problem' must name the kind of the instance: {names}")
    if "solution" in data and "status" in data:
        raise InputError("this is a result, not an instance")
    instance: Instance = registry().problem(data["problem"]).instance_model.parse(data)
    return instance
