"""What a Dask worker does. Runs go into sandboxes there too, so that a crash does not take the worker."""

import threading
from typing import Any

from taktik._api.plugins import registry
from taktik._api.solving import usable_cores
from taktik._bench.planning import Task
from taktik._bench.records import Job
from taktik._bench.sandbox import Sandbox, default_memory_limit
from taktik._interfaces.solver import full_name

_thread = threading.local()


def survey() -> dict[str, Any]:
    return {"cores": usable_cores(), "solvers": list(map(full_name, registry().solvers()))}


def run(job: dict[str, Any], instance_text: str, memory_limit: float | None, runs_at_once: int) -> dict[str, Any]:
    limit = memory_limit or default_memory_limit(runs_at_once)
    if not hasattr(_thread, "sandbox"):
        _thread.sandbox = Sandbox(limit)
    sandbox: Sandbox = _thread.sandbox
    sandbox.memory_limit = limit
    return sandbox.run(Task(Job.parse(job), instance_text)).model_dump()
