"""A solution's charts as SVG."""

from typing import Any

from taktik._interfaces.model import Instance
from taktik._interfaces.problem import Problem
from taktik._interfaces.result import Result
from taktik._report.bars import draw_bars, draw_bars_in_parts
from taktik._report.network import draw_network
from taktik._report.plot import Series, draw_steps
from taktik._report.summary import described
from taktik.views import Bars, Chart, Network


def picture(problem: Problem[Any, Any], instance: Instance, result: Result) -> str | None:
    """The first chart, or None if the problem draws none."""
    return next((draw(chart, result) for chart in described(problem, instance, result).charts), None)


def draw_in_parts(chart: Chart, result: Result) -> list[str]:
    return draw_bars_in_parts(chart, result.bound) if isinstance(chart, Bars) else [draw(chart, result)]


def draw(chart: Chart, result: Result) -> str:
    if isinstance(chart, Bars):
        return draw_bars(chart, result.bound)
    if isinstance(chart, Network):
        return draw_network(chart)
    marked = None if chart.marked is None else (chart.marked_means, chart.marked)
    return draw_steps(chart.title, (chart.x_axis, chart.y_axis), [Series(chart.y_axis, chart.points)], marked=marked)
