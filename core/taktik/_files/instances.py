"""Writes an instance as JSON, a workbook or CSV, and makes sure that nothing is lost."""

import tempfile
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from taktik._errors import InputError, TaktikWarning
from taktik._files.json_text import record_lines
from taktik._files.saving import require_writable, save
from taktik._files.sheets.csv_files import csv_bytes
from taktik._files.sheets.sources import tables_in
from taktik._files.sheets.writing import workbook_bytes
from taktik._interfaces.model import Instance
from taktik._tables.escaping import joined
from taktik._tables.settings import HELP_SHEET, SETTINGS_SHEET
from taktik.memory import collector_paused
from taktik.tables import Layout, Sheet
from taktik.views import Cell, Table
from taktik.wording import listed, quoted, unknown

Reader = Callable[[Path], Instance]
Files = dict[str, bytes]
"""Contents by their names within a folder; the name of a lone file is empty."""


def instance_json(instance: Instance) -> str:
    return record_lines({"problem": instance.problem, **instance.model_dump(mode="json", exclude_defaults=True)})


def instance_files(instance: Instance, suffix: str, layouts: Sequence[Layout], read: Reader) -> Files:
    with collector_paused():
        if suffix == ".json":
            return {"": instance_json(instance).encode()}
        return _table_files(instance, suffix, layouts, read)


def write_instance(
    instance: Instance, path: Path, inputs: Sequence[str], layouts: Sequence[Layout], read: Reader
) -> None:
    """Several tables go to a folder of CSV files, also where the path ends in .csv."""
    suffix = path.suffix.lower() or ".csv"
    if suffix not in (".json", ".xlsx", ".csv"):
        raise InputError(unknown("extension", path.suffix, [".json", ".xlsx", ".csv"]), str(path))
    files = instance_files(instance, suffix, layouts, read)
    if "" not in files:
        try:
            path.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(f"these tables need a folder, which cannot be made: {error.strerror}", str(path)) from None
        if stale := [file.name for file in tables_in(path) if file.name not in files]:
            cause = f"the folder holds {listed(stale)}, which would be read as a part of this instance"
            raise InputError(f"{cause}; choose an empty folder", str(path))
    for name in files:
        require_writable(path / name, inputs)
    for name, content in files.items():
        save(path / name, content)


def template_bytes(instance: Instance, layout: Layout) -> bytes:
    """The instance as a workbook, with a sheet of help that each header repeats as a note."""
    tables = [table for table in tables_of(instance, layout) or () if table.rows]
    declared = {sheet.name: sheet for sheet in layout.sheets}
    declared[SETTINGS_SHEET] = Sheet(
        SETTINGS_SHEET, layout.settings, help="What holds for the whole plan, one setting per row."
    )
    lines: list[list[Cell]] = []
    for table in tables:
        sheet = declared[table.name]
        used = [row[0] for row in table.rows] if table.name == SETTINGS_SHEET else table.columns
        lines.append([table.name, None, sheet.help])
        lines += [[table.name, c.name, c.help] for c in sheet.columns if c.name in used]
        lines += [[table.name, c.name, f"You may add this. {c.help}"] for c in sheet.columns if c.name not in used]
    notes = {(str(name), str(column)): str(text) for name, column, text in lines if column and text}
    return workbook_bytes([*tables, Table(HELP_SHEET, ["sheet", "column", "help"], lines)], notes=notes)


def _table_files(instance: Instance, suffix: str, layouts: Sequence[Layout], read: Reader) -> Files:
    loss: str | None = None
    for layout in layouts:
        if (tables := tables_of(instance, layout)) is not None:
            files = (
                {"": workbook_bytes([t for t in tables if t.rows or t.name != SETTINGS_SHEET])}
                if suffix == ".xlsx"
                else _csv_files(tables)
            )
            if (loss := _loss(files, instance.problem, layout, tables, read)) is None:
                return files
    cause = "no table layout holds this instance without loss" if layouts else f"{instance.problem} has no table layout"
    raise InputError(f"{cause}{f': {loss}' if loss else ''}; write JSON instead")


def tables_of(instance: Instance, layout: Layout) -> list[Table] | None:
    """The layout's sheets, and the settings last."""
    written = layout.write(instance)
    if written is None:
        return None
    tables = []
    for sheet in (sheet for sheet in layout.sheets if sheet.name in written.sheets):
        rows = written.sheets[sheet.name]
        headers = list(dict.fromkeys(key for row in rows for key in row)) or [column.name for column in sheet.columns]
        tables.append(Table(sheet.name, headers, [[_cell(row.get(header)) for header in headers] for row in rows]))
    common = {"name": instance.name, "description": instance.description, "$schema": instance.schema_url}
    settings = [
        [key, _cell(value)] for key, value in {**common, **written.settings}.items() if _cell(value) is not None
    ]
    return [*tables, Table(SETTINGS_SHEET, ["setting", "value"], settings)]


def _cell(value: Any) -> Cell:
    return (joined(value) or None) if isinstance(value, list | tuple) else value


def _csv_files(tables: list[Table]) -> Files:
    def lines(table: Table) -> Iterator[Sequence[Cell]]:
        yield table.columns
        yield from table.rows

    *sheets, settings = tables
    if len(sheets) == 1:
        return {"": csv_bytes([*settings.rows, *lines(sheets[0])], exact=True)}
    return {f"{table.name}.csv": csv_bytes(lines(table), exact=True) for table in tables}


def _loss(files: Files, problem: str, layout: Layout, tables: list[Table], read: Reader) -> str | None:
    """What would not be read back. Some layouts take a name such as `notes` or `due` for something else."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", TaktikWarning)
        path = Path(folder) / "tables"
        if "" not in files:
            path.mkdir()
        for name, content in files.items():
            (path / name).write_bytes(content)
        try:
            instance = read(path)
        except InputError as error:
            return f"reading it back fails at {error.faults[0]}"
    if instance.problem != problem:
        return f"it would be read as {instance.problem}"
    again = tables_of(instance, layout) or []
    if again == tables:
        return None
    own, other = _by_field(tables), _by_field(again)
    changed = [field for field in own | other if own.get(field) != other.get(field)]
    return f"{changed[0] if changed else 'the order of its columns'} would be read back otherwise"


def _by_field(tables: list[Table]) -> dict[str, list[Cell]]:
    *sheets, settings = tables or [Table(SETTINGS_SHEET, [], [])]
    columns = {
        f"{quoted(header)} of {quoted(table.name)}": [row[at] for row in table.rows]
        for table in sheets
        for at, header in enumerate(table.columns)
    }
    return columns | {quoted(row[0]): list(row) for row in settings.rows}
