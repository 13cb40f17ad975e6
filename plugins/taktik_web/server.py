"""Listens on the loopback address, and leaves nothing behind but its store."""

import asyncio
import contextlib
import os
import secrets
import signal
import socket
import sys
import tempfile
import threading
import warnings
import webbrowser
from pathlib import Path

import uvicorn

import taktik
from taktik_web.app import guarded_app
from taktik_web.service import Service
from taktik_web.store.database import Database

_HOST = "127.0.0.1"
_SECONDS_FOR_LAST_ANSWERS = 2


class _Server(uvicorn.Server):
    def __init__(
        self, config: uvicorn.Config, service: Service, address: str, store: Path, opens_browser: bool
    ) -> None:
        super().__init__(config)
        self._children, self._address, self._store = service.children, address, store
        self._opens_browser = opens_browser

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        self._children.prepare()
        await super().startup(sockets)
        print(f"Taktik is at {self._address}", flush=True)
        print(f"Your work is kept in {self._store}", file=sys.stderr)
        print("Keep this window open while you work. Ctrl-C ends it.", file=sys.stderr)
        if self._opens_browser:  # some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=(self._address,), daemon=True).start()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """The children go first, since Uvicorn waits for the requests that wait for them."""
        await self._children.close()
        await super().shutdown(sockets)


def serve_until_stopped(ports: list[int], data: Path, opens_browser: bool) -> None:
    """On the first of the ports that is free."""
    warnings.simplefilter("ignore", taktik.TaktikWarning)
    with (
        _listener(ports) as listener,
        contextlib.closing(Database(data)) as database,
        tempfile.TemporaryDirectory(prefix="taktik-") as scratch,
    ):
        port, token, service = listener.getsockname()[1], secrets.token_urlsafe(24), Service(database, scratch)
        config = uvicorn.Config(
            guarded_app(service, token, port),
            lifespan="off",
            ws="none",
            proxy_headers=False,
            log_level="warning",
            timeout_graceful_shutdown=_SECONDS_FOR_LAST_ANSWERS,
        )
        server = _Server(config, service, f"http://{_HOST}:{port}/?token={token}", database.path, opens_browser)
        # Uvicorn raises the signal again once it has stopped, and the folder must still be removed.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with contextlib.suppress(KeyboardInterrupt):
            asyncio.run(server.serve([listener]))


def _listener(ports: list[int]) -> socket.socket:
    try:
        return socket.create_server((_HOST, ports[0]))
    except OSError as error:
        if ports[1:]:
            return _listener(ports[1:])
        cause = os.strerror(error.errno or 0).lower()
        raise taktik.InputError(f"port {ports[0]} cannot be used: {cause}; --port 0 picks a free one") from None
