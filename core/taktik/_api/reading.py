"""`taktik.read`: from a file of any known layout to a validated instance."""

import contextlib
import os
from collections.abc import Mapping
from typing import Any, NamedTuple

from taktik._api.plugins import registry
from taktik._errors import InputError
from taktik._files.content import Content, blaming, content_of, is_json
from taktik._files.hints import Hints
from taktik._files.json_text import parse_json
from taktik._files.recognition import Reading, read_as, read_likeliest
from taktik._files.results import read_plan, require_known_format, result_object, solution_in
from taktik._files.text import decode, load
from taktik._interfaces.model import Instance
from taktik._interfaces.result import Result
from taktik.memory import collector_paused
from taktik.wording import listed, unknown

Source = Instance | Mapping[str, Any] | str | os.PathLike[str]

_CORE_FORMATS = ["json", "csv", "xlsx"]


class Document(NamedTuple):
    """An instance with the format and text that it came from."""

    instance: Instance
    format: str
    text: str | None = None


def read(
    source: Source,
    format: str | None = None,
    *,
    fields: Mapping[str, Any] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    time_unit: str | None = None,
    sheet: str | None = None,
) -> Any:
    """Read an instance from a path, or from a dict in the JSON form.

    The layout is recognised from the content unless `format` names it. `fields` overrides
    top-level fields, as `--set` does; the other arguments are the flags of the same names.
    """
    if isinstance(source, Instance):
        return source.model_copy(update=fields) if fields else source
    if isinstance(source, Mapping):
        return _instance({**source, **(fields or {})})
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"an instance must be a path, a dict or a model, not {type(source).__name__}")
    return read_document(os.fspath(source), format, fields or {}, Hints(encoding, decimal, time_unit, sheet)).instance


def read_document(path: str, format: str | None, fields: Mapping[str, Any], hints: Hints) -> Document:
    with blaming(path), collector_paused():
        content = content_of(path, hints)
        if format == "xlsx" and not isinstance(content, bytes):
            raise InputError("this is no .xlsx workbook")
        if not isinstance(content, str) and format not in (None, "csv", "xlsx"):
            raise InputError(f"this is a workbook or a folder, not a file in the format {format}")
        if isinstance(content, str) and format != "csv":
            if format == "json" or (format is None and is_json(content)):
                data = parse_json(content)
                return Document(_instance({**data, **fields} if isinstance(data, dict) else data), "json")
            if reading := _from_text(content, format):
                layout, data = reading
                return Document(_instance({"problem": layout.problem, **data, **fields}), layout.name, content)
        return Document(_from_tables(content, fields, hints), "xlsx" if isinstance(content, bytes) else "csv")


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


def _from_text(text: str, name: str | None) -> Reading | None:
    """Read the text in the named format, or in the one that fits it best; None if none does."""
    plugins = registry()
    # Taktik's own formats come first, so that a third party's problem is imported only if needed.
    if name is None:
        with contextlib.suppress(InputError):
            if reading := read_likeliest(plugins._own_formats(), text, plugins.package_of):
                return reading
        return read_likeliest(plugins.formats(), text, plugins.package_of)
    for formats in (plugins._own_formats, plugins.formats):
        for layout in formats():
            if layout.name == name:
                return read_as(layout, text, plugins.package_of)
    raise InputError(unknown("format", name, _CORE_FORMATS + [layout.name for layout in plugins.formats()]))


def _from_tables(content: Content, fields: Mapping[str, Any], hints: Hints) -> Instance:
    from taktik._files.sheets.instances import find_tables, instance_of

    named = fields.get("problem")
    found = find_tables(content, registry().problems() if named is None else [registry().problem(str(named))], hints)
    if named is None and (stated := found.settings.get("problem")) and stated.value != found.problem.name:
        return _from_tables(content, {**fields, "problem": stated.value}, hints)
    return instance_of(found, fields, hints)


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
