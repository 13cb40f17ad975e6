"""What a Dask worker does. Runs go into sandboxes there too, so that a crash does not take the worker."""

import threading
from typing import Any

from taktik.bench.planning import Task
from taktik.bench.records import Job
from taktik.bench.sandbox import Sandbox, default_memory_limit
from taktik.registry import registry
from taktik.solver import full_name
from taktik.solving.solve import usable_cores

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
