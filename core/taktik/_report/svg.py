"""The pieces that every picture is made of. All text passes through here, and is escaped."""

import math
import re
from collections.abc import Iterable, Sequence
from html import escape
from itertools import repeat
from string import ascii_uppercase, digits
from unicodedata import east_asian_width

from taktik._report.printable import printable
from taktik.wording import figure

WIDTH = 1100
INK, FAINT, GRID = "#1c2430", "#5b6675", "#e3e7ec"
LETTER = 6.8
"""The width of a letter, near enough to decide whether a label fits."""
LINE = 14
_WIDTHS = dict.fromkeys(digits, 7.7) | dict.fromkeys(ascii_uppercase, 9.2) | dict.fromkeys("MWmw@%", 12.0)
_WIDTHS |= dict.fromkeys(" .,:;'|/()-fijlrtI", 4.8) | dict.fromkeys("abdeghnopqu", 7.6)
_BESIDE_AN_ENTRY = 40
# Paul Tol's light scheme, for fills under dark text, and Okabe and Ito's, for lines.
# Readers with any common colour blindness can tell the colours of each apart.
FILLS: tuple[str, ...] = (
    "#77AADD",
    "#EE8866",
    "#EEDD88",
    "#44BB99",
    "#FFAABB",
    "#99DDFF",
    "#BBCC33",
    "#DDDDDD",
    "#AAAA00",
)
# Paler shades of them follow, so that up to eighteen groups differ.
FILLS += ("#C2D9F0", "#F8CDBF", "#F8F1CE", "#B4E3D6", "#FFDDE4", "#D9F2FF", "#E2E9A8", "#B5B5B5", "#D2D278")
STROKES = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")


def element(name: str, content: str = "", **attributes: object) -> str:
    """`content` is markup. An underscore in an attribute's name is a dash, and is dropped at its end."""
    values = {key.rstrip("_").replace("_", "-"): value for key, value in attributes.items() if value is not None}
    pairs = "".join(f' {key}="{safe(round(v, 4) if isinstance(v, float) else v)}"' for key, v in values.items())
    return f"<{name}{pairs}>{content}</{name}>" if content else f"<{name}{pairs}/>"


def safe(text: object) -> str:
    return escape(printable(text, keep="\n"))


def label(text: str, x: float, y: float, anchor: str = "start", **attributes: object) -> str:
    return element("text", safe(text), x=round(x, 1), y=round(y, 1), text_anchor=anchor, **attributes)


def tooltip(*lines: str) -> str:
    return element("title", safe("\n".join(filter(None, lines))))


def width_of(text: str) -> float:
    """Rather too much than too little, since the reader's font is not known."""
    if text.isascii():
        return sum(map(_WIDTHS.get, text, repeat(LETTER)))
    return sum(13 if east_asian_width(letter) in "WF" else _WIDTHS.get(letter, 7.6) for letter in text)


def wrapped(text: str, width: float) -> list[str]:
    """A name that is cut could pass for another, so all of it is kept."""
    if width_of(text) <= width:
        return [text]
    words = re.split(r"(?<=[\s/_-])", text)
    lines = [""]
    for piece in (piece for word in words for piece in ([word] if width_of(word) <= width else word)):
        if width_of(lines[-1] + piece.rstrip()) > width:
            lines.append("")
        lines[-1] += piece
    return lines


def lines_label(lines: Sequence[str], x: float, first_y: float, anchor: str = "start") -> str:
    return "".join(label(line, x, first_y + LINE * at, anchor) for at, line in enumerate(lines))


def document(title: str, height: float, parts: Iterable[str], width: float = WIDTH, **attributes: object) -> str:
    return element(
        "svg",
        element("rect", width="100%", height="100%", fill="#fff") + "".join(parts),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {round(width)} {round(height)}",
        width=round(width),
        height=round(height),
        role="img",
        aria_label=title,
        font_family="system-ui, 'Segoe UI', Helvetica, Arial, sans-serif",
        font_size=12,
        fill=INK,
        **attributes,
    )


def ticks(low: float, high: float, most: int = 10) -> list[float]:
    """Round values from low to high."""
    rough = (high - low) / most or 1
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    return [index * step for index in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]


def tick_text(value: float) -> str:
    value = float(f"{value:.15g}")
    return f"{int(value):,}" if value.is_integer() and abs(value) >= 10_000 else figure(value)


def legend(entries: Sequence[tuple[str, str]], left: float, top: float) -> tuple[str, float]:
    """Each entry's text beside its sample, which is drawn around (0, 0). Returns the markup and its bottom."""
    parts, x, y = [], left, top
    for text, sample in entries:
        lines = wrapped(text, WIDTH - left - _BESIDE_AN_ENTRY)
        width = width_of(text) + _BESIDE_AN_ENTRY
        if x > left and x + width > WIDTH:
            x, y = left, y + 20
        parts.append(element("g", sample + lines_label(lines, 26, 4), transform=f"translate({x:.1f} {y:.1f})"))
        x, y = x + width, y + LINE * (len(lines) - 1)
    return "".join(parts), y + 14
