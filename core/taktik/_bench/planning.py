"""From files, solvers and seeds to the runs that are still to be made."""

import hashlib
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from taktik._api.reading import inspect, read
from taktik._api.solving import parse_options
from taktik._bench.known import KnownValues
from taktik._bench.records import Job
from taktik._errors import InputError, TaktikWarning
from taktik._files.instances import instance_json
from taktik._files.sheets.sources import tables_in
from taktik._interfaces.model import Instance
from taktik._interfaces.solver import Solver
from taktik._tables.settings import SETTINGS_SHEET


class Entry(NamedTuple):
    """An instance as the workers get it, so that they need no shared disk."""

    file: str
    problem: str
    text: str
    hash: str


class Contender(NamedTuple):
    solver: type[Solver]
    options: Mapping[str, Any]


class Task(NamedTuple):
    job: Job
    instance_text: str


def entry_of(file: str, instance: Instance) -> Entry:
    text = instance_json(instance)
    return Entry(file, instance.problem, text, hashlib.sha256(text.encode()).hexdigest())


def read_entries(paths: Sequence[str], ignored: Sequence[str] = ()) -> list[Entry]:
    """A named file must be an instance. In a folder, any other file is passed over with a warning."""
    entries: dict[Path, Entry] = {}
    skipped = {Path(path).resolve() for path in ignored}
    for path in map(Path, paths):
        for file, instance in _folder_instances(path, skipped) if path.is_dir() else [(path, read(path))]:
            entries.setdefault(file.resolve(), entry_of(str(file), instance))
    if not entries:
        raise InputError("there is no instance among these files")
    return list(entries.values())


def _folder_instances(folder: Path, skipped: set[Path]) -> Iterator[tuple[Path, Instance]]:
    found: list[tuple[Path, Instance]] = []
    passed_over: dict[Path, InputError] = {}
    for path in sorted(folder.iterdir()):
        if path.name.startswith(".") or path.resolve() in skipped:
            continue
        try:
            found += _folder_instances(path, skipped) if path.is_dir() else [(path, read(path))]
        except InputError as error:
            passed_over[path] = error
    if passed_over and _is_one_instance(folder, passed_over):
        parts = tables_in(folder)
        found = [(folder, read(folder)), *(pair for pair in found if pair[0] not in parts)]
        passed_over = {path: error for path, error in passed_over.items() if path not in parts}
    yield from found
    for error_seen in passed_over.values():
        warnings.warn(f"passed over {str(error_seen).splitlines()[0]}", TaktikWarning, stacklevel=2)


def _is_one_instance(folder: Path, unread: Iterable[Path]) -> bool:
    """Whether its tables together make use of one that is no instance alone, as routings do of orders."""
    reading = inspect(folder)
    used = {sheet.name for sheet in reading.sheets if sheet.role} | {SETTINGS_SHEET}
    return reading.complete and any(path.stem in used for path in unread)


def plan(
    entries: Iterable[Entry],
    contenders: Sequence[Contender],
    seeds: int,
    time_limit: float,
    workers: int,
    known: KnownValues,
) -> list[Task]:
    """A seed at a time, so that a benchmark cut short has treated all solvers alike."""
    options = [parse_options(*one).model_dump(mode="json", exclude_defaults=True) for one in contenders]
    jobs = [
        Task(
            Job(
                file=entry.file,
                instance_hash=entry.hash,
                problem=entry.problem,
                solver=contender.solver.name,
                options=settings,
                seed=0,
                time_limit=time_limit,
                workers=workers,
                best_known=known.best(entry.file),
            ),
            entry.text,
        )
        for entry in entries
        for contender, settings in zip(contenders, options, strict=True)
        if contender.solver.problem == entry.problem
    ]
    distinct = {(task.job.file, task.job.key): task for task in jobs}.values()
    return [Task(job.model_copy(update={"seed": seed}), text) for seed in range(seeds) for job, text in distinct]


def remaining(tasks: Iterable[Task], done: Iterable[Job]) -> list[Task]:
    made = Counter(record.key for record in done)
    left = []
    for task in tasks:
        made[task.job.key] -= 1
        if made[task.job.key] < 0:
            left.append(task)
    return left
