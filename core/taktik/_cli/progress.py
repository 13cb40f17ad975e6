"""Live progress on a terminal: one line that is rewritten."""

import shutil
import sys
import time

from taktik._cli.console import complain
from taktik._report.summary import percent_up
from taktik._solving.outcome import gap
from taktik._solving.session import Observer, Session
from taktik.wording import figure

_REFRESH_SECONDS = 0.1


class StatusLine:
    """It overwrites with spaces, since some Windows consoles would print an escape code as it is."""

    def __init__(self) -> None:
        self.is_live = sys.stderr.isatty()
        self._width = 0

    def show(self, text: str) -> None:
        if self.is_live:
            text = text[: shutil.get_terminal_size().columns - 1]
            print(f"\r{text:{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = len(text)

    def clear(self) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
            self._width = 0


class Progress(Observer):
    def __init__(self, prefix: str = "") -> None:
        self.line = StatusLine()
        self._prefix = prefix
        self._next = time.monotonic() + _REFRESH_SECONDS

    def notice(self, message: str) -> None:
        self.line.clear()
        complain(message, "note")

    def tick(self, session: Session) -> None:
        if not self.line.is_live or time.monotonic() < self._next:
            return
        self._next = time.monotonic() + _REFRESH_SECONDS
        _, best, bound = session.ledger.state()
        share = gap(best.objective if best else None, bound)
        parts = [
            f"{self._prefix}{session.clock.seconds:.1f} s of {figure(session.time_limit)}",
            f"best {figure(best.objective) if best else '-'}",
            f"bound {'-' if bound is None else figure(bound)}",
            f"gap {'-' if share is None else percent_up(share)}",
        ]
        self.line.show("   ".join(parts))
