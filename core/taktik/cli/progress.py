"""Live progress on a terminal: one line that is rewritten."""

import shutil
import sys
import time

from taktik.cli.console import complain
from taktik.report.summary import percent_up
from taktik.solving.outcome import gap
from taktik.solving.session import Observer, Session
from taktik.wording import figure

_REFRESH_SECONDS = 0.1
_CLEAR_LINE = "\r\x1b[K"


class StatusLine:
    def __init__(self) -> None:
        self.is_live = sys.stderr.isatty()
        self._shown = False

    def show(self, text: str) -> None:
        if self.is_live:
            self._shown = True
            print(_CLEAR_LINE + text[: shutil.get_terminal_size().columns - 1], end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._shown:
            self._shown = False
            print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)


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
