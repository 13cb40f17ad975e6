"""The routes behind their guard, with one shape for every error."""

from http import HTTPStatus
from typing import Any

from fastapi import APIRouter, Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.security import HTTPBearer

import taktik
from taktik_web import limits
from taktik_web.guard import Guard, response_to
from taktik_web.refusal import Refusal
from taktik_web.routes.answers import StrictRoute, errors
from taktik_web.routes.board import add_board_routes
from taktik_web.routes.page import add_page_routes
from taktik_web.routes.plants import add_plant_routes
from taktik_web.routes.solves import add_solve_routes
from taktik_web.routes.uploads import add_upload_routes
from taktik_web.service import Service

_DESCRIPTION = (
    f"{limits.SOLVES_AT_ONCE} solves run at once, each in a child process, and {limits.MOST_WAITING_SOLVES} more may "
    f"wait. A request may have {limits.LARGEST_REQUEST // 2**20} MiB. Every call needs the token that "
    "`taktik serve` has printed."
)
_CAUSES = {
    "extra_forbidden": "there is no such parameter; see /openapi.json",
    "model_attributes_type": "must be a JSON object",
    "dict_type": "must be a JSON object",
}


def guarded_app(service: Service, token: str, port: int) -> Guard:
    # FastAPI's own pages for the description would load scripts from the internet.
    app = FastAPI(title="Taktik", version=taktik.__version__, description=_DESCRIPTION, docs_url=None, redoc_url=None)
    app.router.redirect_slashes = False
    bearer = Depends(HTTPBearer(auto_error=False))  # only for the description; the guard checks it
    api = APIRouter(prefix="/api", route_class=StrictRoute, dependencies=[bearer], responses=errors(401, 403))
    page = APIRouter(route_class=StrictRoute, include_in_schema=False)
    for add in (add_solve_routes, add_plant_routes):
        add(api, service)
    for add in (add_page_routes, add_board_routes, add_upload_routes):
        add(page, service)
    app.include_router(api)
    app.include_router(page)
    for error in (Refusal, taktik.TaktikError):
        app.add_exception_handler(error, _refused)
    app.add_exception_handler(RequestValidationError, _malformed)
    for status in (HTTPStatus.NOT_FOUND, HTTPStatus.METHOD_NOT_ALLOWED):
        app.add_exception_handler(status, _unknown)
    return Guard(app, token, port)


async def _refused(_: Request, error: Exception) -> Response:
    return response_to(Refusal.of(error))


async def _malformed(_: Request, error: Any) -> Response:
    def fault(found: dict[str, Any]) -> taktik.Fault:
        path, cause = tuple(found["loc"][1:]), _CAUSES.get(found["type"], found["msg"].removeprefix("Value error, "))
        return taktik.Fault(cause[0].lower() + cause[1:], path, ".".join(map(str, path)) or "the request")

    refusal = Refusal.of(taktik.InputError(map(fault, error.errors())))
    return response_to(Refusal(HTTPStatus.UNPROCESSABLE_ENTITY, refusal.message, refusal.details))


async def _unknown(_: Request, error: Any) -> Response:
    return response_to(Refusal(error.status_code, "there is no call with this path and method; see /openapi.json"))
