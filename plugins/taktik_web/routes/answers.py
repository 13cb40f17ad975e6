"""How requests are read, and the shapes of answers."""

import asyncio
import json
from collections.abc import Callable, Coroutine
from http import HTTPStatus
from typing import Any, Literal

from fastapi import Request, Response
from fastapi.routing import APIRoute
from pydantic import BaseModel, Field

import taktik
from taktik.documents import parse_json
from taktik_web.refusal import Refusal
from taktik_web.runs import Run

DOWNLOAD = "application/octet-stream"


class Fault(BaseModel):
    cause: str
    path: list[str | int] = Field(description="To the value, in the instance or in the request.")
    place: str


class Error(BaseModel):
    error: str = Field(description="As the command line would print it.")
    faults: list[Fault]
    result: taktik.Result | None = Field(default=None, description="The best valid one, if a solver has failed.")


class RunState(BaseModel):
    id: str
    state: Literal["waiting", "running", "finished", "failed"]
    best: dict[str, float | None] | None = Field(description="The figures of the last event `improved`.")
    result: taktik.Result | None = Field(default=None, description="Once it has finished.")
    error: str | None = Field(default=None, description="Once it has failed.")
    faults: list[Fault] = []


_MEANINGS = {
    400: "The instance, the solver, its options, the start or an edit cannot be used.",
    401: "The token is missing or wrong.",
    403: "The Host or the Origin is foreign.",
    404: "There is no such run or plant.",
    409: "The plant has changed since that revision, or the desk has its most plants.",
    413: "The request is too large.",
    422: "A parameter is missing, unknown or past its limit.",
    429: "Too many runs are waiting.",
    500: "A solver has failed or crashed.",
    507: "The disk is full. Nothing was changed.",
}


def errors(*statuses: int) -> dict[int | str, dict[str, Any]]:
    return {status: {"model": Error, "description": _MEANINGS[status]} for status in statuses}


class StrictRoute(APIRoute):
    """It reads JSON as the command line does, which refuses a key that is given twice."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_strictly(request: Request) -> Response:
            body = await request.body()
            return await handle(_Parsed(request, body, await asyncio.to_thread(_parsed, body)) if body else request)

        return handle_strictly


class _Parsed(Request):
    def __init__(self, request: Request, body: bytes, content: Any) -> None:
        super().__init__(request.scope, request.receive)
        self._raw, self._content = body, content

    async def body(self) -> bytes:
        return self._raw

    async def json(self) -> Any:
        return self._content


def _parsed(body: bytes) -> Any:
    try:
        content = parse_json(body.decode("utf-8-sig"))
        if b"\\ud" in body.lower():  # half of a pair of such escapes is no character, and no result could hold it
            json.dumps(content, ensure_ascii=False).encode()
        return content
    except UnicodeDecodeError:
        raise Refusal.of(taktik.InputError("the request must be JSON in UTF-8")) from None
    except UnicodeEncodeError as error:
        near = ascii(error.object[max(0, error.start - 30) : error.end])
        raise Refusal.of(taktik.InputError(f"a text holds half of a character, at the end of {near}")) from None
    except taktik.InputError as error:
        raise Refusal.of(error) from None


def as_json(content: Any, status: int = 200) -> Response:
    """Past FastAPI's own encoder, which would take seconds on a large shop."""
    return Response(
        content if isinstance(content, bytes) else json.dumps(content), status, media_type="application/json"
    )


def run_state(run: Run, status: int = HTTPStatus.OK) -> Response:
    """The result is JSON already, and may be large."""
    fields = json.dumps(
        {"id": run.id, "state": run.state, "best": run.best, **(run.refusal.fields() if run.refusal else {})}
    )
    return as_json(fields[:-1].encode() + (b', "result": ' + run.value if run.value else b"") + b"}", status)
