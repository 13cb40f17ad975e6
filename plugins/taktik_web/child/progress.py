"""Tells the server of a solve as it goes."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Self

import taktik
from taktik.children import Parent

_LEAST_PAUSE = 0.25
# Drawing takes the interpreter from the solvers, so each drawing is followed by a pause so many times as long.
_PAUSE_PER_DRAWING = 6


class Progress(logging.Handler):
    """It reports on a thread of its own, since the solve's own thread has to watch the clock."""

    def __init__(self, parent: Parent, draw: Callable[[taktik.Result], bytes] | None = None) -> None:
        super().__init__(logging.INFO)
        self._parent, self._draw = parent, draw
        self._latest: taktik.Result | None = None
        self._told: float | None = None
        self._has_news, self._is_over = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._report, daemon=True)

    def __enter__(self) -> Self:
        logging.getLogger("taktik").setLevel(logging.INFO)
        logging.getLogger("taktik").addHandler(self)
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        logging.getLogger("taktik").removeHandler(self)
        self._is_over.set()
        self._has_news.set()
        self._thread.join()

    def emit(self, record: logging.LogRecord) -> None:
        self._parent.send("notice", {"message": record.getMessage()})

    def improved(self, result: taktik.Result) -> None:
        self._latest = result
        self._has_news.set()

    def conclude(self, result: taktik.Result) -> None:
        """The last solution may have come during a pause."""
        if result.objective != self._told:
            self._tell(result)

    def _tell(self, result: taktik.Result) -> None:
        self._told = result.objective
        self._parent.send("improved", result.model_dump(include={"objective", "bound", "gap", "seconds"}))

    def _report(self) -> None:
        while self._has_news.wait():
            self._has_news.clear()
            if self._is_over.is_set() or (result := self._latest) is None:
                return
            began = time.monotonic()
            if self._draw:
                self._parent.send("preview", self._draw(result))
            self._tell(result)
            self._is_over.wait(max(_LEAST_PAUSE, _PAUSE_PER_DRAWING * (time.monotonic() - began)))
