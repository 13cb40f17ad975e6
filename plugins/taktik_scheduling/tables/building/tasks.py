"""A task in its JSON form: its machines, times and needs."""

import functools
from typing import Any, NamedTuple

from taktik.exact import plain
from taktik.sheets import NO_NAMES, TABLE, Book, Record, folded
from taktik.wording import figure, quoted
from taktik_scheduling.tables.building.lots import part_of
from taktik_scheduling.tables.building.plant import Plant, amounts_in
from taktik_scheduling.tables.building.steps import Step, agreed
from taktik_scheduling.tables.building.surprises import has_empty_machine
from taktik_scheduling.tables.building.working_time import WorkingTime
from taktik_scheduling.tables.roles import CANNOT, fields_with
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.vocabulary import hold_named, tick_named

_EVERY_MACHINE = object()
_AS_THEY_STAND = ("release", "deadline", "pausable", "on_shift", "family", "setup_attached", "max_duration")


class Way(NamedTuple):
    machine: Any
    """A name, None, or `_EVERY_MACHINE`."""
    duration: float
    needs: dict[str, float]
    setup: float | None
    on_shift: bool = False
    cost: float = 0


class TaskWriter:
    def __init__(self, book: Book, shape: Shape, plant: Plant, clock: WorkingTime) -> None:
        self._book, self._tasks, self._plant, self._clock = book, shape.tasks, plant, clock
        self._own = [role for role in _AS_THEY_STAND if shape.tasks[role]]
        self._texts = [role for role in ("setup_needs", "hold") if shape.tasks[role]]
        self._needs: dict[str, dict[str, float]] = {}
        timed = [shape.tasks, *shape.tables["alternatives"]]
        extras = ("needs", "amount", "setup", "machine_setup", "quantity", "mode", "cost")
        self._is_simple = not plant.is_listed and not any(fields_with(table, *extras) for table in timed)
        details = fields_with(shape.tasks, "mode", "machine_setup", "cost")
        self._has_plain_rows = not (shape.matrices or plant.speeds or details)
        self._has_machines, self._matrices = shape.has_machines, shape.matrices
        named = (field.filled for table in timed for field in fields_with(table, "machine", "machines", "machine_time"))
        self._per = {table: field.per for table in timed for field in fields_with(table, "unit_time")}
        self._uses_machines = plant.is_listed or any(named)

    def meet_machines(self, steps: list[Step]) -> None:
        """A task that any machine can do needs to know them all."""
        for row in (row for step in steps for row in step.ways if "times" not in row):
            self._machines(row)

    def task(self, step: Step, order: Record | None) -> dict[str, Any]:
        task: dict[str, Any] = {"name": step.name}
        if step.owner is not None:
            task["job"] = step.owner
        if self._is_simple and len(step.ways) == 1 and "times" in step.ways[0] and not order:
            task["durations"] = step.ways[0]["times"]
        elif self._is_one_way(step) and (machines := self._machines(step.rows[0])):
            self._add_only_way(task, step, order or {}, machines)
        else:
            self._add_ways(task, step, order or {})
        for earlier, link in step.links:
            if link is None:
                task.setdefault("after", []).append(earlier.name)
            else:
                task.setdefault("links", []).append({"task": earlier.name, **link})
        for role in self._own:
            if (value := agreed(self._book, step.rows, role)) is not None:
                task[role] = value
        for role in self._texts:
            if (text := agreed(self._book, step.rows, role)) is not None:
                row = next(row for row in step.rows if row[role] is not None)
                task[role] = self._hold(row, text) if role == "hold" else self._plant.needs_in(row, role, text)
        return task

    def _hold(self, row: Record, text: str) -> str | None:
        """A plain yes is the shorter hold."""
        hold, is_ticked = hold_named(text), tick_named(text)
        if not hold and is_ticked is None and folded(text) not in NO_NAMES:
            self._book.refuse(row, "hold", f"{quoted(text)} must be start, end or empty")
        return hold or ("start" if is_ticked else None)

    def _quantity(self, step: Step, order: Record) -> float | None:
        quantity = quantity_of(agreed(self._book, step.rows, "quantity"), order)
        return plain(part_of(quantity, step.lot)) if step.lot and quantity is not None else quantity

    def _is_one_way(self, step: Step) -> bool:
        is_alone = step.ways is step.rows and len(step.rows) == 1
        return is_alone and self._has_plain_rows and step.rows[0].get("duration") != CANNOT

    def _add_only_way(self, task: dict[str, Any], step: Step, order: Record, machines: list[str]) -> None:
        """What `_add_ways` makes of one row on machines of one speed, as most of a long export's are, but sooner."""
        row = step.rows[0]
        task["durations"] = dict.fromkeys(machines, self._time(row, self._quantity(step, order), order))
        if needs := self._needs_of(row):
            task["needs"] = needs
        if setup := row.get("setup"):
            task["setup"] = setup

    def _add_ways(self, task: dict[str, Any], step: Step, order: Record) -> None:
        quantity = self._quantity(step, order)
        ways = [way for row in step.ways for way in self._priced(row, self._ways(row, quantity, order))]
        shared = {} if step.ways is step.rows else self._needs_of(step.rows[0])
        has_modes = any(row.get("mode") is not None or row.get("cost") for row in step.ways)
        if not has_modes and all(way.needs == ways[0].needs for way in ways):
            shared = shared | (ways[0].needs if ways else {})
            self._refuse_repeats(step, ways)
            ways = [way._replace(needs={}) for way in ways] if shared else ways
        machines = [way.machine for way in ways]
        if not has_modes and len(ways) == 1 and (machines[0] is _EVERY_MACHINE or not self._uses_machines):
            task["durations"] = ways[0].duration
        elif has_modes or None in machines or any(way.needs for way in ways):
            task["modes"] = [_mode(way) for way in self._spelt_out(ways)]
        else:
            task["durations"] = {way.machine: way.duration for way in self._spelt_out(ways)}
        if shared:
            task["needs"] = shared
        if any(way.on_shift for way in ways):
            task["on_shift"] = True
        self._add_setup(task, step, ways)

    def _priced(self, row: Record, ways: list[Way]) -> list[Way]:
        if (cost := row.get("cost")) and cost < 0:
            self._book.refuse(row, "cost", f"must be 0 or more, not {figure(cost)}")
        return [way._replace(cost=cost) for way in ways] if cost and cost > 0 else ways

    def _spelt_out(self, ways: list[Way]) -> list[Way]:
        every = self._plant.machines
        return [
            own
            for way in ways
            for own in ([way._replace(machine=name) for name in every] if way.machine is _EVERY_MACHINE else [way])
        ]

    def _ways(self, row: Record, quantity: float | None, order: Record) -> list[Way]:
        plant, needs, setup = self._plant, self._needs_of(row), row.get("setup")
        on_shift = False
        if "times" not in row and self._machines(row) == []:
            row, on_shift = self._clock.without_a_machine(row)
        if "times" in row:
            pieces = 1 if quantity is None or not self._is_per_piece(row, order) else quantity
            pairs = [(own, time * pieces) for name, time in row["times"].items() for own in plant.named(row, "", name)]
        elif (time := self._time(row, quantity, order)) is None:
            plant.machines_in(row, "machine", row.get("machine"))
            return []
        elif (machines := self._machines(row)) is None and not plant.speeds:
            return [Way(_EVERY_MACHINE, time, needs, setup)]
        elif machines == []:
            return [Way(None, time, needs, setup, on_shift)]
        else:
            pairs = [(machine, time) for machine in machines or plant.machines]
        if plant.speeds:
            pairs = [(machine, _tidy(time / plant.speeds.get(machine, 1))) for machine, time in pairs]
        return [Way(machine, time, needs, setup) for machine, time in pairs]

    def _is_per_piece(self, row: Record, order: Record) -> bool:
        """Of the times in a matrix."""
        return "quantity" in row or "quantity" in order

    def _machines(self, row: Record) -> list[str] | None:
        if not self._has_machines:
            return None if self._plant.machines else []
        if self._book.hints.empty_machine == "any" and has_empty_machine(row):
            return None
        if not row.get("machines"):
            role = "centre" if row.get("machine") is None and row.get("centre") else "machine"
            return self._plant.machines_in(row, role, row.get(role))
        cells = [("machine", row.get("machine")), *(("machines", text) for text in row["machines"])]
        found = [self._plant.machines_in(row, role, text) for role, text in cells]
        return None if None in found else list(dict.fromkeys(name for own in found for name in own or ()))

    def _time(self, row: Record, quantity: float | None, order: Record) -> float | None:
        duration, each, rate = row.get("duration"), row.get("unit_time"), row.get("rate")
        if duration == CANNOT and each is None:
            return None
        if row[TABLE] in self._matrices and duration is not None and self._is_per_piece(row, order):
            duration, each = None, duration
        if each and (per := self._pieces_per_unit_time(row)) != 1:
            each /= per
        if rate is not None and rate <= 0:
            self._book.refuse(row, "rate", "must be above 0")
        elif rate is not None:
            column = row[TABLE]["rate"]
            each = self._book.scale.number(*self._book.reader(column.grid).spans(column.per, column.unit)) / rate
        if each is None:
            if duration is None:
                role = next((role for role in ("duration", "unit_time", "rate") if role in row), None)
                self._book.refuse(row, role, "the cell is empty")
            return duration or 0
        if quantity is None and each and ("quantity" in row or "quantity" in order):
            self._book.refuse(row if "quantity" in row else order, "quantity", "the cell is empty")
        return _tidy(
            (0 if duration in (None, CANNOT) else duration or 0) + each * (1 if quantity is None else quantity)
        )

    def _pieces_per_unit_time(self, row: Record) -> float:
        base = row.get("base_quantity")
        if base is not None and base <= 0:
            self._book.refuse(row, "base_quantity", "must be above 0")
        return float(self._per.get(row[TABLE], self._per.get(self._tasks, 1)) * (base or 1))

    def _needs_of(self, row: Record) -> dict[str, float]:
        needs: dict[str, float] = {}
        for text in row.get("needs", ()):
            if text not in self._needs:
                self._needs[text] = self._plant.needs_in(row, "needs", text)
            needs |= self._needs[text]
        for name, amount in row["amounts"].items() if "amounts" in row else ():
            needs[self._plant.resource(row, name)] = amount
        return needs

    def _refuse_repeats(self, step: Step, ways: list[Way]) -> None:
        machines = [way.machine for way in ways]
        if len(set(machines)) < len(machines):
            twice = next(machine for at, machine in enumerate(machines) if machine in machines[:at])
            where = f" for {quoted(twice)}" if isinstance(twice, str) else ""
            cause = f"{quoted(step.key)} has a row{where} already"
            names = self._tasks["task"] if step.ways is step.rows and not self._book.hints.skip_bad_rows else None
            if names and not self._tasks["label"] and not self._tasks["step"]:
                apart = names.answer("label", "each row is a task of its own")
                text = f"{cause}. If that is no slip, what are such rows?"
                self._book.ask(text, apart, place=self._book.place(step.ways[-1], "machine"))
            else:
                advice = "if it is done twice, number the rows in a column 'step'"
                self._book.refuse(step.ways[-1], "machine", f"{cause}; {advice}")

    def _add_setup(self, task: dict[str, Any], step: Step, ways: list[Way]) -> None:
        first = step.rows[0]
        setups = {way.machine: way.setup for way in ways if way.machine is not None}
        if text := first.get("machine_setup"):
            task["setup"] = amounts_in(self._book, first, "machine_setup", text, ())
        elif len(stated := set(setups.values()) - {None}) > 1:
            task["setup"] = {machine: setup or 0 for machine, setup in setups.items()}
        elif setup := (stated.pop() if stated else first.get("setup")):
            task["setup"] = setup
            if not setups:
                self._book.warn("a setup needs a machine, so that of a task without one takes no time")


def quantity_of(own: float | None, order: Record) -> float | None:
    return order.get("quantity") if own is None or (own == 1 and "quantity" in order) else own


def _mode(way: Way) -> dict[str, Any]:
    placed = {} if way.machine is None else {"machine": way.machine}
    details = {key: value for key, value in (("needs", way.needs), ("cost", way.cost)) if value}
    return {**placed, "duration": way.duration, **details}


@functools.lru_cache(maxsize=2**16, typed=True)
def _tidy(time: float) -> float:
    """Without the noise of floating point, as in 3 × 0.1."""
    return time if isinstance(time, int) else plain(float(f"{time:.14g}"))
