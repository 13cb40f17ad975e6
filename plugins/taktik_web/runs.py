"""Solves that go on while clients come and go."""

import asyncio
import json
import secrets
from collections.abc import AsyncIterator, Awaitable, Callable
from http import HTTPStatus
from typing import Any

from taktik_web.limits import KEPT_RUNS, SECONDS_PAST_THE_LIMIT
from taktik_web.pool import Job, Pool
from taktik_web.refusal import Refusal


async def _as_it_is(value: bytes) -> bytes:
    return value


class Run:
    def __init__(
        self,
        pool: Pool,
        job: str,
        arguments: dict[str, Any],
        time_limit: float,
        keep: Callable[[Any], Awaitable[bytes]] = _as_it_is,
        subject: str | None = None,
    ) -> None:
        """`keep` stores what the child has made, and gives the result as JSON. `subject` is a plant or an upload."""
        self.id, self.subject = secrets.token_hex(8), subject
        self.state = "waiting"
        self.best: dict[str, Any] | None = None
        self.preview: bytes | None = None
        self.value: bytes | None = None
        self.refusal: Refusal | None = None
        self.has_ended = asyncio.Event()
        self._events: list[tuple[str, Any]] = [("waiting", {})]
        self._news = asyncio.Event()
        self._job = Job(job, arguments, time_limit + SECONDS_PAST_THE_LIMIT, self._hear)
        self._ending = asyncio.create_task(self._end(pool.submit(self._job), keep))

    def stop(self) -> None:
        self._job.is_stopped.set()

    async def events(self) -> AsyncIterator[str]:
        """As server-sent events, from the first to `finished` or `failed`."""
        told = 0
        while told < len(self._events) or not self.has_ended.is_set():
            if told == len(self._events):
                await self._news.wait()
            kind, content = self._events[told]
            told += 1
            yield f"event: {kind}\ndata: {json.dumps(content)}\n\n"

    def _hear(self, kind: str, content: Any) -> None:
        if kind == "preview":
            self.preview = content
            return
        if kind == "started":
            self.state = "running"
        elif kind == "improved":
            self.best = content
        self._events.append((kind, content or {}))
        self._news.set()
        self._news = asyncio.Event()

    async def _end(self, work: Awaitable[Any], keep: Callable[[Any], Awaitable[bytes]]) -> None:
        try:
            self.value, self.state = await keep(await work), "finished"
        except Exception as error:
            self.refusal, self.state = Refusal.of(error), "failed"
        self.preview, self._job.arguments = None, {}
        self._hear(self.state, {"error": self.refusal.message} if self.refusal else {})
        self.has_ended.set()


class Runs:
    """The oldest that have ended are forgotten."""

    def __init__(self) -> None:
        self._runs: dict[str, Run] = {}

    def add(self, run: Run) -> Run:
        self._runs[run.id] = run
        for old in [one for one in self._runs.values() if one.has_ended.is_set()][:-KEPT_RUNS]:
            del self._runs[old.id]
        return run

    def under_way(self, subject: str) -> str | None:
        """The id of the latest."""
        runs = reversed(list(self._runs.values()))
        return next((run.id for run in runs if run.subject == subject and not run.has_ended.is_set()), None)

    def __getitem__(self, id: str) -> Run:
        if id not in self._runs:
            raise Refusal(HTTPStatus.NOT_FOUND, f"there is no such run; the last {KEPT_RUNS} that have ended are kept")
        return self._runs[id]
