"""Finds the format of a text file from its content."""

import contextlib
from collections.abc import Mapping
from typing import Any

from taktik.errors import InputError, explain
from taktik.files.format import Format
from taktik.registry import registry
from taktik.wording import listed, unknown

_CORE_FORMATS = ["json", "csv", "xlsx"]

Reading = tuple[Format, Mapping[str, Any]]


def read_text_format(text: str, name: str | None) -> Reading | None:
    """Read the text in the named format, or in the one that fits it best; None if none does."""
    if name is not None:
        layout = _named(name)
        return layout, _read_as(layout, text)
    # Taktik's own formats come first, so that a third party's problem is imported only if needed.
    with contextlib.suppress(InputError):
        if reading := _read_likeliest(registry()._own_formats(), text):
            return reading
    return _read_likeliest(registry().formats(), text)


def _named(name: str) -> Format:
    for formats in (registry()._own_formats, registry().formats):
        for layout in formats():
            if layout.name == name:
                return layout
    raise InputError(unknown("format", name, _CORE_FORMATS + [layout.name for layout in registry().formats()]))


def _read_as(layout: Format, text: str) -> Mapping[str, Any]:
    try:
        return layout.read(text)
    except InputError:
        raise
    except Exception as error:
        package = registry().package_of(type(layout))
        raise InputError(f"the format '{layout.name}' from the package {package} failed: {explain(error)}") from error


def _read_likeliest(formats: list[Format], text: str) -> Reading | None:
    candidates = _likeliest(formats, text)
    if not candidates:
        return None
    readings: list[Reading] = []
    errors: list[tuple[Format, InputError]] = []
    for layout in candidates:
        try:
            readings.append((layout, _read_as(layout, text)))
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
