"""Plans of stored plants, and what the page draws of them."""

import functools
import json
from typing import Any, NamedTuple

import taktik
from taktik.children import Parent
from taktik.documents import result_file, result_sentences
from taktik_scheduling import desk
from taktik_web.child.progress import Progress

_SECONDS_TO_WARM_UP = 0.3


class Drawn(NamedTuple):
    state: desk.State
    finished: list[desk.Record]
    board: bytes


def first_state(instance: desk.Record) -> desk.State:
    return desk.first_state(desk.require_shop(taktik.read(instance)))


def plan(parent: Parent, state: desk.State, wish: desk.Wish, time_limit: float) -> tuple[bytes, Drawn | None]:
    _load_the_engine()
    with Progress(parent, lambda result: _board(result.instance, result)) as progress:
        planned = desk.plan(state, wish, time_limit=time_limit, on_improvement=progress.improved, stop=parent.stop)
    progress.conclude(result := planned.result)
    return result_file(result.instance, result, ".json"), _drawn(planned, result.instance)


def promise(parent: Parent, state: desk.State, job: str, wish: desk.Wish, time_limit: float) -> tuple[bytes, Any]:
    _load_the_engine()
    with Progress(parent):
        summary, options = desk.promise(state, job, wish, time_limit=time_limit, stop=parent.stop)
    told = json.dumps({"summary": summary, "options": [option for option, _ in options]}).encode()
    return told, {option["kind"]: _drawn(planned, planned.result.instance) for option, planned in options}


def view(name: str, solved: desk.Record, result: desk.Record) -> bytes:
    shop, plan = taktik.read(solved), taktik.read_result(result)
    return _board(shop, plan) if name == "board" else json.dumps(desk.insights_of(shop, plan)).encode()


def warm_up(parent: Parent, state: desk.State) -> None:
    """Load the kernels that a replanning of this shop needs, so that the first drag is as quick as the next."""
    desk.plan(state, desk.Wish(), time_limit=_SECONDS_TO_WARM_UP, workers=1, stop=parent.stop)


@functools.cache
def _load_the_engine() -> None:
    """That takes a second, which would leave a short search without any plan."""
    taktik.solve(desk.template("workshop", today=""), "dispatch")


def _drawn(planned: desk.Planned, shop: Any) -> Drawn | None:
    return planned.state and Drawn(planned.state, planned.finished, _board(shop, planned.result))


def _board(shop: Any, result: taktik.Result) -> bytes:
    board = desk.board_of(shop, result) | result_sentences(shop, result)
    changes = [text for text in (result.replanning or {}).get("summary", ()) if text not in board["alerts"]]
    return json.dumps(board | {"changes": changes}, separators=(",", ":")).encode()
