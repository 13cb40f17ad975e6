"""Writes instances and results, by the file's extension."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, cast

from taktik._api.plugins import registry
from taktik._api.reading import Document, read
from taktik._errors import InputError
from taktik._files.results import result_json
from taktik._files.saving import require_writable, save
from taktik._files.workbooks import RESULT_SHEET
from taktik._interfaces.format import Format
from taktik._interfaces.model import Instance
from taktik._interfaces.problem import Problem
from taktik._interfaces.result import Result
from taktik._report.summary import changes, described, doubts, headline, relaxations, summary_rows, verdict
from taktik.views import Table
from taktik.wording import unknown

Writer = Callable[[Document, Result], bytes]

_ROW_SUFFIXES = (".csv", ".xlsx")


def save_instance(instance: Instance, path: Path, inputs: Sequence[str] = ()) -> None:
    from taktik._files.instances import write_instance

    write_instance(instance, path, inputs, registry().problem(instance.problem).layouts(), read)


def template_examples(problem: Problem[Any, Any]) -> dict[str, str]:
    """The names that `template_file` takes, each with a sentence on what it shows."""
    return {name: example.summary for layout in problem.layouts() for name, example in layout.examples.items()}


def template_file(problem: Problem[Any, Any], example: str | None = None) -> bytes:
    """The workbook that `taktik template` writes."""
    from taktik._files.instances import template_bytes

    for layout in problem.layouts():
        if example is None and layout.example:
            return template_bytes(problem.instance_model.parse(layout.example), layout)
        if example is not None and example in layout.examples:
            return template_bytes(problem.instance_model.parse(layout.examples[example].instance), layout)
    if example is not None:
        raise InputError(unknown("example", example, template_examples(problem)))
    raise InputError(f"{problem.name} has no template; try `taktik generate {problem.name} --output FILE.xlsx`")


def save_template(problem: Problem[Any, Any], path: Path, example: str | None = None) -> None:
    content = template_file(problem, example)
    if path.suffix.lower() != ".xlsx":
        raise InputError("a template is a workbook, so its name must end in .xlsx", str(path))
    if path.exists():
        raise InputError("this file exists, and may hold your work; choose another name", str(path))
    require_writable(path)
    save(path, content)


def writer_for(path: Path, problem: str) -> Writer:
    writers: dict[str, Writer] = {".json": _json, ".csv": _csv, ".xlsx": _xlsx, ".html": _html, ".svg": _svg}
    for layout in registry().formats(problem):
        if layout.suffix:
            writers.setdefault(layout.suffix, partial(_through_format, layout))
    if path.suffix.lower() not in writers:
        raise InputError(unknown("extension", path.suffix, writers), str(path))
    return writers[path.suffix.lower()]


def require_rows(source: Document, path: Path) -> None:
    from taktik.sheets import OpenLayout  # it loads the words of all languages

    if path.suffix.lower() not in _ROW_SUFFIXES:
        raise InputError(unknown("extension", path.suffix, _ROW_SUFFIXES), str(path))
    if not isinstance(source.layout, OpenLayout) or type(source.layout).rows_with_plan is OpenLayout.rows_with_plan:
        raise InputError("only a shop that was read from tables has rows of its own to add the plan to", str(path))


def rows_bytes(source: Document, result: Result, suffix: str) -> bytes:
    """The tables' own rows with the plan added. `source` has the instance that was solved."""
    from taktik._files.sheets.csv_files import csv_bytes
    from taktik._files.sheets.writing import workbook_bytes
    from taktik.sheets import OpenLayout

    require_rows(source, Path(f"rows{suffix}"))
    table, separator = cast(OpenLayout, source.layout).rows_with_plan(source.instance, result.solution)
    if suffix.lower() == ".xlsx":
        return workbook_bytes([table], exact=False)
    return csv_bytes([table.columns, *table.rows], separator=separator or ",")


def _json(source: Document, result: Result) -> bytes:
    return result_json(result).encode()


def _csv(source: Document, result: Result) -> bytes:
    from taktik._files.sheets.csv_files import csv_bytes

    table = described(_problem(result), source.instance, result).tables[0]
    return csv_bytes([table.columns, *table.rows])


def _xlsx(source: Document, result: Result) -> bytes:
    from taktik._files.sheets.writing import workbook_bytes

    problem = _problem(result)
    description, name = described(problem, source.instance, result), problem.priority_names(source.instance)[0]
    answer = headline(result, name)
    facts = [
        *(("lifted", line) for line in relaxations(result)),
        ("answer", f"{description.lead} {verdict(result, description, answer)}".strip()),
        *(("alert", line) for line in description.alerts),
        *(("doubt", line.removeprefix("Doubt: ").strip()) for doubt in doubts(result) for line in doubt.splitlines()),
        *(("replanning", line) for line in changes(result, description)),
        *([("details", answer)] if description.is_for_planners else []),
        *summary_rows(result, name, description),
    ]
    reading = (
        [Table("reading", ["how the tables were read"], [[line] for line in lines])]
        if (lines := _reading(source))
        else []
    )
    tables = [Table(RESULT_SHEET, ["summary", "value"], facts), *description.tables, *reading]
    return workbook_bytes(tables, exact=False, handouts=description.handouts())


def _html(source: Document, result: Result) -> bytes:
    from taktik._report.page import result_page

    return result_page(_problem(result), source.instance, result, _reading(source)).encode()


def _reading(source: Document) -> list[str]:
    if source.reading is None:
        return []
    return [*source.reading.lines(), *(f"Warning: {warning}" for warning in source.reading.warnings)]


def _svg(source: Document, result: Result) -> bytes:
    from taktik._report.picture import picture

    if (drawing := picture(_problem(result), source.instance, result)) is None:
        raise InputError(f"the problem {result.problem} draws no picture")
    return drawing.encode()


def _through_format(layout: Format, source: Document, result: Result) -> bytes:
    return layout.write(source.instance, result, source.text if source.format == layout.name else None).encode()


def _problem(result: Result) -> Problem[Any, Any]:
    return registry().problem(result.problem)
