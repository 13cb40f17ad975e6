"""The time that is charged to a solve."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Clock:
    """Seconds since the solve began, less the time spent compiling."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._origin = time.monotonic()
        self._pauses = 0
        self._paused_at = 0.0

    @property
    def seconds(self) -> float:
        with self._lock:
            return (self._paused_at if self._pauses else time.monotonic()) - self._origin

    @contextmanager
    def paused(self) -> Iterator[None]:
        with self._lock:
            if not self._pauses:
                self._paused_at = time.monotonic()
            self._pauses += 1
        try:
            yield
        finally:
            with self._lock:
                self._pauses -= 1
                if not self._pauses:
                    self._origin += time.monotonic() - self._paused_at
