"""Takes a fresh export into a plant. What the export has changed since the last one wins; all else stays."""

from collections.abc import Callable
from typing import Any, NamedTuple

from taktik.replanning import Request
from taktik.wording import counted, quoted
from taktik_scheduling.desk.booking import lower_remaining
from taktik_scheduling.desk.draft import Draft, Moment, refusal
from taktik_scheduling.desk.edits.fields import differences
from taktik_scheduling.desk.finishing import history_of
from taktik_scheduling.desk.planning import old_plan_for
from taktik_scheduling.desk.state import (
    Record,
    State,
    changed,
    is_reported,
    order_of,
    orders_of,
    record_of,
    sources_of,
    times_of,
    without_tasks,
)
from taktik_scheduling.model import Schedule, Scheduling
from taktik_scheduling.model.moments import stated_moment, with_dates
from taktik_scheduling.model.phrases import names_of, number
from taktik_scheduling.planning.replanning import BOOKED_NOTE, basis_of
from taktik_scheduling.planning.replanning.old_plan import moment_of

_MEANS = ("resources", "skills", "materials")
_ROWS = ("machines", "shifts", "breaks", "overtime", "setups", "batching")
_OF_THE_DESK = ("actual", "planned", "pinned")


class Merged(NamedTuple):
    state: State
    gone: list[Record]
    """For the history."""
    news: Record
    """For people: the orders that are `new`, `changed` and `gone`, and `notes` on the rest."""


def present(state: State, clock: str | None) -> Moment:
    return Draft(state, clock).present


def defaults_for_export(state: State, now: Moment | None) -> Record:
    """The settings that hold where its tables state none."""
    draft = Draft(state)
    moment = None if now is None else moment_of(draft.axis, now)[0]
    return changed({}, start=state.shop.get("start"), now=moment if moment and draft.count(moment) > 0 else None)


def merged(state: State, export: Scheduling, now: Moment | None) -> Merged:
    """`now` is when the export was made, unless it says so itself."""
    draft = Draft(state)
    _require_same_axis(draft.axis, export)
    theirs, notes = record_of(with_dates(export)), list[str]()
    base, mine = (record_of(with_dates(Scheduling.parse(shop))) if shop else {} for shop in (state.export, state.shop))
    stated = [theirs.get("now", now), theirs.get("start")]
    moment = max([draft.now, *(draft.count(one) for one in stated if one is not None)])
    mine = _worked_on(state._replace(shop=mine), base, moment)
    shop = _fields(base, mine, theirs) | {name: mine.get(name) for name in ("start", "time_unit")}
    shop |= {table: _rows(base.get(table, []), mine.get(table, []), theirs.get(table, []), table) for table in _ROWS}
    shop |= {table: _means(base.get(table, []), mine.get(table, []), theirs.get(table, [])) for table in _MEANS}
    tasks = _tasks(base, mine, theirs, notes)
    shop["tasks"] = [_consistent(task, shop, notes) for task in tasks]
    orders = set(map(order_of, tasks))
    jobs = _records(base.get("jobs", []), mine.get("jobs", []), theirs.get("jobs", []))
    shop["jobs"] = [job for job in jobs if job["name"] in orders]
    shop = {name: value for name, value in shop.items() if value or name in ("machines", "tasks")}
    shop |= {"now": stated_moment(draft.axis, number(moment))} if moment else {}
    names = {task["name"] for task in tasks}
    after = state._replace(
        shop=shop, export=theirs, is_planned=False, held=[one for one in state.held if one in orders]
    )
    after = _booked(after._replace(scrap=[loss for loss in state.scrap if loss["task"] in names]), moment)
    gone = history_of(mine, set(orders_of(mine)) - orders, "gone")
    return Merged(after, gone, _news(mine, shop, notes))


def _require_same_axis(axis: Scheduling, export: Scheduling) -> None:
    if (axis.start is None) != (export.start is None):
        whose = "the plant" if export.start is None else "the export"
        raise refusal(f"only {whose} has dates; give the export a start, or make a new plant of it")
    if axis.time_unit != export.time_unit:
        cause = f"the plant counts in {axis.time_unit}, but the export in {export.time_unit}"
        raise refusal(f"{cause}; set the export's unit of time, or make a new plant of it")


def _worked_on(state: State, base: Record, until: int) -> Record:
    """The work that was reported as left has fallen, whether or not the export speaks of it."""
    draft, exported = Draft(state), {task["name"]: task.get("actual") for task in base.get("tasks", ())}
    lower_remaining(draft, draft.now, until, lambda task: task["actual"] != exported.get(task["name"]))
    return draft.shop


def _fields(base: Record, mine: Record, theirs: Record) -> Record:
    return changed(mine, **{name: theirs.get(name) for name in base | theirs if theirs.get(name) != base.get(name)})


def _records(
    base: list[Record], mine: list[Record], theirs: list[Record], merge: Callable[..., Record] = _fields
) -> list[Record]:
    """One that has left the plant stays out, and one that the planner has added stays in."""
    old, own = ({record["name"]: record for record in records} for records in (base, mine))
    fresh = {record["name"]: record for record in theirs}
    kept = [merge(old.get(name, {}), own[name], one) if name in own else one for name, one in fresh.items()]
    kept = [record for record in kept if record["name"] in own or record["name"] not in old]
    return kept + [record for name, record in own.items() if name not in fresh and name not in old]


def _means(base: list[Record], mine: list[Record], theirs: list[Record]) -> list[Record]:
    """None is dropped, since a task or a report may need it. Stocks and deliveries are always the export's."""
    old, own = ({record["name"]: record for record in records} for records in (base, mine))
    for record in theirs:
        name = record["name"]
        if name not in own:
            own[name] = record
        else:
            own[name] = _fields(old.get(name, {}), own[name], record)
            own[name] = changed(own[name], stock=record.get("stock"), receipts=record.get("receipts"))
    return list(own.values())


def _rows(base: list[Any], mine: list[Any], theirs: list[Any], table: str) -> list[Any]:
    if table == "machines":
        return list(dict.fromkeys([*theirs, *mine]))
    if table in ("setups", "batching") and theirs != base:  # their rows overrule each other
        return theirs
    return [row for row in mine if row in theirs or row not in base] + [
        row for row in theirs if row not in base and row not in mine
    ]


def _tasks(base: Record, mine: Record, theirs: Record, notes: list[str]) -> list[Record]:
    def task(old: Record, own: Record, fresh: Record) -> Record:
        record = _fields(old, own, fresh)
        if any(fresh.get(field) != old.get(field) for field in ("durations", "modes")):
            record = changed(record, durations=fresh.get("durations"), modes=fresh.get("modes"))
        return changed(record, actual=_actual(old, own, fresh), pinned=own.get("pinned") or record.get("pinned"))

    known = orders_of(base) if base else {}
    left = set(known) - set(orders_of(mine))
    if back := left.intersection(fresh := orders_of(theirs)):
        notes.append(f"{counted(len(back), 'order')} that left the plant earlier stay out: {names_of(sorted(back))}.")
    gone = left | (set(known) - set(fresh))
    tasks = _records(base.get("tasks", []), mine["tasks"], theirs["tasks"], task)
    tasks = [one for one in tasks if order_of(one) not in gone]
    names = {one["name"] for one in tasks}
    return list(without_tasks(tasks, {name for one in tasks for name in sources_of(one)} - names))


def _actual(old: Record, own: Record, fresh: Record) -> Record | None:
    """A report stays, unless the export knows more. It keeps what the export has only guessed."""
    mine, theirs = own.get("actual") if is_reported(own) else None, fresh.get("actual")
    if not mine or not theirs or mine == old.get("actual"):
        return dict(theirs) if theirs else mine if mine != old.get("actual") else None
    if mine.get("end") is not None and (theirs.get("end") is None or "end" in theirs.get("guessed", ())):
        return dict(mine)
    known = [field for field in theirs.get("guessed", ()) if field in ("machine", "start")]
    kept = {field: mine.get(field) for field in known + ["mode"] * ("machine" in known)}
    guessed = [field for field in theirs.get("guessed", ()) if field not in known or field in mine.get("guessed", ())]
    return changed(theirs, **kept, staff=theirs.get("staff") or mine.get("staff"), guessed=guessed or None)


def _consistent(task: Record, shop: Record, notes: list[str]) -> Record:
    """The export may no longer have the way in which a task is pinned, or in which it has run."""
    ways = list(enumerate((machine for machine, _ in times_of(task, shop)), 1))

    def fits(fixed: Record) -> bool:
        has_mode = not fixed.get("mode") or task.get("modes")
        return any(
            has_mode and fixed.get("machine") in (None, own) and fixed.get("mode") in (None, at) for at, own in ways
        )

    if task.get("pinned") and not fits(task["pinned"]):
        notes.append(f"The pin of {quoted(task['name'])} is lifted, since it can no longer run there.")
        task = changed(task, pinned=None)
    if (actual := task.get("actual")) and not fits(actual):
        modes = task.get("modes") or [changed({"duration": time}, machine=own) for own, time in times_of(task, shop)]
        modes = [*modes, changed({"duration": modes[0]["duration"]}, machine=actual.get("machine"))]
        task = changed(task, durations=None, modes=modes, actual=actual | {"mode": len(modes)})
    return task


def _booked(state: State, now: int) -> State:
    """The export's stocks allow for all that has run, so what is assumed to have run is entered with them."""
    description = (state.shop.get("description") or "").replace(BOOKED_NOTE, "").strip()
    shop = Scheduling.parse(changed(state.shop, description=description or None))
    if (old := old_plan_for(state)) is None:
        return state._replace(shop=record_of(shop))
    report = old["replanning"]
    request = Request(
        Schedule.parse(old["solution"]), None, report.get("now"), shop.now or 0, 0, None, "planned", report
    )
    return state._replace(shop=record_of(basis_of(shop, request).progress.state))


def _news(before: Record, after: Record, notes: list[str]) -> Record:
    old, new = orders_of(before), orders_of(after)
    was, jobs = ({job["name"]: job for job in shop.get("jobs", ())} for shop in (before, after))
    changes = {
        name: _change(was.get(name, {}), jobs.get(name, {}), old[name], new[name]) for name in new if name in old
    }
    for table in (*_ROWS, *_MEANS):
        rows, fresh = before.get(table, []), after.get(table, [])
        if count := max(sum(row not in rows for row in fresh), sum(row not in fresh for row in rows)):
            notes.append(f"{table.capitalize()}: {counted(count, 'change')}.")
    return {
        "new": [name for name in new if name not in old],
        "changed": [f"{name}: {text}" for name, text in changes.items() if text],
        "gone": [name for name in old if name not in new],
        "notes": notes,
    }


def _change(before: Record, after: Record, old: list[Record], new: list[Record]) -> str:
    def stated(tasks: list[Record]) -> dict[str, Record]:
        return {task["name"]: changed(task, **dict.fromkeys(_OF_THE_DESK)) for task in tasks}

    was, steps = stated(old), stated(new)
    reports = {task["name"]: task["actual"] for task in old if is_reported(task)}
    counts = {
        "new": len(steps.keys() - was.keys()),
        "changed": sum(was.get(name, step) != step for name, step in steps.items()),
        "gone": len(was.keys() - steps.keys()),
        "with progress": sum(is_reported(task) and task["actual"] != reports.get(task["name"]) for task in new),
    }
    own = [differences(before, after)] if before and after and before != after else []
    return "; ".join([*own, *(f"{counted(count, 'step')} {what}" for what, count in counts.items() if count)])
