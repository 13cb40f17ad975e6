"""Result files, by extension."""

from collections.abc import Callable
from pathlib import Path

from taktik.errors import InputError
from taktik.files.json_text import record_lines
from taktik.files.reading import Document
from taktik.memory import collector_paused
from taktik.registry import registry
from taktik.result import Result
from taktik.wording import unknown

Writer = Callable[[Document, Result], bytes]


def result_json(result: Result) -> str:
    with collector_paused():
        return record_lines(result.model_dump(mode="json"))


def writer_for(path: Path, problem: str) -> Writer:
    writers: dict[str, Writer] = {".json": lambda _, result: result_json(result).encode()}
    for layout in registry().formats(problem):
        if layout.suffix:
            writers.setdefault(layout.suffix, _through_format(layout.name, problem))
    if path.suffix.lower() not in writers:
        raise InputError(unknown("extension", path.suffix, writers), str(path))
    return writers[path.suffix.lower()]


def _through_format(name: str, problem: str) -> Writer:
    layout = next(layout for layout in registry().formats(problem) if layout.name == name)

    def write(source: Document, result: Result) -> bytes:
        return layout.write(source.instance, result, source.text if source.format == name else None).encode()

    return write
