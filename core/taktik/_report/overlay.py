"""Draws what goes with the bars: closed time, setups, pauses, holds, markers and loads."""

from collections.abc import Callable, Mapping
from itertools import groupby, pairwise
from operator import itemgetter
from typing import NamedTuple

from taktik._report import svg
from taktik._report.svg import INK, STROKES, element
from taktik.views import Load, Marker, Overlay
from taktik.wording import figure

_LATE = "#C62828"
# The legend's text, the style, and the space that stays free above and below, as shares of a lane.
_STRETCHES: dict[str, tuple[str, dict[str, object], float]] = {
    "closed": ("closed", {"fill": "#DFE3E8", "fill_opacity": 0.75}, 0),
    "setup": ("setup", {"fill": "#46505E"}, 0.3),
    "pause": ("paused", {"fill": "#fff", "fill_opacity": 0.72}, 0.04),
    "held": ("done, but holds its machine", {"fill": svg.FILLS[0], "fill_opacity": 0.5}, 0.26),
    "short": ("short: orders wait", {"fill": _LATE}, 0.45),
}
# Markers are strokes, since those keep their width when the page zooms.
_MARKERS: dict[str, tuple[str, dict[str, object]]] = {
    "now": ("now", {"stroke": STROKES[0], "stroke_width": 2}),
    "pin": ("pinned", {"stroke": INK, "stroke_width": 8, "stroke_linecap": "round"}),
    "due": ("due date, kept", {"stroke": "#1B7F5C", "stroke_width": 2.5}),
    "late": ("due date, missed", {"stroke": _LATE, "stroke_width": 4, "stroke_dasharray": "5 2"}),
    "delivery": ("delivery", {"stroke": "#1B7F5C", "stroke_width": 2.5}),
}
_USED, _CAPACITY = {"fill": svg.FILLS[0]}, {"fill": "none", "stroke": INK, "stroke_width": 1.2}
_MOST_LEVELS_ON_HOVER = 2000
_FIXED = {"vector_effect": "non-scaling-stroke"}


class Frame(NamedTuple):
    x: Callable[[float], float]
    top: float
    pitch: float
    lanes: range
    extra: Mapping[int, int]
    """By lane, how much higher it is than the pitch."""

    def y(self, lane: float) -> float:
        above = sum(more * min(1, lane - at) for at, more in self.extra.items() if at < lane) if self.extra else 0
        return round(self.top + self.pitch * (lane - self.lanes.start) + above - 1, 1)

    def height(self, lane: int) -> float:
        return self.pitch + self.extra.get(lane, 0)

    def row(self, lane: int, row: int, rows: int) -> tuple[float, float]:
        """The top and the height of a bar."""
        height = self.height(lane) - 6
        height = height if rows == 1 else round(height / rows, 2)
        return self.y(lane) + 3 + row * height, height


def stretches(overlay: Overlay, frame: Frame, kind: str, colours: Mapping[str, str]) -> str:
    """Those without a text are one path, since a year of nights on many machines would be too many shapes."""
    _, style, margin = _STRETCHES[kind]
    # A shortage is a band under the level, which it must not hide.
    offset = 0.92 if kind == "short" else margin
    boxes, shapes = [], []
    for lane, start, end, own, text, group, row, rows in overlay.stretches:
        if own != kind or lane not in frame.lanes:
            continue
        top, height = frame.y(lane + offset), round(frame.height(lane) * (1 - 2 * margin), 1)
        if rows > 1:
            top, height = frame.row(lane, row, rows)
        box = f"M{frame.x(start):.3f} {top}v{height}H{frame.x(end):.3f}v-{height}z"
        if text:
            own_style = style | ({"fill": colours[group]} if group is not None and group in colours else {})
            shapes.append(element("path", svg.tooltip(text), d=box, class_=kind, stroke="none", **own_style))
        else:
            boxes.append(box)
    plain = element("path", "", d="".join(boxes), class_=kind, stroke="none", pointer_events="none", **style)
    return plain * bool(boxes) + "".join(shapes)


def markers(overlay: Overlay, frame: Frame) -> str:
    return "".join(_marker(one, frame) for one in overlay.markers if one.lane is None or one.lane in frame.lanes)


def _marker(marker: Marker, frame: Frame) -> str:
    lanes, lane = frame.lanes, marker.lane
    first, last = (lanes.start - 0.2, lanes.stop + 0.1) if lane is None else (lane + 0.04, lane + 0.96)
    first, last = (first + 0.08, first + 0.09) if marker.kind == "pin" else (first, last)
    line = {"x1": frame.x(marker.at), "x2": frame.x(marker.at), "y1": frame.y(first), "y2": frame.y(last)}
    style = _MARKERS[marker.kind][1] | _FIXED
    return element(
        "line", svg.tooltip(marker.text), **line, **style, class_=marker.kind, data_group=marker.group or None
    )


def loads(overlay: Overlay, frame: Frame) -> str:
    return "".join(_load(load, frame) for load in overlay.loads if load.levels and load.lane in frame.lanes)


def _load(load: Load, frame: Frame) -> str:
    highest = max(max(used, capacity) for _, used, capacity in load.levels) or 1
    floor = frame.y(load.lane + 0.9)

    def staircase(column: int) -> str:
        changes = [next(run) for _, run in groupby(load.levels, itemgetter(column))]
        heights = (round(floor - 0.8 * frame.pitch * level[column] / highest, 1) for level in changes)
        steps = "".join(f"H{frame.x(level[0]):.3f}V{y}" for level, y in zip(changes, heights, strict=True))
        return f"M{frame.x(load.levels[0][0]):.3f} {floor}{steps}H{frame.x(load.levels[-1][0]):.3f}V{floor}"

    used = element("path", "", d=staircase(1) + "z", class_="used", stroke="none", **_USED)
    if load.is_stock:
        return used + _levels_on_hover(load, frame)
    return used + element("path", "", d=staircase(2), class_="capacity", **_CAPACITY, **_FIXED)


def _levels_on_hover(load: Load, frame: Frame) -> str:
    style = {
        "y": frame.y(load.lane + 0.1),
        "height": 0.8 * frame.pitch,
        "fill": "#fff",
        "fill_opacity": 0,
        "stroke": "none",
    }
    return "".join(
        element(
            "rect", svg.tooltip(f"{figure(level)} in stock"), x=frame.x(at), width=frame.x(end) - frame.x(at), **style
        )
        for (at, level, _), (end, _, _) in pairwise(load.levels[:_MOST_LEVELS_ON_HOVER])
    )


def legend_entries(overlay: Overlay, lanes: range) -> list[tuple[str, str]]:
    box = {"y": -6, "width": 20, "height": 12}
    kinds: set[str] = {one.kind for one in overlay.stretches if one.lane in lanes}
    kinds |= {one.kind for one in overlay.markers if one.lane is None or one.lane in lanes}
    under = {"pause": element("rect", "", **box, fill=svg.FILLS[0])}
    band = {"y": -3, "width": 20, "height": 6}
    entries = [
        (text, under.get(kind, "") + element("rect", "", **(band if kind in ("held", "short") else box), **style))
        for kind, (text, style, _) in _STRETCHES.items()
        if kind in kinds
    ]
    for kind, (text, style) in _MARKERS.items():
        reach = 0.1 if kind == "pin" else 7
        entries += [(text, element("line", "", x1=12, x2=12, y1=-reach, y2=reach, **style))] * (kind in kinds)
    if any(load.is_stock for load in overlay.loads):
        entries += [("in stock", element("rect", "", **box, **_USED))]
    elif overlay.loads:
        entries += [("in use", element("rect", "", **box, **_USED))]
        entries += [("capacity", element("line", "", x1=0, x2=20, **_CAPACITY))]
    return entries
