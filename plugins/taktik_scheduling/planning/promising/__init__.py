"""When a new order can be done: in the gaps of the plan, without making another late, or before all others."""

import time
from collections.abc import Iterator
from typing import Any

from taktik import InputError
from taktik.exact import millionths
from taktik.replanning import Budget, Request, Trial
from taktik.views import Report
from taktik.wording import counted, quoted, unknown
from taktik_scheduling.bounds.obstacles import why_it_never_ends
from taktik_scheduling.model import Schedule, Scheduling, in_numbers
from taktik_scheduling.model.phrases import due_text, moment, names_of, number, span
from taktik_scheduling.planning.changes import Entries, due_dates, lateness, moves_of, newly_late
from taktik_scheduling.planning.conflicts.quick import quick_reason
from taktik_scheduling.planning.promising.options import KINDS, Options
from taktik_scheduling.planning.replanning import basis_of
from taktik_scheduling.planning.replanning.report import report

_CONDITIONS = {
    "free": "no planned task moves",
    "safe": "no other order becomes late, or later than it is",
    "rush": "it comes first",
}


def promise(shop: Scheduling, job: str, request: Request, solve: Trial, budget: Budget) -> Report:
    began, basis = time.monotonic(), basis_of(shop, request)
    state, old = basis.progress.state, basis.old.entries
    if not (names := [task.name for task in state.tasks if task.job == job]):
        raise InputError(unknown("job", job, filter(None, (task.job for task in state.tasks))))
    if all(name in old for name in names):
        raise InputError(f"the old plan has {quoted(job)} already; `taktik explain` says when it ends there, and why")
    options = Options(state, job, old, solve, budget, began)
    reason = quick_reason(state) or why_it_never_ends(in_numbers(state))
    plans = dict.fromkeys(KINDS) if reason else options.plans()
    found = [_option(state, kind, plan, names, old) for kind, plan in plans.items()]
    sentences = list(_sentences(state, job, found))
    if not any(plans.values()):
        cause = f"No plan is possible: {reason}." if reason else "No plan was found for the shop with this order."
        sentences = [cause, "If deadlines, maximum lags or pins are in the way, `taktik replan --relax` lifts them."]
    elif options.repairs:
        sentences.append(
            f"The old plan no longer holds as it is. Even without this order {counted(options.repairs, 'task')} "
            "must move, and each option builds on that."
        )
    sentences += report(basis._replace(change_cost=None), None)["summary"]
    fields = {"problem": state.problem, **state.model_dump(mode="json", exclude_defaults=True)}
    return Report(sentences, [], {"job": job, "summary": sentences, "options": found, "state": fields})


def _option(state: Scheduling, kind: str, plan: Schedule | None, names: list[str], old: Entries) -> dict[str, Any]:
    if plan is None:
        return {"kind": kind, "end": None, "moved": [], "became_late": [], "solution": None}
    new = {entry.task: entry for entry in plan.tasks}
    was_late = lateness(state, old)
    return {
        "kind": kind,
        "end": number(max(millionths(new[name].end) for name in names)),
        "moved": [move.data() for move in moves_of((task for task in state.tasks if task.planned), old, new)],
        "became_late": [job for job in newly_late(was_late, lateness(state, new)) if job in was_late],
        "solution": plan.model_dump(mode="json"),
    }


def _sentences(state: Scheduling, job: str, options: list[dict[str, Any]]) -> Iterator[str]:
    shop, due = in_numbers(state), due_dates(state).get(job)
    yield f"{quoted(job)} {'has no due date' if due is None else f'is due {due_text(shop, due)}'}."
    for option in options:
        opening = f"{option['kind'].capitalize()}: if {_CONDITIONS[option['kind']]},"
        if option["end"] is None:
            yield f"{opening} no plan was found."
            continue
        end, count = millionths(option["end"]), len(option["moved"])
        verdict = "" if due is None else f", late by {span(shop, end - due)}" if end > due else ", on time"
        moves = f" {counted(count, 'task')} move{'s' * (count == 1)}." if count else ""
        late = f" Then late: {names_of(option['became_late'])}." if option["became_late"] else ""
        yield f"{opening} it ends at {moment(shop, end)}{verdict}.{moves}{late}"
