"""Solves of any instance, and the runs of those and of plants."""

import asyncio
from http import HTTPStatus

from fastapi import APIRouter, Request, Response
from fastapi.responses import StreamingResponse

import taktik
from taktik_web.requests import Solve
from taktik_web.routes.answers import RunState, as_json, errors, run_state
from taktik_web.runs import Run
from taktik_web.service import Service

_OF_A_START = 400, 413, 422, 429
_CHECKED = "instance", "solver", "options", "start"


def add_solve_routes(router: APIRouter, service: Service) -> None:
    children, runs = service.children, service.runs

    async def started(body: Solve) -> Run:
        with children.solves.place_held():
            await children.file_job("validate", **{name: getattr(body, name) for name in _CHECKED})
        return Run(children.solves, "solve", dict(body), body.time_limit)

    @router.post("/solve", response_model=taktik.Result, responses=errors(*_OF_A_START, 500))
    async def solve(body: Solve, request: Request) -> Response:
        """Solve an instance, and wait for the result. If the client goes away, the solve is stopped."""
        run = await started(body)
        disconnection = asyncio.ensure_future(request.receive())
        disconnection.add_done_callback(lambda _: run.stop())
        await run.has_ended.wait()
        disconnection.cancel()
        if run.refusal:
            raise run.refusal
        return as_json(run.value)

    @router.post("/runs", status_code=HTTPStatus.ACCEPTED, response_model=RunState, responses=errors(*_OF_A_START))
    async def start_run(body: Solve) -> Response:
        """Start a solve, and return its id at once."""
        return run_state(runs.add(await started(body)), HTTPStatus.ACCEPTED)

    @router.get("/runs/{id}", response_model=RunState, responses=errors(404, 422))
    async def get_run(id: str) -> Response:
        """The state of a run, with its result once it has finished."""
        return run_state(runs[id])

    @router.get("/runs/{id}/events", response_class=StreamingResponse, responses=errors(404, 422))
    async def follow_run(id: str) -> Response:
        """Server-sent events: `waiting`, `started`, some `improved` and `notice`, then `finished` or `failed`."""
        return StreamingResponse(runs[id].events(), media_type="text/event-stream")

    @router.post("/runs/{id}/stop", response_model=RunState, responses=errors(404, 422))
    async def stop_run(id: str) -> Response:
        """End a run early, and return its state with the best result so far."""
        (run := runs[id]).stop()
        await run.has_ended.wait()
        return run_state(run)
