"""The runs that plan a plant, and keep the plan whether or not anybody is watching."""

import asyncio
from http import HTTPStatus

from taktik_scheduling import desk
from taktik_web import revising
from taktik_web.child.plants import Drawn
from taktik_web.refusal import Refusal
from taktik_web.requests import Planning, Promising
from taktik_web.runs import Run
from taktik_web.service import Service
from taktik_web.store.plants import Plant


async def start_plan(service: Service, id: str, body: Planning) -> Run:
    base, tried = await _basis(service, id, body)
    service.warmed.add(id)

    async def keep(value: tuple[bytes, Drawn | None]) -> bytes:
        result, drawn = value
        if drawn:
            await asyncio.to_thread(_keep, service, id, base, tried, drawn, "Plan afresh" if body.afresh else None)
        return result

    arguments = {"state": _for_a_child(tried.state), "wish": _wish(body), "time_limit": body.time_limit}
    return service.runs.add(Run(service.children.solves, "plan", arguments, body.time_limit, keep, subject=id))


async def start_promise(service: Service, id: str, body: Promising) -> Run:
    base, tried = await _basis(service, id, body)

    async def keep(value: tuple[bytes, dict[str, Drawn]]) -> bytes:
        told, options = value
        service.promises[id] = run.id, base, tried, options
        return told

    arguments = {
        "state": _for_a_child(tried.state),
        "job": body.job,
        "wish": _wish(body),
        "time_limit": body.time_limit,
    }
    return service.runs.add(run := Run(service.children.solves, "promise", arguments, body.time_limit, keep))


def accept_promise(service: Service, id: str, run: str, kind: str) -> int:
    asked, base, tried, options = service.promises.get(id) or (None, 0, None, {})
    if asked != run or tried is None or kind not in options:
        raise Refusal(HTTPStatus.CONFLICT, "this answer is no longer held; ask again")
    with service.plants.writing(id) as plant:
        if any(row.kind != "floor" for row in plant.rows(base)):
            raise Refusal(HTTPStatus.CONFLICT, "the plant has changed since this answer; ask again")
        _adopt(plant, base, tried, options[kind], f"Accept the option '{kind}'")
    service.promises.pop(id, None)
    return plant.revision


def warm_up(service: Service, id: str, state: desk.State) -> None:
    """Once for each plant whose board is opened, and only while nothing else is being solved."""
    if id not in service.warmed and service.children.solves.is_idle:
        Run(service.children.solves, "warm_up", {"state": _for_a_child(state)}, 0)
    service.warmed.add(id)


async def _basis(service: Service, id: str, body: Planning) -> tuple[int, desk.Edited]:
    """The revision, and its state with the edits that are to be tried."""

    def read() -> tuple[int, desk.Edited]:
        with service.plants.reading(id) as plant:
            if body.edits:
                revising.require_current(plant, body.revision)
            tried = desk.edited(plant.document.state, body.edits, revising.clock_of(plant.time_zone))
        desk.require_possible(tried.state, body.now)
        return plant.revision, tried

    with service.children.solves.place_held():
        return await asyncio.to_thread(read)


def _wish(body: Planning) -> desk.Wish:
    pinned = [edit["task"] for edit in body.edits if edit["kind"] == "pin"]
    return desk.Wish(body.now, body.afresh, body.assume, body.relax, pinned)


def _for_a_child(state: desk.State) -> desk.State:
    return state._replace(solved=None, export=None)


def _keep(service: Service, id: str, base: int, tried: desk.Edited, drawn: Drawn, title: str | None) -> None:
    with service.plants.writing(id) as plant:
        _adopt(plant, base, tried, drawn, title or ("Replan" if tried.state.result else "Make a plan"))


def _adopt(plant: Plant, base: int, tried: desk.Edited, drawn: Drawn, title: str) -> None:
    state = drawn.state._replace(export=tried.state.export)
    outcome = revising.Outcome(state, [*tried.titles, title], tried.edits, drawn.finished)
    document = revising.adopt(plant, "plan", base, outcome)
    if document.state.result is state.result:
        plant.set_view("board", document.view_key, drawn.board)
