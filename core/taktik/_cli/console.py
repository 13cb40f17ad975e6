"""Standard output and standard error for commands."""

import contextlib
import os
import signal
import sys
import threading
from collections.abc import Iterator
from enum import IntEnum
from typing import TextIO

import rich.console
from rich.console import Console

from taktik._report.printable import printable
from taktik._solving.abandon import still_running


class Exit(IntEnum):
    NO_SOLUTION = 1
    BAD_INPUT = 2
    SOLVER_FAILED = 3
    INTERRUPTED = 130


def console(file: TextIO | None = None) -> Console:
    """No markup, so that users' text stays text; no escape codes unless it is a terminal that takes them."""
    file = file or sys.stdout
    terminal = file.isatty()
    # Rich can colour an old Windows console through its own standard output only, and `file` may be a copy of that.
    colours = terminal and not rich.console.detect_legacy_windows()
    return Console(
        file=file,
        markup=False,
        highlight=False,
        emoji=False,
        force_terminal=terminal,
        color_system="auto" if colours else None,
        width=None if terminal else 100,
    )


def complain(message: str, kind: str = "error") -> None:
    print(f"{kind}: {printable(message, keep=chr(10))}", file=sys.stderr, flush=True)


def write_json(text: str, file: TextIO | None = None) -> None:
    """JSON is UTF-8, whatever the terminal's encoding."""
    file = file or sys.stdout
    file.flush()
    file.buffer.write(text.encode())
    file.buffer.flush()


@contextlib.contextmanager
def reserved_stdout() -> Iterator[TextIO]:
    """Yield standard output, and meanwhile send whatever plugins print to standard error."""
    original: TextIO = sys.stdout
    if id(original) != id(sys.__stdout__):  # replaced by a test or a notebook, so it may have no descriptor
        with contextlib.redirect_stdout(sys.stderr):
            yield original
        return
    original.flush()
    with open(os.dup(1), "w", encoding=original.encoding, errors="backslashreplace") as reserved:
        os.dup2(2, 1)
        try:
            yield reserved
        finally:
            original.flush()
            if not still_running():
                os.dup2(reserved.fileno(), 1)


@contextlib.contextmanager
def stop_on_signal() -> Iterator[threading.Event]:
    """Ctrl-C and SIGTERM set the event instead of ending the process, so that the best plan is kept."""
    stop = threading.Event()
    signals = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, lambda *_: stop.set()) for number in signals}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
