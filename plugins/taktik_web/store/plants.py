"""Plants and their revisions, as rows and as documents."""

import contextlib
import hashlib
import secrets
import zlib
from collections.abc import Iterator, Mapping, Sequence
from http import HTTPStatus
from typing import Any, Literal, NamedTuple

from sqlalchemy import Connection, Row, delete, func, insert, select, update

import taktik
from taktik_scheduling.desk import Record, State
from taktik_web import limits
from taktik_web.refusal import Refusal
from taktik_web.store import tables
from taktik_web.store.database import Database, packed, timestamp, unpacked
from taktik_web.store.deltas import delta_of, patched

Kind = Literal["start", "edit", "floor", "plan", "import", "undo", "redo"]

_KEPT_IN_MEMORY = 4
# A revision is stored whole once the deltas before it outweigh that, unless it is a small edit, which must be quick.
_SMALL_SHARE, _MOST_DELTAS = 0.01, 1000
_revisions = tables.revisions.c
_SUMMARY = [column for column in tables.revisions.c if column.name not in ("content", "orders")]


class Document(NamedTuple):
    """All of a plant that a revision holds."""

    state: State
    plan: str | None = None
    """It tells one plan from another."""
    planned_at: str | None = None
    source: Record | None = None
    """Of the last export: the digests of its `files` by their names, and the `settings` that read them."""

    @property
    def view_key(self) -> str:
        """Another release may draw the same plan in another way."""
        return f"{taktik.__version__} {self.plan}"

    def stored(self) -> Record:
        return self._asdict() | {"state": self.state._asdict()}


class Plant:
    """Within one transaction."""

    def __init__(self, connection: Connection, id: str, known: Mapping[str, tuple[int, Document]]) -> None:
        self._connection, self.id, self._own = connection, id, _revisions.plant == id
        if (row := connection.execute(select(tables.plants).where(tables.plants.c.id == id)).first()) is None:
            raise Refusal(HTTPStatus.NOT_FOUND, "there is no such plant")
        self.name: str = row.name
        self.time_zone: str | None = row.time_zone
        self.revision: int = connection.scalar(select(func.max(_revisions.number)).where(self._own)) or 0
        self.known = known.get(id)
        """The latest revision that was read or written."""

    @property
    def document(self) -> Document:
        if self.known is None or self.known[0] != self.revision:
            self.known = self.revision, self.document_at(self.revision)
        return self.known[1]

    def document_at(self, number: int) -> Document:
        chain = select(_revisions.content).where(self._own, _revisions.number.between(self.row(number).base, number))
        whole, *deltas = self._connection.scalars(chain.order_by(_revisions.number))
        stored = unpacked(whole)
        for delta in deltas:
            stored = patched(stored, unpacked(delta))
        return Document(**stored | {"state": State(**stored["state"])})

    def row(self, number: int) -> Row[Any]:
        return self._connection.execute(select(*_SUMMARY).where(self._own, _revisions.number == number)).one()

    def rows(self, after: int, until: int | None = None) -> Sequence[Row[Any]]:
        within = _revisions.number.between(after + 1, self.revision if until is None else until)
        return self._connection.execute(select(*_SUMMARY).where(self._own, within).order_by(_revisions.number)).all()

    def past_orders(self) -> Iterator[tuple[str, Record]]:
        """The latest first, each with when it left."""
        query = select(_revisions.made_at, _revisions.orders).where(self._own, _revisions.orders.is_not(None))
        for made_at, orders in self._connection.execute(query.order_by(_revisions.number.desc())):
            yield from ((made_at, order) for order in orders)

    def add(self, kind: Kind, document: Document, titles: Sequence[str], **columns: Any) -> int:
        """Unless `columns` says otherwise, it is the next that an undo takes back."""
        number = self.revision + 1
        base, content = self._content(document) if self.revision else (number, packed(document.stored()))
        values = {"plant": self.id, "number": number, "made_at": timestamp(), "kind": kind, "titles": titles}
        values |= {"edits": [], "undo": number, "base": base, "content": content}
        self._connection.execute(insert(tables.revisions), values | columns)
        self.revision, self.known = number, (number, document)
        return number

    def set(self, **columns: Any) -> None:
        self._connection.execute(update(tables.plants).where(tables.plants.c.id == self.id).values(columns))

    def delete(self) -> None:
        self._connection.execute(delete(tables.plants).where(tables.plants.c.id == self.id))
        self.known = None

    def take_over(self, upload: str) -> None:
        """So that a second click on the same button makes nothing twice."""
        if not self._connection.execute(delete(tables.uploads).where(tables.uploads.c.id == upload)).rowcount:
            raise Refusal(HTTPStatus.CONFLICT, "these files have been taken in already")

    def add_file(self, content: bytes) -> str:
        values = {"plant": self.id, "digest": hashlib.sha256(content).hexdigest(), "content": zlib.compress(content)}
        self._connection.execute(insert(tables.files).prefix_with("OR IGNORE"), values)
        return str(values["digest"])

    def file(self, digest: str) -> bytes:
        files = tables.files.c
        query = select(files.content).where(files.plant == self.id, files.digest == digest)
        return zlib.decompress(self._connection.scalars(query).one())

    def set_view(self, name: str, key: str, content: bytes) -> None:
        values = {"plant": self.id, "name": name, "key": key, "content": zlib.compress(content, 1)}
        self._connection.execute(insert(tables.views).prefix_with("OR REPLACE"), values)

    def view(self, name: str, key: str) -> bytes | None:
        views = tables.views.c
        query = select(views.content).where(views.plant == self.id, views.name == name, views.key == key)
        return None if (content := self._connection.scalar(query)) is None else zlib.decompress(content)

    def _content(self, document: Document) -> tuple[int, bytes]:
        base, delta = self.row(self.revision).base, packed(delta_of(self.document.stored(), document.stored()))
        query = select(func.length(_revisions.content)).where(self._own, _revisions.number >= base)
        whole, *deltas = self._connection.scalars(query.order_by(_revisions.number))
        if len(deltas) >= _MOST_DELTAS or (sum(deltas) + len(delta) > whole and len(delta) > _SMALL_SHARE * whole):
            return self.revision + 1, packed(document.stored())
        return base, delta


class Plants:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._known: dict[str, tuple[int, Document]] = {}

    def listed(self) -> list[Record]:
        plants, last = tables.plants.c, func.max(_revisions.number).label("revision")
        query = select(plants.id, plants.name, last, func.max(_revisions.made_at).label("changed_at"))
        with self._database.reading() as connection:
            rows = connection.execute(query.join(tables.revisions).group_by(plants.id).order_by(plants.name))
            return [row._asdict() for row in rows]

    def reading(self, id: str) -> contextlib.AbstractContextManager[Plant]:
        return self._within(self._database.reading(), id)

    def writing(self, id: str) -> contextlib.AbstractContextManager[Plant]:
        return self._within(self._database.writing(), id)

    def creating(self, name: str, time_zone: str | None) -> contextlib.AbstractContextManager[Plant]:
        """It has no revision yet."""
        values = {"id": secrets.token_hex(8), "name": name, "time_zone": time_zone, "made_at": timestamp()}

        @contextlib.contextmanager
        def transaction() -> Iterator[Connection]:
            with self._database.writing() as connection:
                if connection.scalars(select(func.count()).select_from(tables.plants)).one() >= limits.MOST_PLANTS:
                    raise Refusal(
                        HTTPStatus.CONFLICT, f"the desk has its limit of {limits.MOST_PLANTS} plants; delete one"
                    )
                connection.execute(insert(tables.plants), values)
                yield connection

        return self._within(transaction(), str(values["id"]))

    @contextlib.contextmanager
    def _within(self, transaction: contextlib.AbstractContextManager[Connection], id: str) -> Iterator[Plant]:
        """A document is kept in memory only once it is on disk."""
        with transaction as connection:
            yield (plant := Plant(connection, id, self._known))
        if plant.known and plant.known[0] >= self._known.get(id, (0,))[0]:
            others = [(other, known) for other, known in self._known.copy().items() if other != id]
            self._known = dict([*others[1 - _KEPT_IN_MEMORY :], (id, plant.known)])
