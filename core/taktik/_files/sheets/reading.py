"""From files of tables to an instance: by a saved reading or by inference, and saving the reading if asked."""

import math
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from taktik._errors import Fault, InputError
from taktik._files.content import Content
from taktik._files.sheets.attempts import Attempts
from taktik._files.sheets.choosing import Problems, candidates, open_layouts
from taktik._files.sheets.rereading import Rereading
from taktik._files.sheets.saved import SavedReading, load_reading, require_room_for_reading, save_reading
from taktik._files.sheets.sources import Fit, grids_of
from taktik._interfaces.model import Instance
from taktik._reading import Reading
from taktik._tables.book import Book
from taktik._tables.grid import Grid
from taktik._tables.hints import Hints
from taktik._tables.settings import verified
from taktik._tables.words import ASIDE
from taktik.tables import Layout
from taktik.wording import counted, quoted


def read_tables(
    paths: Sequence[str],
    content: Content | Sequence[Path],
    problems: Callable[[str | None], Problems],
    fields: Mapping[str, Any],
    hints: Hints,
    reading: Reading,
) -> tuple[Instance, Layout]:
    """`reading` is filled in as far as it gets, also where this raises."""
    saved = load_reading(hints.reading) if hints.reading else None
    named = fields.get("problem", saved and saved.problem)
    grids = grids_of(content, verified(hints), _fit(problems(None if named is None else str(named)), hints, saved))
    first = Book(grids, hints, fields, Reading())
    hints = _with_stated_files(hints, first.hints, paths[0])
    notes: list[str] = []
    if hints.reading:
        saved = saved or load_reading(hints.reading)
        fields = saved.fields(grids) | dict(fields)
        layouts = [layout for _, layout in open_layouts(problems(fields.get("problem")))]
        rereading = Rereading(hints.over(saved.hints()), layouts[0].vocabulary if layouts else None)
        shown = Book(grids, Hints(sheet=hints.sheet or saved.sheet), {}, Reading()).shown
        hints, notes = rereading.hints(saved, shown), rereading.notes
    if hints.save_reading:
        require_room_for_reading(hints.save_reading, paths)
    book, outcome = Attempts(grids, problems).read(hints, fields)
    book.reading.notes[:0] = notes
    vars(reading).update(vars(book.reading))
    book.pass_on_warnings()
    if isinstance(outcome, InputError):
        raise outcome
    if book.hints.strict and reading.doubts:
        raise InputError(Fault(f"--strict allows no doubt, but {doubt}") for doubt in reading.doubts)
    instance, layout = outcome
    if hints.save_reading:
        save_reading(hints.save_reading, book, layout)
        accepted = f", with {counted(len(reading.doubts), 'doubt')} as accepted" * bool(reading.doubts)
        reading.notes.append(f"The reading is saved as {hints.save_reading}{accepted}.")
    return instance, layout


def _fit(problems: Problems, hints: Hints, saved: SavedReading | None) -> Fit:
    layouts = [layout for _, layout in open_layouts(problems)]
    columns = [(role, header) for sheet in (saved.sheets if saved else ()) for header, role in sheet.columns.items()]
    hints = hints.over(Hints(columns=tuple(columns)))

    def fit(grid: Grid) -> float:
        book = Book([grid], hints, {}, Reading())
        headers = [own for one in layouts for _, own in book.headers(one.vocabulary, one.settings).values()]
        known = [len(own - {ASIDE}) for own in headers]
        known += [candidate.columns for candidate in candidates([grid], problems, hints)]
        return max(known, default=-math.inf)

    return fit


def _with_stated_files(flags: Hints, stated: Hints, path: str) -> Hints:
    """A sheet `settings` may name a reading that lies beside it, and no other file."""
    folder = Path(path) if Path(path).is_dir() else Path(path).parent
    files: dict[str, Any] = {}
    for field in ("reading", "save_reading"):
        if (name := getattr(stated, field)) and not getattr(flags, field):
            if set(name) & set("/\\:\0") or not name.lower().endswith(".toml"):
                rule = "the name of a .toml file in the same folder"
                raise InputError(f"the setting '{field.replace('_', ' ')}' takes {rule}, not {quoted(name)}")
            files[field] = str(folder / name)
    return flags._replace(**files)
