"""Child processes, a fixed number at once. All reading, solving and drawing is theirs, so the server stays free."""

import asyncio
import contextlib
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from http import HTTPStatus
from typing import Any

from taktik.children import Child, LostError
from taktik_web.limits import SECONDS_TO_STOP
from taktik_web.refusal import Refusal

Listener = Callable[[str, Any], None]


class Job:
    """One call of a function in `taktik_web.child`. The listener hears `started`, and what the function reports."""

    def __init__(self, name: str, arguments: dict[str, Any], seconds: float, listener: Listener | None = None) -> None:
        self.name, self.arguments, self.seconds = name, arguments, seconds
        self.listener = listener or (lambda kind, content: None)
        self.is_stopped = asyncio.Event()


class Pool:
    def __init__(self, size: int, most_waiting: int, noun: str, scratch: str) -> None:
        self._size, self._most_waiting, self._noun, self._scratch = size, most_waiting, noun, scratch
        self._turns, self._threads = asyncio.Semaphore(size), ThreadPoolExecutor(size)
        self._idle: list[Child] = []
        self._busy: set[Child] = set()
        self._jobs: set[asyncio.Task[Any]] = set()
        self._held, self._is_closed = 0, False

    @property
    def is_idle(self) -> bool:
        return not self._jobs

    @contextlib.contextmanager
    def place_held(self) -> Iterator[None]:
        """For a job that is not ready yet, so that those who come too late are told at once."""
        self._require_room()
        self._held += 1
        try:
            yield
        finally:
            self._held -= 1

    def _require_room(self) -> None:
        if len(self._jobs) + self._held >= self._size + self._most_waiting:
            cause = f"the server is busy: {self._size} {self._noun} run at once, and {self._most_waiting} are waiting"
            raise Refusal(HTTPStatus.TOO_MANY_REQUESTS, f"{cause}; try again shortly")

    def submit(self, job: Job) -> asyncio.Task[Any]:
        """The task gives the function's value, or raises a `Refusal`."""
        self._require_room()
        task = asyncio.create_task(self._work(job))
        self._jobs.add(task)
        task.add_done_callback(self._jobs.discard)
        return task

    def prepare(self) -> None:
        """Start a child ahead, so that the first job need not wait for its imports."""
        self._idle.append(self._take())

    async def close(self) -> None:
        self._is_closed = True
        for child in (*self._idle, *self._busy):
            child.close()
        await asyncio.gather(*self._jobs, return_exceptions=True)

    async def _work(self, job: Job) -> Any:
        await self._turn_of(job)
        try:
            value = await self._call(self._take(), job)
        except LostError as lost:
            self._require_open()
            raise Refusal(HTTPStatus.INTERNAL_SERVER_ERROR, f"the work was lost: {lost}") from None
        finally:
            self._turns.release()
        if isinstance(value, Refusal):
            raise value
        return value

    async def _turn_of(self, job: Job) -> None:
        turn, stop = asyncio.ensure_future(self._turns.acquire()), asyncio.ensure_future(job.is_stopped.wait())
        await asyncio.wait((turn, stop), return_when=asyncio.FIRST_COMPLETED)
        stop.cancel()
        if turn.cancel():
            raise Refusal(HTTPStatus.CONFLICT, "the run was stopped before it began")

    def _take(self) -> Child:
        self._require_open()
        while self._idle:
            if (child := self._idle.pop()).is_alive:
                return child
        return Child("taktik_web.child", os.environ | {"TMPDIR": self._scratch})

    async def _call(self, child: Child, job: Job) -> Any:
        loop, has_started = asyncio.get_running_loop(), asyncio.Event()

        def hear(kind: str, content: Any) -> None:
            loop.call_soon_threadsafe(has_started.set)
            loop.call_soon_threadsafe(job.listener, kind, content)

        async def pass_on_stop() -> None:
            await asyncio.gather(has_started.wait(), job.is_stopped.wait())
            child.stop(SECONDS_TO_STOP)

        stopper = asyncio.create_task(pass_on_stop())
        self._busy.add(child)
        try:
            return await loop.run_in_executor(self._threads, child.call, job.name, job.arguments, job.seconds, hear)
        finally:
            stopper.cancel()
            self._busy.discard(child)
            self._idle.append(child)

    def _require_open(self) -> None:
        if self._is_closed:
            raise Refusal(HTTPStatus.SERVICE_UNAVAILABLE, "the server is stopping") from None
