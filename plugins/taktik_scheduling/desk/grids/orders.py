"""The grids of orders and of their steps."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from taktik.wording import counted
from taktik_scheduling.desk.draft import refusal
from taktik_scheduling.desk.grids.grid import Column, Grid
from taktik_scheduling.desk.state import Record, changed, orders_of, sources_of, times_of

_OF_THE_SHOP = "In the shop's unit, or with one, as in 1.5 h."
_AMOUNTS = "Names with their amounts, as in: operator; crane × 2."


class Orders(Grid):
    title, noun = "Orders", "job"
    columns = (
        Column("name", "order", "text"),
        Column("product", "product", "text", "A new order takes the steps of the last one with this product."),
        Column("quantity", "quantity", "number", "The times and materials of steps that have not begun follow it."),
        Column("due", "due", "moment", "When it should end. A date alone means the end of that day."),
        Column("weight", "weight", "number", "How much its lateness matters; by default 1."),
        Column("release", "release", "moment", "It does not start before this."),
        Column("deadline", "deadline", "moment", "When it must end."),
        Column("held", "on hold", "flag", "With yes, it stays out of the plan."),
        Column("like", "steps like", "text", "For a new order: the order whose steps it takes.", "jobs"),
        Column("progress", "steps", "text", is_fixed=True),
    )

    def records(self) -> Iterable[Record]:
        listed, held = {job["name"]: job for job in self.draft.rows("jobs")}, set(self.draft.state.held)
        for name, tasks in orders_of(self.draft.shop).items():
            done = sum((task.get("actual") or {}).get("end") is not None for task in tasks)
            progress = f"{done} of {len(tasks)} done" if done else str(len(tasks))
            yield listed.get(name, {"name": name}) | {"held": name in held or None, "progress": progress}

    def added(self, fields: Record) -> list[Record]:
        products = {job.get("product") for job in self.draft.rows("jobs")} - {None}
        if fields.get("name") and not fields.get("like") and fields.get("product") not in products:
            cause = (
                "a new order needs steps: name an order or a product to take them from, or enter them under Routings"
            )
            raise refusal(cause, "like")
        name, is_held = fields.get("name"), fields.pop("held", None)
        return super().added(fields) + [{"kind": "hold", "job": name}] * bool(is_held)

    def changed(self, key: Any, fields: Record) -> list[Record]:
        if fields.pop("like", None):
            raise refusal("only a new order can take the steps of another", "like")
        holds = [{"kind": "hold", "job": key, "held": bool(fields.pop("held"))}] if "held" in fields else []
        return holds + (super().changed(key, fields | {"scale": True}) if fields else [])


class Routings(Grid):
    title, noun = "Routings", "task"
    columns = (
        Column("job", "order", "text", "", "jobs"),
        Column("name", "step", "text", "A new step gets its order's name in front, if another order has such a step."),
        Column("machines", "machines", "names", "Any one of them can do it. Without any, it needs none.", "machines"),
        Column("times", "time", "times", f"One for all of its machines, or one for each, as in 30; 45. {_OF_THE_SHOP}"),
        Column("after", "after", "names", "A new step follows its order's last one, unless this says none.", "tasks"),
        Column("setup", "setup", "times", _OF_THE_SHOP),
        Column("family", "family", "text", "It needs no setup after a step of the same family."),
        Column("needs", "needs", "amounts", _AMOUNTS, "resources skills"),
        Column("setup_needs", "setup needs", "amounts", _AMOUNTS, "resources skills"),
        Column("consumes", "consumes", "amounts", "Materials with their amounts, as in: steel × 20.", "materials"),
        Column("produces", "produces", "amounts", "", "materials"),
        Column("size", "size in a load", "number"),
        Column("pausable", "may pause", "flag", "Whether it may wait through closed time; by default yes."),
    )

    def records(self) -> Iterable[Record]:
        for tasks in orders_of(self.draft.shop).values():
            yield from (task | self._in_columns(task) for task in tasks)

    def added(self, fields: Record) -> list[Record]:
        job, name = fields.get("job"), fields.get("name")
        steps = self._steps.setdefault(job, []) if job is not None else []
        if job is not None and (name is None or (name in self._names and name not in steps)):
            name = f"{job} {name or len(steps) + 1}"
        after = steps[-1:] if fields.get("after") is None else fields["after"]
        after = [f"{job} {one}" if f"{job} {one}" in steps else one for one in after]
        steps.append(name)
        self._names.add(name)
        return super().added(self._in_fields({}, {"times": None, **fields, "name": name, "after": after}))

    def changed(self, key: Any, fields: Record) -> list[Record]:
        return super().changed(key, self._in_fields(self.draft.get("tasks", key), fields))

    def column_of(self, field: object) -> str | None:
        return {"durations": "machines", "modes": "machines", "links": "after"}.get(
            str(field), super().column_of(field)
        )

    @cached_property
    def _steps(self) -> dict[str, list[Any]]:
        return {name: [task["name"] for task in tasks] for name, tasks in orders_of(self.draft.shop).items()}

    @cached_property
    def _names(self) -> set[Any]:
        return {task["name"] for task in self.draft.rows("tasks")}

    def _in_columns(self, task: Record) -> Record:
        ways, setup = times_of(task, self.draft.shop), task.get("setup")
        machines = [machine for machine, _ in ways if machine is not None]
        setups = [setup.get(machine, 0) for machine in machines] if isinstance(setup, dict) else [setup]
        times = [time for _, time in ways]
        return {"machines": machines, "times": times, "after": sources_of(task), "setup": setups if setup else None}

    def _in_fields(self, task: Record, fields: Record) -> Record:
        cells = self._in_columns(task) | fields
        machines, fields = (
            cells["machines"] or [],
            changed(fields | {"machines": None, "times": None}) | _cleared(fields),
        )
        if "after" in fields:
            links = [link for link in task.get("links", ()) if link["task"] in (cells["after"] or ())]
            after = [name for name in cells["after"] or () if name not in {link["task"] for link in links}]
            fields |= {"after": after or None, "links": links or None}
        if "setup" in fields or (
            isinstance(task.get("setup"), dict) and machines != self._in_columns(task)["machines"]
        ):
            setups = _for_each(machines, cells["setup"], "setup") if cells["setup"] else [None]
            fields["setup"] = dict(zip(machines, setups, strict=True)) if len(set(setups)) > 1 else setups[0]
        return fields | (self._ways(task, cells) if cells.keys() & _WAYS and self._changes_ways(task, cells) else {})

    def _changes_ways(self, task: Record, cells: Record) -> bool:
        own = self._in_columns(task)
        return not task or any((cells[name] or []) != own[name] for name in _WAYS)

    def _ways(self, task: Record, cells: Record) -> Record:
        if not cells["times"]:
            raise refusal("a step needs a time", "times")
        modes, machines = task.get("modes") or [], cells["machines"] or []
        if modes and machines == self._in_columns(task)["machines"]:
            times = _for_each(modes, cells["times"], "times")
            return {"modes": [mode | {"duration": time} for mode, time in zip(modes, times, strict=True)]}
        if any(mode.get("needs") or mode.get("cost") for mode in modes):
            raise refusal("its machines each have needs or costs of their own; change them in your files", "machines")
        if len(set(machines)) < len(machines):
            raise refusal("a machine stands twice", "machines")
        times = _for_each(machines, cells["times"], "times")
        if not machines:
            return {"durations": None, "modes": [{"duration": times[0]}]}
        return {"durations": dict(zip(machines, times, strict=True)), "modes": None}


_WAYS = {"machines", "times"}


def _cleared(fields: Record) -> Record:
    return {name: None for name, value in fields.items() if value is None and name not in _WAYS}


def _for_each(ways: list[Any], times: list[float], field: str) -> list[Any]:
    if len(set(times)) > 1 and len(times) != len(ways):
        cause = f"there are {len(times)} times for {counted(len(ways), 'machine')}; give one, or one for each"
        raise refusal(cause, field)
    return times if len(times) == len(ways) else times[:1] * max(1, len(ways))
