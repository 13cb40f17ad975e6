"""Finds the format of a text file from its content."""

from collections.abc import Callable, Mapping
from typing import Any

from taktik._errors import InputError, explain
from taktik._interfaces.format import Format
from taktik.wording import listed

Recognised = tuple[Format, Mapping[str, Any]]


def read_as(layout: Format, text: str, package_of: Callable[[object], str]) -> Recognised:
    try:
        return layout, layout.read(text)
    except InputError:
        raise
    except Exception as error:
        package = package_of(type(layout))
        raise InputError(f"the format '{layout.name}' from the package {package} failed: {explain(error)}") from error


def read_likeliest(formats: list[Format], text: str, package_of: Callable[[object], str]) -> Recognised | None:
    """Read the text in the format that fits it best; None if none does."""
    candidates = _likeliest(formats, text)
    if not candidates:
        return None
    readings: list[Recognised] = []
    errors: list[tuple[Format, InputError]] = []
    for layout in candidates:
        try:
            readings.append(read_as(layout, text, package_of))
        except InputError as error:
            errors.append((layout, error))
    if any(data != readings[0][1] for _, data in readings[1:]):
        names = listed(layout.name for layout, _ in readings)
        raise InputError(f"the file fits each of the formats {names}; choose one with --format")
    if readings:
        return readings[0]
    layout, furthest = max(errors, key=lambda failed: _line_reached(failed[1]))
    note = f" (read as {layout.name}; --format chooses another)"
    raise InputError(fault._replace(cause=fault.cause + note) for fault in furthest.faults)


def _likeliest(formats: list[Format], text: str) -> list[Format]:
    def likelihood(layout: Format) -> int:
        try:
            return int(layout.likelihood(text))
        except Exception:  # one plugin's fault must not keep the others from reading their files
            return 0

    scores = [likelihood(layout) for layout in formats]
    return [layout for layout, score in zip(formats, scores, strict=True) if 0 < score == max(scores)]


def _line_reached(error: InputError) -> int:
    number = error.faults[0].place.removeprefix("line ")
    return int(number) if number.isdigit() else 0
