"""Work in a child process, which is kept from call to call. One that crashes or hangs costs only its own call."""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import IO, Any, NoReturn

from taktik._errors import TaktikError

__all__ = ["Child", "LostError", "Parent"]

Message = tuple[str, Any]

_STOP: Message = ("stop", None)
_LENGTH_BYTES = 8
_POLL_SECONDS = 0.1
_SECONDS_FOR_THREADS_TO_END = 0.5
_NEW_PROCESS_GROUP = 0x200  # `subprocess` names it on Windows only
_SET_PARENT_DEATH_SIGNAL = 1


class LostError(TaktikError):
    """The call gave no value, and the child is gone. The message says why."""


class Child:
    """It runs a module that calls `Parent.serve`. On Linux it ends with the thread that has started it."""

    def __init__(self, module: str, environment: Mapping[str, str], memory_limit: float | None = None) -> None:
        self._memory_limit, self._deadline, self._lock = memory_limit, 0.0, threading.Lock()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", module],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            # Ctrl-C must reach the parent alone, or the call under way would pass for a crash.
            start_new_session=True,
            creationflags=_NEW_PROCESS_GROUP if sys.platform == "win32" else 0,
        )
        self._answers: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        threading.Thread(target=self._relay, daemon=True).start()

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def call(self, name: str, arguments: Mapping[str, Any], seconds: float, hear: Callable[[str, Any], object]) -> Any:
        """`hear` gets `started`, and then what the function sends. A child that it has left busy is closed."""
        self.allow(seconds)
        self._send((name, arguments))
        hear("started", None)
        while (message := self._next())[0] != "done":
            hear(*message)
        value, is_idle = message[1]
        if not is_idle:
            self.close()
        return value

    def allow(self, seconds: float) -> None:
        """From now on, until the call counts as hung."""
        self._deadline = time.monotonic() + seconds

    def stop(self, seconds: float) -> None:
        """Set the child's `stop`, from any thread."""
        self.allow(seconds)
        self._send(_STOP)

    def close(self) -> None:
        with contextlib.suppress(OSError):
            if sys.platform == "win32":
                self._process.kill()
            else:
                os.killpg(self._process.pid, signal.SIGKILL)  # with whatever a solver has started
        self._process.wait()
        with self._lock, contextlib.suppress(OSError):
            assert self._process.stdin is not None
            self._process.stdin.close()

    def _send(self, message: Message) -> None:
        assert self._process.stdin is not None
        with self._lock, contextlib.suppress(OSError, ValueError):  # if it has died, `_next` finds out how
            _write(self._process.stdin, message)

    def _next(self) -> Message:
        while True:
            with contextlib.suppress(queue.Empty):
                return self._answers.get(timeout=_POLL_SECONDS) or self._lose(_cause_of_death(self._process.wait()))
            if time.monotonic() > self._deadline:
                self._lose("it hung past the time limit, and was killed")
            if self._memory_limit and self._memory() > self._memory_limit:
                self._lose(f"it ran out of memory, past {self._memory_limit / 2**20:,.0f} MiB, and was killed")

    def _lose(self, cause: str) -> NoReturn:
        self.close()
        raise LostError(cause)

    def _memory(self) -> int:
        with contextlib.suppress(OSError):
            return int(Path(f"/proc/{self._process.pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
        return 0

    def _relay(self) -> None:
        assert self._process.stdout is not None
        try:
            with self._process.stdout as stream:
                while message := _read(stream):
                    self._answers.put(message)
        finally:
            self._answers.put(None)


class Parent:
    """The child's side. It takes over standard input and output, so that a solver that prints cannot disturb it."""

    def __init__(self) -> None:
        _stay_disposable()
        self._orders, self._answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        self.stop = threading.Event()
        self._calls: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self._lock = threading.Lock()
        threading.Thread(target=self._listen, daemon=True).start()

    def serve(self, answer: Callable[[str, dict[str, Any]], object]) -> NoReturn:
        """One call after another, until the parent is gone."""
        own_threads = set(threading.enumerate())
        while True:
            value = answer(*self._calls.get())
            self.send("done", (value, all(map(_has_ended, set(threading.enumerate()) - own_threads))))

    def send(self, kind: str, content: object) -> None:
        with self._lock:
            try:
                _write(self._answers, (kind, content))
            except OSError:
                os._exit(0)

    def _listen(self) -> None:
        try:
            while message := _read(self._orders):
                if message == _STOP:
                    self.stop.set()
                else:
                    self.stop.clear()
                    self._calls.put(message)
        finally:
            os._exit(0)


def _write(stream: IO[bytes], message: Message) -> None:
    content = pickle.dumps(message)
    stream.write(len(content).to_bytes(_LENGTH_BYTES) + content)
    stream.flush()


def _read(stream: IO[bytes]) -> Message | None:
    length = int.from_bytes(stream.read(_LENGTH_BYTES))
    return pickle.loads(content) if len(content := stream.read(length)) == length > 0 else None


def _stay_disposable() -> None:
    """On Linux: die with the parent, and be the first to go when memory runs out."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Windows, Ctrl-C reaches the children too
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
        with contextlib.suppress(OSError):
            Path("/proc/self/oom_score_adj").write_text("1000")


def _has_ended(thread: threading.Thread) -> bool:
    """A solver that ignores its limit would take the next call's time."""
    if thread.daemon and not thread.name.startswith("Dummy"):  # native threads that called back cannot be joined
        thread.join(_SECONDS_FOR_THREADS_TO_END)
        return not thread.is_alive()
    return True


def _cause_of_death(status: int) -> str:
    if status >= 0:
        return f"its process crashed, with exit status {status}"
    hint = ", perhaps out of memory" if -status == getattr(signal, "SIGKILL", None) else ""
    return f"its process crashed, by the signal {signal.strsignal(-status) or -status}{hint}"
