"""For programs that serve files rather than write them: what the command line writes, as bytes."""

from pathlib import Path

from taktik._api.plugins import registry
from taktik._api.reading import Document, read
from taktik._api.solving import require_solvable
from taktik._api.writing import rows_bytes, template_examples, template_file, writer_for
from taktik._errors import InputError
from taktik._files.json_text import parse_json
from taktik._interfaces.model import Instance
from taktik._interfaces.result import Result, StatedDoubt
from taktik._reading import Reading
from taktik.views import Description, ListRequest
from taktik.wording import unknown

__all__ = [
    "instance_file",
    "parse_json",
    "preview_page",
    "require_solvable",
    "result_file",
    "result_sentences",
    "rows_file",
    "template_examples",
    "template_file",
    "work_lists_page",
]

_INSTANCE_SUFFIXES = (".json", ".xlsx")


def result_file(instance: Instance, result: Result, suffix: str, reading: Reading | None = None) -> bytes:
    """What `--output` writes for a suffix such as ".xlsx". Pages and workbooks repeat the reading."""
    if reading and reading.doubts:
        result = result.model_copy(update={"doubts": list(map(StatedDoubt.of, reading.doubts))})
    return writer_for(Path(f"result{suffix}"), result.problem)(Document(instance, "json", None, reading), result)


def result_sentences(instance: Instance, result: Result) -> dict[str, list[str]]:
    """What a planner reads of a result: its `verdict`, the rules that were `lifted`, and the `details`."""
    from taktik._report import summary

    headline = summary.headline(result, registry().problem(instance.problem).priority_names(instance)[0], is_brief=True)
    verdict = summary.verdict(result, Description(is_for_planners=True), headline)
    return {"verdict": [verdict], "lifted": summary.relaxations(result), "details": [headline, *result.warnings]}


def rows_file(source: Document, result: Result, suffix: str) -> bytes:
    """What `--rows` writes for ".csv" or ".xlsx". `source` is what `commands.Source.document` returns."""
    return rows_bytes(source, result, suffix)


def instance_file(instance: Instance, suffix: str) -> bytes:
    """What `taktik convert` writes for ".json" or ".xlsx"."""
    from taktik._files.instances import instance_files

    if suffix not in _INSTANCE_SUFFIXES:
        raise InputError(unknown("extension", suffix, _INSTANCE_SUFFIXES))
    return instance_files(instance, suffix, registry().problem(instance.problem).layouts(), read)[""]


def preview_page(instance: Instance, result: Result) -> str:
    """The HTML page with only its answer and its main charts, which is quick enough to draw during a solve."""
    from taktik._report.page import preview

    return preview(registry().problem(instance.problem), instance, result)


def work_lists_page(instance: Instance, result: Result, request: ListRequest | None = None) -> str:
    """What `taktik lists` writes as HTML; by default, for all that is left to do."""
    from taktik._report.lists import lists_page, period_of

    request = request or ListRequest()
    return lists_page(
        registry().problem(instance.problem).work_lists(instance, result.solution, request), period_of(request)
    )
