"""Result files, by extension."""

from collections.abc import Callable
from pathlib import Path

from taktik.errors import InputError
from taktik.files.json_text import record_lines
from taktik.files.reading import Document
from taktik.memory import collector_paused
from taktik.registry import registry
from taktik.report.summary import described, headline, summary_rows
from taktik.result import Result
from taktik.views import Table
from taktik.wording import unknown

Writer = Callable[[Document, Result], bytes]


def result_json(result: Result) -> str:
    with collector_paused():
        return record_lines(result.model_dump(mode="json"))


def writer_for(path: Path, problem: str) -> Writer:
    writers: dict[str, Writer] = {".json": _json, ".csv": _csv, ".xlsx": _xlsx, ".html": _html, ".svg": _svg}
    for layout in registry().formats(problem):
        if layout.suffix:
            writers.setdefault(layout.suffix, _through_format(layout.name, problem))
    if path.suffix.lower() not in writers:
        raise InputError(unknown("extension", path.suffix, writers), str(path))
    return writers[path.suffix.lower()]


def _json(source: Document, result: Result) -> bytes:
    return result_json(result).encode()


def _csv(source: Document, result: Result) -> bytes:
    from taktik.files.sheets.csv_files import csv_bytes

    table = described(source.instance, result).tables[0]
    return csv_bytes([table.columns, *table.rows])


def _xlsx(source: Document, result: Result) -> bytes:
    from taktik.files.sheets.writing import workbook_bytes

    description, objective_name = described(source.instance, result), registry().problem(result.problem).objective_name
    facts = [("answer", headline(result, objective_name)), *summary_rows(result, objective_name), *description.facts]
    return workbook_bytes([Table("summary", ["summary", "value"], facts), *description.tables], exact=False)


def _html(source: Document, result: Result) -> bytes:
    from taktik.report.page import result_page

    return result_page(source.instance, result).encode()


def _svg(source: Document, result: Result) -> bytes:
    from taktik.report.picture import picture

    if (drawing := picture(source.instance, result)) is None:
        raise InputError(f"the problem {result.problem} draws no picture")
    return drawing.encode()


def _through_format(name: str, problem: str) -> Writer:
    layout = next(layout for layout in registry().formats(problem) if layout.name == name)

    def write(source: Document, result: Result) -> bytes:
        return layout.write(source.instance, result, source.text if source.format == name else None).encode()

    return write
