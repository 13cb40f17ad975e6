"""The command. It loads no web library until it runs, so that it can say which are missing."""

import importlib.util
from pathlib import Path
from typing import Annotated

import typer

import taktik

DEFAULT_PORT = 8765
_LIBRARIES = "alembic", "fastapi", "platformdirs", "sqlalchemy", "uvicorn"


def serve(
    port: Annotated[
        int | None,
        typer.Option(
            min=0, max=65535, metavar="N", help=f"0 picks a free one.  [default: {DEFAULT_PORT}, if it is free]"
        ),
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the page's address.")] = False,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the work is kept.  [default: your data folder]")
    ] = None,
) -> None:
    """Open the planner's desk in the browser. It keeps your work."""
    if not all(map(importlib.util.find_spec, _LIBRARIES)):
        raise taktik.InputError(
            "`taktik serve` needs further libraries; install Taktik with the extra `web`: "
            'pip install "taktik[web]", or pip install ".[web]" in its folder'
        )
    from platformdirs import user_data_path

    from taktik_web.server import serve_until_stopped

    folder = data or user_data_path("taktik", appauthor=False)
    serve_until_stopped([DEFAULT_PORT, 0] if port is None else [port], folder, opens_browser=not no_browser)
