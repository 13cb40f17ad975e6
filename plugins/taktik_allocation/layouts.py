"""Allocation in spreadsheets: a row for each task and each machine that can take it."""

from collections.abc import Mapping, Sequence
from typing import Any

from taktik.fields import by_machine
from taktik.tables import Column, Layout, Row, Sheet, Written
from taktik.wording import quoted
from taktik_allocation.model import Allocation

_PARTS = ("fixed", "scalable")
_EXAMPLE = {
    "units": 8,
    "machines": ["atlas", "birch"],
    "tasks": [
        {"name": "backup", "fixed": {"atlas": 20, "birch": 14}, "scalable": {"atlas": 4, "birch": 6}},
        {"name": "billing", "fixed": 5, "scalable": {"atlas": 48, "birch": 60}},
        {"name": "index", "fixed": {"atlas": 4}, "scalable": {"atlas": 72}},
    ],
}


class Long(Layout):
    sheets = (
        Sheet(
            "tasks",
            (
                Column(
                    "task",
                    aliases=["job", "operation", "activity", "program", "task name", "task id", "name"],
                    help="The name of the task.",
                    translations=["aufgabe", "vorgang", "tache", "tarea"],
                ),
                Column(
                    "machine",
                    aliases=["worker", "station", "processor", "server", "line", "machine name"],
                    help="A machine that can take it.",
                    translations=["maschine", "maquina", "poste"],
                ),
                Column(
                    "fixed",
                    "time",
                    words=["-"],
                    aliases=["fixed time", "constant", "serial", "serial time"],
                    help="The part of its time that more units do not shorten.",
                    translations=["fix", "fest", "fixe", "fijo"],
                ),
                Column(
                    "scalable",
                    "time",
                    words=["-"],
                    aliases=["scalable time", "variable", "parallel", "parallel time"],
                    help="The part of its time that is divided by the machine's units.",
                    translations=["skalierbar", "variabel", "escalable"],
                ),
            ),
            help="A row for each task and each machine that can take it.",
        ),
    )
    settings = (
        Column("units", "number", help="How many units of the resource the machines share."),
        Column("machines", "names", required=False, help="The machines' names, if some have no row."),
    )
    example = _EXAMPLE

    def read(self, sheets: Mapping[str, Sequence[Row]], settings: Mapping[str, Any]) -> dict[str, Any]:
        rows = sheets["tasks"]
        tasks: dict[str, dict[str, Any]] = {}
        seen = set()
        for row in rows:
            name, machine = row["task"], row["machine"]
            if (name, machine) in seen:
                raise row.error("machine", f"{quoted(name)} has a row for {quoted(machine)} already")
            seen.add((name, machine))
            task = tasks.setdefault(name, {"name": name, "fixed": {}, "scalable": {}})
            dashes = [part for part in _PARTS if row[part] == "-"]
            if len(dashes) == 1:
                raise row.error(dashes[0], "write 0 for no time, or '-' in both columns if the machine cannot do it")
            if not dashes:
                task["fixed"][machine], task["scalable"][machine] = row["fixed"], row["scalable"]
        machines = settings.get("machines") or list(dict.fromkeys(row["machine"] for row in rows))
        return {"machines": machines, "tasks": list(tasks.values())}

    def write(self, instance: Allocation) -> Written:
        rows = []
        for task in instance.tasks:
            scalable = by_machine(task.scalable, instance.machines)
            rows += [
                {"task": task.name, "machine": machine, "fixed": fixed, "scalable": scalable[machine]}
                for machine, fixed in by_machine(task.fixed, instance.machines).items()
            ]
        in_order = list(dict.fromkeys(row["machine"] for row in rows)) == instance.machines
        return Written(
            {"tasks": rows}, {"units": instance.units} | ({} if in_order else {"machines": instance.machines})
        )
