"""Turns pydantic's errors into faults in the user's own names."""

import reprlib
from collections.abc import Mapping, Sequence
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from taktik._errors import Fault, InputError
from taktik.wording import quoted, unknown

# Steps of an error's location that name a branch of a union, not a place in the data.
TABLE_BRANCH, LIST_BRANCH, NUMBER_BRANCH = "[table]", "[list]", "[number]"
_NOT_PLACES = {TABLE_BRANCH, LIST_BRANCH, NUMBER_BRANCH, "[key]"}
_MOST_FAULTS = 1000

_CAUSES = {
    "string_type": "must be text, in quotes",
    "list_type": "must be a list",
    "dict_type": "must be an object",
    "model_type": "must be an object",
    "model_attributes_type": "must be an object",
    "int_parsing": "must be a whole number",
    "int_from_float": "must be a whole number",
    "float_parsing": "must be a number",
    "bool_parsing": "must be true or false",
    "bool_type": "must be true or false",
}


def input_error(error: ValidationError, model: type[BaseModel], data: object, noun: str) -> InputError:
    details = error.errors(include_url=False)[:_MOST_FAULTS]
    faults = [fault for detail in details for fault in _faults(detail, model, noun)]
    return InputError(fault._replace(place=fault.place or _place(fault.path, data)) for fault in faults)


def _faults(detail: ErrorDetails, model: type[BaseModel], noun: str) -> list[Fault]:
    path = tuple(step for step in detail["loc"] if step not in _NOT_PLACES)
    raised = detail.get("ctx", {}).get("error")
    if isinstance(raised, InputError):
        return [fault._replace(path=path + fault.path) for fault in raised.faults]
    if raised is not None:
        return [Fault(str(raised), path)]
    if detail["type"] == "extra_forbidden":
        return [Fault(unknown(noun, path[-1], _keys_at(model, path[:-1])), path[:-1])]
    if detail["type"] == "missing":
        return [Fault(f"{quoted(path[-1])} is missing", path[:-1])]
    cause = _CAUSES.get(detail["type"], detail["msg"].replace("Input should", "must", 1))
    return [Fault(f"{cause}, not {reprlib.repr(detail['input'])}", path)]


def _keys_at(model: type[BaseModel], path: Sequence[str | int]) -> list[str]:
    fields = {field.alias or name: field for name, field in model.model_fields.items()}
    for depth, step in enumerate(path):
        if isinstance(step, str) and step in fields and (inner := record_type(fields[step].annotation)):
            return _keys_at(inner, path[depth + 1 :])
    return list(fields)


def record_type(annotation: Any) -> type[BaseModel] | None:
    """The model inside an annotation such as `list[Task]`."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(record_type, get_args(annotation))), None)


def _place(path: Sequence[str | int], data: object) -> str:
    words: list[str] = []
    for step in path:
        data = child(data, step)
        name = child(data, "name")
        if isinstance(step, str) or not words:
            words.append(str(step))
        elif isinstance(name, str):
            words[-1] += f"[{step}] {quoted(name)}"
        else:
            words[-1] += f"[{step}]"
    return " > ".join(words)


def child(data: object, step: str | int) -> object:
    """The value one step into the JSON form or a model; None where there is none."""
    if isinstance(data, Mapping):
        return data.get(step)
    if isinstance(data, list | tuple) and isinstance(step, int) and step < len(data):
        return data[step]
    return getattr(data, str(step), None) if isinstance(data, BaseModel) else None
