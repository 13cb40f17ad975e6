"""Opens the store, brings it up to date, and gives out transactions that are on disk once they end."""

import contextlib
import json
import sqlite3
import threading
import zlib
from collections.abc import Iterator
from datetime import UTC, datetime
from http import HTTPStatus
from pathlib import Path
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory
from sqlalchemy import URL, Connection, create_engine, event
from sqlalchemy.exc import DBAPIError

import taktik
from taktik.memory import collector_paused
from taktik_web.refusal import Refusal

FILE_NAME = "desk.sqlite"
_SECONDS_FOR_A_LOCK = 30
_LARGEST_IDLE_LOG = 4 * 2**20


class Database:
    def __init__(self, folder: Path) -> None:
        self.path, self._writer = folder.absolute() / FILE_NAME, threading.Lock()
        self._engine = create_engine(URL.create("sqlite", database=str(self.path)), max_overflow=-1)
        event.listen(self._engine, "connect", _configure)
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._migrate()
        except (OSError, sqlite3.Error, Refusal) as error:
            cause = error.message if isinstance(error, Refusal) else getattr(error, "strerror", None) or str(error)
            advice = "--data names another folder"
            raise taktik.InputError(f"the desk's store cannot be opened: {cause}; {advice}", str(self.path)) from None

    @contextlib.contextmanager
    def reading(self) -> Iterator[Connection]:
        with _in_plain_words(), self._engine.connect() as connection:
            connection.exec_driver_sql("BEGIN")
            yield connection

    @contextlib.contextmanager
    def writing(self) -> Iterator[Connection]:
        """One at a time, also among several servers."""
        with self._writer, _in_plain_words(), self._engine.connect() as connection:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection
            connection.commit()

    def close(self) -> None:
        self._engine.dispose()

    def _migrate(self) -> None:
        config = Config()
        config.set_main_option("script_location", str(Path(__file__).parent / "migrations").replace("%", "%%"))
        known = [script.revision for script in ScriptDirectory.from_config(config).walk_revisions()]
        if (version := _version_of(self.path)) not in (None, *known):
            cause = f"this store has the version {version}, and comes from a newer Taktik; upgrade Taktik to open it"
            raise taktik.InputError(cause, str(self.path))
        if version != known[0]:
            with self.writing() as config.attributes["connection"]:
                command.upgrade(config, "head")


def _version_of(path: Path) -> str | None:
    """Without changing anything on disk."""
    if not path.exists():
        return None
    has_log = any(Path(f"{path}-{kind}").exists() for kind in ("wal", "journal"))
    with contextlib.closing(
        sqlite3.connect(f"{path.as_uri()}?{'mode=ro' if has_log else 'immutable=1'}", uri=True)
    ) as file:
        if not (tables := [name for (name,) in file.execute("SELECT name FROM sqlite_master")]):
            return None
        if "alembic_version" not in tables:
            raise sqlite3.DatabaseError("it is the database of another program")
        return str(file.execute("SELECT max(version_num) FROM alembic_version").fetchone()[0])


def _configure(connection: sqlite3.Connection, _: object) -> None:
    connection.isolation_level = None  # the driver's own transactions would leave reads and new tables out
    settings = {
        "busy_timeout": 1000 * _SECONDS_FOR_A_LOCK,
        "journal_mode": "WAL",
        "journal_size_limit": _LARGEST_IDLE_LOG,
        "synchronous": "FULL",
        "fullfsync": "ON",
        "foreign_keys": "ON",
    }
    for name, value in settings.items():
        connection.execute(f"PRAGMA {name} = {value}")


@contextlib.contextmanager
def _in_plain_words() -> Iterator[None]:
    try:
        yield
    except DBAPIError as error:
        code = getattr(error.orig, "sqlite_errorcode", 0) & 0xFF
        if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
            cause = "the disk is full, or cannot be written, so this was not saved; all earlier work is safe"
            raise Refusal(HTTPStatus.INSUFFICIENT_STORAGE, f"{cause}. Make room, and try again") from None
        raise Refusal(HTTPStatus.INTERNAL_SERVER_ERROR, f"the desk's store has failed: {error.orig}") from None


def packed(content: Any) -> bytes:
    return zlib.compress(json.dumps(content, separators=(",", ":")).encode())


def unpacked(content: bytes) -> Any:
    with collector_paused():
        return json.loads(zlib.decompress(content))


def timestamp() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
