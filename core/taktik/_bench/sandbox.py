"""A process for runs, which is kept from run to run and replaced when one crashes or hangs."""

import contextlib
import functools
import json
import os
import platform
import queue
import signal
import subprocess
import sys
import threading
import time
from importlib import metadata
from pathlib import Path
from typing import IO, Any

from taktik._api.plugins import registry
from taktik._bench.planning import Task
from taktik._bench.records import Record
from taktik._errors import InputError

OVERTIME = 3.0
"""Seconds past the time limit after which a run is killed."""
_PREPARING_SECONDS = 300.0
_POLL_SECONDS = 0.1
_SHARE_OF_MEMORY = 0.8
_NEW_PROCESS_GROUP = 0x200  # `subprocess` names it on Windows only
_LIBRARIES = ("taktik", "numpy", "numba", "ortools", "highspy", "pulp")
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class _Lost(Exception):
    """The run gave no outcome; the message says why."""


class Sandbox:
    def __init__(self, memory_limit: float | None) -> None:
        self.memory_limit = memory_limit
        self._process: subprocess.Popen[str] | None = None
        self._answers: queue.Queue[str] = queue.Queue()

    def run(self, task: Task) -> Record:
        began = time.monotonic()
        try:
            answer = self._exchange(task)
        except _Lost as lost:
            outcome = {"status": "failed", "reason": str(lost), "seconds": round(time.monotonic() - began, 3)}
            answer = {"outcome": outcome, "spoilt": True}
        if answer["spoilt"]:
            self.close()
        return Record.of(task.job, **answer["outcome"], versions=versions(task.job.problem, task.job.solver))

    def close(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with contextlib.suppress(OSError):
                if sys.platform == "win32":
                    process.kill()
                else:
                    os.killpg(process.pid, signal.SIGKILL)  # with whatever the solver started
            process.wait()
            with contextlib.suppress(OSError):
                assert process.stdin is not None
                process.stdin.close()

    def _exchange(self, task: Task) -> dict[str, Any]:
        if self._process is not None and self._process.poll() is not None:
            self.close()
        process = self._process or self._start()
        with contextlib.suppress(OSError):  # if it died, the wait below finds out how
            print(json.dumps([task.job.model_dump(), task.instance_text]), file=process.stdin, flush=True)
        deadline = time.monotonic() + _PREPARING_SECONDS
        while True:
            try:
                line = self._answers.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                self._supervise(process, deadline)
                continue
            if not line.endswith("\n"):
                raise _Lost(_cause_of_death(process.wait()))
            message: dict[str, Any] = json.loads(line)
            if "outcome" in message:
                return message
            deadline = time.monotonic() + task.job.time_limit + OVERTIME
            deadline += _PREPARING_SECONDS if message["phase"] == "compiling" else 0

    def _supervise(self, process: "subprocess.Popen[str]", deadline: float) -> None:
        if time.monotonic() > deadline:
            raise _Lost("it hung past the time limit, and was killed")
        with contextlib.suppress(OSError):
            pages = int(Path(f"/proc/{process.pid}/statm").read_text().split()[1])
            if self.memory_limit and pages * os.sysconf("SC_PAGE_SIZE") > self.memory_limit:
                raise _Lost(f"it ran out of memory, past {self.memory_limit / 2**20:,.0f} MiB, and was killed")

    def _start(self) -> "subprocess.Popen[str]":
        process = self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "taktik._bench.child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf-8",
            env=_ONE_THREAD | dict(os.environ),
            # Ctrl-C must reach the parent alone, or the run under way would be recorded as a crash.
            start_new_session=True,
            creationflags=_NEW_PROCESS_GROUP if sys.platform == "win32" else 0,
        )
        self._answers = queue.Queue()
        threading.Thread(target=_relay, args=(process.stdout, self._answers), daemon=True).start()
        return process


def _relay(stream: IO[str], answers: "queue.Queue[str]") -> None:
    with stream:
        for line in stream:
            answers.put(line)
    answers.put("")


def _cause_of_death(status: int) -> str:
    if status >= 0:
        return f"its process crashed, with exit status {status}"
    hint = ", perhaps out of memory" if -status == getattr(signal, "SIGKILL", None) else ""
    return f"its process crashed, by the signal {signal.strsignal(-status) or -status}{hint}"


def default_memory_limit(runs_at_once: int) -> float | None:
    """An equal share of most of the machine's memory."""
    if "SC_PHYS_PAGES" not in getattr(os, "sysconf_names", ()):
        return None
    return _SHARE_OF_MEMORY * os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / runs_at_once


@functools.cache
def versions(problem: str, solver: str) -> dict[str, str]:
    packages = list(_LIBRARIES)
    with contextlib.suppress(InputError):
        packages.append(registry().package_of(registry().solver(solver, problem)))
    found = {"python": platform.python_version()}
    for package in packages:
        with contextlib.suppress(metadata.PackageNotFoundError):
            found[package] = metadata.version(package)
    return found
