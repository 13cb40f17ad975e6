"""Stands before every route: the host, the origin, the token and the size of the body."""

import secrets
from collections.abc import Awaitable, Callable, MutableMapping
from http import HTTPStatus
from typing import Any

from fastapi import Request, Response

from taktik_web.limits import LARGEST_REQUEST
from taktik_web.refusal import Refusal

Message = MutableMapping[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]

_HEADERS = [
    (b"cache-control", b"no-store"),
    (b"referrer-policy", b"same-origin"),
    (b"x-content-type-options", b"nosniff"),
]
_HEADERS_OF: dict[int, dict[str, str]] = {
    HTTPStatus.UNAUTHORIZED: {"WWW-Authenticate": "Bearer"},
    HTTPStatus.TOO_MANY_REQUESTS: {"Retry-After": "1"},
}
_HTTP_PORT = 80
SCRIPTS = "/page/files/"
"""The page's own scripts hold no user's data, and a browser can send no token for them."""


def response_to(refusal: Refusal) -> Response:
    return Response(refusal.body(), refusal.status, _HEADERS_OF.get(refusal.status), "application/json")


class Guard:
    """Any page in the user's browser can reach this port, also under a name of its own that resolves to it."""

    def __init__(self, app: Callable[[Message, Receive, Send], Awaitable[None]], token: str, port: int) -> None:
        self._app, self._token = app, token.encode()
        self._hosts = [name + f":{port}" * (port != _HTTP_PORT) for name in ("127.0.0.1", "localhost")]

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], *_HEADERS]
            await send(message)

        try:
            self._admit(Request(scope))
            unread = [await _whole_body(receive)]
        except Refusal as refusal:
            return await response_to(refusal)(scope, receive, send_with_headers)

        async def receive_again() -> Message:
            return unread.pop() if unread else await receive()

        # Every body is JSON, whatever a client such as curl calls it.
        others = [header for header in scope["headers"] if header[0] != b"content-type"]
        scope["headers"] = [*others, (b"content-type", b"application/json")]
        await self._app(scope, receive_again, send_with_headers)

    def _admit(self, request: Request) -> None:
        headers = request.headers
        if headers.get("host", "").lower() not in self._hosts:
            raise Refusal(HTTPStatus.FORBIDDEN, f"the header Host must be {' or '.join(self._hosts)}")
        if "origin" in headers and headers["origin"] not in [f"http://{host}" for host in self._hosts]:
            raise Refusal(HTTPStatus.FORBIDDEN, "the request comes from another site")
        if request.method != "GET" or not request.scope["path"].startswith(SCRIPTS):
            self._require_token(request)
        _require_small(int(headers.get("content-length", 0)))

    def _require_token(self, request: Request) -> None:
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        token = token if scheme.lower() == "bearer" else ""
        if not token and request.scope["path"] == "/":  # a browser can send no header for the page itself
            token = request.query_params.get("token", "")
        if not secrets.compare_digest(token.strip().encode(), self._token):
            raise Refusal(
                HTTPStatus.UNAUTHORIZED,
                "the token is missing or wrong; open the whole address that `taktik serve` has printed, "
                "or send its token as `Authorization: Bearer TOKEN`",
            )


async def _whole_body(receive: Receive) -> Message:
    body = bytearray()
    while (message := await receive())["type"] == "http.request":
        body += message.get("body", b"")
        _require_small(len(body))
        if not message.get("more_body"):
            return {"type": "http.request", "body": bytes(body)}
    raise Refusal(HTTPStatus.BAD_REQUEST, "the request was cut short")


def _require_small(size: int) -> None:
    if size > LARGEST_REQUEST:
        cause = f"the request is larger than the limit of {LARGEST_REQUEST // 2**20} MiB; use the command line"
        raise Refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, cause)
