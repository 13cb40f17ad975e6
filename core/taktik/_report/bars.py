"""Draws lanes of bars: a Gantt chart, or stacked loads."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from functools import cache
from typing import TypeVar

from taktik._report import overlay, svg
from taktik._report.date_axis import A_MONDAY, date_ticks
from taktik._report.svg import FAINT, FILLS, GRID, INK, LETTER, WIDTH, element, label
from taktik.dates import SECONDS_IN
from taktik.views import Bar, Bars, Overlay, Stretch
from taktik.wording import brief

InALane = TypeVar("InALane", Bar, Stretch)

MOST_BARS = 20_000
MOST_LANES, MOST_LANES_IN_PARTS = 400, 10_000
_LANES_PER_PART = 32
_TOP, _RIGHT = 46, 24
_WIDEST_LANE_NAME = 260
_MOST_GROUPS_IN_LEGEND = 18
_DASHES = "5 4"
# A row of a shared lane has room for a label, until the lane would take up too much of the page.
_ROW, _THINNEST_ROW, _MOST_FULL_ROWS, _LOWEST_LABELLED = 14, 3, 10, 11


def draw_bars(chart: Bars, bound: float | None) -> str:
    drawing = _Drawing(chart, bound, MOST_LANES)
    return drawing.picture(range(len(drawing.lanes)))


def draw_bars_in_parts(chart: Bars, bound: float | None) -> list[str]:
    """Each part fits on a screen or a sheet of paper, with its axis."""
    drawing = _Drawing(chart, bound, MOST_LANES_IN_PARTS)
    count = len(drawing.lanes)
    parts = -(-count // _LANES_PER_PART) or 1
    return [drawing.picture(range(count * at // parts, count * (at + 1) // parts)) for at in range(parts)]


class _Drawing:
    def __init__(self, chart: Bars, bound: float | None, most_lanes: int) -> None:
        self._chart, self._overlay = chart, chart.overlay()
        self.lanes = [*chart.lanes[:most_lanes], *(self._overlay.lanes if len(chart.lanes) <= most_lanes else ())]
        bars = _merged([bar for bar in chart.bars if bar.lane < len(self.lanes)])
        low, high = min((bar.start for bar in bars), default=0), max((bar.end for bar in bars), default=0)
        self._low, high = self._overlay.extent or (low if low > high - low else min(low, 0), high)
        self._span = (high - self._low) or 1
        self._bound = bound if chart.shows_bound and bound is not None and self._low <= bound <= high else None
        self._bars_in, self._stretches_in = _by_lane(bars), _by_lane(self._overlay.stretches)
        self._left = 20 + min(max(map(svg.width_of, self.lanes), default=0), _WIDEST_LANE_NAME)
        self._width = WIDTH - _RIGHT - self._left
        groups = sorted({*(bar.group for bar in bars), *chart.groups}, key=_natural)
        self._colours = {group: FILLS[index % len(FILLS)] for index, group in enumerate(groups)}
        self._text = cache(chart.timescale.text if chart.timescale else brief)

    def picture(self, lanes: range) -> str:
        chart, left, width = self._chart, self._left, self._width
        pitch = 54 if self._overlay.loads else 34 if len(lanes) <= 8 else 26 if len(lanes) <= 20 else 18
        bars = [bar for lane in lanes for bar in self._bars_in[lane]]
        extras = self._overlay._replace(stretches=[one for lane in lanes for one in self._stretches_in[lane]])
        names = {lane: svg.wrapped(self.lanes[lane], _WIDEST_LANE_NAME) for lane in lanes}
        frame = overlay.Frame(self._x, _TOP, pitch, lanes, _extra_heights(bars, names, pitch))
        bottom = _TOP + pitch * len(lanes) + sum(frame.extra.values())
        layer = self._layer(bars, extras, frame)
        window = element("svg", layer, x=0, width=width + 1, height=bottom + 4, overflow="hidden")
        axis, dates = self._axis(bottom)
        entries = _legend_entries(chart, bars, self._colours, self._bound) + overlay.legend_entries(extras, lanes)
        key, end = svg.legend(entries, left, bottom + 58)
        last, total = min(lanes.stop, len(chart.lanes)), len(chart.lanes)
        part = f" (rows {lanes.start + 1:,} to {last:,} of {total:,})" * (last - lanes.start < total)
        parts = [
            label(chart.title + part, left, 24, font_size=15, font_weight=600),
            element("g", axis + window, transform=f"translate({left:.1f} 0)"),
            *(
                svg.lines_label(lines, left - 8, frame.y(lane + 0.5) + 4 - svg.LINE * (len(lines) - 1) / 2, "end")
                for lane, lines in names.items()
            ),
            label(chart.axis, left + width / 2, bottom + 36, "middle", fill=FAINT),
            key,
        ]
        geometry = f"{left:.1f} {width:.1f} {_TOP} {bottom} {self._low} {self._span}{dates}"
        return svg.document(chart.title, end if entries else bottom + 46, parts, class_="bars", data_geometry=geometry)

    def _x(self, value: float) -> float:
        return (value - self._low) / self._span * self._width

    def _layer(self, bars: Sequence[Bar], extras: Overlay, frame: overlay.Frame) -> str:
        """All that moves when the page zooms."""
        labels = []
        shapes = [overlay.stretches(extras, frame, "closed", self._colours), overlay.loads(extras, frame)]
        shapes += [overlay.stretches(extras, frame, kind, self._colours) for kind in ("short", "held")]
        for bar in bars:
            start, length = self._x(bar.start), self._x(bar.end) - self._x(bar.start)
            (top, height), mark = frame.row(bar.lane, bar.row, bar.rows), 4 if bar.rows == 1 else 2
            box = {"x": start, "width": length or 0.8}
            named = {"data_label": bar.label, "data_group": bar.group, "fill": self._colours[bar.group]}
            shapes.append(element("rect", self._tip(bar), **box, y=top, height=height, class_="bar", **named))
            if bar.marked:
                shapes.append(element("rect", "", **box, y=top + height - 2, height=mark, fill=INK, class_="mark"))
            if length > LETTER * len(bar.label) + 4 and height >= _LOWEST_LABELLED:
                labels.append(label(bar.label, start + length / 2, top + height / 2 + 3, "middle"))
        shapes += [overlay.stretches(extras, frame, kind, self._colours) for kind in ("pause", "setup")]
        shapes.append(overlay.markers(extras, frame))
        if self._bound is not None:
            at, ends = self._x(self._bound), {"y1": _TOP - 6, "y2": frame.y(frame.lanes.stop) + 3}
            shapes.append(_bound_line(x1=at, x2=at, **ends, vector_effect="non-scaling-stroke"))
        # Outlines would swamp thin bars; the page draws them once the reader has zoomed in.
        outline = 0.8 if len(bars) < 120 * max(1, len(frame.lanes)) else 0
        zoomed = element("g", "".join(shapes), class_="zoomed", stroke="#fff", stroke_width=outline)
        return zoomed + element("g", "".join(labels), class_="labels", font_size=11, pointer_events="none")

    def _tip(self, bar: Bar) -> str:
        place = f"{self.lanes[bar.lane]}: {self._text(bar.start)} to {self._text(bar.end)}"
        return svg.tooltip(bar.label, place, bar.details, self._chart.marked_means * bar.marked)

    def _axis(self, bottom: float) -> tuple[str, str]:
        """With what the page's script needs to draw dates."""
        scale, low, high, dates = self._chart.timescale, self._low, self._low + self._span, ""
        if scale and all(isinstance(scale.date(value), datetime) for value in (low, high)):
            ticks = date_ticks(scale, low, high)
            dates = f" {(scale.start - A_MONDAY).total_seconds()} {SECONDS_IN[scale.unit]}"
        else:
            ticks = [(tick, svg.tick_text(tick)) for tick in svg.ticks(low, high, 10 if high < 1e8 else 5)]
        grid = []
        for tick, text in ticks:
            x = self._x(tick)
            anchor = "end" if x + LETTER * len(text) / 2 > self._width + _RIGHT else "middle"
            grid.append(element("line", x1=x, x2=x, y1=_TOP - 4, y2=bottom + 4, stroke=GRID))
            grid.append(label(text, x, bottom + 18, anchor, fill=FAINT))
        return element("g", "".join(grid), class_="axis"), dates


def _by_lane(things: Sequence[InALane]) -> defaultdict[int, list[InALane]]:
    lanes = defaultdict(list)
    for thing in things:
        lanes[thing.lane].append(thing)
    return lanes


def _extra_heights(bars: Sequence[Bar], names: dict[int, list[str]], pitch: int) -> dict[int, int]:
    extra = {lane: max(0, svg.LINE * len(lines) + 6 - pitch) for lane, lines in names.items() if len(lines) > 1}
    for bar in bars:
        if bar.rows > 1:
            height = max(_ROW * min(bar.rows, _MOST_FULL_ROWS), _THINNEST_ROW * bar.rows) + 6
            extra[bar.lane] = max(extra.get(bar.lane, 0), height - pitch)
    return extra


def _bound_line(**attributes: object) -> str:
    return element("line", "", stroke=INK, stroke_width=1.5, stroke_dasharray=_DASHES, class_="bound", **attributes)


def _legend_entries(
    chart: Bars, bars: Sequence[Bar], colours: dict[str, str], bound: float | None
) -> list[tuple[str, str]]:
    entries = []
    is_unnamed = (bar.group not in (bar.label, chart.lanes[bar.lane], "") for bar in bars)
    if len(colours) <= _MOST_GROUPS_IN_LEGEND and any(is_unnamed):
        entries += [
            (group, element("rect", y=-6, width=20, height=12, fill=fill)) for group, fill in colours.items() if group
        ]
    if chart.marked_means and any(bar.marked for bar in bars):
        entries.append((chart.marked_means, element("rect", y=-2, width=20, height=4, fill=INK)))
    if bound is not None:
        value = chart.text(bound) if chart.timescale else brief(bound, down=True)
        entries.append((f"lower bound {value}", _bound_line(x1=0, x2=20)))
    return entries


def _natural(group: str) -> tuple[int, str]:
    """J2 before J10."""
    return len(group), group


def _merged(bars: list[Bar]) -> list[Bar]:
    """Past the limit, neighbours in a lane are drawn as one bar."""
    if len(bars) <= MOST_BARS:
        return bars
    size = -(-len(bars) // MOST_BARS)
    lanes = _by_lane(sorted(bars, key=lambda bar: bar.start))
    runs = [lane[at : at + size] for lane in lanes.values() for at in range(0, len(lane), size)]
    return [
        Bar(
            run[0].lane,
            run[0].start,
            run[-1].end,
            f"{run[0].label} +{len(run) - 1}",
            run[0].group,
            ", ".join(bar.label for bar in run[:12]),
            any(bar.marked for bar in run),
        )
        for run in runs
    ]
