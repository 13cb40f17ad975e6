"""Edits of orders and their steps."""

from fractions import Fraction

from taktik.exact import exact
from taktik.fields import Count
from taktik.wording import counted, listed, quoted, unknown
from taktik_scheduling.desk.booking import set_actual
from taktik_scheduling.desk.draft import Draft, refusal
from taktik_scheduling.desk.edits.copies import copied, free_name, is_remake, scaled
from taktik_scheduling.desk.edits.fields import Done, Edit, RecordEdit, differences, require_able, require_new, valid
from taktik_scheduling.desk.edits.renaming import rename
from taktik_scheduling.desk.state import (
    Record,
    changed,
    held_orders,
    is_reported,
    machines_of,
    order_of,
    orders_of,
    without_orders,
    without_tasks,
)
from taktik_scheduling.model import Job, Task
from taktik_scheduling.model.values import Moment


class AddJob(RecordEdit):
    job: str
    like: str | None = None
    """The order whose steps it takes; by default, the last one of its product. Else `add_task` must follow."""

    def apply(self, draft: Draft) -> Done:
        orders = orders_of(draft.shop)
        require_new(self.job, orders.__contains__, "order", "job")
        job = valid(Job, self.fields, name=self.job)
        same = [
            one["name"] for one in draft.rows("jobs") if job.get("product") and one.get("product") == job["product"]
        ]
        like = self.like or next(reversed(same), None)
        if like is not None and like not in orders:
            raise refusal(unknown("job", like, orders), "like")
        model = draft.get("jobs", like) if like is not None and draft.has("jobs", like) else {}
        job = changed({"name": self.job, "product": model.get("product"), "quantity": model.get("quantity")}, **job)
        draft.put("jobs", job)
        if like is None:
            return Done(f"Add the order {quoted(self.job)}")
        names: dict[str, str] = {}
        steps = [task for task in orders[like] if not is_remake(task)]
        for task in steps:
            wanted = task["name"].replace(like, self.job, 1) if like in task["name"] else f"{self.job} {task['name']}"
            names[task["name"]] = free_name(draft, wanted)
        for task in copied(steps, names):
            task = changed(task, job=self.job, info=_of_the_step(task, steps))
            draft.put("tasks", scaled(draft, task, _share(model, job)))
        return Done(f"Add the order {quoted(self.job)}, with the steps of {quoted(like)}", {"like": like})


class SetJob(RecordEdit):
    job: str
    scale: bool = False
    """Whether the times and materials of its steps follow a new quantity."""

    def apply(self, draft: Draft) -> Done:
        tasks = draft.tasks_of(self.job)
        before = draft.get("jobs", self.job) if draft.has("jobs", self.job) else {"name": self.job}
        job = valid(Job, before, **self.fields)
        share = _share(before, job) if self.scale else Fraction(1)
        for task in tasks:
            if task.get("job") is None:
                draft.put("tasks", task := task | {"job": self.job})
            if share != 1 and not task.get("actual") and not is_remake(task):
                draft.put("tasks", scaled(draft, task, share))
        if job["name"] != self.job:
            require_new(job["name"], orders_of(draft.shop).__contains__, "order", "name")
            rename(draft, "job", self.job, job["name"])
        draft.put("jobs", job)
        follows = "; the steps that have not begun follow the quantity" * (share != 1)
        return Done(f"Change {quoted(self.job)}: {differences(before, job)}{follows}")


class RemoveJob(Edit):
    job: str

    def apply(self, draft: Draft) -> Done:
        tasks = draft.tasks_of(self.job)
        for task in tasks:
            _drop_assumption(draft, task)
        draft.take(without_orders(draft.shop, {self.job}))
        _forget(draft, tasks)
        return Done(f"Remove the order {quoted(self.job)}, with {counted(len(tasks), 'step')}")


class Hold(Edit):
    job: str
    held: bool = True

    def apply(self, draft: Draft) -> Done:
        draft.tasks_of(self.job)
        before = draft.state._replace(shop=draft.shop)
        names = [name for name in before.held if name != self.job] + [self.job] * self.held
        draft.state = before._replace(held=names)
        if not self.held:
            return Done(f"Free the order {quoted(self.job)}")
        orders = held_orders(draft.state) - held_orders(before)
        for task in (task for task in draft.rows("tasks") if order_of(task) in orders):
            if is_reported(task) and task["actual"].get("end") is None:
                raise refusal(f"{quoted(task['name'])} is at work; interrupt it, or report its end, first", "held")
        others = f", and {listed(sorted(orders - {self.job}))}, which must wait for it" if orders - {self.job} else ""
        return Done(f"Hold the order {quoted(self.job)}{others}")


class AddTask(RecordEdit):
    task: str

    def apply(self, draft: Draft) -> Done:
        require_new(self.task, lambda name: draft.has("tasks", name), "step", "task")
        draft.put("tasks", _valid_task({"name": self.task}, self.fields))
        return Done(f"Add the step {quoted(self.task)}")


class SetTask(RecordEdit):
    task: str

    def apply(self, draft: Draft) -> Done:
        if not self.fields.keys().isdisjoint(("durations", "modes", "needs", "consumes", "produces")):
            _drop_assumption(draft, draft.get("tasks", self.task))
        task = _valid_task(before := draft.get("tasks", self.task), self.fields)
        if task["name"] != self.task:
            require_new(task["name"], lambda name: draft.has("tasks", name), "step", "name")
            rename(draft, "task", self.task, task["name"])
        draft.put("tasks", task)
        for follower in draft.followers_of(task["name"]):  # a transfer from it may no longer be possible
            draft.put("tasks", follower)
        _drop_if_empty(draft, order_of(before))
        return Done(f"Change {quoted(self.task)}: {differences(before, task)}")


class RemoveTask(Edit):
    task: str

    def apply(self, draft: Draft) -> Done:
        _drop_assumption(draft, task := draft.get("tasks", self.task))
        ended = [link["task"] for link in task.get("links", ()) if link.get("kind", "FS") == "FS"]
        for follower in draft.followers_of(self.task):
            after = dict.fromkeys([*follower.get("after", ()), *task.get("after", ()), *ended])
            draft.put("tasks", follower | {"after": list(after)})
        draft.replace("tasks", without_tasks(draft.rows("tasks"), {self.task}))
        _drop_if_empty(draft, order_of(task))
        _forget(draft, [task])
        return Done(f"Remove the step {quoted(self.task)}")


class Pin(Edit):
    task: str
    machine: str | None = None
    mode: Count | None = None
    start: Moment | None = None

    def apply(self, draft: Draft) -> Done:
        if is_reported(task := draft.get("tasks", self.task)):
            raise refusal(f"{quoted(self.task)} has begun already, so it cannot be moved", "task")
        if not (pin := self.model_dump(exclude={"kind", "task"}, exclude_none=True)):
            raise refusal("a pin needs a machine or a start", "start")
        require_able(self.task, self.machine, machines_of(task, draft.shop))
        _drop_assumption(draft, task)
        draft.put("tasks", draft.get("tasks", self.task) | {"pinned": pin})
        where = "" if self.machine is None else f" to {quoted(self.machine)}"
        return Done(f"Pin {quoted(self.task)}{where}" + ("" if self.start is None else f" at {draft.text(self.start)}"))


class Unpin(Edit):
    task: str

    def apply(self, draft: Draft) -> Done:
        draft.put("tasks", changed(draft.get("tasks", self.task), pinned=None))
        return Done(f"Unpin {quoted(self.task)}")


def _of_the_step(task: Record, order: list[Record]) -> Record | None:
    """What all steps say alike, such as the customer, is about their order."""
    info = task.get("info", {}).items()
    return {name: text for name, text in info if any(one.get("info", {}).get(name) != text for one in order)} or None


def _share(before: Record, after: Record) -> Fraction:
    old, new = before.get("quantity"), after.get("quantity")
    return exact(new) / exact(old) if old and new else Fraction(1)


def _valid_task(task: Record, fields: Record) -> Record:
    if "actual" in fields:
        raise refusal("what has happened is entered by a `report`", "actual")
    return valid(Task, task, **fields)


def _drop_assumption(draft: Draft, task: Record) -> None:
    """The next plan works it out anew."""
    if not is_reported(task):
        set_actual(draft, task, None)


def _drop_if_empty(draft: Draft, order: str) -> None:
    if all(order_of(task) != order for task in draft.rows("tasks")):
        draft.replace("jobs", (job for job in draft.rows("jobs") if job["name"] != order))


def _forget(draft: Draft, tasks: list[Record]) -> None:
    names, orders = {task["name"] for task in tasks}, set(map(order_of, draft.rows("tasks")))
    scrap = [loss for loss in draft.state.scrap if loss["task"] not in names]
    draft.state = draft.state._replace(held=[name for name in draft.state.held if name in orders], scrap=scrap)
