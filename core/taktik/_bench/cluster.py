"""Runs on a Dask cluster."""

import contextlib
import logging
import queue
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from typing import Any, NamedTuple

import taktik
from taktik._bench.planning import Task
from taktik._bench.records import Record
from taktik._errors import InputError, explain
from taktik._solving.abandon import abandon
from taktik.wording import listed

MOST_ATTEMPTS = 3
_CONNECT_SECONDS = 5
_SECONDS_FOR_FIRST_WORKER = 10
_SECONDS_FOR_NEW_WORKER = 60
_SECONDS_OF_SILENCE = 60
_SECONDS_TO_LEAVE = 0.5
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
    """Yield each run as it ends. Dask's calls can block for ever, so they are made on a thread that can be left."""
    events: queue.Queue[Record | BaseException | None] = queue.Queue()
    leaving = threading.Event()

    def work() -> None:
        try:
            for event in _events(tasks, address, jobs, memory_limit, leaving):
                events.put(event)
        except BaseException as error:
            events.put(error)

    thread = threading.Thread(target=work, name="taktik cluster", daemon=True)
    thread.start()
    heard = time.monotonic()
    try:
        while not events.empty() or (thread.is_alive() and not stop.is_set()):
            try:
                event = events.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                if time.monotonic() - heard > _SECONDS_OF_SILENCE:
                    cause = f"has not answered for {_SECONDS_OF_SILENCE} s"
                    raise InputError(f"the cluster at {address} {cause}; the same command resumes") from None
                continue
            heard = time.monotonic()
            if isinstance(event, BaseException):
                raise event
            if event is not None:
                yield event
    finally:
        leaving.set()
        thread.join(_SECONDS_TO_LEAVE)
        if thread.is_alive():
            abandon(thread)


def _events(
    tasks: Sequence[Task], address: str, jobs: int | None, memory_limit: float | None, stop: threading.Event
) -> Iterator[Record | None]:
    """Each run as it ends, and None whenever the scheduler has answered."""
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
        yield from _Dispatcher(client, tasks, jobs, memory_limit).events(stop)
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the scheduler at {address} was lost ({explain(error)}); the same command resumes") from None
    finally:
        with contextlib.suppress(Exception):
            client.close(timeout=_CONNECT_SECONDS)


def _remote(name: str) -> Callable[..., dict[str, Any]]:
    """A nested function travels by value, so the scheduler needs no Taktik, and a worker can say what went wrong.

    The cause travels as text, since an exception may be of a class that only the worker has.
    """

    def call(*arguments: Any) -> dict[str, Any]:
        reply: dict[str, Any] = {}
        try:
            import taktik

            reply["version"] = taktik.__version__
            from taktik._bench import remote

            reply["answer"] = getattr(remote, name)(*arguments)
        except (Exception, SystemExit) as error:
            reply["error"] = f"{type(error).__name__}: {error}"
        return reply

    return call


def _answer(reply: dict[str, Any], address: str, failed: str) -> Any:
    if "version" not in reply:
        raise InputError(
            f"the worker {address} cannot import Taktik ({reply['error']}); install it there, and restart the worker"
        )
    if reply["version"] != taktik.__version__:
        raise InputError(
            f"the worker {address} has Taktik {reply['version']}, but this is {taktik.__version__}; "
            "install the same version everywhere, and restart the worker"
        )
    if "error" in reply:
        raise InputError(f"the worker {address} {failed}: {reply['error']}. The same command resumes")
    return reply["answer"]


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

    def events(self, stop: threading.Event) -> Iterator[Record | None]:
        deadline, next_survey = time.monotonic() + _SECONDS_FOR_FIRST_WORKER, 0.0
        while (self._waiting or self._running) and not stop.is_set():
            if time.monotonic() >= next_survey:
                self._survey()
                yield None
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
            for address, reply in self._client.run(_remote("survey"), workers=new, on_error="return").items():
                if isinstance(reply, dict):
                    facts = _answer(reply, address, "cannot list its solvers")
                    self._workers[address] = self._admit(address, threads[address], facts)
                elif not isinstance(reply, OSError):  # which is a worker that has just left
                    raise InputError(f"the worker {address} cannot be used: {explain(reply)}")

    def _admit(self, address: str, threads: int, facts: dict[str, Any]) -> _Worker:
        if missing := sorted(self._solvers - set(facts["solvers"])):
            raise InputError(f"the worker {address} lacks the plugin {listed(missing)}; install it, and restart it")
        if facts["cores"] < self._threads:
            raise InputError(f"the worker {address} has {facts['cores']} cores, fewer than --workers {self._threads}")
        return _Worker(address.rpartition(":")[0], max(1, threads // self._threads), facts["cores"] // self._threads)

    def _collect(self) -> Iterator[Record]:
        running, self._running = self._running, []
        for attempt in running:
            if attempt.future.status in ("finished", "error") and (record := self._fetch(attempt)):
                yield record
            elif attempt.address in self._workers and not attempt.future.done():
                self._running.append(attempt)
            else:
                attempt.future.cancel()
                if attempt.number < MOST_ATTEMPTS:
                    self._waiting.appendleft(_Attempt(attempt.task, attempt.number + 1))
                else:
                    reason = f"its worker was lost {MOST_ATTEMPTS} times"
                    yield Record.of(attempt.task.job, status="failed", reason=reason)

    def _fetch(self, attempt: _Attempt) -> Record | None:
        """None if the worker went down. Any other failure is the cluster's, not the run's, and ends the benchmark."""
        from distributed import KilledWorker

        async def result() -> Any:
            return await self._client.gather(attempt.future, asynchronous=True)

        failed = f"could not run {attempt.task.job.solver} on {attempt.task.job.file}"
        try:
            reply = self._client.sync(result, callback_timeout=_CONNECT_SECONDS)
        except (KilledWorker, CancelledError, OSError):
            return None
        except Exception as error:
            raise InputError(f"the worker {attempt.address} {failed}: {explain(error)}") from None
        return Record.parse(_answer(reply, attempt.address, failed))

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
