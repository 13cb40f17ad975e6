"""Runs on this machine."""

import queue
import threading
from collections import deque
from collections.abc import Generator, Sequence

from taktik._bench.planning import Task
from taktik._bench.records import Record
from taktik._bench.sandbox import Sandbox, default_memory_limit

_POLL_SECONDS = 0.1


def run_locally(
    tasks: Sequence[Task], jobs: int, memory_limit: float | None, stop: threading.Event
) -> Generator[Record, None, None]:
    """Yield each run as it ends. Those under way at a stop are killed, and are not yielded."""
    waiting = deque(tasks)
    ended: queue.Queue[Record | BaseException] = queue.Queue()
    sandboxes = [Sandbox(memory_limit or default_memory_limit(jobs)) for _ in range(min(jobs, len(tasks)))]

    def work(sandbox: Sandbox) -> None:
        try:
            while waiting:
                ended.put(sandbox.run(waiting.popleft()))
        except IndexError:  # another thread took the last task
            pass
        except BaseException as error:
            ended.put(error)

    for sandbox in sandboxes:
        threading.Thread(target=work, args=(sandbox,), daemon=True).start()
    try:
        left = len(tasks)
        while left and not (stop.is_set() and ended.empty()):
            try:
                outcome = ended.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if isinstance(outcome, BaseException):
                raise outcome
            left -= 1
            if stop.is_set():
                waiting.clear()
            yield outcome
    finally:
        waiting.clear()
        for sandbox in sandboxes:
            sandbox.close()
