"""Deals with solver threads that did not stop. Python cannot kill a thread, only ask it."""

import atexit
import sys
import threading
import time
from types import CodeType

_LAST_CHANCE = 1.0
_RETRY = 0.25
_EXIT_PATIENCE = 1.0
# An exception in the middle of these would be lost, or leave half a module or a held lock behind.
_FRAGILE = (
    "importlib",
    "_frozen_importlib",
    "numba",
    "llvmlite",
    "ortools",
    "highspy",
    "pulp",
    "threading",
    "weakref",
    "_weakrefset",
)

_abandoned: list[tuple[threading.Thread, CodeType | None]] = []


class Abandoned(BaseException):
    """Unwinds a solver that nobody waits for any longer."""


def abandon(thread: threading.Thread, body: CodeType | None = None) -> None:
    """Stop waiting for the thread, and end it as soon as it runs plain Python within the function `body`."""
    _abandoned[:] = [*(entry for entry in _abandoned if entry[0].is_alive()), (thread, body)]
    threading.Thread(target=_reap, args=(thread, body), name="taktik reaper", daemon=True).start()


def still_running() -> list[threading.Thread]:
    return [thread for thread, _ in _abandoned if thread.is_alive()]


def _reap(thread: threading.Thread, body: CodeType | None) -> None:
    import ctypes

    thread.join(_LAST_CHANCE)
    while thread.is_alive():
        if thread.ident is not None and not _is_fragile(thread.ident, body):
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident), ctypes.py_object(Abandoned))
            return
        thread.join(_RETRY)


def _is_fragile(ident: int, body: CodeType | None) -> bool:
    frame = sys._current_frames().get(ident)
    while frame is not None:
        if frame.f_code is body:
            return False
        if frame.f_globals.get("__name__", "").partition(".")[0] in _FRAGILE:
            return True
        frame = frame.f_back
    return True


@atexit.register
def _let_native_code_return() -> None:
    # A C++ solver that is still at work when the interpreter goes down can crash it.
    deadline = time.monotonic() + _EXIT_PATIENCE
    for thread, body in _abandoned:
        if thread.is_alive() and thread.ident is not None and _is_fragile(thread.ident, body):
            thread.join(max(0.0, deadline - time.monotonic()))
