"""A result for the terminal: a summary, a text chart and the head of each table."""

from collections.abc import Iterable, Sequence

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from taktik._interfaces.result import Result
from taktik._report.printable import printable
from taktik._report.summary import cell_text, changes, doubts, headline, relaxations, summary_rows, verdict
from taktik.views import Bar, Bars, Description, Table
from taktik.wording import counted

MOST_ROWS = 20
MOST_LANES = 30
_WIDEST_LANE_NAME = 18
_WIDEST_CELL = 48
_SHADES = "█▒"
_PLAIN_SHADES = "#="
_COLOURS = ("blue", "yellow", "green", "magenta", "cyan", "red")
_STATUS_STYLES = {"optimal": "bold green", "feasible": "bold"}


def show_result(console: Console, result: Result, objective_name: str, description: Description) -> None:
    style = _STATUS_STYLES.get("feasible" if result.doubts and result.solution else result.status, "bold red")
    answer = headline(result, objective_name)
    facts = [(name, cell_text(value)) for name, value in summary_rows(result, objective_name, description)]

    def say(sentences: Iterable[str], style: str = "", keep: str = "") -> None:
        for sentence in sentences:
            console.print(Text(printable(sentence, keep=keep), style), soft_wrap=True)

    say(relaxations(result), "bold yellow")
    say(filter(None, [description.lead]), "bold")
    say([verdict(result, description, answer)], style)
    say(description.alerts, "yellow")
    say(doubts(result), "yellow", keep="\n")
    say(changes(result, description))
    if not description.is_for_planners:
        show_rows(console, None, facts, widest=None)
    for chart in description.charts:
        if isinstance(chart, Bars) and chart.bars:
            console.print()
            _show_bars(console, chart)
    for table in description.tables:
        if table.in_terminal and table.rows:
            console.print()
            show_table(console, table, MOST_ROWS)
    if description.is_for_planners:
        console.print()
        say(["Details"], "bold")
        say([answer])
        show_rows(console, None, facts, widest=None)


def show_table(console: Console, table: Table, most: int | None = None) -> None:
    columns = table.columns[: table.columns_in_terminal]
    shares = [column in table.percent for column in columns]
    rows = [list(map(cell_text, row, shares)) for row in table.rows[:most]]
    numeric = [table.is_numeric(at) for at in range(len(columns))]
    show_rows(console, columns, rows, numeric)
    if len(rows) < len(table.rows):
        console.print(Text(f"... and {counted(len(table.rows) - len(rows), 'more row')}", "dim"))


def show_rows(
    console: Console,
    header: Sequence[str] | None,
    rows: Sequence[Sequence[str]],
    numeric: Sequence[bool] = (),
    widest: int | None = _WIDEST_CELL,
) -> None:
    """Aligned columns, a row a line, so that the output can be searched. The last column is never cut."""
    lines = [[printable(cell) for cell in row] for row in ([header, *rows] if header else rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    widths = [min(width, widest or width) for width in widths[:-1]] + widths[-1:]
    for number, line in enumerate(lines):
        cells = [
            _fitted(cell, width, right=at < len(numeric) and numeric[at])
            for at, (cell, width) in enumerate(zip(line, widths, strict=True))
        ]
        console.print(Text("  ".join(cells).rstrip(), "bold" if header and not number else ""), soft_wrap=True)


def _fitted(text: str, width: int, right: bool = False) -> str:
    if cell_len(text) > width:
        return set_cell_size(text, width - 3) + "..."
    padding = " " * (width - cell_len(text))
    return padding + text if right else text + padding


def _as_one(bars: list[Bar]) -> list[Bar]:
    """A line of text has no rows, so bars that start and end together become one."""
    together: dict[tuple[int, float, float], list[Bar]] = {}
    for bar in (bar for bar in bars if bar.rows > 1):
        together.setdefault((bar.lane, bar.start, bar.end), []).append(bar)
    merged = [bar._replace(label=bar.label + f" +{len(more)}" * bool(more)) for bar, *more in together.values()]
    return [bar for bar in bars if bar.rows == 1] + merged


def _show_bars(console: Console, chart: Bars) -> None:
    names = [printable(name) for name in chart.lanes[:MOST_LANES]]
    name_width = min(_WIDEST_LANE_NAME, max(map(cell_len, names)))
    width = max(20, min(console.width, 120) - name_width - 3)
    origin = min(bar.start for bar in chart.bars)
    end = max(bar.end for bar in chart.bars)
    origin = origin if origin > (end - origin) else min(origin, 0)
    scale = width / ((end - origin) or 1)
    shades = _SHADES if console.encoding.startswith("utf") else _PLAIN_SHADES
    colours: dict[str, str] = {}
    lanes = [[(" ", "")] * width for _ in names]
    drawn = [0] * len(names)
    for bar in sorted(_as_one([bar for bar in chart.bars if bar.lane < len(names)]), key=lambda bar: bar.start):
        left, right = round((bar.start - origin) * scale), round((bar.end - origin) * scale)
        if right > left:
            colour = colours.setdefault(bar.group, _COLOURS[len(colours) % len(_COLOURS)])
            cells = [(shades[drawn[bar.lane] % 2], colour)] * (right - left)
            label = printable(bar.label)
            if cell_len(label) == len(label) <= len(cells) - 2:
                cells[1 : 1 + len(label)] = [(letter, f"reverse {colour}") for letter in label]
            lanes[bar.lane][left:right] = cells
            drawn[bar.lane] += 1
    console.print(Text(printable(chart.title), "bold"))
    for name, cells in zip(names, lanes, strict=True):
        console.print(Text.assemble(f"{_fitted(name, name_width)} |", *cells, "|"), soft_wrap=True)
    first, last = chart.text(origin), chart.text(end)
    console.print(Text(f"{'':{name_width}}  {first}{last:>{max(1, width - len(first))}}", "dim"), soft_wrap=True)
    if len(chart.lanes) > len(names):
        console.print(Text(f"... and {len(chart.lanes) - len(names):,} more; --output FILE.html shows all", "dim"))
