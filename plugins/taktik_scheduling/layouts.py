"""Scheduling in spreadsheets: a row a task (wide), or a row an alternative (long)."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from taktik.fields import by_machine
from taktik.tables import Column, Layout, Row, Sheet, Written
from taktik.wording import quoted
from taktik_scheduling.features import features_of
from taktik_scheduling.model import Scheduling
from taktik_scheduling.moments import detailed_tasks
from taktik_scheduling.records import Task

_TASK = Column("task", aliases=["operation", "op", "activity", "step", "task name", "task id", "name", "id"])
_OPTIONAL = (
    Column("job", required=False, aliases=["order", "project", "work order", "job name", "job id", "product"]),
    Column(
        "after",
        "names",
        required=False,
        aliases=["predecessors", "predecessor", "depends on", "dependencies", "preceded by", "follows", "requires"],
    ),
    Column("release", "time", required=False, aliases=["release time", "release date", "earliest start", "ready"]),
)
_MACHINES = Column("machines", "names", required=False)


class Long(Layout):
    sheets = (
        Sheet(
            "tasks",
            (
                _TASK,
                Column("machine", aliases=["worker", "resource", "station", "workstation", "work center", "person"]),
                Column(
                    "duration", "time", words=["-"], aliases=["processing time", "time", "run time", "hours", "minutes"]
                ),
                *_OPTIONAL,
            ),
        ),
    )
    settings = (_MACHINES,)

    def read(self, sheets: Mapping[str, Sequence[Row]], settings: Mapping[str, Any]) -> dict[str, Any]:
        rows = sheets["tasks"]
        tasks: dict[tuple[str | None, str], dict[str, Any]] = {}
        for row in rows:
            key = (row["job"] if _is_chained(row) else None, row["task"])
            task = tasks.setdefault(key, {"name": row["task"], "durations": {}})
            if row["machine"] in task["durations"]:
                raise row.error("machine", f"{quoted(row['task'])} has a row for {quoted(row['machine'])} already")
            if row["duration"] != "-":
                task["durations"][row["machine"]] = row["duration"]
            for column in ("job", "after", "release"):
                row.merge_into(task, column)
        machines = settings.get("machines") or list(dict.fromkeys(row["machine"] for row in rows))
        return {"machines": machines, "tasks": _linked(list(tasks.values()), rows)}

    def write(self, instance: Scheduling) -> Written | None:
        if not _is_plain(instance):
            return None
        rows = [
            {"task": task.name, "machine": machine, "duration": duration, **_optional_cells(task)}
            for task in instance.tasks
            for machine, duration in by_machine(task.durations or 0, instance.machines).items()
        ]
        in_order = list(dict.fromkeys(row["machine"] for row in rows)) == instance.machines
        return Written({"tasks": rows}, {} if in_order else {"machines": instance.machines})


class Wide(Layout):
    sheets = (Sheet("tasks", (_TASK, *_OPTIONAL), others="time"),)

    def read(self, sheets: Mapping[str, Sequence[Row]], settings: Mapping[str, Any]) -> dict[str, Any]:
        rows = sheets["tasks"]
        tasks = [
            {
                "name": row["task"],
                "durations": {machine: time for machine, time in row.others.items() if time is not None},
                **row.filled("job", "after", "release"),
            }
            for row in rows
        ]
        return {"machines": list(rows[0].others) if rows else [], "tasks": _linked(tasks, rows)}

    def write(self, instance: Scheduling) -> Written | None:
        if (
            not instance.tasks
            or not _is_plain(instance)
            or len(instance.machines) > 200
            or {"task", "job", "after", "release"} & {*instance.machines}
        ):
            return None
        rows = []
        for task in instance.tasks:
            durations = by_machine(task.durations or 0, instance.machines)
            times = {machine: durations.get(machine) for machine in instance.machines}
            rows.append({"task": task.name, **_optional_cells(task), **times})
        return Written({"tasks": rows})


def _is_plain(instance: Scheduling) -> bool:
    """Whether these layouts have a place for all that it says."""
    plain = {"name", "description", "schema_url", "machines", "tasks"}
    details = (
        task.model_dump(exclude={"name", "durations", "after", "job"}, exclude_defaults=True)
        for _, task in detailed_tasks(instance)
    )
    is_bare = not instance.model_dump(exclude=plain, exclude_defaults=True) and not features_of(instance)
    return is_bare and all(set(stated) <= {"release"} for stated in details)


def _optional_cells(task: Task) -> dict[str, Any]:
    # `after` is always there, since without it a job's tasks would be chained.
    return {"job": task.job, "after": task.after, "release": task.release or None}


def _is_chained(row: Row) -> bool:
    return "job" in row.cells and "after" not in row.cells


def _linked(tasks: list[dict[str, Any]], rows: Sequence[Row]) -> list[dict[str, Any]]:
    """With jobs and no `after`, chain each job's tasks. If jobs share a task name, all become `job.task`."""
    if not rows or not _is_chained(rows[0]):
        return tasks
    jobs_of_name = Counter(name for _, name in {(task.get("job"), task["name"]) for task in tasks})
    qualify = any(count > 1 for count in jobs_of_name.values())
    last: dict[str, str] = {}
    for task in tasks:
        if (job := task.get("job")) is not None:
            if qualify:
                task["name"] = f"{job}.{task['name']}"
            task["after"] = [last[job]] if job in last else []
            last[job] = task["name"]
    return tasks
