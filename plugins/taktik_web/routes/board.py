"""What the page shows of a plant, and the calls that only it makes."""

import asyncio
import contextlib
from datetime import date
from http import HTTPStatus
from itertools import islice
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from taktik_scheduling import desk
from taktik_web import revising
from taktik_web.planning import accept_promise, start_promise, warm_up
from taktik_web.refusal import Refusal
from taktik_web.requests import Accepting, GridChanges, Promising
from taktik_web.routes.answers import DOWNLOAD, as_json, run_state
from taktik_web.routes.uploads import files_of_export
from taktik_web.service import Service
from taktik_web.store.plants import Document

Download = Literal[
    "plan.xlsx", "plan.html", "plan.json", "shop.xlsx", "shop.json", "lists.html", "rows.xlsx", "rows.csv"
]

_REVISIONS_AT_ONCE, _MOST_PAST_ORDERS = 200, 2000


def add_board_routes(router: APIRouter, service: Service) -> None:
    plants = service.plants

    @router.get("/page/plants/{id}")
    def standing(id: str, seen: int = 0) -> Response:
        """The shop is left out where the page has seen this revision."""
        with plants.reading(id) as plant:
            clock, head = revising.clock_of(plant.time_zone), plant.row(plant.revision)
            fields: desk.Record = {"name": plant.name, "time_zone": plant.time_zone, "revision": plant.revision}
            fields |= {"clock": clock, "run": service.runs.under_way(id)}
            if seen == plant.revision:
                return as_json(fields)
            redone = head.redo and plant.row(head.redo - 1).undo
            steps = {"undo": head.undo, "redo": redone}
            fields |= {
                name: at and {"revision": at, "title": revising.title_of(plant.row(at))} for name, at in steps.items()
            }
            document = plant.document
        fields |= {"plan": document.state.result and document.plan, "planned_at": document.planned_at}
        has_rows = bool(document.source and document.source["settings"]["reading"])
        return as_json(fields | {"has_rows": has_rows, "shop": desk.standing_of(document.state)})

    @router.get("/page/plants/{id}/views/{name}")
    async def view(id: str, name: Literal["board", "insights"]) -> Response:
        def read() -> tuple[Document, bytes | None]:
            with plants.reading(id) as plant:
                return plant.document, plant.view(name, plant.document.view_key)

        def keep(content: bytes) -> None:
            with contextlib.suppress(Refusal), plants.writing(id) as plant:  # on a full disk it is drawn again
                plant.set_view(name, document.view_key, content)

        document, content = await asyncio.to_thread(read)
        if (state := document.state).result is None:
            raise Refusal(HTTPStatus.CONFLICT, "there is no plan yet")
        if content is None:
            content = await service.children.file_job("view", name=name, solved=state.solved, result=state.result)
            await asyncio.to_thread(keep, content)
        warm_up(service, id, state)
        return as_json(b'{"plan": "%s", %s' % (str(document.plan).encode(), content[1:]))

    @router.get("/page/runs/{id}/preview")
    async def preview(id: str) -> Response:
        return Response(service.runs[id].preview or b"", media_type="text/plain")

    @router.get("/page/plants/{id}/grids/{name}")
    def grid(id: str, name: str) -> Response:
        with plants.reading(id) as plant:
            state = plant.document.state
        return as_json(desk.grid_of(state, name) | {"revision": plant.revision})

    @router.post("/page/plants/{id}/grids/{name}")
    def edit_grid(id: str, name: str, body: GridChanges) -> Response:
        changes = list(map(desk.RowChange.parse, body.changes))
        with plants.writing(id) as plant:
            revising.require_current(plant, body.revision)
            revising.edit(plant, lambda state: desk.edited_in_grid(state, name, changes))
        return as_json({"revision": plant.revision})

    @router.get("/page/plants/{id}/history")
    def history(id: str, before: Annotated[int, Query(ge=1, le=10**15)] = 10**15) -> Response:
        with plants.reading(id) as plant:
            last = min(before - 1, plant.revision)
            rows = reversed(plant.rows(last - _REVISIONS_AT_ONCE, last))
            fields = "number", "made_at", "kind", "titles"
            return as_json([{field: getattr(row, field) for field in fields} for row in rows])

    @router.get("/page/plants/{id}/past-orders")
    def past_orders(id: str) -> Response:
        with plants.reading(id) as plant:
            orders = desk.past_orders(plant.document.state, plant.past_orders())
            return as_json(list(islice(orders, _MOST_PAST_ORDERS)))

    @router.post("/page/plants/{id}/promises")
    async def ask(id: str, body: Promising) -> Response:
        return run_state(await start_promise(service, id, body), HTTPStatus.ACCEPTED)

    @router.post("/page/plants/{id}/promises/accept")
    def accept(id: str, body: Accepting) -> Response:
        return as_json({"revision": accept_promise(service, id, body.run, body.kind)})

    @router.get("/page/plants/{id}/files/{name}")
    async def download(
        id: str, name: Download, first_day: date | None = None, days: Annotated[int, Query(ge=1, le=7)] = 1
    ) -> Response:
        def read() -> dict[str, object]:
            with plants.reading(id) as plant:
                files = files_of_export(plant) if name.startswith("rows") else None
                return {"state": plant.document.state._replace(export=None), "files": files}

        arguments = await asyncio.to_thread(read) | {"name": name, "first_day": first_day, "days": days}
        return Response(await service.children.file_job("download", **arguments), media_type=DOWNLOAD)
