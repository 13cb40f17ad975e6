"""Takes finished orders out of the shop, as soon as no rule feels them any more."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Literal

from taktik.exact import millionths
from taktik_scheduling.desk.draft import Draft
from taktik_scheduling.desk.state import Record, State, is_reported, order_of, orders_of, without_orders
from taktik_scheduling.model import Task, actual_ways
from taktik_scheduling.model.phrases import number


def take_out_finished(draft: Draft) -> list[Record]:
    """Return them for the history. What is only assumed to have ended may still turn out not to have."""

    def has_ended(task: Record) -> bool:
        end = task["actual"].get("end") if is_reported(task) else None
        return end is not None and draft.count(end) <= draft.now

    orders = orders_of(draft.shop)
    finished = {name for name, tasks in orders.items() if all(map(has_ended, tasks))}
    if not (finished := finished and finished - _still_binding(draft)):
        return []
    records = history_of(draft.shop, finished, "finished")
    _use_up_stocks(draft, [task for name in finished for task in orders[name]])
    draft.take(without_orders(draft.shop, finished))
    draft.state = draft.state._replace(held=[name for name in draft.state.held if name not in finished])
    return records


def history_of(shop: Record, names: set[str], why: Literal["finished", "gone"]) -> list[Record]:
    jobs = {job["name"]: job for job in shop.get("jobs", ())}
    return [
        {"why": why, "job": jobs.get(name, {"name": name}), "tasks": tasks}
        for name, tasks in orders_of(shop).items()
        if name in names
    ]


def past_orders(state: State, history: Iterable[tuple[str, Record]]) -> Iterator[Record]:
    """For people. One that an undo has brought back is left out."""
    draft, seen = Draft(state), set(orders_of(state.shop))
    for left_at, order in history:
        if (name := order["job"]["name"]) not in seen:
            seen.add(name)
            ends = [task["actual"]["end"] for task in order["tasks"] if order["why"] == "finished"]
            moments = {"due": order["job"].get("due"), "end": max(ends, key=draft.count, default=None)}
            texts = {field: None if moment is None else draft.text(moment) for field, moment in moments.items()}
            yield order["job"] | texts | {"why": order["why"], "left_at": left_at}


def _still_binding(draft: Draft) -> set[str]:
    """For the next setup on a machine, for a lag or a hold that still counts, or for scrap that is not settled."""
    names = {loss["task"] for loss in draft.state.scrap}
    last: dict[str, tuple[tuple[int, int], Record]] = {}
    for task in draft.rows("tasks"):
        if not is_reported(task):
            names.update(link["task"] for link in task.get("links", ()))
            names.update(name for name in task.get("after", ()) if draft.get("tasks", name).get("hold"))
        elif (actual := task["actual"]).get("end") is not None:
            machine = task["modes"][actual["mode"] - 1].get("machine") if actual.get("mode") else actual.get("machine")
            times = draft.count(actual["end"]), draft.count(actual["start"])
            if machine is not None and (machine not in last or times >= last[machine][0]):
                last[machine] = times, task
    names.update(task["name"] for _, task in last.values() if task.get("family") or draft.rows("setups"))
    return {order_of(draft.get("tasks", name)) for name in names}


def _use_up_stocks(draft: Draft, tasks: list[Record]) -> None:
    """A resource that is consumed limits the sum over all tasks, and these will no longer be among them."""
    if not (stocks := [resource for resource in draft.rows("resources") if resource.get("consumed")]):
        return
    shop, used = draft.axis.model_copy(update={"machines": draft.rows("machines")}), Counter[str]()
    for task in tasks:
        used.update({name: millionths(need) for name, need in actual_ways(Task.parse(task), shop)[0].needs.items()})
    for stock in stocks:
        draft.put(
            "resources", stock | {"capacity": number(max(0, millionths(stock["capacity"]) - used[stock["name"]]))}
        )
