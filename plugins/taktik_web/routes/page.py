"""The page itself, and what it shows first."""

import functools
from http import HTTPStatus
from importlib import resources
from importlib.resources.abc import Traversable

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse

import taktik
from taktik_scheduling import desk
from taktik_web import limits, revising
from taktik_web.guard import SCRIPTS
from taktik_web.refusal import Refusal
from taktik_web.requests import FromTemplate
from taktik_web.routes.answers import DOWNLOAD, as_json
from taktik_web.service import Service

# Reports and work lists are shown in frames, and have their scripts and styles inline.
_POLICY = (
    "default-src 'none'; script-src 'self' 'unsafe-inline'; style-src 'self' 'unsafe-inline'; img-src data:; "
    "connect-src 'self'; frame-ancestors 'none'; form-action 'none'; base-uri 'none'"
)
_TYPES = {"js": "text/javascript", "css": "text/css"}


@functools.cache
def _files() -> dict[str, bytes]:
    def within(folder: Traversable, prefix: str) -> dict[str, bytes]:
        found: dict[str, bytes] = {}
        for one in folder.iterdir():
            found |= within(one, f"{prefix}{one.name}/") if one.is_dir() else {prefix + one.name: one.read_bytes()}
        return found

    return within(resources.files("taktik_web") / "page", "")


def add_page_routes(router: APIRouter, service: Service) -> None:
    problems = [problem for problem in taktik.registry().problems() if any(one.example for one in problem.layouts())]
    examples = {
        one.name: (one.__doc__ or "").strip().partition("\n")[0] for one in problems if one.name != "scheduling"
    }

    @router.get("/")
    async def page() -> Response:
        return HTMLResponse(_files()["index.html"], headers={"Content-Security-Policy": _POLICY})

    @router.get(SCRIPTS + "{name:path}")
    async def file(name: str) -> Response:
        if name not in _files() or (extension := name.rpartition(".")[2]) not in _TYPES:
            raise Refusal(HTTPStatus.NOT_FOUND, "the page has no such file")
        return Response(_files()[name], media_type=_TYPES[extension])

    @router.get("/page/about")
    async def about() -> Response:
        choices = {"examples": examples, "templates": desk.TEMPLATES, "roles": desk.ROLES}
        bounds = {"largest_upload": limits.LARGEST_UPLOAD, "longest_time_limit": limits.LONGEST_TIME_LIMIT}
        return as_json(choices | bounds | {"most_files": limits.MOST_FILES, "most_edits": limits.MOST_EDITS})

    @router.get("/page/templates/{problem}")
    async def template(problem: str, example: str | None = None) -> Response:
        workbook = await service.children.file_job("template", problem=problem, example=example)
        return Response(workbook, media_type=DOWNLOAD)

    @router.post("/page/plants")
    def start_from_a_template(body: FromTemplate) -> Response:
        shop = desk.template(body.template, str(revising.clock_of(body.time_zone))[:10])
        with service.plants.creating(body.name, body.time_zone) as plant:
            revising.start(plant, desk.first_state(shop), f"Start from the template '{body.template}'")
        return as_json({"id": plant.id})
