"""Self-contained HTML pages."""

from collections.abc import Sequence
from typing import Any

from jinja2 import Environment, PackageLoader
from markupsafe import Markup

from taktik._interfaces.model import Instance
from taktik._interfaces.problem import Problem
from taktik._interfaces.result import Result
from taktik._report.picture import draw
from taktik._report.plot import Series, draw_steps
from taktik._report.printable import printable
from taktik._report.summary import cell_text, described, headline, summary_rows
from taktik.views import Table
from taktik.wording import figure

MOST_ROWS = 10_000
_EARLIEST_SECONDS = 0.001


def page(title: str, lead: str, pictures: Sequence[str], tables: Sequence[Table], **further: Any) -> str:
    environment = Environment(
        loader=PackageLoader("taktik._report"), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["text"] = lambda cell, share=False: printable(cell_text(cell, share), keep="\n")
    return environment.get_template("page.html").render(
        title=title, lead=lead, pictures=list(map(Markup, pictures)), tables=tables, most_rows=MOST_ROWS, **further
    )


def result_page(problem: Problem[Any, Any], instance: Instance, result: Result, reading: Sequence[str] = ()) -> str:
    objective_name, description = problem.priority_names(instance)[0], described(problem, instance, result)
    pictures = [draw(chart, result) for chart in (*description.charts, *description.page_charts())]
    if result.history and result.solution is not None:
        pictures.append(_progress(result, objective_name))
    answer = headline(result, objective_name)
    paragraphs = [description.lead and answer, _meaning(result, objective_name), instance.description]
    return page(
        instance.name or f"Taktik: {result.problem}",
        description.lead or answer,
        pictures,
        description.tables,
        status=result.status,
        paragraphs=list(filter(None, paragraphs)),
        facts=summary_rows(result, objective_name, description),
        warnings=result.warnings,
        reading=reading,
    )


def _meaning(result: Result, objective_name: str) -> str | None:
    if result.objective is None:
        return None
    checked = "This plan was checked against every rule of the instance."
    if result.status == "optimal":
        return f"{checked} No plan has a lower {objective_name}."
    if result.bound is None:
        return checked
    return f"{checked} A better one may exist, but none with a {objective_name} below {figure(result.bound)}."


def _progress(result: Result, objective_name: str) -> str:
    def series(name: str, field: str) -> Series:
        changes: dict[float, float] = {}
        for step in result.history:
            if (value := getattr(step, field)) is not None:
                changes.setdefault(value, max(step.seconds, _EARLIEST_SECONDS))
        return Series(name, [(seconds, value) for value, seconds in changes.items()])

    lines = [series("best solution", "objective"), series("lower bound", "bound")]
    until = max(result.seconds, result.history[-1].seconds, _EARLIEST_SECONDS)
    return draw_steps("Progress", ("seconds", objective_name), lines, log_x=True, until=until)
