"""A process for runs, which is kept from run to run and replaced when one crashes or hangs."""

import contextlib
import functools
import os
import platform
import time
from importlib import metadata
from typing import Any

from taktik._api.plugins import registry
from taktik._bench.planning import Task
from taktik._bench.records import Record
from taktik._errors import InputError
from taktik.children import Child, LostError

OVERTIME = 3.0
"""Seconds past the time limit after which a run is killed."""
_PREPARING_SECONDS = 300.0
_SHARE_OF_MEMORY = 0.8
_LIBRARIES = ("taktik", "numpy", "numba", "ortools", "highspy", "pulp")
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Sandbox:
    def __init__(self, memory_limit: float | None) -> None:
        self.memory_limit = memory_limit
        self._child: Child | None = None

    def run(self, task: Task) -> Record:
        began = time.monotonic()
        if self._child is None or not self._child.is_alive:
            self.close()
            self._child = Child("taktik._bench.child", _ONE_THREAD | dict(os.environ), self.memory_limit)
        child = self._child

        def hear(phase: str, _: Any) -> None:
            child.allow(task.job.time_limit + OVERTIME + _PREPARING_SECONDS * (phase != "solving"))

        try:
            outcome = child.call("run", {"job": task.job.model_dump(), "text": task.instance_text}, OVERTIME, hear)
        except LostError as lost:
            outcome = {"status": "failed", "reason": str(lost), "seconds": round(time.monotonic() - began, 3)}
        if outcome["status"] == "failed":
            self.close()
        return Record.of(task.job, **outcome, versions=versions(task.job.problem, task.job.solver))

    def close(self) -> None:
        child, self._child = self._child, None
        if child is not None:
            child.close()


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
