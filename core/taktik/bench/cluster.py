"""Runs on a Dask cluster."""

import logging
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Any, NamedTuple

from taktik.bench.planning import Task
from taktik.bench.records import Record
from taktik.errors import InputError, explain
from taktik.wording import listed

MOST_ATTEMPTS = 3
_CONNECT_SECONDS = 5
_SECONDS_FOR_FIRST_WORKER = 10
_SECONDS_FOR_NEW_WORKER = 60
_SURVEY_SECONDS = 0.5
_POLL_SECONDS = 0.01


class _Worker(NamedTuple):
    host: str
    slots: int
    slots_of_host: int


class _Attempt(NamedTuple):
    task: Task
    number: int
    future: Any = None
    address: str = ""


def run_on_cluster(
    tasks: Sequence[Task], address: str, jobs: int | None, memory_limit: float | None, stop: threading.Event
) -> Generator[Record, None, None]:
    """Yield each run as it ends."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask: install Taktik with the extra `cluster`, as in ".[cluster]"'
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}. Start one with `dask scheduler`") from None
    try:
        yield from _Dispatcher(client, tasks, jobs, memory_limit).records(stop)
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the scheduler at {address} was lost ({explain(error)}); the same command resumes") from None
    finally:
        client.close(timeout=_CONNECT_SECONDS)


def _remote(name: str) -> Callable[..., Any]:
    """A nested function travels by value, so the scheduler needs no Taktik, and a worker can say that it has none."""

    def call(*arguments: Any) -> Any:
        try:
            from taktik.bench import remote
        except ImportError:
            return None
        return getattr(remote, name)(*arguments)

    return call


class _Dispatcher:
    """Places each run itself: left to Dask, runs of several threads would crowd a machine's cores."""

    def __init__(self, client: Any, tasks: Sequence[Task], jobs: int | None, memory_limit: float | None) -> None:
        self._client = client
        self._jobs = jobs or len(tasks)
        self._memory_limit = memory_limit
        self._threads = max(task.job.workers for task in tasks)
        self._solvers = {f"{task.job.problem}.{task.job.solver}" for task in tasks}
        self._waiting = deque(_Attempt(task, 1) for task in tasks)
        self._running: list[_Attempt] = []
        self._workers: dict[str, _Worker] = {}

    def records(self, stop: threading.Event) -> Iterator[Record]:
        deadline, next_survey = time.monotonic() + _SECONDS_FOR_FIRST_WORKER, 0.0
        while (self._waiting or self._running) and not stop.is_set():
            if time.monotonic() >= next_survey:
                self._survey()
                next_survey = time.monotonic() + _SURVEY_SECONDS
            if self._workers:
                deadline = time.monotonic() + _SECONDS_FOR_NEW_WORKER
            elif time.monotonic() > deadline:
                raise InputError("the scheduler has no workers; start some with `dask worker ADDRESS`")
            yield from self._collect()
            self._dispatch()
            time.sleep(_POLL_SECONDS)

    def _survey(self) -> None:
        if self._client.status != "running":
            raise OSError("the connection is closed")
        threads = self._client.nthreads()
        self._workers = {address: worker for address, worker in self._workers.items() if address in threads}
        if new := [address for address in threads if address not in self._workers]:
            for address, facts in self._client.run(_remote("survey"), workers=new, on_error="ignore").items():
                self._workers[address] = self._admit(address, threads[address], facts)

    def _admit(self, address: str, threads: int, facts: dict[str, Any] | None) -> _Worker:
        if facts is None:
            raise InputError(f"the worker {address} lacks Taktik; install it there, and restart the worker")
        if missing := sorted(self._solvers - set(facts["solvers"])):
            raise InputError(f"the worker {address} lacks the plugin {listed(missing)}; install it, and restart it")
        if facts["cores"] < self._threads:
            raise InputError(f"the worker {address} has {facts['cores']} cores, fewer than --workers {self._threads}")
        return _Worker(address.rpartition(":")[0], max(1, threads // self._threads), facts["cores"] // self._threads)

    def _collect(self) -> Iterator[Record]:
        running, self._running = self._running, []
        for attempt in running:
            if attempt.future.status == "finished" and (record := self._fetch(attempt)):
                yield record
            elif attempt.address in self._workers and not attempt.future.done():
                self._running.append(attempt)
            else:
                attempt.future.cancel()
                if attempt.number < MOST_ATTEMPTS:
                    self._waiting.appendleft(_Attempt(attempt.task, attempt.number + 1))
                else:
                    reason = f"its worker was lost or failed {MOST_ATTEMPTS} times"
                    yield Record.of(attempt.task.job, status="failed", reason=reason)

    def _fetch(self, attempt: _Attempt) -> Record | None:
        async def result() -> Any:
            return await self._client.gather(attempt.future, asynchronous=True)

        try:
            return Record.parse(self._client.sync(result, callback_timeout=_CONNECT_SECONDS))
        except Exception:  # the worker went down with the answer
            return None

    def _dispatch(self) -> None:
        busy = Counter(attempt.address for attempt in self._running)
        busy.update(attempt.address.rpartition(":")[0] for attempt in self._running)
        for address, worker in self._workers.items():
            free = min(worker.slots - busy[address], worker.slots_of_host - busy[worker.host])
            for _ in range(min(free, len(self._waiting), self._jobs - len(self._running))):
                attempt = self._waiting.popleft()
                arguments = (
                    attempt.task.job.model_dump(),
                    attempt.task.instance_text,
                    self._memory_limit,
                    worker.slots_of_host,
                )
                future = self._client.submit(_remote("run"), *arguments, workers=[address], pure=False)
                self._running.append(attempt._replace(future=future, address=address))
                busy[worker.host] += 1
