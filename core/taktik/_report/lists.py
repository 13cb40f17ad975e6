"""Work lists as a page to print, and as the PDF that a browser makes of it."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from rich.cells import cell_len

from taktik._errors import InputError
from taktik._report.page import rendered
from taktik._report.summary import cell_text
from taktik.views import ListRequest, Table

BROWSER_VARIABLE = "TAKTIK_BROWSER"
_BROWSERS = (
    *("chromium", "chromium-browser", "google-chrome", "chrome", "microsoft-edge", "msedge"),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
)
_FLAGS = (
    *("--headless", "--disable-gpu", "--no-first-run", "--no-pdf-header-footer", "--disable-quic"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
)
_MOST_SECONDS = 300
# In characters of 10 points, on A4 or Letter turned sideways.
_PAGE_WIDTH, _PADDING, _LONGEST_WHOLE_WORD = 112, 2, 14
_LEADING_COLUMNS = 4
_OTHER_WAY = "write .html instead, and print that to a PDF from your browser"


def period_of(request: ListRequest) -> str:
    if request.first_day is None:
        return "All that is left to do"
    return f"{'The week from ' * (request.days > 1)}{request.first_day:%A} {request.first_day}"


def lists_page(tables: Sequence[Table], period: str) -> str:
    layout = {"columns_beneath": _columns_beneath, "is_short": lambda word: cell_len(word) <= _LONGEST_WHOLE_WORD}
    return rendered("lists.html", is_brief=False, tables=tables, period=period, **layout)


def _columns_beneath(table: Table) -> list[int]:
    """Those that go into a line under each row, the ones with the most text first, until the others fit."""
    texts = [{header, *(cell_text(row[at]) for row in table.rows)} for at, header in enumerate(table.columns)]
    words = [max((cell_len(word) for text in own for word in text.split()), default=0) for own in texts]
    widths = [min(longest, _LONGEST_WHOLE_WORD) + _PADDING for longest in words]
    movable = sorted(range(_LEADING_COLUMNS, len(texts)), key=lambda at: max(map(cell_len, texts[at])))
    beneath: list[int] = []
    while movable and sum(widths) - sum(widths[at] for at in beneath) > _PAGE_WIDTH:
        beneath.append(movable.pop())
    return sorted(beneath)


def pdf_of(page: str) -> bytes:
    names = [os.environ[BROWSER_VARIABLE]] if os.environ.get(BROWSER_VARIABLE) else _BROWSERS
    if (browser := next(filter(None, map(shutil.which, names)), None)) is None:
        raise InputError(f"a PDF needs Chromium, Chrome or Edge, on PATH or in {BROWSER_VARIABLE}; or {_OTHER_WAY}")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []  # else it would not start
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        source, target, profile = (Path(folder) / name for name in ("lists.html", "lists.pdf", "profile"))
        source.write_bytes(page.encode())
        command = [
            browser,
            *_FLAGS,
            *as_root,
            f"--user-data-dir={profile}",
            f"--print-to-pdf={target}",
            source.as_uri(),
        ]
        try:
            subprocess.run(command, capture_output=True, timeout=_MOST_SECONDS, check=True)
            return target.read_bytes()
        except (OSError, subprocess.SubprocessError):
            raise InputError(f"{browser} has made no PDF; {_OTHER_WAY}") from None
