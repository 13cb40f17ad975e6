"""What machines take at once, and the sizes of the tasks."""

from typing import Any

from taktik.sheets import Book, Record
from taktik.wording import figure, listed, quoted
from taktik_scheduling.tables.building.lots import part_of, rounded_down
from taktik_scheduling.tables.building.orders import Orders
from taktik_scheduling.tables.building.plant import Plant
from taktik_scheduling.tables.building.steps import Step, agreed
from taktik_scheduling.tables.building.surprises import accept
from taktik_scheduling.tables.building.tasks import quantity_of
from taktik_scheduling.tables.shape import Shape

Fields = dict[str, Any]


def batching_of(book: Book, shape: Shape, plant: Plant) -> list[tuple[Fields, Record]]:
    """With the row of each entry. A capacity of 0 is an export's way to leave the cell empty."""
    stated = plant.stated("batch_capacity").items()
    entries = [
        ({"for": [name], "capacity": row["batch_capacity"]}, row) for name, row in stated if row["batch_capacity"]
    ]
    for row in (row for table in shape.tables["batching"] for row in book.records(table)):
        owners = plant.owners_in(row, with_resources=False)
        if row.get("batch_capacity") is None:
            book.refuse(row, "batch_capacity", "the cell is empty")
        entries.append((({"for": owners} if owners else {}) | {"capacity": row.get("batch_capacity") or 0}, row))
    return entries


class Sizes:
    """Gives the tasks their sizes, and takes from them the machines for which they are too large."""

    def __init__(self, book: Book, plant: Plant, batching: list[Fields]) -> None:
        self._book, self._machines = book, list(plant.machines)
        self._limits = {name: row["max_size"] for name, row in plant.stated("max_size").items() if row["max_size"]}
        self._ovens = {name: entry["capacity"] for entry in batching for name in entry.get("for", self._machines)}
        self._overfull: list[str] = []

    def add(self, tasks: dict[Step, Fields], orders: Orders) -> None:
        for step, task in tasks.items():
            size = self._size(step, task, orders.get(step.owner or "", {}))
            if size is None:
                continue
            task["size"] = size
            if self._limits:
                self._bar(step, task, size)
            machines = self._machines_of(task)
            if machines and all(size > self._ovens.get(name, size) for name in machines):
                self._overfull.append(task["name"])
        if self._overfull:
            self._book.warn(f"no load can hold {listed(self._overfull)}; a column 'lot size' splits an order")

    def _size(self, step: Step, task: Fields, order: Record) -> float | None:
        book, machines = self._book, self._machines_of(task)
        size, is_barred = agreed(book, step.rows, "size"), any(name in self._limits for name in machines)
        is_limited = is_barred or any(name in self._ovens for name in machines)
        size = order.get("size") if size is None and is_limited else size
        if size is not None and step.lot and is_barred:
            message = "Each lot has its share of the size that a row states, which is wrong for a length or a width."
            book.doubt("lot-sizes", message, accept("lot-sizes", "the size is that of the whole order"))
        if size is None and is_limited:
            size = quantity_of(agreed(book, step.rows, "quantity"), order)
            if size is not None:
                book.note("On a machine that limits it, a task's size is its quantity unless a column says otherwise.")
            elif row := next((row for row in (order, step.rows[0]) if "quantity" in row), None):
                book.refuse(row, "quantity", f"the cell is empty, but {quoted(task['name'])} needs a size")
            else:
                book.note("A task without a size or a quantity has the size 1.")
        return rounded_down(part_of(size, step.lot)) if size is not None and step.lot else size

    def _machines_of(self, task: Fields) -> list[Any]:
        if "modes" in task:
            return [mode.get("machine") for mode in task["modes"]]
        return list(task["durations"]) if isinstance(task["durations"], dict) else self._machines

    def _bar(self, step: Step, task: Fields, size: float) -> None:
        machines = self._machines_of(task)
        barred = {name for name in machines if size > self._limits.get(name, size)}
        if not barred:
            return
        if barred.issuperset(machines):
            largest = max(machines, key=self._limits.__getitem__)
            cause = f"no machine is left for {quoted(task['name'])}: its size is {figure(size)}"
            most = f"{quoted(largest)} takes at most {figure(self._limits[largest])}"
            self._book.refuse(step.rows[0], None, f"{cause}, and {most}")
        elif "modes" in task:
            task["modes"] = [mode for mode in task["modes"] if mode.get("machine") not in barred]
        else:
            times = task["durations"]
            times = times if isinstance(times, dict) else dict.fromkeys(machines, times)
            task["durations"] = {name: time for name, time in times.items() if name not in barred}
