"""Files that were dropped on the page and have not become a plant, with the answers on how to read them."""

import base64
import secrets
from http import HTTPStatus
from typing import Any, NamedTuple

from sqlalchemy import delete, func, insert, select, update

from taktik_web import limits
from taktik_web.refusal import Refusal
from taktik_web.store.database import Database, packed, timestamp, unpacked
from taktik_web.store.tables import uploads


class Upload(NamedTuple):
    id: str
    plant: str | None
    """The one that it is a fresh export of."""
    files: dict[str, bytes]
    answers: dict[str, Any]
    reading: dict[str, Any]
    result: bytes | None = None
    """Of a problem other than scheduling."""


class Uploads:
    def __init__(self, database: Database) -> None:
        self._database = database

    def listed(self) -> list[dict[str, Any]]:
        query = select(uploads.c.id, uploads.c.plant, uploads.c.names, uploads.c.made_at)
        with self._database.reading() as connection:
            return [row._asdict() for row in connection.execute(query.order_by(uploads.c.made_at.desc()))]

    def add(
        self, plant: str | None, files: dict[str, bytes], answers: dict[str, Any], reading: dict[str, Any]
    ) -> Upload:
        upload = Upload(secrets.token_hex(8), plant, files, answers, reading)
        texts = {name: base64.b64encode(content).decode() for name, content in files.items()}
        values = upload._asdict() | {"made_at": timestamp(), "names": list(files), "files": packed(texts)}
        with self._database.writing() as connection:
            if connection.scalars(select(func.count()).select_from(uploads)).one() >= limits.MOST_UPLOADS:
                cause = f"the desk holds its limit of {limits.MOST_UPLOADS} open sets of files; discard some"
                raise Refusal(HTTPStatus.CONFLICT, cause)
            connection.execute(insert(uploads), values)
        return upload

    def get(self, id: str) -> Upload:
        with self._database.reading() as connection:
            if (row := connection.execute(select(uploads).where(uploads.c.id == id)).first()) is None:
                raise Refusal(HTTPStatus.NOT_FOUND, "these files are no longer open; they were taken in, or discarded")
        files = {name: base64.b64decode(text) for name, text in unpacked(row.files).items()}
        return Upload(row.id, row.plant, files, row.answers, row.reading, row.result)

    def set(self, id: str, **columns: Any) -> None:
        with self._database.writing() as connection:
            connection.execute(update(uploads).where(uploads.c.id == id).values(columns))

    def delete(self, id: str) -> None:
        with self._database.writing() as connection:
            connection.execute(delete(uploads).where(uploads.c.id == id))
