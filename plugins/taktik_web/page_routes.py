"""The page, and the calls that it makes. They are its own, and no part of the interface for programs."""

import functools
from http import HTTPStatus
from importlib import resources
from typing import Literal

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse

import taktik
from taktik.wording import quoted
from taktik_web import limits
from taktik_web.desks import Desk, Desks
from taktik_web.refusal import Refusal
from taktik_web.requests import Answer, Opening, Planning
from taktik_web.service import Children, StrictRoute, as_events, as_json
from taktik_web.steps import Files

_SCRIPTS = ("dom", "server", "moments", "reading", "plan", "dragging", "editing", "main")
# The plan is the report's own page in a frame, and that has its script and its style inline.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'; "
    "frame-ancestors 'none'; form-action 'none'; base-uri 'none'"
)
_DOWNLOAD = "application/octet-stream"


@functools.cache
def _page() -> str:
    """In one piece, so that nothing has to be served without the token."""

    def text(name: str) -> str:
        return (resources.files("taktik_web") / "page" / name).read_text("utf-8")

    script = "\n".join(text(f"{name}.js") for name in _SCRIPTS)
    return text("index.html").replace("/* style */", text("style.css")).replace("/* script */", script)


def page_routes(children: Children) -> APIRouter:
    desks, router = Desks(), APIRouter(route_class=StrictRoute, include_in_schema=False)
    problems = [problem for problem in taktik.registry().problems() if any(one.example for one in problem.layouts())]
    examples = {problem.name: (problem.__doc__ or "").strip().partition("\n")[0] for problem in problems}

    @router.get("/")
    async def page() -> Response:
        return HTMLResponse(_page(), headers={"Content-Security-Policy": _POLICY})

    @router.get("/page/about")
    async def about() -> Response:
        bounds = {"largest_upload": limits.LARGEST_UPLOAD, "longest_time_limit": limits.LONGEST_TIME_LIMIT}
        return as_json({"examples": examples, **bounds})

    @router.get("/page/templates/{problem}")
    async def template(problem: str) -> Response:
        return Response(await children.file_job("template", problem=problem), media_type=_DOWNLOAD)

    @router.post("/page/desks")
    async def open_desk(body: Opening) -> Response:
        if body.example is None:
            files = _uploaded(body)
        else:
            files = {f"{body.example}.xlsx": await children.file_job("template", problem=body.example)}
        desks.add(desk := Desk(files, await children.file_job("read", title="", files=files, flags=())))
        return as_json(desk.view())

    @router.get("/page/desks/{id}")
    async def view(id: str) -> Response:
        return as_json(desks[id].view())

    @router.post("/page/desks/{id}/answer")
    async def answer(id: str, body: Answer) -> Response:
        (desk := desks[id]).require_idle()
        title, flags = f"Read with {' '.join(map(' '.join, body.flags))}", (*desk.step.flags, *body.flags)
        desk.take(await children.file_job("read", title=title, files=desk.files, flags=flags))
        return as_json(desk.view())

    @router.post("/page/desks/{id}/plan")
    async def plan(id: str, body: Planning) -> Response:
        desks[id].plan(children.solves, body)
        return as_json(desks[id].view())

    @router.post("/page/desks/{id}/undo")
    async def undo(id: str) -> Response:
        desks[id].undo()
        return as_json(desks[id].view())

    @router.post("/page/desks/{id}/stop")
    async def stop(id: str) -> Response:
        if run := desks[id].run:
            run.stop()
        return as_json({})

    @router.get("/page/desks/{id}/events")
    async def events(id: str) -> Response:
        return as_events(run) if (run := desks[id].run) else Response()

    @router.get("/page/desks/{id}/picture")
    async def picture(id: str) -> Response:
        desk = desks[id]
        return Response((desk.run and desk.run.preview) or desk.step.page or "", media_type="text/plain")

    @router.get("/page/desks/{id}/{what}.{extension}")
    async def download(
        id: str, what: Literal["plan", "instance", "lists", "rows"], extension: Literal["xlsx", "html", "json"]
    ) -> Response:
        step = desks[id].step._replace(page=None, outline=None)
        files = desks[id].files if what == "rows" else {}
        content = await children.file_job("download", step=step, what=what, suffix=f".{extension}", files=files)
        return Response(content, media_type=_DOWNLOAD)

    return router


def _uploaded(body: Opening) -> Files:
    files: Files = {}
    for upload in body.files:
        if files.setdefault(upload.name, upload.content) != upload.content:
            raise Refusal(HTTPStatus.BAD_REQUEST, f"two files are called {quoted(upload.name)}; rename one")
    if not files:
        raise Refusal(HTTPStatus.BAD_REQUEST, "choose a file")
    if sum(map(len, files.values())) > limits.LARGEST_UPLOAD:
        cause = f"the files are larger than the limit of {limits.LARGEST_UPLOAD // 2**20} MiB; use the command line"
        raise Refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, cause)
    return files
