"""Enters the old plan in the shop: as an assumed `actual` where a task can have begun, and else as `planned`."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from taktik.exact import millionths
from taktik_scheduling.bounds import usable_modes
from taktik_scheduling.data import shop_data_of
from taktik_scheduling.model import Job, ScheduledTask, Scheduling, Task
from taktik_scheduling.model.moments import stated_moment
from taktik_scheduling.model.phrases import number
from taktik_scheduling.model.rules.feature import Fields
from taktik_scheduling.planning.replanning.materials import Ledger
from taktik_scheduling.planning.replanning.old_plan import OldPlan
from taktik_scheduling.planning.replanning.run import Run
from taktik_scheduling.planning.replanning.runs import Past, is_reported


class Progress(NamedTuple):
    state: Scheduling
    not_begun: list[str]
    """The tasks that the old plan starts before now, and that have not begun."""
    worked_on: list[str]
    """Those whose reported `remaining` is assumed to have fallen."""
    arrivals: dict[str, float | str]
    on_stocks: list[str]
    """Sentences on what the stocks rest on."""


def with_progress(
    shop: Scheduling, old: OldPlan, now: float, assumes: bool, settings: Fields, ledger: Ledger
) -> Progress:
    runs: Mapping[str, Run] = Past(shop, old, millionths(now)).played(ledger) if assumes else {}
    # A batch spoils no later for being left in its mixer with a minute's work to do.
    held = {link.task for task in shop.tasks for link in task.links if link.max is not None and link.kind[0] == "F"}
    tasks, not_begun, worked_on = [], [], []
    for task in shop.tasks:
        fields = {name: getattr(task, name) for name in task.model_fields_set - {"planned"}}
        if task.pinned and task.pinned.frozen:
            del fields["pinned"]
        entry, run = old.entries.get(task.name), runs.get(task.name)
        if task.actual and is_reported(task):
            if run and run.staff:
                fields["actual"] = task.actual.model_copy(update={"staff": run.staff})
            if run and task.actual.remaining is not None and run.left < millionths(task.actual.remaining):
                fields["actual"] = fields["actual"].model_copy(update={"remaining": number(run.left)})
                worked_on.append(task.name)
        elif entry and run:
            fields |= _as_run(shop, task, entry, run)
        else:
            fields.pop("actual", None)
            if entry and (entry.machine is not None or task.durations is None or not shop.machines):
                place = _stated(machine=entry.machine, mode=entry.mode, start=stated_moment(shop, entry.start))
                fields["planned"] = place | _stated(staff=entry.staff, setup_staff=entry.setup_staff)
            if entry and millionths(entry.start) < millionths(now):
                not_begun.append(task.name)
        if task.name in held and fields.get("actual") and (actual := dict(fields["actual"])).get("end") is None:
            fields["actual"] = actual | {"perishable": True}
        tasks.append(fields)
    gone = [name for name in dict.fromkeys(run.machine for run in runs.values()) if name not in (None, *shop.machines)]
    for fields in tasks if gone else ():  # the past needs these machines, but no other task may use them
        if isinstance(fields.get("durations"), int | float):
            fields |= _ways_spelt_out(shop, fields["durations"])
    arrivals = {job: stated_moment(shop, moment) for job, moment in _arrivals(shop, old, now).items() if moment > 0}
    changes = {"tasks": tasks, "machines": [*shop.machines, *gone], "jobs": _with_releases(shop, arrivals)}
    materials, on_stocks = ledger.settled(runs)
    state = shop.model_copy(update=settings | changes | ({"materials": materials} if materials else {}))
    return Progress(_without_lost_staff(state, shop), not_begun, worked_on, arrivals, on_stocks)


def _without_lost_staff(state: Scheduling, shop: Scheduling) -> Scheduling:
    """Begun work is staffed anew if those who are assumed to do it will never be able to finish it."""
    if not state.skills:
        return state
    data, told = (
        shop_data_of(state),
        {task.name for task in shop.tasks if task.actual and task.actual.staff and is_reported(task)},
    )
    lost = {data.task_names[task] for task in data.modes["task"][~usable_modes(state)].tolist()} - told

    def unstaffed(task: Task) -> Task:
        return task.model_copy(update={"actual": task.actual.model_copy(update={"staff": {}})}) if task.actual else task

    return (
        state.model_copy(update={"tasks": [unstaffed(task) if task.name in lost else task for task in state.tasks]})
        if lost
        else state
    )


def new_orders(shop: Scheduling, old: OldPlan) -> list[str]:
    known = {task.job for task in shop.tasks if task.name in old.entries}
    return [job for job in dict.fromkeys(task.job for task in shop.tasks) if job is not None and job not in known]


def _arrivals(shop: Scheduling, old: OldPlan, now: float) -> dict[str, float]:
    """A new order came now, unless it is reported to have begun."""
    jobs, begun = {task.job for task in shop.tasks}, {task.job for task in shop.tasks if task.actual}
    earlier = {job: moment for job, moment in old.arrivals.items() if job in jobs}
    return earlier | {job: now for job in new_orders(shop, old) if job not in begun and old.entries}


def _with_releases(shop: Scheduling, arrivals: Mapping[str, float | str]) -> list[Job]:
    """An order's flow time and its waits count from its release."""
    jobs = {job.name: job for job in shop.jobs}
    for name, moment in arrivals.items():
        if not (job := jobs.get(name, Job(name=name))).release:
            jobs[name] = job.model_copy(update={"release": moment})
    return list(jobs.values())


def _as_run(shop: Scheduling, task: Task, entry: ScheduledTask, run: Run) -> Fields:
    """A task that can no longer be done as it was gets that way back."""
    actual = _stated(
        machine=entry.machine, start=stated_moment(shop, entry.start), assumed=True, staff=run.staff or None
    )
    actual |= {"remaining": number(run.left)} if run.end is None else {"end": stated_moment(shop, number(run.end))}
    took = number(millionths(entry.end) - millionths(entry.start))
    ways: Fields = {"durations": task.durations, "modes": list(task.modes)}
    if isinstance(task.durations, int | float):
        if entry.machine in shop.machines or (entry.machine is None and not shop.machines):
            return {"actual": actual}
        ways = _ways_spelt_out(shop, task.durations)
    table: Any = ways["durations"]
    if table is not None and entry.machine is not None:
        return {"actual": actual, "durations": {**table, entry.machine: table.get(entry.machine, took)}}
    modes: list[Any] = [dict(mode) for mode in ways["modes"]]
    modes += [{"machine": machine, "duration": duration} for machine, duration in (table or {}).items()]
    fitting = [at for at, mode in enumerate(modes, 1) if mode.get("machine") == entry.machine]
    if not fitting:
        modes.append({"machine": entry.machine, "duration": took})
    mode = entry.mode if entry.mode in fitting else next(iter(fitting), len(modes))
    return {"actual": actual | {"mode": mode}, "durations": None, "modes": modes}


def _ways_spelt_out(shop: Scheduling, duration: float) -> Fields:
    if shop.machines:
        return {"durations": dict.fromkeys(shop.machines, duration), "modes": []}
    return {"durations": None, "modes": [{"duration": duration}]}


def _stated(**fields: object) -> Fields:
    return {name: value for name, value in fields.items() if value is not None}
