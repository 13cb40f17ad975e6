"""The runs file: a JSON line a run, appended as the run ends."""

import json
import os
import sys
import warnings
from pathlib import Path
from typing import Any, BinaryIO, Literal

from pydantic import ConfigDict, Field

from taktik._errors import Fault, InputError, TaktikWarning
from taktik._interfaces.model import Model
from taktik.fields import Number

FORMAT = 1
_LINE_START = b'{"format":'


class Job(Model):
    """A run that is to be made."""

    model_config = ConfigDict(extra="ignore")

    format: int = FORMAT
    file: str
    instance_hash: str
    problem: str
    solver: str
    options: dict[str, Any] = Field(default_factory=dict)
    seed: int
    time_limit: float
    workers: int
    best_known: Number | None = None

    @property
    def key(self) -> tuple[object, ...]:
        """What makes it the same run. The folder is left out, so that files can be moved."""
        options = json.dumps(self.options, sort_keys=True)
        return Path(self.file).name, self.instance_hash, self.solver, options, self.seed, self.time_limit, self.workers


class Record(Job):
    """A run that was made."""

    status: Literal["optimal", "feasible", "infeasible", "unknown", "declined", "failed"]
    objective: Number | None = None
    bound: Number | None = None
    later_priorities: list[Number] = Field(default_factory=list)
    measures: dict[str, Number] = Field(default_factory=dict)
    seconds: float = 0.0
    found_by: str | None = None
    reason: str | None = None
    warnings: list[str] = Field(default_factory=list)
    iterations: dict[str, int] = Field(default_factory=dict)
    history: list[tuple[float, Number | None, Number | None]] = Field(default_factory=list)
    """Seconds, objective and bound."""
    versions: dict[str, str] = Field(default_factory=dict)

    @classmethod
    def of(cls, job: Job, **outcome: Any) -> "Record":
        return cls(**dict(job), **outcome)


def read_runs(path: str) -> list[Record]:
    try:
        with open(path, "rb") as file:
            records, whole = _parse(file, path)
            if whole < file.tell():
                warnings.warn(f"{path}: the last line is cut short, and is ignored", TaktikWarning, stacklevel=2)
            return records
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", path) from None


class RunsFile:
    """Opens the file for appending, and drops a last line that a kill cut short."""

    def __init__(self, path: Path) -> None:
        self._path = str(path)
        try:
            self._file = open(path, "a+b")  # noqa: SIM115
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}", self._path) from None
        try:
            self._lock()
            self._file.seek(0)
            self.records, whole = _parse(self._file, self._path)
        except InputError:
            self.close()
            raise
        self._file.truncate(whole)
        self._file.seek(max(0, whole - 1))
        if self._file.read(1) not in (b"", b"\n"):
            self._file.write(b"\n")

    def append(self, record: Record) -> None:
        try:
            self._file.write(record.model_dump_json().encode() + b"\n")
            self._file.flush()
            os.fsync(self._file.fileno())
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}; the same command resumes", self._path) from None
        self.records.append(record)

    def close(self) -> None:
        self._file.close()

    def _lock(self) -> None:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError("another `taktik bench` is writing to this file", self._path) from None


def _parse(file: BinaryIO, path: str) -> tuple[list[Record], int]:
    """The records, and the number of bytes that their lines take."""
    records, whole = [], 0
    for number, line in enumerate(file, 1):
        try:
            if line.strip():
                records.append(_record(json.loads(line)))
        except InputError as error:
            raise InputError(Fault(f"not a run: {error.faults[0]}", place=f"line {number}"), path) from None
        except (ValueError, RecursionError):
            if line.endswith(b"\n") or not _LINE_START.startswith(line.rstrip(b"\0")[: len(_LINE_START)]):
                cause = "not a JSON line; is this a file that `taktik bench` wrote?"
                raise InputError(Fault(cause, place=f"line {number}"), path) from None
            break
        whole += len(line)
    return records, whole


def _record(fields: object) -> Record:
    if isinstance(fields, dict) and fields.get("format", FORMAT) != FORMAT:
        raise InputError(f"it has format {fields['format']!r}, but this Taktik reads {FORMAT}; upgrade it")
    return Record.parse(fields)
