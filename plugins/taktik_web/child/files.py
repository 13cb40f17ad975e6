"""Uploads in, downloads out."""

import contextlib
import dataclasses
import json
import re
import tempfile
import tomllib
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import tomli_w

import taktik
from taktik.commands import Source
from taktik.documents import instance_file, result_file, rows_file, template_file, work_lists_page
from taktik.views import ListRequest
from taktik.wording import quoted
from taktik_scheduling import desk

_UNSAFE = re.compile(r'[\\/:*?"<>|\x00-\x1f\ud800-\udfff]|^[.-]|[. ]$')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_LONGEST_NAME = 60
# No uploaded file can have these names.
_KEPT_READING, _NEW_READING = ".kept-reading.toml", ".new-reading.toml"


class Files(NamedTuple):
    """With all that says how to read them."""

    contents: dict[str, bytes]
    flags: list[tuple[str, str]]
    reading: str | None = None
    """A saved one."""
    defaults: desk.Record | None = None
    """Settings that hold where the tables state none."""
    unsettled: Sequence[str] = ()
    """The doubts that the saved reading accepts, though the planner has not."""


class TakenIn(NamedTuple):
    merged: desk.Merged
    reading: str | None


def read(files: Files) -> desk.Record:
    with _source(files) as source:
        reading = source.reading()
    lines = reading.lines(with_columns=False)
    return dataclasses.asdict(reading) | {"is_complete": reading.complete, "lines": lines}


def take_in(files: Files, state: desk.State | None) -> TakenIn:
    """Into that state, or as a new plant."""
    with _source(files) as source:
        document, reading = source.document(), None
        if document.reading and document.reading.sheets:
            dataclasses.replace(source, save_reading=_NEW_READING).document()
            reading = Path(_NEW_READING).read_text("utf-8")
    shop = desk.require_shop(document.instance)
    now = (files.defaults or {}).get("now")
    merged = desk.Merged(desk.first_state(shop), [], {}) if state is None else desk.merged(state, shop, now)
    standing = document.reading.doubts if document.reading else ()
    doubts = [taktik.StatedDoubt.of(doubt).model_dump() | {"name": doubt.name} for doubt in standing]
    return TakenIn(merged._replace(state=merged.state._replace(doubts=doubts)), reading)


def template(problem: str, example: str | None) -> bytes:
    return template_file(taktik.registry().problem(problem), example)


def download(name: str, state: desk.State, files: Files | None, first_day: date | None, days: int) -> bytes:
    what, suffix = Path(name).stem, Path(name).suffix
    if what == "shop":
        return instance_file(taktik.read(desk.instance_of(state)), suffix)
    if state.solved is None or state.result is None:
        raise taktik.InputError("there is no plan yet")
    shop, result = taktik.read(state.solved), taktik.read_result(state.result)
    if what == "lists":
        return work_lists_page(shop, result, ListRequest(first_day, days)).encode()
    if what != "rows":
        return result_file(shop, result, suffix)
    if files is None:
        raise taktik.InputError("this plant has not come from an export, so it has no rows of its own")
    with _source(files) as source:
        return rows_file(source.document()._replace(instance=shop), result, suffix)


def download_of_upload(name: str, files: Files, result: bytes | None) -> bytes:
    instance, reading = instance_in(files)
    if Path(name).stem == "input":
        return instance_file(instance, Path(name).suffix)
    if result is None:
        raise taktik.InputError("there is no plan yet")
    return result_file(instance, taktik.read_result(json.loads(result)), Path(name).suffix, reading)


def instance_in(files: Files) -> tuple[Any, taktik.Reading | None]:
    with _source(files) as source:
        document = source.document()
    return document.instance, document.reading


@contextlib.contextmanager
def _source(files: Files) -> Iterator[Source]:
    """The files lie alone in a new folder, which is the current one, so that messages give their bare names."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        names = [_store(name, content) for name, content in files.contents.items()]
        source = Source(names[0], further_files=names[1:], defaults=tuple((files.defaults or {}).items()))
        if files.reading and not files.contents[next(iter(files.contents))].lstrip().startswith(b"{"):
            kept = tomllib.loads(files.reading)
            kept["accept"] = [name for name in kept.get("accept", ()) if name not in files.unsettled]
            Path(_KEPT_READING).write_text(tomli_w.dumps(kept), "utf-8")
            source = dataclasses.replace(source, saved_reading=_KEPT_READING)
        yield source.with_flags(files.flags)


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
