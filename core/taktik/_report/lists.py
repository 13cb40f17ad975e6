"""Work lists as a page to print, and as the PDF that a browser makes of it."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from taktik._errors import InputError
from taktik._report.page import rendered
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
_OTHER_WAY = "write .html instead, and print that to a PDF from your browser"


def period_of(request: ListRequest) -> str:
    if request.first_day is None:
        return "All that is left to do"
    return f"{'The week from ' * (request.days > 1)}{request.first_day:%A} {request.first_day}"


def lists_page(tables: Sequence[Table], period: str) -> str:
    return rendered("lists.html", is_brief=False, tables=tables, period=period)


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
