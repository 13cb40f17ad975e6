"""Draws lanes of bars: a Gantt chart, or stacked loads."""

from collections.abc import Sequence
from datetime import datetime

from taktik._report import svg
from taktik._report.date_axis import A_MONDAY, date_ticks
from taktik._report.svg import FAINT, FILLS, GRID, INK, LETTER, WIDTH, element, label
from taktik.dates import SECONDS_IN
from taktik.views import Bar, Bars

MOST_BARS = 20_000
MOST_LANES = 400
_TOP, _RIGHT = 46, 24
_LONGEST_LANE_NAME = 28
_MOST_GROUPS_IN_LEGEND = 18
_DASHES = "5 4"


def draw_bars(chart: Bars, bound: float | None) -> str:
    lanes = [svg.shortened(name, _LONGEST_LANE_NAME) for name in chart.lanes[:MOST_LANES]]
    bars = _merged([bar for bar in chart.bars if bar.lane < len(lanes)])
    pitch = 34 if len(lanes) <= 8 else 26 if len(lanes) <= 30 else 18
    left = 20 + LETTER * max(map(len, lanes), default=0) * 1.08
    width, bottom = WIDTH - _RIGHT - left, _TOP + pitch * len(lanes)
    low, high = min((bar.start for bar in bars), default=0), max((bar.end for bar in bars), default=0)
    low = low if low > high - low else min(low, 0)
    span = (high - low) or 1

    def x(value: float) -> float:
        return (value - low) / span * width

    colours = {
        group: FILLS[index % len(FILLS)]
        for index, group in enumerate(sorted({bar.group for bar in bars}, key=_natural))
    }
    shapes, labels = [], []
    for bar in bars:
        top, start, length = _TOP + pitch * bar.lane + 2, x(bar.start), x(bar.end) - x(bar.start)
        tip = svg.tooltip(
            bar.label,
            f"{chart.lanes[bar.lane]}: {chart.text(bar.start)} to {chart.text(bar.end)}",
            bar.details,
            chart.marked_means * bar.marked,
        )
        box = {"x": start, "width": length or 0.8}
        shapes.append(
            element(
                "rect",
                tip,
                **box,
                y=top,
                height=pitch - 6,
                fill=colours[bar.group],
                class_="bar",
                data_label=bar.label,
                data_group=bar.group,
            )
        )
        if bar.marked:
            shapes.append(element("rect", "", **box, y=top + pitch - 8, height=4, fill=INK, class_="mark"))
        if length > LETTER * len(bar.label) + 4:
            labels.append(label(bar.label, start + length / 2, top + pitch / 2, "middle"))
    shows_bound = chart.shows_bound and bound is not None and low <= bound <= high
    if shows_bound and bound is not None:
        shapes.append(
            _bound_line(x1=x(bound), x2=x(bound), y1=_TOP - 6, y2=bottom + 2, vector_effect="non-scaling-stroke")
        )

    geometry = f"{left:.1f} {width:.1f} {_TOP} {bottom} {low} {span}"
    scale = chart.timescale
    if scale and all(isinstance(scale.date(value), datetime) for value in (low, low + span)):
        ticks = date_ticks(scale, low, low + span)
        geometry += f" {(scale.start - A_MONDAY).total_seconds()} {SECONDS_IN[scale.unit]}"
    else:
        ticks = [(tick, svg.tick_text(tick)) for tick in svg.ticks(low, low + span, 10 if high < 1e8 else 5)]
    grid = [
        element("line", x1=x(tick), x2=x(tick), y1=_TOP - 4, y2=bottom + 4, stroke=GRID)
        + label(
            text,
            x(tick),
            bottom + 18,
            "end" if x(tick) + LETTER * len(text) / 2 > width + _RIGHT else "middle",
            fill=FAINT,
        )
        for tick, text in ticks
    ]
    # Outlines would swamp thin bars; the page draws them once the reader has zoomed in.
    outline = 0.8 if len(bars) < 120 * max(1, len(lanes)) else 0
    layer = element(
        "g",
        element("g", "".join(shapes), class_="zoomed", stroke="#fff", stroke_width=outline)
        + element("g", "".join(labels), class_="labels", font_size=11, pointer_events="none"),
    )
    window = element("svg", layer, x=0, width=width + 1, height=bottom + 4, overflow="hidden")
    plot = element("g", element("g", "".join(grid), class_="axis") + window, transform=f"translate({left:.1f} 0)")
    names = [label(name, left - 8, _TOP + pitch * lane + pitch / 2 + 3, "end") for lane, name in enumerate(lanes)]

    entries = _legend_entries(chart, bars, colours, bound if shows_bound else None)
    key, end = svg.legend(entries, left, bottom + 58)
    more = f" (the first {len(lanes):,} of {len(chart.lanes):,})" if len(lanes) < len(chart.lanes) else ""
    parts = [
        label(chart.title + more, left, 24, font_size=15, font_weight=600),
        plot,
        *names,
        label(chart.axis, left + width / 2, bottom + 36, "middle", fill=FAINT),
        key,
    ]
    return svg.document(chart.title, end if entries else bottom + 46, parts, class_="bars", data_geometry=geometry)


def _bound_line(**attributes: object) -> str:
    return element("line", "", stroke=INK, stroke_width=1.5, stroke_dasharray=_DASHES, class_="bound", **attributes)


def _legend_entries(
    chart: Bars, bars: Sequence[Bar], colours: dict[str, str], bound: float | None
) -> list[tuple[str, str]]:
    entries = []
    if len(colours) <= _MOST_GROUPS_IN_LEGEND and any(bar.group not in (bar.label, "") for bar in bars):
        entries += [
            (group, element("rect", y=-6, width=20, height=12, fill=fill)) for group, fill in colours.items() if group
        ]
    if chart.marked_means and any(bar.marked for bar in bars):
        entries.append((chart.marked_means, element("rect", y=-2, width=20, height=4, fill=INK)))
    if bound is not None:
        entries.append((f"lower bound {chart.text(bound)}", _bound_line(x1=0, x2=20)))
    return entries


def _natural(group: str) -> tuple[int, str]:
    """J2 before J10."""
    return len(group), group


def _merged(bars: list[Bar]) -> list[Bar]:
    """Past the limit, neighbours in a lane are drawn as one bar."""
    if len(bars) <= MOST_BARS:
        return bars
    size = -(-len(bars) // MOST_BARS)
    lanes: dict[int, list[Bar]] = {}
    for bar in sorted(bars, key=lambda bar: bar.start):
        lanes.setdefault(bar.lane, []).append(bar)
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
