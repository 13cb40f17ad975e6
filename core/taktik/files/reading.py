"""`taktik.read`: from a file of any known layout to a validated instance."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from taktik.errors import InputError
from taktik.files.hints import Hints
from taktik.files.json_text import parse_json
from taktik.files.recognition import read_text_format
from taktik.files.text import decode, load
from taktik.memory import collector_paused
from taktik.model import Instance, Solution
from taktik.registry import registry
from taktik.result import FORMAT, Result
from taktik.wording import listed

Source = Instance | Mapping[str, Any] | str | os.PathLike[str]

_JSON_START = re.compile(r'\s*(\{|\[\s*[\[\]{"0-9]|\[\s*$)')
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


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
        content = _content(path, hints)
        if format == "xlsx" and not isinstance(content, bytes):
            raise InputError("this is no .xlsx workbook")
        if not isinstance(content, str) and format not in (None, "csv", "xlsx"):
            raise InputError(f"this is a workbook or a folder, not a file in the format {format}")
        if isinstance(content, str) and format != "csv":
            if format == "json" or (format is None and _JSON_START.match(content)):
                data = parse_json(content)
                return Document(_instance({**data, **fields} if isinstance(data, dict) else data), "json")
            if reading := read_text_format(content, format):
                layout, data = reading
                return Document(_instance({"problem": layout.problem, **data, **fields}), layout.name, content)
        from taktik.files.sheets.instances import read_tables

        return Document(read_tables(content, fields, hints), "xlsx" if isinstance(content, bytes) else "csv")


def read_result(source: Mapping[str, Any] | str | os.PathLike[str]) -> Result:
    """Read a stored JSON result. Its figures are as stored: `taktik.check` verifies them."""
    if not isinstance(source, Mapping):
        with blaming(os.fspath(source)):
            return read_result(_json_object(decode(load(os.fspath(source)))))
    _require_known_format(source)
    return Result.parse(dict(source))


def read_solution(plan: object, instance: Instance) -> Any:
    """The solution in a result, in a solution or in a file of either. It is not checked yet."""
    if isinstance(plan, str | os.PathLike):
        with blaming(os.fspath(plan)):
            return read_solution(read_plan(os.fspath(plan), instance, Hints()), instance)
    if isinstance(plan, Result):
        plan = {"problem": plan.problem, "solution": plan.solution}
    if not isinstance(plan, Mapping | Solution):
        raise InputError(f"expected a result, a solution or a path, not {type(plan).__name__}")
    if isinstance(plan, Solution) or "solution" not in plan:
        return plan
    _require_known_format(plan)
    if plan.get("problem", instance.problem) != instance.problem:
        raise InputError(f"the result is of the problem {plan['problem']}, but the instance is of {instance.problem}")
    if plan["solution"] is None:
        raise InputError("the result holds no solution")
    return plan["solution"]


def read_plan(path: str, instance: Instance, hints: Hints) -> dict[str, Any]:
    """A result or a bare solution from a file, in the JSON form."""
    content = _content(path, hints)
    if isinstance(content, str) and _JSON_START.match(content):
        return _json_object(content)
    from taktik.files.sheets.solutions import read_solution_tables

    return read_solution_tables(content, registry().problem(instance.problem).solution_model, hints)


@contextmanager
def blaming(path: str) -> Iterator[None]:
    """Put the file's name before any input error."""
    try:
        yield
    except InputError as error:
        raise InputError(error.faults, error.source or ("standard input" if path == "-" else path)) from None


def _content(path: str, hints: Hints) -> Path | bytes | str:
    """A folder, a workbook's bytes, or text."""
    if path != "-" and os.path.isdir(path):
        return Path(path)
    data = load(path)
    return data if data.startswith(_WORKBOOK_STARTS) else decode(data, hints.encoding)


def _json_object(text: str) -> dict[str, Any]:
    data = parse_json(text)
    if not isinstance(data, dict):
        raise InputError("a result must be a JSON object")
    return data


def _require_known_format(result: Mapping[str, Any]) -> None:
    if result.get("format", FORMAT) != FORMAT:
        raise InputError(f"the result has format {result['format']!r}, but this Taktik reads {FORMAT}; upgrade it")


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
