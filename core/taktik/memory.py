"""Keeping Python's garbage collector away from large, acyclic data."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

__all__ = ["collector_paused"]

_MANY_OBJECTS = 100_000

# Pauses overlap between threads, and only the last to end may turn the collector on again.
_lock = threading.RLock()
_pauses: set[object] = set()
_was_enabled = False


@contextmanager
def collector_paused() -> Iterator[None]:
    """Building a million records sets off full collections, which would double the time."""
    global _was_enabled
    pause = object()
    try:
        with _lock:
            if not _pauses:
                _was_enabled = gc.isenabled()
            _pauses.add(pause)
            gc.disable()
        yield
    finally:
        with _lock:
            _pauses.discard(pause)
            if _was_enabled and not _pauses:
                if gc.get_count()[0] > _MANY_OBJECTS and not gc.get_freeze_count():
                    # This moves them to the oldest generation at once, past two collections that would free nothing.
                    gc.freeze()
                    gc.unfreeze()
                gc.enable()
