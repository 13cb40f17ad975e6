"""Draws staircases: progress over time, a trade-off, a performance profile."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from taktik._report import svg
from taktik._report.svg import FAINT, GRID, INK, LETTER, STROKES, WIDTH, element, label
from taktik.wording import brief

_TOP, _BOTTOM, _RIGHT = 44, 290, 30
_DASHES = (None, "7 4", "2 3", "10 3 2 3")
_MOST_DOTS = 80

Point = tuple[float, float]


class Series(NamedTuple):
    name: str
    points: Sequence[Point]


def draw_steps(
    title: str,
    axes: tuple[str, str],
    series: Sequence[Series],
    log_x: bool = False,
    until: float | None = None,
    marked: tuple[str, Point] | None = None,
    y_range: tuple[float, float] | None = None,
) -> str:
    """Each value holds until the next point, and the last one up to `until`."""
    points = [point for one in series for point in one.points] + ([marked[1]] if marked else [])
    xs = [x for x, _ in points] + ([] if until is None else [until]) or [1]
    y_low, y_high = y_range or _padded([y for _, y in points] or [0])
    y_ticks = svg.ticks(y_low, y_high, 6)
    left = 40 + LETTER * max(len(svg.tick_text(tick)) for tick in y_ticks)
    x_ticks, x = _x_axis(xs, log_x, left)

    def y(value: float) -> float:
        return round(_BOTTOM - (min(value, y_high) - y_low) / (y_high - y_low) * (_BOTTOM - _TOP), 1)

    parts = [label(title, left, 24, font_size=15, font_weight=600)]
    for tick in y_ticks:
        parts.append(element("line", x1=left, x2=WIDTH - _RIGHT, y1=y(tick), y2=y(tick), stroke=GRID))
        parts.append(label(svg.tick_text(tick), left - 8, y(tick) + 4, "end", fill=FAINT))
    for tick in x_ticks:
        parts.append(element("line", x1=x(tick), x2=x(tick), y1=_TOP, y2=_BOTTOM + 4, stroke=GRID))
        parts.append(label(svg.tick_text(tick), x(tick), _BOTTOM + 18, "middle", fill=FAINT))
    parts.append(label(axes[0], (left + WIDTH) / 2, _BOTTOM + 36, "middle", fill=FAINT))
    parts.append(label(axes[1], -(_TOP + _BOTTOM) / 2, 18, "middle", fill=FAINT, transform="rotate(-90)"))

    entries = []
    for index, one in enumerate(series):
        colour = STROKES[index % len(STROKES)]
        pen = {"stroke": colour, "stroke_width": 2, "stroke_dasharray": _DASHES[index % len(_DASHES)], "fill": "none"}
        entries.append((one.name, element("line", "", x1=0, x2=22, **pen)))
        if not one.points:
            continue
        steps = "".join(f"H{x(at)}V{y(value)}" for at, value in one.points[1:]) + (
            "" if until is None else f"H{x(until)}"
        )
        parts.append(
            element("path", svg.tooltip(one.name), d=f"M{x(one.points[0][0])} {y(one.points[0][1])}{steps}", **pen)
        )
        for at, value in one.points[:: -(-len(one.points) // _MOST_DOTS)] if len(series) <= 2 else ():
            tip = svg.tooltip(one.name, f"{axes[0]}: {brief(at)}", f"{axes[1]}: {brief(value)}")
            parts.append(element("circle", tip, cx=x(at), cy=y(value), r=3, fill=colour, class_="dot"))
    if marked:
        ring = {"r": 7, "fill": "none", "stroke": INK, "stroke_width": 2}
        parts.append(element("circle", svg.tooltip(marked[0]), cx=x(marked[1][0]), cy=y(marked[1][1]), **ring))
        entries.append((marked[0], element("circle", "", cx=11, **ring)))
    key, end = svg.legend(entries, left, _BOTTOM + 58)
    return svg.document(title, end, [*parts, key])


def _padded(values: Sequence[float]) -> tuple[float, float]:
    low, high = min(values), max(values)
    margin = (high - low) * 0.06 or abs(high) * 0.05 or 1
    return max(0, low - margin) if low >= 0 else low - margin, high + margin


def _x_axis(values: Sequence[float], log: bool, left: float) -> tuple[list[float], Callable[[float], float]]:
    if log:
        low = min(values)
        high = max(*values, low * 2)
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        factors = (1,) if high / low > 1e5 else (1, 2, 5) if high / low > 8 else range(1, 10)
        ticks = [tick for power in powers for factor in factors if low <= (tick := factor * 10.0**power) <= high]
    else:
        low, high = _padded(values)
        ticks = svg.ticks(low, high, 8)
    scale: Callable[[float], float] = math.log if log else float

    def x(value: float) -> float:
        return round(left + (scale(value) - scale(low)) / (scale(high) - scale(low)) * (WIDTH - _RIGHT - left), 1)

    return ticks, x
