"""The ways in which a plant gets its next revision. Each is called within a transaction."""

import secrets
from collections.abc import Callable, Sequence
from datetime import datetime
from http import HTTPStatus
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from sqlalchemy import Row

import taktik
from taktik_scheduling import desk
from taktik_web import limits
from taktik_web.refusal import Refusal
from taktik_web.store.database import timestamp
from taktik_web.store.plants import Document, Kind, Plant


class Outcome(NamedTuple):
    """What a child has made of a revision, while the plant may have gone on."""

    state: desk.State
    titles: Sequence[str]
    edits: Sequence[desk.Record] = ()
    """Those that went into it."""
    orders: Sequence[desk.Record] = ()
    """For the history."""


def clock_of(time_zone: str | None) -> str | None:
    return datetime.now(ZoneInfo(time_zone)).strftime("%Y-%m-%dT%H:%M") if time_zone else None


def start(plant: Plant, state: desk.State, title: str, source: desk.Record | None = None) -> None:
    _require_size(state)
    plant.add("start", Document(state, source=source), [title], undo=None)


def require_current(plant: Plant, revision: int | None) -> None:
    """The floor's edits and plans are no reason to turn a planner away."""
    if revision is None:
        fault = taktik.Fault("required for all edits but the floor's", ("revision",), "revision")
        raise Refusal(HTTPStatus.UNPROCESSABLE_ENTITY, str(fault), {"faults": [fault._asdict()]})
    if not 1 <= revision <= plant.revision:
        raise _conflict(plant, f"the plant has no revision {revision}; its last is {plant.revision}")
    if since := [row for row in plant.rows(revision) if _is_a_planners(row)]:
        raise _conflict(plant, f"the plant has changed since revision {revision}: {title_of(since[-1])}")


def edit(plant: Plant, make: Callable[[desk.State], desk.Edited]) -> int:
    done, head = make(plant.document.state), plant.row(plant.revision)
    _require_size(done.state)
    document = _with_state(plant.document, done.state)
    if all(map(desk.is_from_the_floor, done.edits)):
        return plant.add("floor", document, done.titles, edits=done.edits, undo=head.undo, redo=head.redo)
    return plant.add("edit", document, done.titles, edits=done.edits)


def undo(plant: Plant, revision: int) -> int:
    """Of the change that was the last at that revision."""
    if (target := _still_next(plant, revision, "undo")) is None:
        raise _conflict(plant, "there is nothing to undo")
    title = f"Undo: {title_of(plant.row(target))}"
    return plant.add(
        "undo", _restored(plant, target - 1), [title], undo=plant.row(target - 1).undo, redo=plant.revision + 1
    )


def redo(plant: Plant, revision: int) -> int:
    if (target := _still_next(plant, revision, "redo")) is None:
        raise _conflict(plant, "there is nothing to redo")
    before = plant.row(target - 1)
    title = f"Redo: {title_of(plant.row(before.undo))}"
    return plant.add("redo", _restored(plant, target - 1), [title], undo=before.undo, redo=before.redo)


def adopt(plant: Plant, kind: Kind, base: int, outcome: Outcome, source: desk.Record | None = None) -> Document:
    """The edits that have come since its base are made again on it. If that fails, they stay and it is refused."""
    since, state = plant.rows(base), outcome.state
    if others := [row for row in since if row.kind in ("import", "undo", "redo")]:
        raise _conflict(plant, f"this was not kept, since the plant has changed meanwhile: {title_of(others[-1])}")
    try:
        state = desk.caught_up(state, [edit for row in since for edit in row.edits], plant.document.state)
    except taktik.InputError as error:
        cause = f"this was not kept, since an edit that came meanwhile does not fit it: {error.faults[0].cause}"
        raise _conflict(plant, cause) from None
    _require_size(state)
    document = plant.document._replace(state=state, source=source or plant.document.source, plan=secrets.token_hex(8))
    document = document._replace(planned_at=timestamp()) if kind == "plan" else document
    plant.add(kind, document, outcome.titles, edits=list(outcome.edits), orders=list(outcome.orders) or None)
    return document


def title_of(row: Row[Any]) -> str:
    first, *others = row.titles
    return f"{first}, and {len(others):,} more" if len(others) > 1 else "; ".join(row.titles)


def _is_a_planners(row: Row[Any]) -> bool:
    return bool(row.edits) if row.kind == "plan" else bool(row.kind != "floor")


def _still_next(plant: Plant, revision: int, pointer: str) -> int | None:
    """A plan that has come since would be taken back in its place."""
    require_current(plant, revision)
    target: int | None = getattr(head := plant.row(plant.revision), pointer)
    if target != getattr(plant.row(revision), pointer):
        raise _conflict(plant, f"the plant has changed since revision {revision}: {title_of(plant.row(head.undo))}")
    return target


def _restored(plant: Plant, number: int) -> Document:
    """With all that the floor has reported since."""
    document = plant.document_at(number)
    reports = [edit for row in plant.rows(number) for edit in row.edits if desk.is_from_the_floor(edit)]
    try:
        return document._replace(state=desk.edited(document.state, reports).state)
    except taktik.InputError as error:
        cause = f"this cannot be taken back, since a later report rests on it: {error.faults[0].cause}"
        raise _conflict(plant, cause) from None


def _with_state(document: Document, state: desk.State) -> Document:
    """A new name also goes into the last plan."""
    is_same_plan = state.result is document.state.result
    return document._replace(state=state, plan=document.plan if is_same_plan else secrets.token_hex(8))


def _require_size(state: desk.State) -> None:
    if (count := len(state.shop["tasks"])) > limits.MOST_TASKS:
        cause = f"the shop has {count:,} tasks, and the desk's limit is {limits.MOST_TASKS:,}; use the command line"
        raise Refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, cause)


def _conflict(plant: Plant, cause: str) -> Refusal:
    return Refusal(HTTPStatus.CONFLICT, cause, {"revision": plant.revision})
