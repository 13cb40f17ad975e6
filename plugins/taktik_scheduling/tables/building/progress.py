"""How far each task has come, and what is pinned or was planned."""

import contextlib
import math
from collections import Counter
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from taktik.exact import plain
from taktik.sheets import INDEX, TABLE, Book, Record, split_names
from taktik.wording import counted, figure, listed, quoted
from taktik_scheduling.model.staff import staff_of_text
from taktik_scheduling.tables.building.assemblies import sources_of
from taktik_scheduling.tables.building.calendars import moment_number
from taktik_scheduling.tables.building.lots import Lots
from taktik_scheduling.tables.building.orders import Orders
from taktik_scheduling.tables.building.plant import Plant
from taktik_scheduling.tables.building.rows import doubt_unknown_states
from taktik_scheduling.tables.building.skills import staff_by_skill
from taktik_scheduling.tables.building.steps import Lot, Step, StepIndex, agreed
from taktik_scheduling.tables.building.surprises import accept
from taktik_scheduling.tables.building.tasks import quantity_of
from taktik_scheduling.tables.building.working_time import WorkingTime
from taktik_scheduling.tables.roles import PROGRESS, REPORTS, fields_with
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.vocabulary import state_named

Fields = dict[str, Any]


class Way(NamedTuple):
    machine: str | None
    mode: int | None
    duration: float


class Progress:
    def __init__(self, shape: Shape, plant: Plant, clock: WorkingTime, orders: Orders) -> None:
        self._shape, self._book, self._plant, self._clock, self._orders = shape, shape.book, plant, clock, orders
        self._now = self._book.settings.get("now", 0)
        self._untimed: list[Fields] = []
        self._unplaced: list[tuple[Fields, list[Way], float | None]] = []
        """Each with the ways that fit its report, and with the share that is done if only that tells its rest."""
        self._ahead: list[str] = []
        self.origins: dict[Step, Record] = {}
        """The row that gives each task's progress."""

    def entered(self, tasks: dict[Step, Fields], index: StepIndex, lots: Lots) -> dict[Step, Fields]:
        """Without the tasks that a table of progress cancels."""
        shape, book = self._shape, self._book
        steps = [*(step for step in tasks if not step.lot), *lots]
        rows = {step: list(step.rows) for step in steps} if fields_with(shape.tasks, *PROGRESS, *REPORTS) else {}
        for table in shape.tables["progress"]:
            for row in book.records(table):
                if step := index.of_row(row):
                    rows.setdefault(step, []).append(row)
            if (field := table["status"]) and (odd := [one for one in field.names.values() if not state_named(one)]):
                doubt_unknown_states(book, field, odd)
        cancelled = []
        for step, own in rows.items():
            parts = lots.get(step, [step])
            self.origins |= dict.fromkeys(parts, own[-1])
            # A table of progress is newer than that of the tasks.
            reporting = [
                row
                for row in own
                if row[TABLE] is not shape.tasks and any(row.get(role) is not None for role in REPORTS)
            ] or own
            state = state_named(agreed(book, reporting, "status") or "")
            if state == "cancelled":
                cancelled += parts
                continue
            for row in own:
                self._add_stated(tasks[parts[0]], row)
            share = self._share_done(step, reporting)
            if step in lots:
                self._complete_lots({part.lot: tasks[part] for part in parts if part.lot}, reporting, state, share)
            else:
                self._complete(tasks[step], reporting, state, share)
        self._place_the_unplaced(tasks)
        self._end_the_untimed(tasks)
        if self._ahead:
            message = f"The status says done for {listed(self._ahead)}, but the actual end lies after 'now'. It counts."
            book.doubt("done-ahead", message, accept("done-ahead", "it runs until then"))
        return _without(book, tasks, cancelled) if cancelled else tasks

    def _add_stated(self, task: Fields, row: Record) -> None:
        """In a table of progress, a row's `machine` is the actual one."""
        book, stated = self._book, {role: row[role] for role in PROGRESS if row.get(role) is not None}
        is_report = any(row.get(role) is not None for role in ("actual_start", "actual_end", *REPORTS))
        if is_report and row[TABLE].kind == "progress" and row.get("machine") is not None:
            stated.setdefault("actual_machine", row["machine"])
        for role, value in stated.items():
            field, key = role.split("_", 1)
            if key == "machine" and field != "planned":
                if len(machines := self._plant.machines_in(row, role, value) or []) > 1:
                    book.refuse(row, role if role in row else "machine", f"{quoted(value)} is not one machine")
                value = next(iter(machines), None)
            try:
                if role == "actual_staff" and ":" not in value:
                    value = staff_by_skill(task, value, self._plant.skills, self._plant.resources)
                elif key.endswith("staff"):
                    value = staff_of_text(value)
            except ValueError as error:
                book.refuse(row, role, str(error))
                continue
            if value == {}:
                continue
            value = split_names(str(value), ()) if key == "guessed" else value
            if task.setdefault(field, {}).setdefault(key, value) != value:
                book.refuse(row, role, f"{value!r} contradicts {task[field][key]!r} in an earlier row")

    def _complete_lots(
        self, tasks: dict[Lot, Fields], rows: list[Record], state: str | None, share: float | None
    ) -> None:
        """A report is of the whole step, and stands with its first lot so far. The lots are done in turn."""
        first, *later = tasks.values()
        actual = first.pop("actual", {})
        place = {key: actual[key] for key in ("machine", "mode") if key in actual}
        if pin := {key: value for key, value in first.get("pinned", {}).items() if key in ("machine", "mode")}:
            for task in later:
                task["pinned"] = dict(pin)
        is_done = "end" in actual or state == "done"
        if not is_done and any(row.get("remaining") is not None for row in rows):
            message = "The remaining time is left out for an order in lots. The pieces that are done can tell its rest."
            self._book.doubt("lots-remaining", message, accept("lots-remaining", "that will do"))
        rows = [row | {"remaining": None} for row in rows]
        for lot, task in tasks.items():
            pieces = round(float(lot.total) * (1 if is_done else share or 0), 6) - float(lot.before)
            if pieces >= float(lot.quantity) and lot.before + lot.quantity < lot.total:
                task["actual"] = dict(place)
                self._complete(task, rows, "done", None)
            elif pieces > 0 or task is first:
                task["actual"] = actual
                own = share if share is None or pieces <= 0 else pieces / float(lot.quantity)
                self._complete(task, rows, state, own)

    def _complete(self, task: Fields, rows: list[Record], state: str | None, share: float | None) -> None:
        actual = task.pop("actual", {})
        remaining = next(
            (self._clock.work(row, "remaining", task) for row in rows if row.get("remaining") is not None), None
        )
        ways = _ways(task, actual, list(self._plant.machines))
        is_spent = (share or 0) >= 1 or (remaining == 0 and "start" not in actual and state is None)
        is_reduced = remaining is not None and state is None and all(remaining < way.duration for way in ways)
        is_untimed = "end" not in actual and (state == "done" or (is_spent and state != "begun"))
        if "end" in actual:
            self._complete_ended(task, actual, state)
        elif is_untimed:
            self._untimed.append(task)
            actual |= {"guessed": ["end"]} if "start" in actual else {}
        elif "start" in actual or state == "begun" or share or is_reduced:
            actual.setdefault("start", self._now)
            if remaining is not None or (share is not None and ways):
                actual["remaining"] = self._rest(ways[0].duration, share or 0) if remaining is None else remaining
        else:
            if actual and not any(row.get(role) is not None for row in rows for role in REPORTS):
                self._book.refuse(rows[-1], "actual_start", "the actual start is missing")
            return
        task["actual"] = actual
        if "machine" in actual or "mode" in actual or not ways:
            return
        if len({way.machine for way in ways}) > 1:
            self._unplaced.append((task, ways, share if remaining is None else None))
        else:
            actual |= _named(ways[0].machine, ways[0].mode if is_untimed and len(ways) > 1 else None)

    def _complete_ended(self, task: Fields, actual: Fields, state: str | None) -> None:
        is_over = moment_number(self._book, actual["end"]) <= moment_number(self._book, self._now)
        if "start" not in actual:
            actual |= {"start": actual["end"] if is_over else self._now, "guessed": ["start"]}
        if state == "done" and not is_over:
            self._ahead.append(task["name"])

    def _share_done(self, step: Step, rows: list[Record]) -> float | None:
        book = self._book
        if (pieces := agreed(book, rows, "done_quantity")) is not None:
            row = next(row for row in rows if row.get("done_quantity") is not None)
            quantity = quantity_of(agreed(book, step.rows, "quantity"), self._orders.get(step.owner or "", {}))
            if pieces < 0 or (pieces and not quantity):
                book.refuse(
                    row,
                    "done_quantity",
                    "must be 0 or more" if pieces < 0 else "pieces that are done need the order's quantity",
                )
                return None
            if self._counts_what_is_left:
                return 1e-12 if pieces else 0  # it has begun, and all of its quantity is still to do
            if quantity and pieces > quantity:
                book.refuse(row, "done_quantity", f"{figure(pieces)} are done, but only {figure(quantity)} are ordered")
                return None
            return float(pieces / quantity) if quantity else 0
        if (percent := agreed(book, rows, "percent_done")) is None:
            return None
        row = next(row for row in rows if row.get("percent_done") is not None)
        field = row[TABLE]["percent_done"]
        is_share = "%" in (field.texts[row[INDEX]] or "") or all(
            0 <= (one or 0) <= 1 for one in book.parsed(field).values()
        )
        if not 0 <= (share := percent if is_share else percent / 100) <= 1:
            book.refuse(row, "percent_done", f"must be from 0 to 100 percent, not {figure(100 * share)}")
            return None
        return float(share)

    @cached_property
    def _counts_what_is_left(self) -> bool:
        tables = (self._shape.tasks, *self._shape.tables["orders"])
        return any("remaining" in field.sense.words for table in tables for field in fields_with(table, "quantity"))

    def _rest(self, duration: float, share: float) -> float:
        """Rounded up, so that a third of the pieces does not make the shop's times needlessly fine."""
        rest = round(duration * max(0.0, 1 - share), 6)
        if rest == duration or rest == round(rest, 2):
            return plain(rest)
        steps = 1 if self._book.scale.unit in ("minutes", "seconds") else 100
        return min(duration, plain(math.ceil(rest * steps) / steps))

    def _place_the_unplaced(self, tasks: dict[Step, Fields]) -> None:
        """Each on the machine with the least begun work, and of those the slowest, so that no plan is too hopeful."""
        untimed = {task["name"] for task in self._untimed}
        reports = (task["actual"] for task in tasks.values() if "actual" in task and task["name"] not in untimed)
        begun = Counter(actual.get("machine") for actual in reports if "end" not in actual and "machine" in actual)
        for task, ways, share in self._unplaced:
            actual, way = task["actual"], min(ways, key=lambda way: (begun[way.machine], -way.duration))
            actual |= _named(way.machine, way.mode) | {"guessed": [*actual.get("guessed", ()), "machine"]}
            if "end" not in actual and task["name"] not in untimed:
                begun[way.machine] += 1
                if share is not None:
                    actual["remaining"] = self._rest(way.duration, share)
                    actual["guessed"].append("remaining")
        if names := [task["name"] for task, _, _ in self._unplaced if task["name"] not in untimed]:
            message = (
                f"No column says which machine has had {listed(names)}. `replan` takes that of the old plan, "
                "and otherwise one is guessed. A column 'actual machine' would settle it."
            )
            self._book.doubt("guessed-machine", message, accept("guessed-machine", "that will do"))

    def _end_the_untimed(self, tasks: dict[Step, Fields]) -> None:
        """Such a task takes no time, as early as the other reports allow, and no lag counts from it."""
        if not self._untimed:
            return

        def at(moment: Any) -> float:
            return moment_number(self._book, moment)

        names, by_name = {task["name"] for task in self._untimed}, {task["name"]: task for task in tasks.values()}
        for task in tasks.values():
            if any(link["task"] in names for link in task.get("links", ())):
                dropped = [link["task"] for link in task["links"] if link["task"] in names]
                task["after"] = list(dict.fromkeys([*task.get("after", ()), *dropped]))
                task["links"] = [link for link in task["links"] if link["task"] not in names]
        sources = {task["name"]: sources_of(task) for task in self._untimed}
        with contextlib.suppress(CycleError):  # the shop's own rules name it
            for name in (name for name in TopologicalSorter(sources).static_order() if name in names):
                ends = (by_name[source].get("actual", {}).get("end", 0) for source in sources[name])
                actual = by_name[name]["actual"]
                actual["end"] = actual.setdefault("start", min(max([0, *ends], key=at), self._now, key=at))
        for task in self._untimed:
            task["actual"].setdefault("end", task["actual"].setdefault("start", 0))
        self._book.note(f"Done without an end, and taken to hold nothing up: {counted(len(names), 'task')}.")


def _ways(task: Fields, actual: Fields, machines: list[str]) -> list[Way]:
    """Those that fit what is reported."""
    times = task.get("durations")
    if times is None:
        ways = [Way(mode.get("machine"), at, mode["duration"]) for at, mode in enumerate(task.get("modes", ()), 1)]
    elif isinstance(times, dict):
        ways = [Way(machine, None, time) for machine, time in times.items()]
    else:
        ways = [Way(machine, None, times) for machine in machines] if machines else [Way(None, None, times)]
    machine, mode = actual.get("machine"), actual.get("mode")
    return [way for way in ways if machine in (None, way.machine) and mode in (None, way.mode)]


def _named(machine: str | None, mode: int | None) -> Fields:
    return ({} if machine is None else {"machine": machine}) | ({} if mode is None else {"mode": mode})


def _without(book: Book, tasks: dict[Step, Fields], cancelled: list[Step]) -> dict[Step, Fields]:
    """What waited for a cancelled task waits for all that this one did."""
    gone = {tasks[step]["name"]: tasks[step] for step in cancelled}
    kept = {step: task for step, task in tasks.items() if task["name"] not in gone}
    for task in kept.values():
        waiting = [name for name in sources_of(task) if name in gone]
        seen = set(waiting)
        for name in waiting:
            waiting += [source for source in sources_of(gone[name]) if source not in seen] if name in gone else []
            seen.update(waiting)
        if waiting:
            task["after"] = [name for name in dict.fromkeys([*task.get("after", ()), *waiting]) if name not in gone]
            task["links"] = [link for link in task.get("links", ()) if link["task"] not in gone]
    book.note(f"Left out as cancelled: {counted(len(gone), 'task')}.")
    return kept
