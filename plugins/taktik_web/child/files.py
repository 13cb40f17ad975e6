"""Uploads in, downloads out."""

import contextlib
import json
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import taktik
from taktik.commands import Source
from taktik.documents import instance_file, result_file, rows_file, template_file, work_lists_page
from taktik.wording import quoted
from taktik_web.steps import Files, Flags, Step

_UNSAFE = re.compile(r'[\\/:*?"<>|\x00-\x1f\ud800-\udfff]|^[.-]|[. ]$')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_LONGEST_NAME = 60


@contextlib.contextmanager
def _source(files: Files, flags: Flags) -> Iterator[Source]:
    """The files lie alone in a new folder, which is the current one, so that messages give their bare names."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        names = [_store(name, content) for name, content in files.items()]
        yield Source(names[0], further_files=names[1:]).with_flags(flags)


def read(title: str, files: Files, flags: Flags) -> Step:
    with _source(files, flags) as source:
        if not (reading := source.reading()).complete:
            return Step(title, flags, reading)
        instance = source.read()
    objective = instance.model_dump(mode="json", include={"objective"}).get("objective")
    return Step(title, flags, reading, instance_file(instance, ".json"), objective)


def _store(name: str, content: bytes) -> str:
    """Whatever the client calls it, the file stays in the folder."""
    safe = _UNSAFE.sub("_", name[-_LONGEST_NAME:])
    safe = "_" * bool(_DEVICE.match(safe)) + safe
    try:
        with Path(safe).open("xb") as file:
            file.write(content)
    except FileExistsError:
        raise taktik.InputError(f"two files are called {quoted(safe)}; rename one") from None
    return safe


def validate(instance: dict[str, Any], solver: str, options: dict[str, Any] | None) -> None:
    taktik.registry().solver(solver, taktik.read(instance).problem).Options.parse(options or {})


def template(problem: str) -> bytes:
    return template_file(taktik.registry().problem(problem))


def download(step: Step, what: str, suffix: str, files: Files) -> bytes:
    instance = instance_of(step)
    if what == "instance":
        return instance_file(instance, suffix)
    if what == "lists":
        return work_lists_page(instance, result_of(step)).encode()
    if what == "rows":
        with _source(files, step.flags) as source:
            return rows_file(source.document(), result_of(step), suffix)
    return result_file(instance, result_of(step), suffix, tabled(step))


def instance_of(step: Step) -> Any:
    if step.instance is None:
        raise taktik.InputError("the files are not read yet; answer the questions, or mend the faults")
    return taktik.read(json.loads(step.instance))


def result_of(step: Step) -> taktik.Result:
    if step.result is None:
        raise taktik.InputError("there is no plan yet")
    return taktik.read_result(json.loads(step.result))


def tabled(step: Step) -> taktik.Reading | None:
    """The reading, if it is one of tables."""
    return step.reading if step.reading.sheets else None
