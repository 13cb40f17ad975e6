"""Draws a directed graph with a label on each edge."""

from collections import Counter
from itertools import pairwise

from taktik._report import svg
from taktik._report.layering import Layering, layering
from taktik._report.svg import FAINT, FILLS, INK, LETTER, WIDTH, element, label
from taktik.views import Network

MOST_NODES = 100
_MOST_EDGES = 300
_LONGEST_LABEL = 20
_TOP, _MARGIN, _HEIGHT = 50, 24, 30

Point = tuple[float, float]


def draw_network(chart: Network) -> str:
    nodes = chart.nodes[:MOST_NODES]
    edges = [edge for edge in chart.edges if max(edge.source, edge.target) < len(nodes)][:_MOST_EDGES]
    layout = layering(len(nodes), [(edge.source, edge.target) for edge in edges])
    texts = dict(enumerate(_shortened([node.label for node in nodes])))
    carriers = [route[len(route) // 2] for route in layout.routes]
    texts |= dict(zip(carriers, _shortened([edge.label for edge in edges]), strict=True))
    widths = {point: LETTER * len(text) + (26 if point < len(nodes) else 10) for point, text in texts.items()}
    across = sum(max(widths.get(point, 0) for point in layer) + 34 for layer in layout.layers) <= WIDTH - 2 * _MARGIN
    places, width, height = _places(layout, widths, across)

    arrow = element("path", d="M0 0L8 4L0 8z", fill=FAINT)
    parts = [
        element(
            "marker",
            arrow,
            id="arrow",
            refX=8,
            refY=4,
            markerWidth=8,
            markerHeight=8,
            orient="auto",
            markerUnits="userSpaceOnUse",
        )
    ]
    for edge, route in zip(edges, layout.routes, strict=True):
        path = _path([places[point] for point in route], (widths[route[0]], widths[route[-1]]), across)
        parts.append(
            element(
                "path",
                svg.tooltip(edge.label, edge.details),
                d=path,
                fill="none",
                stroke=FAINT,
                stroke_width=1.3,
                marker_end="url(#arrow)",
            )
        )
    for edge, point in zip(edges, carriers, strict=True):
        box = _box(places[point], widths[point], 18, fill="#fff", stroke=svg.GRID)
        parts.append(
            element(
                "g", svg.tooltip(edge.label, edge.details) + box + _centred(texts[point], places[point]), class_="edge"
            )
        )
    for point, node in enumerate(nodes):
        box = _box(places[point], widths[point], _HEIGHT, **_node_style(node.marked))
        tip = svg.tooltip(node.label, node.details, chart.marked_means * node.marked)
        parts.append(element("g", tip + box + _centred(texts[point], places[point]), class_="node"))

    is_cut = len(nodes) < len(chart.nodes) or len(edges) < len(chart.edges)
    more = f" ({len(nodes)} of {len(chart.nodes):,} nodes; the table has all)" if is_cut else ""
    parts.append(label(chart.title + more, _MARGIN, 24, font_size=15, font_weight=600))
    if chart.marked_means and any(node.marked for node in nodes):
        key, height = svg.legend(
            [(chart.marked_means, _box((10, 0), 20, 12, **_node_style(True)))], _MARGIN, height + 16
        )
        parts.append(key)
    return svg.document(chart.title, height + 8, parts, width, class_="network")


def _places(layout: Layering, widths: dict[int, float], across: bool) -> tuple[dict[int, Point], float, float]:
    """Each point's centre, and the picture's size. Layers run from left to right if they fit, else downward."""

    def breadth(point: int) -> float:
        return (_HEIGHT + 14 if point in widths else 16) if across else widths.get(point, 0) + 16

    totals = [sum(map(breadth, layer)) for layer in layout.layers]
    room = max(totals, default=0) if across else max([WIDTH - 2 * _MARGIN, *totals])
    depths = [max(widths.get(point, 0) for point in layer) if across else 40 for layer in layout.layers]
    gap = min(90, (WIDTH - 2 * _MARGIN - sum(depths)) / max(1, len(depths) - 1)) if across else 0
    places, along = {}, float(_MARGIN if across else _TOP)
    for layer, total, depth in zip(layout.layers, totals, depths, strict=True):
        side = (_TOP if across else _MARGIN) + (room - total) / 2
        for point in layer:
            centre = along + depth / 2, side + breadth(point) / 2
            places[point] = centre if across else (centre[1], centre[0])
            side += breadth(point)
        along += depth + gap
    return (places, WIDTH, _TOP + room) if across else (places, room + 2 * _MARGIN, along)


def _path(points: list[Point], end_widths: tuple[float, float], across: bool) -> str:
    """Smooth steps from the rim of the first node to the rim of the last."""
    axis, is_loop = 0 if across else 1, points[0] == points[-1]
    for end, inner, width, offset in ((0, 1, end_widths[0], -8), (-1, -2, end_widths[1], 8)):
        rim = list(points[end])
        rim[axis] += (width if across else _HEIGHT) / 2 * (1 if points[inner][axis] > rim[axis] else -1)
        reach = (_HEIGHT if across else width) / 2 - 6
        rim[1 - axis] += offset if is_loop else max(-reach, min(reach, (points[inner][1 - axis] - rim[1 - axis]) / 4))
        points[end] = rim[0], rim[1]
    steps = [f"M{points[0][0]:.1f} {points[0][1]:.1f}"]
    for (x0, y0), (x1, y1) in pairwise(points):
        middle_x, middle_y = (x0 + x1) / 2, (y0 + y1) / 2
        controls = (middle_x, y0, middle_x, y1) if across else (x0, middle_y, x1, middle_y)
        steps.append("C" + " ".join(f"{number:.1f}" for number in (*controls, x1, y1)))
    return "".join(steps)


def _node_style(marked: bool) -> dict[str, object]:
    return {"fill": FILLS[1], "stroke": INK, "stroke_width": 2.5} if marked else {"fill": FILLS[5], "stroke": FAINT}


def _box(centre: Point, width: float, height: float, **style: object) -> str:
    return element(
        "rect", "", x=centre[0] - width / 2, y=centre[1] - height / 2, width=width, height=height, rx=5, **style
    )


def _centred(text: str, centre: Point) -> str:
    return label(text, centre[0], centre[1] + 4, "middle")


def _shortened(labels: list[str]) -> list[str]:
    """Those that would then look alike stay whole."""
    short = {text: text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…" for text in labels}
    counts = Counter(short.values())
    return [short[text] if counts[short[text]] == 1 else text for text in labels]
