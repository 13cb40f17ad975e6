"""Self-contained HTML pages."""

from collections.abc import Sequence
from typing import Any

from jinja2 import Environment, PackageLoader
from markupsafe import Markup

from taktik._interfaces.model import Instance
from taktik._interfaces.problem import Problem
from taktik._interfaces.result import Result
from taktik._report.picture import draw_in_parts
from taktik._report.plot import Series, draw_steps
from taktik._report.printable import printable
from taktik._report.summary import cell_text, changes, described, doubts, headline, relaxations, summary_rows, verdict
from taktik.memory import collector_paused
from taktik.views import Cell, Details, Table
from taktik.wording import brief

MOST_ROWS = 10_000
# A longer table is folded away, since laying it out would hold the page up.
_MOST_OPEN_ROWS = 500
_MOST_LEADING_ROWS = 40
_EARLIEST_SECONDS = 0.001


def page(
    title: str, lead: str, pictures: Sequence[str], tables: Sequence[Table], is_brief: bool = False, **further: Any
) -> str:
    """`is_brief` says that the numbers in the tables are not exact, so that a few digits will do."""
    limits = {"most_rows": MOST_ROWS, "most_open_rows": _MOST_OPEN_ROWS}
    parts = {"title": title, "lead": lead, "pictures": list(map(Markup, pictures)), "tables": tables}
    return rendered("page.html", is_brief, **parts, **limits, **further)


def rendered(template: str, is_brief: bool, **values: Any) -> str:
    environment = Environment(
        loader=PackageLoader("taktik._report"), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["text"] = lambda cell, share=False: printable(cell_text(cell, share, is_brief), keep="\n")
    return environment.get_template(template).render(**values)


def result_page(problem: Problem[Any, Any], instance: Instance, result: Result, reading: Sequence[str] = ()) -> str:
    objective_name, description = problem.priority_names(instance)[0], described(problem, instance, result)
    answer = headline(result, objective_name, is_brief=True)
    is_plain, meaning = description.is_for_planners, _meaning(result, objective_name)
    has_progress = result.history and result.solution is not None
    with collector_paused():
        return page(
            instance.name or f"Taktik: {result.problem}",
            description.lead or answer,
            [
                part
                for chart in (*description.charts, *description.page_charts())
                for part in draw_in_parts(chart, result)
            ],
            _long_one_last(description.tables),
            is_brief=problem.tolerance > 0,
            status="doubted" if result.doubts else result.status,
            doubts=doubts(result),
            relaxed=relaxations(result),
            answer=description.lead and verdict(result, description, answer),
            alerts=description.alerts,
            paragraphs=list(filter(None, [None if is_plain else meaning, instance.description])),
            figures=[answer, meaning] if is_plain else [],
            changes=changes(result, description),
            facts=[(name, _fact(name, value)) for name, value in summary_rows(result, objective_name, description)],
            warnings=result.warnings,
            findings=description.findings(),
            details=[[printable(name), *_as_texts(own)] for name, own in description.details().items()],
            group_column=description.group_column,
            reading=reading,
            progress=Markup(_progress(result, objective_name)) if has_progress else None,
        )


def preview(problem: Problem[Any, Any], instance: Instance, result: Result) -> str:
    description = described(problem, instance, result)
    answer = headline(result, problem.priority_names(instance)[0], is_brief=True)
    pictures = [part for chart in description.charts for part in draw_in_parts(chart, result)]
    further = {"answer": description.lead and verdict(result, description, answer), "doubts": doubts(result)}
    return page("The best plan so far", description.lead or answer, pictures, [], False, **further)


def _long_one_last(tables: Sequence[Table]) -> Sequence[Table]:
    """The first table is the whole solution, and the others sum it up."""
    return [*tables[1:], tables[0]] if tables and len(tables[0].rows) > _MOST_LEADING_ROWS else tables


def _fact(name: str, value: Cell) -> Cell:
    return brief(value, down=name == "bound") if isinstance(value, float) else value


def _as_texts(details: Details) -> tuple[list[str], list[list[list[str]]]]:
    """For the page's script. Each table is its header and its rows."""
    tables = [[table.columns, *table.rows] for table in details.tables if table.rows]
    texts = [[[printable(cell_text(cell)) for cell in row] for row in rows] for rows in tables]
    return list(map(printable, details.sentences)), texts


def _meaning(result: Result, objective_name: str) -> str | None:
    if result.objective is None:
        return None
    checked = "This plan was checked against every rule of the instance."
    if result.status == "optimal":
        return f"{checked} No plan has a lower {objective_name}{', if the reading is right' * bool(result.doubts)}."
    if result.bound is None:
        return checked
    return f"{checked} A better one may exist, but none with a {objective_name} below {brief(result.bound, down=True)}."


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
