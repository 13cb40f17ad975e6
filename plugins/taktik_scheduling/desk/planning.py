"""A plant's next plan, and the dates that it can promise."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import taktik
from taktik.exact import plain
from taktik.wording import quoted
from taktik_scheduling.check import evaluate
from taktik_scheduling.desk.booking import lower_remaining, move_on, note_booking
from taktik_scheduling.desk.draft import Draft, Moment, refusal
from taktik_scheduling.desk.edits import edited
from taktik_scheduling.desk.finishing import take_out_finished
from taktik_scheduling.desk.state import Record, State, held_orders, instance_of, is_reported, order_of, record_of
from taktik_scheduling.model import Schedule, Scheduling, timescale_of
from taktik_scheduling.model.moments import stated_moment
from taktik_scheduling.model.phrases import moment, number, span
from taktik_scheduling.planning.changes import due_dates
from taktik_scheduling.planning.replanning.old_plan import OF_THIS_SHOP, moment_of
from taktik_scheduling.planning.replanning.report import remaining_work


class Wish(NamedTuple):
    now: Moment | None = None
    """By default, the shop's own."""
    afresh: bool = False
    """Whether moving a task is free."""
    assume: Literal["planned", "nothing"] = "planned"
    relax: bool = False
    pinned: Sequence[str] = ()
    """The tasks whose pins are just being tried."""


class Planned(NamedTuple):
    result: taktik.Result
    state: State | None
    """None if there is no plan."""
    finished: list[Record]


def require_possible(state: State, now: Moment | None) -> None:
    draft = Draft(state)
    if now is not None and draft.count(moment_of(draft.axis, now)[0]) < draft.now and state.shop.get("now"):
        cause = f"{draft.text(now)} lies before the shop's own, {draft.text(number(draft.now))}"
        raise taktik.InputError(taktik.Fault(f"{cause}; what has happened cannot be planned again", ("now",), "now"))


def plan(state: State, wish: Wish, **settings: Any) -> Planned:
    """The settings are those of `taktik.solve`. Older pins that leave no plan are lifted, and the result says so."""
    state, old, now, finished = _prepared(state, wish.now)
    shop = Scheduling.parse(instance_of(state))

    def solved(relax: bool) -> taktik.Result:
        if old is None:
            return taktik.solve(shop, relax=relax, **settings)
        cost = 0 if wish.afresh else None
        return taktik.replan(shop, old, now, change_cost=cost, assume=wish.assume, relax=relax, **settings)

    result = solved(wish.relax)
    has_older_pins = any(task.pinned and not task.actual and task.name not in wish.pinned for task in shop.tasks)
    if result.status == "infeasible" and not wish.relax and has_older_pins:
        settings.pop("on_improvement", None)  # it would show plans that may not be kept
        lifted = solved(relax=True)
        if lifted.solution and all(
            one["rule"] == "pin" and one["task"] not in wish.pinned for one in lifted.relaxed or ()
        ):
            result = lifted
    result = _doubted(result, state)
    return Planned(result, result.solution and _with_plan(state, result.instance, result), finished)


def promise(state: State, job: str, wish: Wish, **settings: Any) -> tuple[list[str], list[tuple[Record, Planned]]]:
    """Sentences, and each option that has a plan, with a record of it for people."""
    state, old, now, finished = _prepared(state, wish.now)
    if old is None:
        raise refusal("a date can be promised only beside a plan; make one first")
    found = taktik.promise(instance_of(state), job, old, now, assume=wish.assume, **settings)
    shop, options = Scheduling.parse(found["state"]), []
    due = due_dates(shop).get(job)
    for option in (option for option in found["options"] if option["solution"]):
        end = Draft(state).count(option["end"])
        late_by = span(shop, end - due) if due is not None and end > due else None
        told = {"kind": option["kind"], "end": moment(shop, end), "late_by": late_by}
        told |= {"moved": len(option["moved"]), "became_late": option["became_late"]}
        result = _doubted(_checked(shop, option, job), state)
        options.append((told, Planned(result, _with_plan(state, shop, result), finished)))
    return found["summary"], options


def caught_up(planned: State, edits: Sequence[Record], present: State) -> State:
    """With the edits that came while it was being planned."""
    draft = Draft(edited(planned, edits).state)
    if Draft(present).now <= draft.now:
        return draft.state
    move_on(draft, present.shop["now"])
    return draft.verified()


def old_plan_for(state: State) -> Record | None:
    """None if it has none of the shop's tasks. Those that are finished or on hold must not pass for cancelled."""
    if state.result is None:
        return None
    draft, names = Draft(state), {task["name"] for task in instance_of(state)["tasks"]}
    if names.isdisjoint(draft.entries):
        return None
    entries = [
        entry for name, entry in draft.entries.items() if name in names or draft.count(entry["end"]) <= draft.now
    ]
    report = (state.result.get("replanning") or {}) | {OF_THIS_SHOP: True}
    return state.result | {"solution": {"tasks": entries}, "replanning": report}


def _prepared(state: State, wanted: Moment | None) -> tuple[State, Record | None, Moment, list[Record]]:
    """With the old plan, the moment to plan from, and the orders that go to the history."""
    draft = Draft(state)
    finished = take_out_finished(draft)
    is_later = wanted is not None and draft.count(wanted) > draft.now
    now = wanted if wanted is not None and is_later else stated_moment(draft.axis, number(draft.now))

    def is_news(task: Record) -> bool:
        """`replan` takes the `remaining` of such a task for that of its own now."""
        return is_reported(task) and draft.entries.get(task["name"], {}).get("resume") is None

    if (old := old_plan_for(draft.state._replace(shop=draft.shop))) is None:
        move_on(draft, now)
    else:
        lower_remaining(draft, draft.now, draft.count(now), is_news)
        note_booking(draft)
    return draft.state._replace(shop=draft.shop), old, now, finished


def _doubted(result: taktik.Result, state: State) -> taktik.Result:
    return result.model_copy(update={"doubts": list(map(taktik.StatedDoubt.parse, state.doubts))})


def _with_plan(state: State, solved: Scheduling, result: taktik.Result) -> State:
    shop = record = record_of(solved)
    if held := held_orders(state):
        tasks = [task for task in state.shop["tasks"] if order_of(task) in held]
        jobs = [job for job in state.shop.get("jobs", ()) if job["name"] in held]
        shop = record | {"tasks": [*record["tasks"], *tasks], "jobs": [*record.get("jobs", ()), *jobs]}
    return state._replace(shop=shop, solved=record, result=result.model_dump(mode="json"), is_planned=True)


def _checked(shop: Scheduling, option: Record, job: str) -> taktik.Result:
    """An option as a result. It was chosen for one order's end, so it claims no bound."""
    evaluation, scale = evaluate(shop, solution := Schedule.parse(option["solution"])), timescale_of(shop)
    summary = [f"This is the option '{option['kind']}' for {quoted(job)}."]
    result = taktik.Result(
        problem=shop.problem,
        solver="promise",
        status="feasible",
        objective=plain(evaluation.priorities[0]),
        measures={name: plain(value) for name, value in evaluation.measures.items()},
        solution=solution,
        timescale={"start": scale.start.isoformat(), "unit": scale.unit} if scale else None,
        replanning={"now": shop.now, "summary": summary, "moved": option["moved"], "remaining": remaining_work(shop)},
    )
    result._instance = shop
    return result
