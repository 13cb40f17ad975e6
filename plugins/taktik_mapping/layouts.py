"""Mapping in spreadsheets: a row for each task and each machine that can take it."""

from collections import abc
from typing import Any

from taktik.fields import by_machine
from taktik.tables import Column, Layout, Row, Sheet, Written
from taktik.wording import figure, quoted
from taktik_mapping.instance import Mapping

_CANNOT = "-"
_EXAMPLE = {
    "machines": ["arm", "stage", "dispenser"],
    "times": {"place": {"arm": 4, "stage": 7}, "glue": {"stage": 9, "dispenser": 5}},
    "tasks": [
        {"name": "seat housing", "type": "place", "next": "glue bearing", "failure": 0.01},
        {"name": "glue bearing", "type": "glue", "next": "fit lid", "failure": {"stage": 0.01, "dispenser": 0.04}},
        {"name": "fit lid", "type": "place", "failure": {"arm": 0.2, "stage": 0.02}},
    ],
}


class Long(Layout):
    sheets = (
        Sheet(
            "tasks",
            (
                Column(
                    "task",
                    aliases=["operation", "op", "step", "task name", "task id", "name", "id"],
                    help="The name of the task.",
                    translations=["aufgabe", "vorgang", "tache", "tarea"],
                ),
                Column(
                    "type",
                    aliases=["task type", "kind", "process", "operation type"],
                    help="Tasks of one type take the same time, and may share a machine.",
                    translations=["typ", "art", "tipo"],
                ),
                Column(
                    "next",
                    may_be_empty=True,
                    aliases=["next task", "next step", "successor", "feeds"],
                    help="The task that takes its products. It is empty for the last.",
                    translations=["nachfolger", "suivant", "siguiente"],
                ),
                Column(
                    "machine",
                    aliases=["cell", "robot", "resource", "station", "workstation"],
                    help="A machine that can take it.",
                    translations=["maschine", "maquina", "poste"],
                ),
                Column(
                    "time",
                    "time",
                    words=[_CANNOT],
                    aliases=["duration", "processing time", "cycle time"],
                    help="The time for one product there.",
                    translations=["dauer", "duree", "duracion"],
                ),
                Column(
                    "failure",
                    "share",
                    required=False,
                    aliases=["failure rate", "scrap", "scrap rate", "loss", "loss rate", "defect rate", "reject rate"],
                    help="The share of the products that are lost there, such as 2%.",
                    translations=["ausschuss", "ausschussquote", "rebut", "taux rebut", "merma", "fallo"],
                ),
            ),
            help="A row for each task and each machine that can take it.",
        ),
    )
    settings = (
        Column("rule", required=False, help="What a machine may take: one-to-one, specialized or general."),
        Column("split", "flag", required=False, help="Write yes if several machines may share a task."),
        Column("machines", "names", required=False, help="The machines' names, if some have no row."),
    )
    example = _EXAMPLE

    def read(self, sheets: abc.Mapping[str, abc.Sequence[Row]], settings: abc.Mapping[str, Any]) -> dict[str, Any]:
        rows = sheets["tasks"]
        tasks: dict[str, dict[str, Any]] = {}
        rows_of: dict[str, dict[str, Row]] = {}
        for row in rows:
            name, machine = row["task"], row["machine"]
            task = tasks.setdefault(name, {"name": name})
            if rows_of.setdefault(name, {}).setdefault(machine, row) is not row:
                raise row.error("machine", f"{quoted(name)} has a row for {quoted(machine)} already")
            row.merge_into(task, "type")
            row.merge_into(task, "next")
            if row["failure"] is not None:
                task.setdefault("failure", {})[machine] = row["failure"]
        machines = settings.get("machines") or list(dict.fromkeys(row["machine"] for row in rows))
        return {"machines": machines, "times": _times(rows_of), "tasks": list(tasks.values())}

    def write(self, instance: Mapping) -> Written:
        rows = []
        for task in instance.tasks:
            times = by_machine(instance.times[task.type], instance.machines)
            rates = task.failure if isinstance(task.failure, dict) else dict.fromkeys(times, task.failure or None)
            cells = {"task": task.name, "type": task.type, "next": task.next}
            rows += [
                {**cells, "machine": machine, "time": times.get(machine, _CANNOT), "failure": rates.get(machine)}
                for machine in {**times, **rates} or instance.machines[:1]
            ]
        settings: dict[str, Any] = {"rule": instance.rule} if instance.rule != "specialized" else {}
        if instance.split:
            settings["split"] = True
        if list(dict.fromkeys(row["machine"] for row in rows)) != instance.machines:
            settings["machines"] = instance.machines
        return Written({"tasks": rows}, settings)


def _times(rows_of: dict[str, dict[str, Row]]) -> dict[str, dict[str, float]]:
    """The times of each type, on which all its tasks must agree."""
    times: dict[str, dict[str, float]] = {}
    first_task: dict[str, str] = {}
    for name, rows in rows_of.items():
        top = next(iter(rows.values()))
        kind = top["type"]
        own = {machine: row["time"] for machine, row in rows.items() if row["time"] != _CANNOT}
        shared, other = times.setdefault(kind, own), first_task.setdefault(kind, name)
        for machine in {**shared, **own}:
            if own.get(machine) != shared.get(machine):
                mine, theirs = (figure(table[machine]) if machine in table else "no time" for table in (own, shared))
                raise rows.get(machine, top).error(
                    "time",
                    f"on {quoted(machine)}, {quoted(name)} has {mine} and {quoted(other)} has {theirs}; both are of "
                    f"the type {quoted(kind)}, so they need the same machines and times. If they differ, give them "
                    "different types",
                )
    return times
