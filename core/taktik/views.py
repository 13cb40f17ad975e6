"""How a problem presents a solution: plain data that the terminal, tables and pages all draw."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel

from taktik.dates import Timescale
from taktik.wording import figure

__all__ = [
    "Bar",
    "Bars",
    "Cell",
    "Curve",
    "Description",
    "Details",
    "Edge",
    "Explanation",
    "ListRequest",
    "Load",
    "Marker",
    "Network",
    "Node",
    "Overlay",
    "Report",
    "Stretch",
    "Table",
]

Cell = str | int | float | bool | date | None


@dataclass(frozen=True)
class Table:
    """Rows under lower-case headers. A float in a column named in `percent` is a share of 1."""

    name: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    in_terminal: bool = True
    percent: Sequence[str] = ()
    columns_in_terminal: int | None = None
    """How many of the first columns a terminal shows; by default, all."""
    is_for_person: bool = False
    """Of a work list, whether its name is that of a person and not of a machine."""

    def is_numeric(self, column: int) -> bool:
        return not any(isinstance(row[column], str | bool | date) for row in self.rows[:100])

    @classmethod
    def of(cls, name: str, records: object) -> Table:
        """The table of one field of a solution."""
        items = records if isinstance(records, list) else [records]
        rows = [item.model_dump() if isinstance(item, BaseModel) else {name: item} for item in items]
        cells = [[value if isinstance(value, Cell) else str(value) for value in row.values()] for row in rows]
        return cls(name, list(rows[0]) if rows else [], cells)


class Bar(NamedTuple):
    lane: int
    start: float
    end: float
    label: str
    group: str
    """Bars of one group share a colour."""
    details: str = ""
    """Further lines to show on hover."""
    marked: bool = False
    row: int = 0
    rows: int = 1
    """Bars that run together share their lane in so many rows."""


class Stretch(NamedTuple):
    lane: int
    start: float
    end: float
    kind: Literal["closed", "setup", "pause", "held", "short"]
    text: str = ""
    """It is shown on hover."""
    group: str | None = None
    """With it, the stretch has the colour of that group's bars."""
    row: int = 0
    rows: int = 1
    """Those of its bar, where it must not cover the others in the lane."""


class Marker(NamedTuple):
    lane: int | None
    """None for a line through all lanes."""
    at: float
    kind: Literal["now", "pin", "due", "late", "delivery"]
    text: str
    """It is shown on hover."""
    group: str = ""


class Load(NamedTuple):
    lane: int
    levels: Sequence[tuple[float, float, float]]
    """From each moment to the next: the amount in use, and the capacity."""
    is_stock: bool = False
    """Whether the amount is what is in stock, which has no capacity."""


class Overlay(NamedTuple):
    """What a picture shows beside the bars."""

    stretches: Sequence[Stretch] = ()
    markers: Sequence[Marker] = ()
    loads: Sequence[Load] = ()
    extent: tuple[float, float] | None = None
    """The ends of the axis, where they are not those of the bars."""
    lanes: Sequence[str] = ()
    """Further lanes, below those of the bars."""


@dataclass(frozen=True)
class Bars:
    """Lanes of bars along one axis: a Gantt chart, or stacked loads."""

    title: str
    axis: str
    lanes: Sequence[str]
    bars: Sequence[Bar]
    marked_means: str = ""
    """What the marked bars are, such as "critical path"."""
    shows_bound: bool = True
    """Whether the axis measures the objective, so that the bound can be drawn on it."""
    timescale: Timescale | None = None
    """With it, the axis shows dates."""
    overlay: Callable[[], Overlay] = Overlay
    """Only pictures ask for it."""
    groups: Collection[str] = ()
    """Further groups to count when colours are given out, so that they match those of another chart."""

    def text(self, value: float) -> str:
        return self.timescale.text(value) if self.timescale else figure(value)


class Node(NamedTuple):
    label: str
    details: str = ""
    marked: bool = False


class Edge(NamedTuple):
    source: int
    target: int
    label: str
    details: str = ""


@dataclass(frozen=True)
class Network:
    """A directed graph with a short label on each edge."""

    title: str
    nodes: Sequence[Node]
    edges: Sequence[Edge]
    marked_means: str = ""


@dataclass(frozen=True)
class Curve:
    """A staircase through points in order of x, such as a trade-off."""

    title: str
    x_axis: str
    y_axis: str
    points: Sequence[tuple[float, float]]
    marked: tuple[float, float] | None = None
    marked_means: str = ""


Chart = Bars | Network | Curve


class Explanation(NamedTuple):
    paragraphs: Sequence[Sequence[str]]
    """Each is a leading sentence, and the lines under it."""
    data: dict[str, Any]
    """The same for programs, in JSON's types."""


class Report(NamedTuple):
    """The answer to a question about plans."""

    sentences: Sequence[str]
    tables: Sequence[Table]
    data: dict[str, Any]
    """The same for programs, in JSON's types."""


class ListRequest(NamedTuple):
    """Which work lists are wanted."""

    first_day: date | None = None
    """None asks for all that is left to do."""
    days: int = 1
    info: Sequence[str] | None = None
    """The headers of the carried columns to show; None asks for the problem's choice."""


class Details(NamedTuple):
    """What a page shows when a group of bars is selected."""

    sentences: Sequence[str]
    tables: Sequence[Table]


@dataclass(frozen=True)
class Description:
    """A solution for people.

    The first table is the one that a CSV result holds. It has a column for every field of the
    solution's records, so that `taktik check` can read an edited copy back.
    """

    facts: Sequence[tuple[str, str]] = ()
    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
    page_charts: Callable[[], Sequence[Chart]] = tuple
    """Further charts that take time to compute; only the HTML page asks for them."""
    lead: str = ""
    """What a user asks first, in a sentence or two. It stands before the objective and its bound."""
    measures: Sequence[tuple[str, str]] = ()
    """Facts that stand before those of the solve."""
    findings: Callable[[], Sequence[Details]] = tuple
    """What a page says under its charts. The first sentence of each is its heading."""
    details: Callable[[], Mapping[str, Details]] = dict
    """For a page, by the group of the bars."""
    group_column: str = ""
    """The column of the tables that names those groups."""
    handouts: Callable[[], Sequence[Table]] = tuple
    """Further sheets of a workbook, each laid out for printing under its name."""
    alerts: Sequence[str] = ()
    """What a user must know before acting on the solution. They stand next to the headline."""
    is_for_planners: bool = False
    """Whether `lead` is the answer, so that the objective, its bound and the solver are only details."""
