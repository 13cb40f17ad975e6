"""The way between a shop's schedules and timetables, and the exact values of a timetable."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import taktik
from taktik.exact import MILLION, millionths
from taktik.memory import collector_paused
from taktik_engines.arrays import Ints
from taktik_scheduling.data.calendar import NEVER
from taktik_scheduling.data.plain import in_units
from taktik_scheduling.data.shop import NONE, ShopData
from taktik_scheduling.model import MEASURES, Schedule, named_measures, priority_values

INVALID = (float("inf"),)


class ShopTimetable(NamedTuple):
    """A plan in ticks."""

    mode: Ints
    start: Ints
    end: Ints
    order: Ints
    """The tasks by start and end. Of those that tie on a machine, the earlier one comes first."""
    priorities: tuple[Any, ...]
    """INVALID if it breaks a deadline, a maximum lag, a stock or a pin, or lacks open time."""


class Timetables:
    """Implements the scaffold's `Encoding`."""

    def __init__(self, data: ShopData) -> None:
        self.data = data

    def of(self, mode: Ints, start: Ints, end: Ints, turn: Ints, is_valid: bool = True) -> ShopTimetable:
        """Of tasks that tie on a machine, the one with the lower `turn` comes first."""
        order = np.lexsort((turn, self.data.tasks["is_begun"] == 0, end, start))
        timetable = ShopTimetable(mode, start, end, order, INVALID)
        if not is_valid:
            return timetable
        measures = {name: self._measure(name, timetable) for name in named_measures(self.data.shop)}
        return timetable._replace(priorities=priority_values(self.data.shop, measures))

    def objective(self, timetable: ShopTimetable) -> tuple[Any, ...]:
        return timetable.priorities

    def decode(self, timetable: ShopTimetable) -> dict[str, Any]:
        data, order = self.data, timetable.order
        modes, machines = data.modes[timetable.mode[order]], [*data.shop.machines, None]
        starts, ends = (in_units(ticks[order], data.tick) for ticks in (timetable.start, timetable.end))
        rows = zip(order.tolist(), modes["machine"].tolist(), modes["number"].tolist(), starts, ends, strict=True)
        with collector_paused():
            placed = [
                {
                    "task": data.task_names[task],
                    "machine": machines[at],
                    "start": data.true_starts.get(task, start),
                    "end": end,
                    "resume": start if task in data.true_starts else None,
                    "mode": mode or None,
                    "staff": None,
                    "setup_start": None,
                    "setup_staff": None,
                }
                for task, at, mode, start, end in rows
            ]
        return {"tasks": [*(fact.row for fact in data.facts), *placed]}

    def encode(self, schedule: Schedule) -> ShopTimetable:
        """Times off the grid are rounded down. It is INVALID if a task then loses the pause that it had."""
        data, per_tick = self.data, int(self.data.tick * MILLION)
        by_name = {entry.task: (turn, entry) for turn, entry in enumerate(schedule.tasks)}
        entries = [by_name[name][1] for name in data.task_names]
        numbers = {None: NONE} | {name: number for number, name in enumerate(data.shop.machines)}
        machine = np.array([numbers[entry.machine] for entry in entries], np.int64)[data.modes["task"]]
        number = np.array([entry.mode or 0 for entry in entries], np.int64)[data.modes["task"]]
        is_told = (number == 0) | (data.tasks["is_begun"][data.modes["task"]] > 0)  # by its machine alone
        mode = np.flatnonzero((data.modes["machine"] == machine) & (is_told | (data.modes["number"] == number)))
        starts = [entry.start if entry.resume is None else entry.resume for entry in entries]
        times = [
            (millionths(start), millionths(entry.end), by_name[entry.task][0])
            for start, entry in zip(starts, entries, strict=True)
        ]
        start = np.array([count // per_tick for count, _, _ in times], np.int64)
        end = np.array([count // per_tick for _, count, _ in times], np.int64)
        turn = np.argsort(np.array(sorted(range(len(times)), key=times.__getitem__), np.int64))
        rounded = [task for task, (count, _, _) in enumerate(times) if count % per_tick]
        is_valid = all(self._end(mode[task], start[task]) == end[task] for task in rounded)
        return self.of(mode, start, end, turn, is_valid)

    def offer(self, run: taktik.Run, timetable: ShopTimetable) -> None:
        if timetable.priorities != INVALID:
            run.offer_later(lambda: self.decode(timetable), timetable.priorities)

    def _end(self, number: int, start: int) -> int:
        mode = self.data.modes[number]
        return self.data.calendars[mode.calendar].after(int(start), int(mode.duration))

    def _measure(self, name: str, timetable: ShopTimetable) -> Fraction:
        data, machine = self.data, self.data.modes["machine"][timetable.mode]
        if name == "changes":
            moved = (machine != data.tasks["planned_machine"]) | (timetable.start != data.tasks["planned_start"])
            return Fraction(int((moved & (data.tasks["planned_start"] > -NEVER)).sum()))
        if name == "setup_time":
            tasks = timetable.order[np.argsort(machine[timetable.order], kind="stable")]
            tasks = tasks[machine[tasks] != NONE]
            is_first = np.diff(machine[tasks], prepend=NONE) != 0
            before = np.roll(data.tasks["family"][tasks], 1)
            before[is_first] = data.machines["family"][machine[tasks[is_first]]]
            return int(data.setups(before, timetable.mode[tasks]).sum()) * data.tick
        return job_measure(data, name, data.job_ends(timetable.end))


def job_measure(data: ShopData, name: str, ends: Ints, weights: NDArray[Any] | None = None) -> Fraction:
    """A measure that depends on the jobs' ends alone. `weights` stand in for `weight_counts`."""
    late = np.maximum(ends - data.jobs["due"], 0)
    if MEASURES[name].over_jobs == "peak":
        values = {"makespan": ends, "max_tardiness": late}[name]
        return int(values.max()) * data.tick if len(values) else Fraction(0)
    values = {"tardiness": late, "late_jobs": np.sign(late), "flow_time": ends - data.jobs["release"]}[name]
    total = int((data.weight_counts if weights is None else weights) @ values.astype(object))
    return Fraction(total, MILLION) * unit_of(data, name)


def unit_of(data: ShopData, measure: str) -> Fraction:
    """What a tick or a count of the measure is worth."""
    return data.tick if MEASURES[measure].is_time else Fraction(1)


def step_of(data: ShopData, priority: int) -> Fraction:
    """On the grid, each value of the priority is a whole multiple of this."""
    job_weight = _common_factor(set(data.weights))
    steps = {
        factor * unit_of(data, name) * (job_weight if MEASURES[name].over_jobs == "sum" else 1)
        for name, factor in data.priorities[priority].items()
    }
    return _common_factor(steps)


def _common_factor(values: set[Fraction]) -> Fraction:
    """1 if all are 0."""
    denominator = math.lcm(*(value.denominator for value in values))
    return Fraction(math.gcd(*(int(value * denominator) for value in values)), denominator) or Fraction(1)
