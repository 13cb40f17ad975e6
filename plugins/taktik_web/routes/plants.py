"""Stored plants, for programs and for the page."""

import asyncio
from http import HTTPStatus
from typing import Any

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

import taktik
from taktik_scheduling import desk
from taktik_web import revising
from taktik_web.planning import start_plan
from taktik_web.requests import AtRevision, Edits, NewPlant, Planning, PlantSettings
from taktik_web.routes.answers import RunState, as_json, errors, run_state
from taktik_web.service import Service


class Revision(BaseModel):
    id: str
    revision: int


class Listed(Revision):
    name: str
    changed_at: str


class Whole(Revision):
    name: str
    time_zone: str | None
    instance: dict[str, Any] = Field(description="The shop as it stands, without the orders that are on hold.")
    result: taktik.Result | None = Field(description="Its last plan.")
    is_planned: bool = Field(description="Whether that plan is one of this very instance.")
    held: list[str]
    scrap: list[dict[str, Any]] = Field(description="The losses that wait for `settle_scrap`.")


def add_plant_routes(router: APIRouter, service: Service) -> None:
    plants = service.plants

    @router.get("/plants", response_model=list[Listed])
    def list_plants() -> Response:
        """All plants, by their names."""
        return as_json(plants.listed())

    @router.post("/plants", status_code=201, response_model=Revision, responses=errors(400, 409, 413, 422, 507))
    async def create_plant(body: NewPlant) -> Response:
        """Store a shop as a new plant."""
        state = await service.children.file_job("first_state", instance=body.instance)

        def create() -> Response:
            with plants.creating(body.name, body.time_zone) as plant:
                revising.start(plant, state, "Start the plant")
            return as_json({"id": plant.id, "revision": plant.revision}, HTTPStatus.CREATED)

        return await asyncio.to_thread(create)

    @router.get("/plants/{id}", response_model=Whole, responses=errors(404, 422))
    def get_plant(id: str) -> Response:
        """The shop as it stands, and its last plan."""
        with plants.reading(id) as plant:
            state = plant.document.state
        fields: desk.Record = {"id": id, "name": plant.name, "time_zone": plant.time_zone, "revision": plant.revision}
        fields |= {"instance": desk.instance_of(state), "result": state.result, "is_planned": state.is_planned}
        return as_json(fields | {"held": state.held, "scrap": state.scrap})

    @router.patch("/plants/{id}", response_model=Revision, responses=errors(404, 422, 507))
    def set_plant(id: str, body: PlantSettings) -> Response:
        """Change its name or its time zone. That makes no revision."""
        with plants.writing(id) as plant:
            plant.set(**{"name": plant.name} | body.model_dump(exclude_unset=True))
        return as_json({"id": id, "revision": plant.revision})

    @router.delete("/plants/{id}", status_code=HTTPStatus.NO_CONTENT, responses=errors(404, 422, 507))
    def delete_plant(id: str) -> None:
        """Delete it with its whole history, for good."""
        with plants.writing(id) as plant:
            plant.delete()

    @router.post("/plants/{id}/edits", response_model=Revision, responses=errors(400, 404, 409, 413, 422, 507))
    def edit_plant(id: str, body: Edits) -> Response:
        """Make all of the edits, or none. The answer comes once they are on disk."""
        with plants.writing(id) as plant:
            if not all(map(desk.is_from_the_floor, body.edits)):
                revising.require_current(plant, body.revision)
            revising.edit(plant, lambda state: desk.edited(state, body.edits, revising.clock_of(plant.time_zone)))
        return as_json({"id": id, "revision": plant.revision})

    @router.post("/plants/{id}/undo", response_model=Revision, responses=errors(404, 409, 422, 507))
    def undo(id: str, body: AtRevision) -> Response:
        """Take back the last edit, plan or import. The floor's reports stay."""
        with plants.writing(id) as plant:
            revising.undo(plant, body.revision)
        return as_json({"id": id, "revision": plant.revision})

    @router.post("/plants/{id}/redo", response_model=Revision, responses=errors(404, 409, 422, 507))
    def redo(id: str, body: AtRevision) -> Response:
        """Take back the last undo."""
        with plants.writing(id) as plant:
            revising.redo(plant, body.revision)
        return as_json({"id": id, "revision": plant.revision})

    @router.post(
        "/plants/{id}/plans", status_code=202, response_model=RunState, responses=errors(400, 404, 409, 422, 429)
    )
    async def plan(id: str, body: Planning) -> Response:
        """Start a run that plans the plant. It has finished once its plan is stored."""
        return run_state(await start_plan(service, id, body), HTTPStatus.ACCEPTED)
